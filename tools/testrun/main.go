// Testrun runs go test with its own arguments, and ends by listing the tests that were skipped, and why.
// It fails if go test does, and also if no test passed, as when a pattern matches nothing.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
)

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "FAIL:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	cmd := exec.Command("go", append([]string{"test", "-json"}, args...)...)
	cmd.Stderr = os.Stderr
	events, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	results := newReport(out)
	readErr := results.read(events)
	testErr := cmd.Wait()
	results.summarize()
	if err := errors.Join(readErr, testErr); err != nil {
		return fmt.Errorf("go test: %w", err)
	}
	if results.passed == 0 {
		return errors.New("no test ran")
	}
	return nil
}
