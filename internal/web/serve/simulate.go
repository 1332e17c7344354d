package serve

import (
	"context"
	"errors"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/web/report"
)

// maxOffered bounds the lists of steps and of a parameter's values. A filter finds the other steps.
const maxOffered = 200

// The server keeps no runs. The browser sends the whole of its run as it would be saved,
// so it carries over to edited tables by the same rules as a saved one.

// simulation is a run, and all that the simulator shows about it.
type simulation struct {
	System  *model.System
	Trace   *result.Trace
	Chart   template.HTML
	Diagram *liveDiagram
	// Traces are the counterexamples and witnesses that can be loaded.
	Traces     []result.Check
	Systems    []*model.System
	Parameters []parameter
	Diverged   string
	Breaches   []scenario.Breach
	Offers     []offer
	More       int
	// Now is the time in a timed system. Deadline is the time by which some step is due, if one is.
	Now, Deadline string
}

type parameter struct {
	Name, Value string
	Values      []string
}

type offer struct {
	Step scenario.Step
	Row  *model.Row
}

// simulated is the answer to the browser.
type simulated struct {
	HTML   template.HTML   `json:"html"`
	System string          `json:"system"`
	Saved  string          `json:"saved"`
	Offers []scenario.Step `json:"offers"`
}

// find returns the index of the system with that name, or of the first for "", or -1.
func (now *snapshot) find(name string) int {
	if now.spec == nil {
		return -1
	}
	return slices.IndexFunc(now.spec.Systems, func(s *model.System) bool { return name == "" || s.Name == name })
}

// trace answers with a counterexample or witness as a saved run.
func (s *Server) trace(w http.ResponseWriter, r *http.Request) {
	now := s.current.Load()
	if i := now.find(r.FormValue("system")); i >= 0 && now.results[now.spec.Systems[i]] != nil {
		if check := now.results[now.spec.Systems[i]].Check(r.FormValue("check")); check != nil && check.Trace != nil {
			saved := scenario.Record(now.spec.Systems[i], check.Trace.Run)
			saved.Title = check.Name
			reply(w, "application/json", saved.Marshal())
			return
		}
	}
	http.Error(w, "That check has no run to show now.", http.StatusNotFound)
}

// simulate replays the posted run, or starts one if nothing is posted.
func (s *Server) simulate(w http.ResponseWriter, r *http.Request) {
	saved := &scenario.Scenario{System: r.URL.Query().Get("system")}
	var err error
	if r.ContentLength != 0 {
		saved, err = scenario.Read("the file", r.Body)
	}
	var answer *simulated
	if err == nil {
		answer, err = s.current.Load().simulate(r.Context(), saved, r.URL.Query().Get("filter"))
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	replyJSON(w, answer)
}

func (now *snapshot) simulate(ctx context.Context, saved *scenario.Scenario, filter string) (*simulated, error) {
	index := now.find(saved.System)
	switch {
	case now.spec == nil && now.Problem != "":
		return nil, errors.New(now.Problem)
	case index < 0:
		return nil, errors.New(strings.TrimSpace("the tables have no system " + saved.System))
	}
	system := now.spec.Systems[index]
	simulator := sim.New(system, interp.New)
	view := &simulation{System: system, Systems: now.spec.Systems}
	run, err := saved.Replay(ctx, simulator)
	if diverged, ok := errors.AsType[*scenario.Divergence](err); ok && run != nil {
		view.Diverged = diverged.Error()
	} else if err != nil {
		return nil, err
	}
	recorded := scenario.Record(system, run)
	recorded.Title = saved.Title

	view.Trace, view.Breaches = result.Describe(simulator, run), scenario.Breaches(simulator, run)
	view.Chart = report.Chart(system.Name, view.Trace, "/")
	view.Diagram = newLiveDiagram(system, run)
	view.Parameters = parameters(system, recorded.Parameters)
	if checked := now.results[system]; checked != nil {
		view.Traces = slices.DeleteFunc(slices.Clone(checked.Checks), func(c result.Check) bool { return c.Trace == nil })
	}
	if end := run.Before(len(run.Steps)); end != nil {
		if system.Timed {
			if end, err = simulator.Wait(end, run.EndTime()); err != nil {
				return nil, err
			}
			view.showClock(simulator, end)
		}
		view.offer(simulator, end, filter)
	}

	answer := &simulated{System: system.Name, Saved: string(recorded.Marshal())}
	for _, o := range view.Offers {
		answer.Offers = append(answer.Offers, o.Step)
	}
	answer.HTML, err = render("simulation", view)
	return answer, err
}

func (v *simulation) showClock(simulator *sim.Sim, state *sim.State) {
	v.Now = model.FormatSeconds(state.Clock.Now)
	if deadline := simulator.Deadline(state, simulator.Steps(state)); deadline != sim.Latest {
		v.Deadline = model.FormatSeconds(deadline)
	}
}

// offer lists the possible steps whose description has every word of the filter.
func (v *simulation) offer(simulator *sim.Sim, state *sim.State, filter string) {
	words := strings.Fields(strings.ToLower(filter))
	for _, st := range simulator.Steps(state) {
		step := scenario.RecordStep(v.System, state, st)
		text := strings.ToLower(step.String())
		switch {
		case slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }):
		case len(v.Offers) == maxOffered:
			v.More++
		default:
			v.Offers = append(v.Offers, offer{step, st.Row})
		}
	}
}

func parameters(system *model.System, chosen scenario.Values) []parameter {
	var open []parameter
	for _, inst := range system.Instances {
		for i, p := range inst.Machine.Parameters {
			name := inst.Name + "." + p.Name
			value, ok := chosen[name]
			if !ok {
				continue
			}
			var values []string
			choice := inst.Arguments[i].Choice
			for n := range min(choice.Count(), maxOffered) {
				values = append(values, p.Type.Format(choice.AppendNth(nil, n)))
			}
			if !slices.Contains(values, value) {
				values = append(values, value)
			}
			open = append(open, parameter{name, value, values})
		}
	}
	return open
}

// Changed reports whether the last step changed a variable.
func (v *simulation) Changed(instance, variable string) bool {
	steps := v.Trace.Steps
	return len(steps) > 0 && slices.ContainsFunc(steps[len(steps)-1].Changes, func(c result.Change) bool {
		return c.Instance == instance && c.Name == variable
	})
}
