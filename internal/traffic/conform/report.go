package conform

import (
	"cmp"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/run/result"
)

// Report is what checking one file found, in the form that --json prints. In a trace, a frame is a line.
type Report struct {
	File    string         `json:"file"`
	Outcome result.Verdict `json:"outcome"`
	// Messages counts what was decoded, and Counts does so by name. Judged is how many of them were held to the tables.
	Messages int            `json:"messages"`
	Counts   map[string]int `json:"counts"`
	Judged   int            `json:"judged"`
	// Calls counts the calls whose start was seen, once for each link. InterworkedCalls were followed across an ISN.
	Calls            int `json:"calls"`
	InterworkedCalls int `json:"interworkedCalls"`
	// The lists stop at Options.MaxFindings; the counts do not.
	ViolationCount int         `json:"violationCount"`
	Violations     []Violation `json:"violations"`
	WarningCount   int         `json:"warningCount"`
	Warnings       []Warning   `json:"warnings"`
	Skipped        []Skipped   `json:"skipped"`

	unit string // "frame" or "line"
}

// Where locates a finding.
type Where struct {
	Frame   int       `json:"frame"`
	Time    time.Time `json:"time,omitzero"`
	Circuit string    `json:"circuit"`
	// Node is the end, or the machine, that the finding is about.
	Node string `json:"node"`
}

// Violation is something that the tables do not allow.
type Violation struct {
	Where
	Machine string `json:"machine"`
	Seen    string `json:"seen"`
	// States lists where the machine could have been, and Allowed what it could have done instead.
	States  []string `json:"states"`
	Allowed []string `json:"allowed"`
	// Rows are those that bear on what was seen, and Clause joins their clauses.
	Clause string `json:"clause"`
	Rows   []Row  `json:"rows"`
	// Call is the last part of the call, up to and including the violation.
	Call []Event `json:"call"`
}

// Row is a row of a transition table.
type Row struct {
	result.Place
	State  string `json:"state"`
	Input  string `json:"input"`
	Guard  string `json:"guard,omitempty"`
	Clause string `json:"clause,omitempty"`
}

// Event is a message of a call.
type Event struct {
	Frame  int       `json:"frame"`
	Time   time.Time `json:"time,omitzero"`
	From   string    `json:"from"`
	To     string    `json:"to"`
	Name   string    `json:"name"`
	Fields string    `json:"fields,omitempty"`
}

func (e Event) String() string {
	if e.Fields == "" {
		return e.Name
	}
	return e.Name + "(" + e.Fields + ")"
}

// Warning is a timer that ran outside its range. Without a Timer, it is about the keys of a trace.
type Warning struct {
	Where
	Timer   string `json:"timer"`
	Message string `json:"message"`
	Clause  string `json:"clause,omitempty"`
}

// Skipped counts what was not decoded or not judged for one reason.
type Skipped struct {
	Reason     string `json:"reason"`
	Count      int    `json:"count"`
	FirstFrame int    `json:"firstFrame"`
	// Example is the first error, or the first protocol, if the reason covers many.
	Example string `json:"example,omitempty"`
	// Blind says that a violation could hide here, so that the outcome is not a pass.
	Blind bool `json:"blind"`
}

// skip counts one more of a kind, and returns the entry.
func (r *Report) skip(kind *Skipped, frame int) *Skipped {
	i := slices.IndexFunc(r.Skipped, func(s Skipped) bool { return s.Reason == kind.Reason })
	if i < 0 {
		i = len(r.Skipped)
		r.Skipped = append(r.Skipped, Skipped{Reason: kind.Reason, Blind: kind.Blind, FirstFrame: frame})
	}
	entry := &r.Skipped[i]
	entry.Count++
	entry.FirstFrame = min(entry.FirstFrame, frame)
	return entry
}

func (r *Report) blind() bool {
	return slices.ContainsFunc(r.Skipped, func(s Skipped) bool { return s.Blind })
}

func (r *Report) conclude() {
	slices.SortStableFunc(r.Skipped, func(a, b Skipped) int {
		return cmp.Or(a.FirstFrame-b.FirstFrame, cmp.Compare(a.Reason, b.Reason))
	})
	switch {
	case r.ViolationCount > 0:
		r.Outcome = result.Fail
	case r.Judged == 0 || r.blind():
		r.Outcome = result.Unknown
	default:
		r.Outcome = result.Pass
	}
}
