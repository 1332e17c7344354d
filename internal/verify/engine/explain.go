package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// unfinished says what keeps a state without steps from being at rest.
func unfinished(plain *sim.Sim, state *sim.State) string {
	var causes []string
	for _, inst := range plain.System.Instances {
		if current := inst.Machine.States[state.Locals[inst.Index][0]]; !current.Rest {
			causes = append(causes, fmt.Sprintf("%s is in %s, which is not a Rest state", inst.Name, current.Name))
		}
	}
	for q, messages := range state.Queues {
		if len(messages) > 0 {
			causes = append(causes, fmt.Sprintf("%s is waiting at %s", messages[0], plain.Wiring.Queues[q].To))
		}
	}
	return strings.Join(append(causes, heldBack(plain, state)...), "; ")
}

// explain says why the last state of a run is a counterexample. A witness needs no reason.
func explain(plain *sim.Sim, p *model.Property, end *sim.State) string {
	switch {
	case p.Kind == model.Reachable:
		return ""
	case p.Kind == model.AlwaysReachable:
		return fmt.Sprintf("from the end of this run, nothing gets to `%s`", p.P) + whyNot(plain, p.P, end)
	case slices.ContainsFunc(InstancesIn(p.P), func(inst *model.Instance) bool { return inst.Implicit }):
		return "the last step comes without what must precede it"
	}
	facts := decidingFacts(plain, p.P, end)
	if facts == "" {
		return "it is false in any state"
	}
	return "at the end, " + facts
}

// factAbout gives the value of a part of a claim that reads the state directly.
func factAbout(plain *sim.Sim, e *model.Expr, state *sim.State) string {
	if e.Instance == nil {
		return ""
	}
	local := state.Locals[e.Instance.Index]
	switch e.Op {
	case model.OpInState:
		return e.Instance.Name + " is in " + e.Instance.Machine.States[local[0]].Name
	case model.OpVariable:
		return e.String() + " = " + e.Type.Format(e.Variable.Of(local))
	}
	holds, _ := plain.Holds(e, state) // active and empty cannot fail
	return fmt.Sprintf("%s = %t", e, holds)
}

func explainUnevaluable(p *model.Property, failure error) string {
	reason := "the claim cannot be evaluated at the end: " + failure.Error()
	if p.ExpectFail {
		reason += "; that is not the failure that the table expects"
	}
	return reason
}

func explainLasso(p *model.Property, trigger, loop, steps int) string {
	when := fmt.Sprintf("after step %d", trigger)
	if trigger == 0 {
		when = "at the start"
	}
	how := fmt.Sprintf("steps %d to %d can repeat for ever", loop+1, steps)
	switch loop {
	case steps:
		how = "at the end nothing has to happen"
	case steps - 1:
		how = fmt.Sprintf("step %d can repeat for ever", steps)
	}
	return fmt.Sprintf("`%s` holds %s, but `%s` never follows: %s", p.P, when, p.Q, how)
}

// heldBack says which steps would be possible in a state but for a full wait queue.
func heldBack(plain *sim.Sim, state *sim.State) []string {
	var causes []string
	for _, st := range plain.Unbounded().Steps(state) {
		if st.Next == nil || st.Row == nil {
			continue
		}
		for _, q := range plain.Wiring.Queues {
			if !q.Link.Wait || len(st.Next.Queues[q.Index]) <= q.Link.Capacity {
				continue
			}
			cause := fmt.Sprintf("%s cannot %s [%s], because the wait queue from %s to %s, of capacity %d, has no room for what it would send",
				st.Instance.Name, deed(st), st.Row.Pos.Row(), q.From, q.To, q.Link.Capacity)
			if !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	return causes
}

func deed(st sim.Step) string {
	in := st.Input
	switch {
	case in == nil:
		return "run its none row"
	case in.Timer != nil:
		return "take the expiry of " + in.String()
	}
	return "take " + in.String()
}
