// Driver holds generated packages to the interpreter. The test that builds it writes the list of packages.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/sigtab/sigtab/checks"
	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

type generated struct {
	path      string
	machines  []checks.Machine
	maxStates uint64
}

type report struct {
	Generated, Interpreted []*result.System
	// Results counts the single steps that were compared, by step.Result, and Differences has those that differ.
	Results     [step.OutOfRange + 1]int
	Differences []string
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	reports := map[string]*report{}
	for _, p := range packages {
		spec, _ := source.Load(source.Disk, p.path, nil)
		var machines []native.Machine
		for _, m := range p.machines {
			machines = append(machines, native.Machine(m))
		}
		r := &report{}
		for _, sys := range spec.Systems {
			supplier, options := must(native.Supplier(sys, machines)), prove.Options{Workers: 1, MaxStates: p.maxStates}
			r.Generated = append(r.Generated, must(prove.System(context.Background(), sys, supplier, options)))
			r.Interpreted = append(r.Interpreted, must(prove.System(context.Background(), sys, interp.New, options)))
			for _, inst := range sys.Instances {
				compiled := slices.ContainsFunc(machines, func(m native.Machine) bool { return m.Name() == inst.Machine.Name })
				if !compiled && !inst.Implicit {
					r.Differences = append(r.Differences, inst.Machine.Name+" is not compiled")
				}
				r.compareSteps(inst.Machine, supplier(inst.Machine))
			}
		}
		for _, sys := range slices.Concat(r.Generated, r.Interpreted) {
			sys.Seconds = 0
		}
		reports[p.path] = r
	}
	must(os.Stdout.Write(must(json.Marshal(reports))))
}

var random = rand.New(rand.NewPCG(1, 2))

// compareSteps offers every trigger to random local states, reachable or not.
func (r *report) compareSteps(m *model.Machine, generated step.Stepper) {
	interpreter := interp.New(m)
	for range 200 {
		local := model.Value{random.Int64N(int64(len(m.States)))}
		for _, v := range slices.Concat(m.Parameters, m.Variables) {
			local = appendRandom(local, v.Type)
		}
		for range m.Timers {
			local = append(local, random.Int64N(2))
		}
		for _, trigger := range triggers(m, local) {
			var want, got step.Outcome
			interpreter.Step(local, trigger, &want)
			generated.Step(local, trigger, &got)
			if r.Results[want.Result]++; describe(want) != describe(got) && len(r.Differences) < 3 {
				r.Differences = append(r.Differences, fmt.Sprintf("%s in %v, given %v %v:\nwant %s\ngot  %s",
					m.Name, local, trigger.Input, trigger.Args, describe(want), describe(got)))
			}
		}
	}
}

func triggers(m *model.Machine, local model.Value) (all []step.Trigger) {
	for _, in := range m.Inputs {
		if in.Signal != nil {
			all = append(all, step.Trigger{Input: in, Args: appendRandom(nil, in.Signal.Type)})
		} else if in.Subject != nil || local[in.Timer.Offset] != 0 {
			all = append(all, step.Trigger{Input: in})
		}
	}
	for _, row := range m.Rows {
		if row.Spontaneous && slices.Contains(row.States, m.States[local[0]]) {
			all = append(all, step.Trigger{Row: row, Args: row.AppendCombination(nil, random.Uint64N(row.Combinations()))})
		}
	}
	return all
}

// appendRandom favours the ends of a range.
func appendRandom(v model.Value, t *model.Type) model.Value {
	switch t.Kind {
	case model.Record:
		for _, f := range t.Fields {
			v = appendRandom(v, f.Type)
		}
	case model.Array:
		for range t.Len() {
			v = appendRandom(v, t.Elem)
		}
	case model.Optional:
		if random.IntN(4) == 0 {
			return append(v, make(model.Value, t.Size)...)
		}
		v = appendRandom(append(v, 1), t.Elem)
	default:
		anywhere := t.Lo + int64(random.Uint64N(uint64(t.Hi-t.Lo)+1))
		v = append(v, []int64{t.Lo, t.Hi, anywhere, anywhere, min(max(random.Int64N(7)-3, t.Lo), t.Hi)}[random.IntN(5)])
	}
	return v
}

func describe(o step.Outcome) string {
	text := fmt.Sprint(o.Result, o.Next)
	if o.Row != nil {
		text += " by " + o.Row.Pos.Row()
	}
	for _, s := range o.Sends {
		text += fmt.Sprint("; ", s.Port.Name, ".", s.Signal.Name, s.Fields)
	}
	for _, change := range o.Timers {
		text += fmt.Sprint("; ", change.Timer.Name, " ", change.Start)
	}
	return text
}
