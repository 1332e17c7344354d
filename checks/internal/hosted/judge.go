package hosted

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/tracefile"
)

// errBeyondProof ends a run that has gone where the result says that it does not hold.
var errBeyondProof = errors.New("the run is beyond what the result covers")

// judge follows one run of a network through the checker's states.
type judge struct {
	Proof
	sim     *sim.Sim
	network *network
	tally   Tally

	read      int // bytes of the trace
	state     *sim.State
	steps     []sim.Step      // from state
	saved     [][]sim.Message // by queue: those that the host holds, which are at its front unless the link reorders
	deadlines map[instanceTimer]time.Time
	freed     map[*model.Instance]bool
}

type instanceTimer struct {
	instance *model.Instance
	timer    *model.Timer
}

func newJudge(proof Proof, plain *sim.Sim, start *sim.State, n *network) *judge {
	return &judge{
		Proof: proof, sim: plain, network: n, tally: n.tally,
		state: start, steps: stepsNow(plain, start), saved: make([][]sim.Message, len(start.Queues)),
		deadlines: map[instanceTimer]time.Time{}, freed: map[*model.Instance]bool{},
	}
}

// follow catches up with the network's last action.
func (j *judge) follow(m *mishap) error {
	if m != nil {
		if err := j.followMishap(*m); err != nil {
			return err
		}
	}
	events, err := readEvents(j.network, j.network.trace.Bytes()[j.read:])
	if err != nil {
		return err
	}
	j.read = j.network.trace.Len()
	for _, e := range events {
		if err := j.followEvent(e); err != nil {
			return fmt.Errorf("%s: %w", e, err)
		}
	}
	if err := j.waitUntil(j.network.clock.Now()); err != nil {
		return err
	}
	return errors.Join(j.compareMachines(), j.compareQueues(), j.checkNoneIsKept(), j.checkNoneIsOverdue(), j.checkDeadlock())
}

func (j *judge) followMishap(m mishap) error {
	q := j.sim.Wiring.Queues[m.queue]
	for _, st := range j.steps {
		if st.Kind != m.kind || st.Queue != m.queue || !sameMessage(messageOf(m.signal, q.To.Port), st.Message) {
			continue
		}
		if q.Link.Reorders || st.Position == len(j.saved[m.queue])+m.position {
			j.tally.countIf(m.kind == sim.Lose, Losses)
			j.tally.countIf(m.kind == sim.Duplicate, Duplications)
			return j.enter(st.Next)
		}
	}
	full := len(j.state.Queues[m.queue]) == q.Link.Capacity
	if m.kind == sim.Duplicate && full && (j.bounded(q) || !j.Result.Complete) {
		j.tally[EndedAtBound]++
		return errBeyondProof
	}
	return fmt.Errorf("the checker cannot %s a signal on its way to %s", m.kind, q.To)
}

// savedAt returns where the signal that a step receives is among those that its host holds, or -1.
func (j *judge) savedAt(st sim.Step) int {
	switch {
	case st.Kind != sim.Receive:
	case j.sim.Wiring.Queues[st.Queue].Link.Reorders:
		return slices.IndexFunc(j.saved[st.Queue], func(m sim.Message) bool { return sameMessage(m, st.Message) })
	case st.Position < len(j.saved[st.Queue]):
		return st.Position
	}
	return -1
}

func (j *judge) followEvent(e *event) error {
	if err := j.waitUntil(e.Time); err != nil {
		return err
	}
	switch {
	case e.Event == tracefile.Start:
		j.tally.countIf(j.freed[e.instance], Remade)
	case e.Event == tracefile.End:
		j.freed[e.instance] = true
	case e.Event == tracefile.Restore:
	case e.Event == tracefile.Save:
		return j.followSave(e)
	case e.Event == tracefile.Act && e.Error == string(model.Unexpected):
		j.tally[NoneRefused]++ // its state or guard does not fit, so it is no step
	default:
		return j.followStep(e)
	}
	return nil
}

// followSave takes no step: to the checker, the signal stays where it is.
func (j *judge) followSave(e *event) error {
	position := len(j.saved[e.queue])
	agreed := slices.ContainsFunc(j.sim.Saves(j.state), func(s sim.Save) bool {
		return s.Queue.Index == e.queue && (s.Position == position || s.Queue.Link.Reorders) && source(s.Row) == e.Row &&
			sameMessage(j.state.Queues[e.queue][s.Position], e.message)
	})
	if !agreed {
		return errors.New("the checker does not save this signal here")
	}
	j.saved[e.queue] = append(j.saved[e.queue], e.message)
	j.tally[Saves]++
	j.tally.countIf(slices.ContainsFunc(j.sim.Wiring.Queues, func(q model.Queue) bool {
		return q.To.Instance == e.instance && q.Index != e.queue && len(j.saved[q.Index]) > 0
	}), SavesAtPorts)
	return nil
}

func (j *judge) followStep(e *event) error {
	i := slices.IndexFunc(j.steps, e.sameInput)
	if i < 0 {
		return j.excuse(e)
	}
	st := j.steps[i]
	if st.Kind == sim.Receive && st.Position > len(j.saved[st.Queue]) && !j.sim.Wiring.Queues[st.Queue].Link.Reorders {
		return errors.New("this signal was not the next to arrive")
	}
	if !e.sameOutcome(st) {
		return fmt.Errorf("the checker's step has another outcome: fault %q (%s), %d signals sent", st.Fault, st.Detail, len(st.Sends))
	}
	for _, fault := range st.Faults() {
		if j.passed(string(fault.Check)) {
			return fmt.Errorf("the check %s passed", fault.Check)
		}
	}
	if st.Fault != "" {
		if err := j.checkFault(e, st); err != nil {
			return err
		}
	}
	j.count(st)
	if err := j.followTimers(e, st); err != nil {
		return err
	}
	if at := j.savedAt(st); at >= 0 {
		j.saved[st.Queue] = slices.Delete(j.saved[st.Queue], at, at+1)
	}
	return j.enter(st.Next)
}

// excuse looks for a stated assumption that a step breaks, given that the checker does not have the step.
func (j *judge) excuse(e *event) error {
	receivable := slices.ContainsFunc(j.steps, func(st sim.Step) bool { return st.Kind == sim.Receive })
	if e.Event == tracefile.Expire && j.System.QuietTimers && receivable && j.network.fault != Hurries {
		if err := j.checkNoneIsKept(); err != nil {
			return err
		}
		j.tally[EndedUnquiet]++
		return errBeyondProof
	}
	if j.passesBound(e) {
		j.tally[EndedAtBound]++
		return errBeyondProof
	}
	return errors.New("the checker has no such step")
}

// passesBound reports whether a step puts more in a queue than the result says that it holds for.
func (j *judge) passesBound(e *event) bool {
	return slices.ContainsFunc(j.sim.Wiring.Queues, func(q model.Queue) bool {
		return j.lengthAfter(e, q) > q.Link.Capacity && (j.bounded(q) || !j.Result.Complete)
	})
}

func (j *judge) lengthAfter(e *event, q model.Queue) int {
	length := len(j.state.Queues[q.Index])
	if e.Event == tracefile.Receive && e.queue == q.Index {
		length--
	}
	for _, sent := range e.sends {
		if q.From == (model.End{Instance: e.instance, Port: sent.Port}) {
			length++
		}
	}
	return length
}

func (j *judge) bounded(q model.Queue) bool {
	return slices.ContainsFunc(j.Result.Bounds, func(b result.Bound) bool { return b.From == q.From.String() })
}

// checkFault returns nil if the checker goes on past the step's fault, as the host does.
func (j *judge) checkFault(e *event, st sim.Step) error {
	_, expected := j.System.ExpectedFailures[st.Fault]
	switch {
	case st.Fault == model.Overflow && j.passesBound(e):
		j.tally[EndedAtBound]++
		return errBeyondProof
	case st.Fault != model.Overflow && st.Next != nil:
		return nil
	case expected && j.promisesSafety():
		return fmt.Errorf("the checker stops at this expected %s, and yet passes claims", st.Fault)
	}
	j.tally[EndedAtFault]++
	return errBeyondProof
}

func (j *judge) followTimers(e *event, st sim.Step) error {
	if st.Kind == sim.Expire {
		expired := instanceTimer{e.instance, st.Input.Timer}
		if !e.Time.Equal(j.deadlines[expired]) {
			return fmt.Errorf("it was due at %s", j.deadlines[expired])
		}
		delete(j.deadlines, expired)
		for _, deadline := range j.deadlines {
			j.tally.countIf(deadline.Equal(e.Time), EqualDeadlines)
		}
	}
	for _, change := range st.Timers {
		changed := instanceTimer{e.instance, change.Timer}
		delete(j.deadlines, changed)
		if change.Start {
			j.deadlines[changed] = e.Time.Add(cmp.Or(change.Duration, j.network.durations[change.Timer]))
			j.tally.countIf(change.Duration != 0, ComputedStarts)
		}
	}
	return nil
}

func (j *judge) enter(state *sim.State) error {
	j.state = state
	j.steps = stepsNow(j.sim, state)
	return j.checkState()
}

// count tallies a step that is about to be taken.
func (j *judge) count(st sim.Step) {
	t := j.tally
	faulty := st.Fault != ""
	t[Steps]++
	t.countIf(len(st.ObserverFaults) > 0, ObserverFaults)
	t.countIf(st.Kind == sim.Spontaneous, NoneRows)
	t.countIf(slices.ContainsFunc(j.System.Instances, func(inst *model.Instance) bool {
		return inst.Machine.Role == model.Observer && !inst.Implicit && !slices.Equal(j.state.Locals[inst.Index], st.Next.Locals[inst.Index])
	}), Observed)
	if st.Kind == sim.Expire {
		t[Expiries]++
		t.countIf(j.System.QuietTimers, QuietExpiries)
		t.countIf(faulty, FaultyExpiries)
	}
	if st.Kind != sim.Receive {
		return
	}
	wasSaved := j.savedAt(st) >= 0
	t.countIf(wasSaved, SavedTaken)
	t.countIf(!wasSaved && len(j.saved[st.Queue]) > 0, SavedPassed)
	t.countIf(faulty && wasSaved, FaultySaved)
	t.countIf(faulty && !wasSaved, FaultySignals)
	for _, other := range j.steps {
		if other.Kind == sim.Receive && other.Instance == st.Instance {
			t.countIf(hasPriority(st) && other.Queue == st.Queue && other.Position < st.Position, PriorityFirst)
			t.countIf(hasPriority(other) && !hasPriority(st), PriorityLate)
		}
	}
}

func hasPriority(st sim.Step) bool { return st.Row != nil && st.Row.Priority }
