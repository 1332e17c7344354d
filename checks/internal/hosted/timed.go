package hosted

import (
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// In a timed system the network keeps to the links' delays, and the judge holds each step to the checker's clock.
// The links must not reorder, since the judge tells equal signals apart by their places alone.

// timedStride is no longer than any timer or delay of the timed specs, so nothing that begins in a stride ends in it.
const timedStride = 500 * time.Millisecond

var epoch = time.Unix(0, 0).UTC()

// age returns for how long the oldest signal of a busy queue has been on its way.
func (n *network) age(q model.Queue) time.Duration { return n.clock.Now().Sub(n.sentAt[q.Index][0]) }

// chooseInTime delivers a signal that may arrive, or else waits for as long as none has to.
func (n *network) chooseInTime(busy []model.Queue) error {
	span := timedStride
	for _, q := range busy {
		if n.fault != Dawdles {
			span = min(span, q.Link.Delay.Most-n.age(q))
		}
	}
	arrived := slices.DeleteFunc(busy, func(q model.Queue) bool { return n.age(q) < q.Link.Delay.Least })
	if len(arrived) > 0 && (span == 0 || n.random.IntN(3) == 0) {
		return n.deliver(pick(n.random, arrived))
	}
	n.clock.Advance(span)
	return nil
}

// waitUntil lets the checker's time pass.
func (j *judge) waitUntil(now time.Time) error {
	if !j.System.Timed || now.Sub(epoch) == j.state.Clock.Now {
		return nil
	}
	later, err := j.sim.Wait(j.state, now.Sub(epoch))
	if err != nil {
		return err
	}
	j.tally[TimedWaits]++
	j.state = later
	j.steps = stepsNow(j.sim, later)
	return nil
}

// stepsNow leaves out the steps that a timed state has to wait for.
func stepsNow(plain *sim.Sim, state *sim.State) []sim.Step {
	return slices.DeleteFunc(plain.Steps(state), func(st sim.Step) bool { return state.Clock != nil && st.At > state.Clock.Now })
}
