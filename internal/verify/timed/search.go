package timed

import (
	"slices"
	"sync/atomic"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/vacuity"
)

// search visits everything that a system can reach, and notes what it finds on the way.
type search struct {
	system  *model.System
	plain   *sim.Sim
	options engine.Options
	limits  *engine.Limits
	budget  *budget
	out     *result.System

	graph  *graph
	sweep  sweep
	starts []*sim.State

	found   []engine.Location // by finding; Index is a position in leads
	leads   []lead
	probes  *vacuity.Plan
	reached []bool // by predicate of probes
	// By queue: it has held back a step or a copy; it has lost a signal by an overflow that is expected.
	filled, overflowed []bool

	states atomic.Uint64 // these two are also read for progress reports
	depth  atomic.Int64
}

// run reports whether it visited everything.
func (s *search) run() bool {
	for state := range s.plain.Initial() {
		at := s.graph.locate(state.WithoutClock(), []clockRange{{}})
		if !s.start(at) {
			return false
		}
	}
	for len(s.sweep.next) > 0 {
		known := len(s.leads)
		if !s.sweep.advance(s.expand) {
			return false
		}
		outcome := engine.Outcome{System: s.system, Found: s.found}
		mayStop := s.options.VerdictsOnly || s.options.FailFast
		if mayStop && len(s.leads) > known && len(s.sweep.next) > 0 && outcome.Failing(s.options) {
			s.limits.Stop(result.FirstFailure)
			return false
		}
	}
	return true
}

// start adds an initial location, in which no timer runs and no signal is queued.
func (s *search) start(at *location) bool {
	if at.opened() {
		return true
	}
	way := node{at: at, step: int32(len(s.starts))}
	s.starts = append(s.starts, at.state)
	if !s.open(way) {
		return false
	}
	s.sweep.offer(way, profile{0})
	at.first = s.sweep.next[len(s.sweep.next)-1]
	return true
}

func (s *search) expand(n *node) bool {
	for i := range n.at.edges {
		e := &n.at.edges[i]
		if !s.sweep.allows(n.at, e) {
			continue
		}
		s.note(n, e)
		if e.to == nil {
			continue
		}
		way := node{at: e.to, parent: n, step: e.step, level: n.level + 1}
		if !e.to.opened() && !s.open(way) {
			return false
		}
		patient, immediate := s.sweep.cross(n.at, e)
		s.sweep.offer(way, patient, immediate)
		if e.to.first == nil {
			e.to.first = s.sweep.next[len(s.sweep.next)-1]
		}
	}
	return !s.limits.Halted()
}

// open looks at a location that has been reached for the first time. It reports false if a limit forbids that.
func (s *search) open(way node) bool {
	at := way.at
	isNew := s.graph.isNewState(at)
	if isNew && s.states.Load() == s.options.MaxStates {
		s.limits.Stop(result.MaxStates)
		return false
	}
	steps := s.graph.steps(at)
	if s.limits.Halted() {
		return false
	}
	if isNew {
		s.states.Add(1)
		s.depth.Store(int64(way.level))
	}
	if s.plain.Deadlocked(at.state, steps) {
		s.find(engine.BuiltinFinding(model.Deadlock), way)
	}
	s.judgeClaims(way)
	for i, predicate := range s.probes.Predicates {
		if !s.reached[i] {
			s.reached[i], _ = s.plain.Holds(predicate, at.state)
		}
	}
	for _, save := range s.plain.Saves(at.state) {
		s.out.Fired[save.Row] = true
	}
	for _, q := range s.plain.Wiring.Queues {
		if sim.MayDuplicate(q.Link, at.state) && len(at.state.Queues[q.Index]) == q.Link.Capacity {
			s.filled[q.Index] = true
		}
	}
	s.graph.open(at, steps)
	return true
}

func (s *search) judgeClaims(way node) {
	at := way.at
	evaluate := func(predicate int, e *model.Expr) (holds, ok bool) {
		holds, err := s.plain.Holds(e, at.state)
		if err != nil {
			s.find(engine.ErrorFinding(predicate), way)
		}
		return holds, err == nil
	}
	for i, p := range s.system.Properties {
		holds, ok := evaluate(engine.PredicateP(i), p.P)
		if p.Kind != model.LeadsTo {
			decisive := p.Kind != model.Always
			if ok && holds == decisive {
				s.find(engine.ValueFinding(engine.PredicateP(i)), way)
			}
			continue
		}
		if at.truth == nil {
			at.truth = make([]bool, engine.PredicateP(len(s.system.Properties)))
		}
		at.truth[engine.PredicateP(i)] = holds
		at.truth[engine.PredicateQ(i)], _ = evaluate(engine.PredicateQ(i), p.Q)
	}
}

// find notes that the state at the end of a way shows a finding, unless a nearer one has.
func (s *search) find(finding int, way node) {
	if !s.found[finding].Exists() {
		s.found[finding] = s.keep(leadTo(&way))
	}
}

// keep gives a lead the form in which verdicts refer to it.
func (s *search) keep(l lead) engine.Location {
	s.leads = append(s.leads, l)
	return engine.Location{Index: uint32(len(s.leads) - 1), Level: len(l.steps)}
}

// note takes in what an edge tells, now that a node allows it.
func (s *search) note(n *node, e *edge) {
	if !e.counted && e.to != nil {
		e.counted = true
		s.out.Transitions++
	}
	told := e.news
	if told == nil {
		return
	}
	e.news = nil
	for _, row := range told.rows {
		s.out.Fired[row] = true
	}
	for _, fault := range told.faults {
		if finding := engine.BuiltinFinding(fault.Check); !s.found[finding].Exists() {
			l := leadTo(n)
			l.faulty = new(e.step)
			s.found[finding] = s.keep(l)
		}
	}
	if told.deadEnd {
		s.find(engine.DeadEndFinding(), *n)
	}
	for _, full := range told.full {
		q := s.plain.Wiring.Queues[full.queue]
		if q.Link.Wait != told.heldBack {
			continue
		}
		s.filled[q.Index] = true
		s.overflowed[q.Index] = !q.Link.Wait
		if q.Link.Wait && full.signals > q.Link.Capacity {
			s.noteOversized(result.Oversized{Queue: q, Row: told.row, Signals: full.signals})
		}
	}
}

func (s *search) noteOversized(step result.Oversized) {
	i := slices.IndexFunc(s.out.Oversized, func(o result.Oversized) bool { return o.Queue == step.Queue && o.Row == step.Row })
	if i < 0 {
		s.out.Oversized = append(s.out.Oversized, step)
		return
	}
	s.out.Oversized[i].Signals = max(s.out.Oversized[i].Signals, step.Signals)
}
