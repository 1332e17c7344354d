package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
)

const module = "github.com/sigtab/sigtab/"

// event is a line of go test -json. Test is empty where it concerns a whole package.
type event struct{ Action, Package, Test, Output string }

func (e event) name() string {
	return strings.TrimSpace(strings.TrimPrefix(e.Package, module) + " " + e.Test)
}

// report prints a line for each package and the output of whatever fails, and remembers the rest for the summary.
type report struct {
	out     io.Writer
	running map[string]map[string]string // the output so far, by package and test
	passed  int
	failed  []string
	skipped map[string][]string // names by reason
}

func newReport(out io.Writer) *report {
	return &report{out: out, running: map[string]map[string]string{}, skipped: map[string][]string{}}
}

func (r *report) read(events io.Reader) error {
	lines := bufio.NewReader(events)
	for {
		line, err := lines.ReadString('\n')
		var e event
		if json.Unmarshal([]byte(line), &e) == nil {
			r.add(e)
		} else {
			fmt.Fprint(r.out, line)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (r *report) add(e event) {
	if r.running[e.Package] == nil {
		r.running[e.Package] = map[string]string{}
	}
	switch e.Action {
	case "build-output":
		fmt.Fprint(r.out, e.Output)
	case "output":
		if !strings.HasPrefix(e.Output, "=== ") {
			r.running[e.Package][e.Test] += e.Output
		}
	case "pass", "fail", "skip":
		if e.Test == "" {
			r.endPackage(e)
		} else {
			r.endTest(e)
		}
	}
}

func (r *report) endTest(e event) {
	output := r.running[e.Package][e.Test]
	delete(r.running[e.Package], e.Test)
	switch e.Action {
	case "pass":
		r.passed++
	case "fail":
		fmt.Fprint(r.out, output)
		r.failed = append(r.failed, e.name())
	case "skip":
		reason := skipReason(output)
		r.skipped[reason] = append(r.skipped[reason], e.name())
	}
}

func (r *report) endPackage(e event) {
	outputs := r.running[e.Package]
	switch e.Action {
	case "pass":
		for line := range strings.Lines(outputs[""]) {
			if strings.HasPrefix(line, "ok ") && !strings.Contains(line, "[no tests to run]") {
				fmt.Fprint(r.out, line)
			}
		}
	case "fail":
		// A crash or a timeout leaves tests that never ended. The package's own lines sort first, and are printed last.
		for _, test := range slices.Backward(slices.Sorted(maps.Keys(outputs))) {
			fmt.Fprint(r.out, outputs[test])
		}
		r.failed = append(r.failed, e.name())
	}
}

var loggedLine = regexp.MustCompile(`(?m)^\s+\S+\.go:\d+: (.+)$`)

// skipReason returns the last thing that a test logged.
func skipReason(output string) string {
	logged := loggedLine.FindAllStringSubmatch(output, -1)
	if len(logged) == 0 {
		return "no reason was given"
	}
	return logged[len(logged)-1][1]
}

func (r *report) summarize() {
	skipped := 0
	for _, reason := range slices.Sorted(maps.Keys(r.skipped)) {
		r.list("Skipped: "+reason, r.skipped[reason])
		skipped += len(r.skipped[reason])
	}
	if len(r.failed) > 0 {
		r.list("Failed:", r.failed)
	}
	fmt.Fprintf(r.out, "\n%d passed, %d skipped, %d failed\n", r.passed, skipped, len(r.failed))
}

func (r *report) list(heading string, names []string) {
	slices.Sort(names)
	fmt.Fprintf(r.out, "\n%s\n    %s\n", heading, strings.Join(names, "\n    "))
}
