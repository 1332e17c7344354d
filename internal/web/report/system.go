package report

import (
	"fmt"
	"html/template"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

type systemView struct {
	*model.System
	ID     string
	Result *result.System
	Checks []*checkView
	Text   *written
	Blocks template.HTML
}

type checkView struct {
	*result.Check
	System *systemView
	ID     string
	Note   string
	Chart  template.HTML
}

func newSystemView(specID string, system *model.System, found *result.System) *systemView {
	view := &systemView{System: system, ID: specID + "." + system.Name, Result: found}
	notes := map[string]string{}
	for _, p := range system.Properties {
		notes[p.Name] = p.Note
	}
	for builtin, origin := range system.ExpectedFailures {
		notes[string(builtin)] = origin.Note
	}
	for i := range found.Checks {
		c := &checkView{Check: &found.Checks[i], System: view, Note: notes[found.Checks[i].Name]}
		c.ID = view.ID + "." + c.Name
		if c.Trace != nil {
			c.Chart = Chart(c.Name, c.Trace, "")
		}
		view.Checks = append(view.Checks, c)
	}
	return view
}

// part is an instance, as its table row describes it.
type part struct {
	*model.Instance
	Settings string
}

// Parts lists the instances, those that the system inherits included.
func (s *systemView) Parts() []part {
	var parts []part
	for _, inst := range s.Instances {
		if inst.Implicit {
			continue
		}
		var settings []string
		for i, subject := range inst.Subjects {
			settings = append(settings, inst.Machine.Subjects[i].Name+" = "+subject.Name)
		}
		for i, p := range inst.Machine.Parameters {
			switch arg := inst.Arguments[i]; {
			case p.Mirrors != nil:
			case arg.Choice == nil:
				settings = append(settings, fmt.Sprintf("%s = %s.%s", p.Name, arg.Instance.Name, arg.Parameter.Name))
			case arg.Choice.Count() == 1:
				settings = append(settings, p.Name+" = "+p.Type.Format(arg.Choice.AppendNth(nil, 0)))
			default:
				settings = append(settings, p.Name+" = "+arg.Choice.String())
			}
		}
		parts = append(parts, part{inst, strings.Join(settings, ", ")})
	}
	return parts
}

// Says is the claim, or what a built-in check stands for.
func (c *checkView) Says() string {
	switch model.Builtin(c.Name) {
	case model.Deadlock:
		return "the system never gets stuck short of rest"
	case model.Unexpected:
		return "every signal and expiry finds a row"
	case model.Ambiguous:
		return "none finds two"
	case model.Overflow:
		return "no queue overflows"
	case model.Range:
		return "every value fits"
	}
	return c.Claim
}

// Label words the verdict together with what was expected.
func (c *checkView) Label() string {
	switch {
	case c.Expect != result.Fail || c.Verdict == result.Unknown || c.Unevaluable:
		return string(c.Verdict)
	case c.Verdict == result.Fail:
		return "fails as expected"
	}
	return "should fail"
}

// Kind says what the check's trace is.
func (c *checkView) Kind() string {
	if c.Verdict == result.Pass {
		return "witness"
	}
	return "counterexample"
}
