package fsm

import (
	"context"
	"slices"
	"time"
)

// A host closes in two stages. Shutdown stops new work, while the work in hand runs on, answers included, since a
// machine whose answer is lost may wait for ever. The first Snapshot after that seals the host: it takes nothing more,
// so whatever it has taken is in the snapshot.

// A host that another one keeps feeding never falls quiet. The wait for that ends when both of these are exceeded:
// the rounds allow for a chain of slow answers, and the time for a long chain of quick ones.
const (
	settleRounds = 16
	settleTime   = time.Second
)

// Shutdown freezes the timers and refuses further signals other than answers. It waits until the handlers have had all
// that was sent, Config.Linger has passed since, and the trace is written, or else until ctx is done. The instances
// remain, for a last Snapshot. A handler that calls Shutdown waits for itself until ctx is done.
//
// Hosts that feed each other must all be shut down before any of them takes its snapshot.
func (h *Host[K, M]) Shutdown(ctx context.Context) error {
	var noKey K
	h.fault(noKey, h.beginClosing())
	if err := h.settle(ctx, false); err != nil {
		return err
	}
	h.mu.Lock()
	h.closing.settled = true
	h.mu.Unlock()
	return h.tracer.flush(ctx)
}

func (h *Host[K, M]) beginClosing() (clockFailure error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closing != nil {
		return nil
	}
	now := time.Now()
	h.closing = &closing[K]{began: now, lastOutput: now, outputs: map[K]time.Time{}, taken: map[keyPort[K]]int{}}
	for r := range h.waiting {
		h.wake(r)
	}
	clockFailure = h.timers.freeze()
	if clockFailure != nil {
		h.stats.Panics++
	}
	return clockFailure
}

// seal ends the taking of answers, if the host is shut down. Other hosts may have given it work since Shutdown
// returned, and that gets a while to finish.
func (h *Host[K, M]) seal() {
	h.mu.Lock()
	c := h.closing
	worthWaiting := c != nil && c.settled && !c.sealed
	h.mu.Unlock()
	if c == nil {
		return
	}
	if worthWaiting {
		ctx, cancel := context.WithTimeout(context.Background(), settleTime+settleRounds*h.config.Linger)
		defer cancel()
		_ = h.settle(ctx, true) // answers that come later are refused, and their callers told
		defer func() { _ = h.tracer.flush(ctx) }()
	}
	h.mu.Lock()
	c.sealed = true
	h.mu.Unlock()
}

// settle waits for the host to fall quiet, and may seal it at that very moment. Each round waits for the events queued
// before it, and then for the answers to them.
func (h *Host[K, M]) settle(ctx context.Context, seal bool) error {
	start := time.Now()
	for round := 0; ; round++ {
		handedOut, linger := h.unsettled(seal)
		if handedOut == nil && linger <= 0 {
			return nil
		}
		if handedOut != nil {
			select {
			case <-handedOut:
			case <-ctx.Done():
				return ctx.Err()
			}
			_, linger = h.unsettled(false)
		}
		if round >= settleRounds && time.Since(start) > settleTime {
			return nil
		}
		select {
		case <-time.After(linger):
		case <-ctx.Done():
			if busy, _ := h.unsettled(false); busy != nil {
				return ctx.Err()
			}
			return nil
		}
	}
}

// unsettled says what there is to wait for: events, unless handedOut is nil, and answers, for as long as linger.
func (h *Host[K, M]) unsettled(seal bool) (handedOut <-chan struct{}, linger time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	handedOut = h.progress.await()
	if len(h.instances) > 0 && !h.closing.sealed {
		linger = h.config.Linger - time.Since(h.closing.lastOutput)
	}
	if seal && handedOut == nil && linger <= 0 {
		h.closing.sealed = true
	}
	return handedOut, linger
}

// closing is the state of a host after Shutdown. Its times are real, whatever the Clock.
type closing[K comparable] struct {
	settled    bool // a Shutdown has run its course
	sealed     bool
	began      time.Time
	lastOutput time.Time
	outputs    map[K]time.Time    // each key's last, if it was after began
	taken      map[keyPort[K]]int // signals that passed for answers, or portShut
}

type keyPort[K comparable] struct {
	key  K
	port int
}

const portShut = -1

func (c *closing[K]) noteOutput(key K) {
	c.lastOutput = time.Now()
	c.outputs[key] = c.lastOutput
}

// shutPort follows a refusal. The product may give that signal to the next host, so no later one may overtake it here.
func (c *closing[K]) shutPort(key K, port int) { c.taken[keyPort[K]{key, port}] = portShut }

// admitsAfterShutdown takes what is known to be an answer, and what looks like one: a signal that comes soon after the
// instance's last output, on a port where it has sent more than it has received.
func (t *turn[K, M]) admitsAfterShutdown(d *delivery[M]) bool {
	h, c := t.host, t.host.closing
	if d.isAnswer() || c.sealed {
		return !c.sealed
	}
	if t.instance == nil {
		return false
	}
	lastOutput, ok := c.outputs[t.key]
	if !ok {
		lastOutput = c.began
	}
	at := keyPort[K]{t.key, int(d.message.Port)}
	soon := t.outbox != nil || time.Since(lastOutput) < h.config.Linger
	open := c.taken[at] != portShut && c.taken[at] < h.config.MaxQueue // or two peers could keep each other going
	if soon && open && t.instance.unanswered.count(at.port) > 0 {
		c.taken[at]++
		return true
	}
	c.shutPort(at.key, at.port)
	return false
}

// unanswered counts, in four bits for each port, an instance's signals that no signal on that port has followed.
// A count that reaches its most stays there, and the ports from the sixteenth on share one.
type unanswered uint64

const mostUnanswered = 15

func countShift(port int) int { return 4 * min(port, 15) }

func (u *unanswered) count(port int) int { return int(*u >> countShift(port) & mostUnanswered) }

func (u *unanswered) sent(port int) {
	if u.count(port) < mostUnanswered {
		*u += 1 << countShift(port)
	}
}

func (u *unanswered) received(port int) {
	if count := u.count(port); count > 0 && count < mostUnanswered {
		*u -= 1 << countShift(port)
	}
}

// progress follows the events of all keys through their outboxes, under the host's lock.
type progress struct {
	queued   uint64 // ever
	pending  int    // not yet handed out
	barriers []*barrier
}

// barrier waits for the events that were pending when it was made.
type barrier struct {
	last    uint64
	pending int
	passed  chan struct{}
}

// queue counts a new event, and returns its number.
func (p *progress) queue() uint64 {
	p.queued++
	p.pending++
	return p.queued
}

func (p *progress) finish(number uint64) {
	p.pending--
	if len(p.barriers) == 0 {
		return
	}
	for _, b := range p.barriers {
		if number > b.last {
			continue
		}
		b.pending--
		if b.pending == 0 {
			close(b.passed)
		}
	}
	p.barriers = slices.DeleteFunc(p.barriers, func(b *barrier) bool { return b.pending == 0 })
}

// await returns a channel that is closed once the events pending now have been handed out, or nil if there are none.
func (p *progress) await() <-chan struct{} {
	if p.pending == 0 {
		return nil
	}
	b := &barrier{last: p.queued, pending: p.pending, passed: make(chan struct{})}
	p.barriers = append(p.barriers, b)
	return b.passed
}
