package timed

import (
	"encoding/binary"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
)

// location is a state without its clock. Clock i belongs to the state's countdown i-1.
type location struct {
	ranges []clockRange // by clock
	// twin is another location of the same state, in which some timer was started for another duration.
	twin *location
	// state is kept only until the location is opened. All that follows is set from then on.
	state *sim.State

	number int
	edges  []edge
	urgent []int32    // the clocks that stop time at their most
	owed   []sim.Duty // the none rows that fairness is owed to
	// first is the node by which the location was first reached.
	first *node
	// truth has the value of each property's P and Q, if the property is a "leads to".
	truth []bool
}

func (l *location) opened() bool { return l.state == nil }

// idle reports whether a fair run may stay in the location for ever.
func (l *location) idle() bool { return len(l.urgent) == 0 && len(l.owed) == 0 }

// edge is a step, which a zone may or may not allow.
type edge struct {
	to      *location // nil if the step has no successor, or is held back
	from    *[]int32  // by clock of the successor: the clock whose value it takes
	news    *news     // nil once the step has been taken, or if it tells nothing new
	awaited int32     // the clock that must have reached its least, or 0
	step    int32     // its position among the steps that sim lists
	duty    int32     // a sim.Duty; only none rows have one here
	counted bool      // as a transition
}

// news is what the result must say if a step turns out to be possible.
type news struct {
	rows     []*model.Row
	faults   []sim.Fault
	deadEnd  bool
	heldBack bool
	row      *model.Row
	full     []excess
}

// excess is a queue that has no room for the signals that a step sends to it.
type excess struct{ queue, signals int }

// graph makes the locations of a system as they are needed. Equal lists of ranges, and of clocks, are shared.
type graph struct {
	plain     *sim.Sim
	fired     map[*model.Row]bool
	locations map[string]*location // by the state's key
	opened    []*location          // by number

	ranges  map[string][]clockRange
	clocks  map[string]*[]int32
	held    []sim.Step
	sources []sim.Source
	key     []byte
}

func newGraph(plain *sim.Sim, fired map[*model.Row]bool) *graph {
	g := &graph{fired: fired, locations: map[string]*location{}, ranges: map[string][]clockRange{}, clocks: map[string]*[]int32{}}
	g.plain = plain.OnHeldBack(func(st sim.Step) { g.held = append(g.held, st) })
	return g
}

func (g *graph) locate(state *sim.State, ranges []clockRange) *location {
	key := state.Key()
	head := g.locations[key]
	for l := head; l != nil; l = l.twin {
		if slices.Equal(l.ranges, ranges) {
			return l
		}
	}
	l := &location{state: state, ranges: g.shareRanges(ranges)}
	if head == nil {
		g.locations[key] = l
		return l
	}
	l.twin = head.twin
	head.twin = l
	return l
}

// isNewState reports whether no location of the same state has been opened.
func (g *graph) isNewState(l *location) bool {
	for other := g.locations[l.state.Key()]; other != nil; other = other.twin {
		if other.opened() {
			return false
		}
	}
	return true
}

// steps returns those of a location that is yet to be opened, and remembers the ones that are held back.
func (g *graph) steps(l *location) []sim.Step {
	g.held = g.held[:0]
	return g.plain.Steps(l.state)
}

// open gives a location its edges, from the steps that were last asked for.
func (g *graph) open(l *location, steps []sim.Step) {
	state := l.state
	l.state = nil
	l.number = len(g.opened)
	g.opened = append(g.opened, l)
	l.edges = make([]edge, 0, len(steps)+len(g.held))
	var ranges []clockRange
	var from []int32
	for i := range steps {
		st := &steps[i]
		e := edge{step: int32(i), awaited: clockOf(g.plain.Awaited(state, st)), news: g.newsOf(state, st)}
		if e.awaited != 0 {
			l.urgent = append(l.urgent, e.awaited)
		}
		if st.Kind == sim.Spontaneous && st.Duty != sim.NoDuty {
			e.duty = int32(st.Duty)
			l.owed = append(l.owed, st.Duty)
		}
		if st.Next != nil {
			g.sources = g.plain.AppendSources(g.sources[:0], state, st)
			from, ranges = carry(from[:0], ranges[:0], l.ranges, g.sources)
			e.from = g.shareClocks(from)
			e.to = g.locate(st.Next, ranges)
		}
		l.edges = append(l.edges, e)
	}
	l.owed = slices.Compact(l.owed)
	for i := range g.held {
		st := &g.held[i]
		held := &news{heldBack: true, row: st.Row, full: g.excesses(state, st)}
		l.edges = append(l.edges, edge{awaited: clockOf(g.plain.Awaited(state, st)), news: held, counted: true})
	}
}

// clockOf returns the clock of a countdown, and 0 for sim.NoCountdown.
func clockOf(countdown int) int32 { return int32(countdown + 1) }

// carry appends, for each clock after a step, the clock before it whose value it takes, and its range.
func carry(from []int32, ranges, before []clockRange, sources []sim.Source) ([]int32, []clockRange) {
	from = append(from, 0)
	ranges = append(ranges, clockRange{})
	for _, source := range sources {
		clock := clockOf(source.From)
		r := before[clock]
		if source.From == sim.NoCountdown {
			r = clockRange{int64(source.Span.Least), int64(source.Span.Most)}
		}
		from = append(from, clock)
		ranges = append(ranges, r)
	}
	return from, ranges
}

func (g *graph) newsOf(state *sim.State, st *sim.Step) *news {
	var rows []*model.Row
	if st.Row != nil && !g.fired[st.Row] {
		rows = append(rows, st.Row)
	}
	for _, row := range st.ObserverRows {
		if !g.fired[row] {
			rows = append(rows, row)
		}
	}
	faults := st.Faults()
	if len(rows) == 0 && len(faults) == 0 {
		return nil
	}
	n := &news{rows: rows, faults: faults, deadEnd: st.Next == nil}
	if st.Fault == model.Overflow && st.Next != nil {
		n.full = g.excesses(state, st)
	}
	return n
}

func (g *graph) excesses(state *sim.State, st *sim.Step) []excess {
	var full []excess
	for _, q := range g.plain.Wiring.Queues {
		room := q.Link.Capacity - len(state.Queues[q.Index])
		if st.Kind == sim.Receive && st.Queue == q.Index {
			room++
		}
		signals := 0
		for _, send := range st.Sends {
			if q.From.Instance == st.Instance && q.From.Port == send.Port {
				signals++
			}
		}
		if signals > room {
			full = append(full, excess{q.Index, signals})
		}
	}
	return full
}

func (g *graph) shareRanges(ranges []clockRange) []clockRange {
	g.key = g.key[:0]
	for _, r := range ranges {
		g.key = binary.AppendVarint(binary.AppendVarint(g.key, r.least), r.most)
	}
	shared, known := g.ranges[string(g.key)]
	if !known {
		shared = slices.Clip(slices.Clone(ranges))
		g.ranges[string(g.key)] = shared
	}
	return shared
}

func (g *graph) shareClocks(clocks []int32) *[]int32 {
	g.key = g.key[:0]
	for _, clock := range clocks {
		g.key = binary.AppendUvarint(g.key, uint64(clock))
	}
	shared, known := g.clocks[string(g.key)]
	if !known {
		shared = new(slices.Clone(clocks))
		g.clocks[string(g.key)] = shared
	}
	return shared
}
