package serve

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing/fstest"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// Someone is waiting at the browser, and the plain stepper keeps whole states, so the search for a goal is a small one.
const (
	untilStates = 100_000
	untilTime   = 20 * time.Second
)

// goal says whether a step is the one to run until.
type goal func(sim.Step) bool

// runUntil lengthens the posted run, by as few steps as will do, until a row fires or a condition holds.
func (s *Server) runUntil(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), untilTime)
	defer cancel()
	saved, err := scenario.Read("the run", r.Body)
	if err == nil {
		query := r.URL.Query()
		saved, err = s.current.Load().runUntil(ctx, saved, query.Get("row"), query.Get("condition"))
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	reply(w, "application/json", saved.Marshal())
}

func (now *snapshot) runUntil(ctx context.Context, saved *scenario.Scenario, row, condition string) (*scenario.Scenario, error) {
	index := now.find(saved.System)
	if index < 0 {
		return nil, errors.New("the tables have no system " + saved.System)
	}
	system := now.spec.Systems[index]
	var wanted *model.Expr
	var err error
	if row == "" {
		system, wanted, err = withCondition(now.spec, system, condition)
		if err != nil {
			return nil, err
		}
	}
	simulator := sim.New(system, interp.New).Until(func() bool { return ctx.Err() != nil })
	run, err := saved.Replay(ctx, simulator)
	if err != nil {
		return nil, err
	}
	start := run.Before(len(run.Steps))
	if start == nil {
		return nil, errors.New("the run has ended in a fault")
	}
	if system.Timed {
		if start, err = simulator.Wait(start, run.EndTime()); err != nil {
			return nil, err
		}
	}
	reached := firing(row)
	if wanted != nil {
		holds := func(state *sim.State) bool {
			value, err := simulator.Holds(wanted, state)
			return err == nil && value
		}
		if holds(start) {
			return nil, errors.New("that holds already")
		}
		reached = func(st sim.Step) bool { return st.Next != nil && holds(st.Next) }
	}
	steps, err := shortestWay(ctx, simulator, start, reached)
	if err != nil {
		return nil, err
	}
	longer := scenario.Record(system, &sim.Run{Start: run.Start, Steps: slices.Concat(run.Steps, steps)})
	longer.System = saved.System
	return longer, nil
}

// rowKey names a row of an instance to the browser.
func rowKey(instance *model.Instance, row *model.Row) string {
	return instance.Name + ":" + strconv.Itoa(row.Index)
}

func firing(key string) goal {
	return func(st sim.Step) bool { return st.Row != nil && rowKey(st.Instance, st.Row) == key }
}

// withCondition resolves a condition as a claim's would be: in a spec that imports this one, and has a system like this one.
func withCondition(spec *model.Spec, system *model.System, condition string) (*model.System, *model.Expr, error) {
	const name = "sigtab_run_until"
	texts, root := source.Bundle(spec)
	files := fstest.MapFS{}
	for path, text := range texts {
		files[path] = &fstest.MapFile{Data: []byte(text)}
	}
	if len(texts) > 0 {
		root = "./" + root
	}
	cell := func(text string) string {
		return strings.ReplaceAll(strings.Join(strings.Fields(text), " "), "|", `\|`)
	}
	files[name+".md"] = &fstest.MapFile{Data: fmt.Appendf(nil,
		"| Import |\n| - |\n| %s |\n\n# System %s\n\n| Setting | Value |\n| - | - |\n| like | %s |\n\n| Property | Claim |\n| - | - |\n| %[2]s | reachable %[4]s |\n",
		cell(root), name, system.Name, cell(condition))}
	extended, diagnostics := source.FS(files, name+".md")
	for _, d := range diagnostics {
		if !d.Warning {
			message, _, _ := strings.Cut(d.Message, " (Claim cell")
			return nil, nil, errors.New(message)
		}
	}
	system = extended.Systems[0]
	i := slices.IndexFunc(system.Properties, func(p *model.Property) bool { return p.Name == name })
	return system, system.Properties[i].P, nil
}

// shortestWay searches breadth first. In a timed system it takes each step as early as it can be taken, and visits a state
// once whatever its clocks say, so it may miss a way that exists.
func shortestWay(ctx context.Context, simulator *sim.Sim, start *sim.State, reached goal) ([]sim.Step, error) {
	type visit struct {
		from *visit
		step sim.Step
	}
	seen := map[string]bool{start.Key(): true}
	for queue := []*visit{{step: sim.Step{Next: start}}}; len(queue) > 0; queue = queue[1:] {
		steps := simulator.Steps(queue[0].step.Next)
		if ctx.Err() != nil || len(seen) > untilStates {
			return nil, fmt.Errorf("no way there was found among the nearest %d states; a reachable claim searches them all", len(seen))
		}
		for _, st := range steps {
			if reached(st) {
				way := []sim.Step{st}
				for v := queue[0]; v.from != nil; v = v.from {
					way = append(way, v.step)
				}
				slices.Reverse(way)
				return way, nil
			}
			if st.Next == nil {
				continue
			}
			if key := st.Next.Key(); !seen[key] {
				seen[key] = true
				queue = append(queue, &visit{queue[0], st})
			}
		}
	}
	if simulator.System.Timed {
		return nil, errors.New("no way there was found without waiting; a reachable claim tries all times")
	}
	return nil, errors.New("that cannot happen from here")
}
