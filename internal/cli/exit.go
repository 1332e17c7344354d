package cli

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/sigtab/sigtab/internal/run/result"
)

// exitStatus ends a command that has already said all there is to say.
// Any other error is printed, and ends it with exitBadInput.
type exitStatus int

const (
	exitFailed   exitStatus = 1
	exitBadInput exitStatus = 2
	exitUnknown  exitStatus = 3
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// exitFor is what a command returns for its overall verdict.
func exitFor(outcome result.Verdict) error {
	switch outcome {
	case result.Pass:
		return nil
	case result.Fail:
		return exitFailed
	}
	return exitUnknown
}

func writeJSON[T any](w io.Writer, value *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
