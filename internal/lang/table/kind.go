package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/spell"
)

// Kind is one of the tables of the language.
type Kind struct {
	Required, Optional []string
	Sections           Section // where it may stand; zero for anywhere
}

func kind(required, optional string, sections Section) *Kind {
	return &Kind{strings.Fields(required), strings.Fields(optional + " Clause Note"), sections}
}

// The kinds of table.
var (
	Imports     = kind("Import", "", 0)
	Types       = kind("Type Values", "", 0)
	Records     = kind("Record Fields", "", 0)
	Signals     = kind("Signal", "Fields", 0)
	Constants   = kind("Constant Type Value", "", 0)
	Clauses     = kind("Clause Title", "Excluded", 0)
	Parameters  = kind("Parameter Type", "", InMachine|InObserver)
	Ports       = kind("Port Receives Sends", "", InMachine)
	Variables   = kind("Variable Type Initial", "", InMachine|InObserver)
	Timers      = kind("Timer Duration", "", InMachine)
	States      = kind("State", "Rest Number", InMachine|InObserver)
	Conditions  = kind("Condition Guard", "Arguments", InMachine|InObserver|InSystem)
	Functions   = kind("Function Type Value", "Arguments", InMachine|InObserver|InSystem)
	Procedures  = kind("Procedure Actions", "Arguments", InMachine|InObserver)
	Settings    = kind("Setting Value", "", InMachine|InSystem)
	Transitions = kind("State Input", "Guard Actions Next", InMachine|InObserver)
	Events      = kind("Event Input", "Guard Actions", InMachine|InObserver)
	Unoffered   = kind("Unoffered Reason", "State Values", InMachine)
	Subjects    = kind("Subject Machine", "", InObserver)
	Instances   = kind("Instance Machine", "Parameters", InSystem)
	Links       = kind("Link Peer Capacity", "Full Faults Delay", InSystem)
	Properties  = kind("Property Claim", "Expect Meaning", InObserver|InSystem)
)

// Matrix is a state-by-event matrix. Its headers are the user's own names, so it is not among the kinds.
var Matrix = &Kind{Sections: InMachine | InObserver}

var kinds = []*Kind{
	Imports, Types, Records, Signals, Constants, Clauses, Parameters, Ports, Variables, Timers,
	States, Conditions, Functions, Procedures, Settings, Transitions, Events, Subjects, Instances, Links, Properties, Unoffered,
}

func (k *Kind) String() string {
	if k == Matrix {
		return "states by events"
	}
	return strings.Join(k.Required, ", ")
}

// Column returns the position of the cell that holds the header, or -1.
func (r Row) Column(header string) int {
	return slices.IndexFunc(r.Cells, func(c Cell) bool { return strings.EqualFold(c.Text, header) })
}

// Nearest returns the kind that best fits a header, and how many of the header's cells belong to it.
func Nearest(header Row) (nearest *Kind, matches int) {
	header = Canonical(header)
	best := 0
	for _, k := range kinds {
		required, optional := header.count(k.Required), header.count(k.Optional)
		if k == Clauses {
			optional -= header.count([]string{"Clause"})
		}
		found := required + optional
		if score := 4*found - (len(k.Required) - required); required > 0 && score > best {
			nearest, matches, best = k, found, score
		}
	}
	return nearest, matches
}

func (r Row) count(headers []string) int {
	n := 0
	for _, h := range headers {
		if r.Column(h) >= 0 {
			n++
		}
	}
	return n
}

var allHeaders = func() (all []string) {
	for _, k := range kinds {
		all = slices.Concat(all, k.Required, k.Optional)
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}()

// respelt returns a header with each unknown cell as it was probably meant.
func respelt(header Row) Row {
	header.Cells = slices.Clone(header.Cells)
	for i, c := range header.Cells {
		if !slices.ContainsFunc(allHeaders, func(h string) bool { return strings.EqualFold(h, c.Text) }) {
			header.Cells[i].Text = spell.Nearest(c.Text, slices.Values(allHeaders))
		}
	}
	return header
}

// IsHeader reports whether a row is exactly the header of some kind of table.
func IsHeader(row Row) bool {
	k, matches := Nearest(row)
	filled := 0
	for _, c := range row.Cells {
		if c.Text != "" {
			filled++
		}
	}
	return k != nil && matches == filled && Canonical(row).count(k.Required) == len(k.Required)
}

// Problem is something wrong with a cell.
type Problem struct {
	Cell    Cell
	Message string
}

// Identify returns the kind of table that has this header, or else what is wrong with it.
// Columns without a header are left for the caller to judge.
func Identify(header Row) (*Kind, []Problem) {
	if !IsHeader(header) && isMatrix(header) {
		return Matrix, nil
	}
	header = Canonical(header)
	k, _ := Nearest(respelt(header))
	const advice = "; to keep a table as commentary, put it in a block quote (in Word, give its first cell the style Quote)"
	if k == nil {
		return nil, []Problem{{header.Cells[0], fmt.Sprintf("no kind of table has the headers %.200q%s", header.Text(), advice)}}
	}
	known := slices.Concat(k.Required, k.Optional)
	var problems []Problem
	for i, c := range header.Cells {
		switch {
		case c.Text == "":
		case !slices.ContainsFunc(known, func(h string) bool { return strings.EqualFold(h, c.Text) }):
			hint := spell.Hint(c.Text, slices.Values(known))
			if hint == "" {
				hint = "; remarks belong in the column Note" + advice
			}
			problems = append(problems, Problem{c, fmt.Sprintf("unknown header %.60q in a table of %s%s", c.Text, k, hint)})
		case header.Column(c.Text) != i:
			problems = append(problems, Problem{c, fmt.Sprintf("the header %s appears twice", c.Text)})
		}
	}
	for _, h := range k.Required {
		if problems == nil && header.Column(h) < 0 {
			problems = append(problems, Problem{header.Cells[0], fmt.Sprintf("a table of %s lacks the column %s", k, h)})
		}
	}
	if problems != nil {
		return nil, problems
	}
	return k, nil
}
