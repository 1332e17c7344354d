package hosted

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/bridge"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// checkState requires the state to be an explored one, in which the safety claims that passed hold.
func (j *judge) checkState() error {
	if j.Explored != nil {
		if !j.Explored[j.state.Key()] {
			return errors.New("the explorer did not store the state that this leads to")
		}
		j.tally[StatesFound]++
	}
	for _, claim := range j.System.Properties {
		if !j.promises(claim) {
			continue
		}
		value, err := j.sim.Holds(claim.P, j.state)
		if err != nil || value != (claim.Kind == model.Always) {
			return errors.Join(fmt.Errorf("the claim %s passed, and does not hold here", claim.Name), err)
		}
		j.tally[ClaimsHeld]++
		j.tally.countIf(isOrdering(claim), OrderingsHeld)
	}
	return nil
}

// promises reports whether the claim is one of safety, and passed.
func (p Proof) promises(claim *model.Property) bool {
	return (claim.Kind == model.Always || claim.Kind == model.Never) && p.passed(claim.Name)
}

func (p Proof) promisesSafety() bool { return slices.ContainsFunc(p.System.Properties, p.promises) }

func isOrdering(claim *model.Property) (implicit bool) {
	claim.P.Walk(func(e *model.Expr) { implicit = implicit || e.Instance != nil && e.Instance.Implicit })
	return implicit
}

// compareMachines requires each host to hold what the checker's state says.
func (j *judge) compareMachines() error {
	for _, inst := range j.network.instances {
		local := j.network.nodes[inst.Machine].local(inst.Name)
		if want := j.state.Locals[inst.Index]; !slices.Equal(local, want) {
			return fmt.Errorf("%s is %v on its host, and %v in the checker", inst.Name, local, want)
		}
	}
	return nil
}

// compareQueues requires each of the checker's queues to be the saved signals, followed by those on their way.
func (j *judge) compareQueues() error {
	unaccounted := 0
	for _, host := range j.network.nodes {
		unaccounted += host.stats().Saved
	}
	for _, q := range j.sim.Wiring.Queues {
		unaccounted -= len(j.saved[q.Index])
		have := slices.Clone(j.saved[q.Index])
		for _, signal := range j.network.onTheWay[q.Index] {
			have = append(have, messageOf(signal, q.To.Port))
		}
		if q.Link.Reorders {
			slices.SortFunc(have, sim.CompareMessages)
		}
		if want := j.state.Queues[q.Index]; !slices.EqualFunc(have, want, sameMessage) {
			return fmt.Errorf("the checker has %v on the way to %s, and the network has other signals", want, q.To)
		}
	}
	if unaccounted != 0 {
		return fmt.Errorf("the hosts' count of saved signals differs from their traces by %d", unaccounted)
	}
	return nil
}

// messageOf reads a generated signal that is on its way to a port.
func messageOf(signal fsm.Signal, to *model.Port) sim.Message {
	declared := to.Receives[slices.IndexFunc(to.Receives, func(s *model.Signal) bool { return s.Name == signal.SignalName() })]
	layout, err := bridge.OfRecord(reflect.TypeOf(signal), declared.Type)
	if err != nil {
		return sim.Message{Signal: &model.Signal{Name: err.Error()}} // which equals no message
	}
	fields := make(model.Value, len(layout))
	layout.Load(reflect.ValueOf(signal).UnsafePointer(), fields, nil)
	return sim.Message{Signal: declared, Fields: fields}
}

// checkNoneIsKept requires the hosts to be fair to queues: they hold no signal that could be taken.
func (j *judge) checkNoneIsKept() error {
	for _, st := range j.steps {
		if j.savedAt(st) >= 0 {
			return fmt.Errorf("%s still holds %s, which its row no longer saves", st.Instance.Name, st.Message)
		}
	}
	return nil
}

// checkNoneIsOverdue requires the hosts to be fair to timers.
func (j *judge) checkNoneIsOverdue() error {
	for running, deadline := range j.deadlines {
		if !deadline.After(j.network.clock.Now()) {
			return fmt.Errorf("%s of %s was due at %s, and has not expired", running.timer.Name, running.instance.Name, deadline)
		}
	}
	return nil
}

// checkDeadlock requires a network that can do nothing more to be at rest, if that check passed.
func (j *judge) checkDeadlock() error {
	moving := len(j.deadlines) > 0 ||
		slices.ContainsFunc(j.network.onTheWay, func(signals []fsm.Signal) bool { return len(signals) > 0 }) ||
		slices.ContainsFunc(j.steps, func(st sim.Step) bool { return st.Kind == sim.Spontaneous && st.Fault != model.Range })
	if moving || !j.passed(string(model.Deadlock)) {
		return nil
	}
	for _, inst := range j.network.instances {
		host := j.network.nodes[inst.Machine]
		if host.stats().Saved > 0 || !inst.Machine.States[host.local(inst.Name)[0]].Rest {
			return fmt.Errorf("the check deadlock passed, and the host of %s is stuck", inst.Name)
		}
	}
	return nil
}
