package main

import (
	"fmt"
	"testing"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/testkit/call"
)

// Each contender is the machine Transit of the known answer call.md, and takes it through these calls again and again.
var script = []message{
	{up, iam, true}, {up, cot, false}, {down, acm, false}, {down, anm, false}, {up, rel, false}, {down, rlc, false},
	{up, iam, false}, {down, acm, false}, {down, rel, false}, {up, rel, false}, {down, anm, false}, {up, rlc, false},
}

// effectsOfScript is how many signals the script sends, and timers it starts or stops.
const effectsOfScript = 15

// player runs the script once, and returns the number of effects.
type player func() int

func generatedPlayer() player {
	var messages []fsm.Message[call.Transit]
	for _, m := range script {
		signals := []fsm.Signal{iam: &call.IAM{Wait: m.wait}, cot: &call.COT{}, acm: &call.ACM{}, anm: &call.ANM{}, rel: &call.REL{}, rlc: &call.RLC{}}
		messages = append(messages, fsm.Message[call.Transit]{Port: fsm.Port[call.Transit](m.port), Signal: signals[m.signal]})
	}
	machine, out := must(call.NewTransit(call.TransitOptions{})), new(call.TransitOutput)
	return func() (effects int) {
		for _, m := range messages {
			if err := machine.Receive(m.Port, m.Signal, out); err != nil {
				check(err)
			}
			effects += len(out.Sent()) + len(out.Timers())
		}
		return effects
	}
}

func compareSteps() {
	contenders := []struct {
		name    string
		play    player
		repeats int
	}{
		{"generated", generatedPlayer(), 200_000},
		{"hand-written switch", switchPlayer(), 200_000},
		{"qmuntal/stateless", statelessPlayer(), 4000},
		{"looplab/fsm", looplabPlayer(), 2000},
	}
	var runs []func()
	for _, c := range contenders {
		runs = append(runs, func() {
			for range c.repeats {
				if effects := c.play(); effects != effectsOfScript {
					check(fmt.Errorf("%s has %d effects, not %d", c.name, effects, effectsOfScript))
				}
			}
		})
	}
	seconds := medians(21, runs...)
	fmt.Printf("%-22s %10s %12s %18s\n", "step", "ns", "allocations", "times generated's")
	for i, c := range contenders {
		perStep := func(i int) float64 { return seconds[i] * 1e9 / float64(contenders[i].repeats*len(script)) }
		allocations := testing.AllocsPerRun(100, func() { c.play() }) / float64(len(script))
		fmt.Printf("%-22s %10.1f %12.1f %18.2f\n", c.name, perStep(i), allocations, perStep(i)/perStep(0))
	}
	fmt.Println()
}
