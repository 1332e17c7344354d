// Package timed checks a system whose timers and links keep to their durations.
//
// Package sim says which steps a state has if time is left out, and this package works out which of them time allows.
// A location is such a state, with the range of each running timer and queued signal. Each of those has a clock,
// which is its age; what is absent has none. A zone is a set of clock values, and the search visits pairs of a
// location and a zone, breadth first.
//
// Every bound in the tables is inclusive, so whole nanoseconds give the same answers as continuous time does.
// No operation depends on the size of a bound, so the unit costs nothing.
//
// # Invariants
//
//   - A zone is stored as its profile, which keeps only what some guard can tell apart. The clock values of one zone
//     can do whatever those of another can if its profile is nowhere smaller: it covers the other.
//   - A stored zone already holds all the waiting that its location allows.
//   - A zone that is covered from a later level is still expanded, so the first level that shows a finding is the nearest.
//   - Covering preserves what is reachable, but not cycles. The search for cycles merges only equal profiles, and
//     passes over a covered zone only if the other is known to lead to no cycle.
//   - One goroutine does all the work, in a fixed order, so the output is the same in every run.
//   - No run is shown until it has concrete times, and sim has taken its steps at those times.
//
// # Files
//
//	Clock values     zone, profile, antichain
//	Locations        graph
//	Reachability     timed, sweep, search
//	Leads to         pending, cycle, lasso
//	Concrete runs    schedule, replay, untimely
package timed
