// Package symbolic checks an untimed system by building its reachable states as a decision diagram, by saturation.
// It gives the counts and verdicts of package explore, also for systems whose states could never be listed.
//
// A state is a vector, with a level for each instance, queue and budget of a link. A move is what one machine does with
// one trigger in one local state. It changes a few levels, each regardless of the others, and so is an event of package mdd.
//
// # Invariants
//
//   - Every node that a saturation builds is part of some reachable state, since a move is followed from the top down
//     and nothing below is built until all above has allowed it. So a machine is asked only about local states that are
//     reached and messages that really meet them, and any node's size is a lower bound on the number of states.
//   - A set's moves are learnt before any is applied to it, and a move that is learnt later is enabled in no such set.
//   - Everything that is reported of the steps (counts, fired rows, faults, bounds) is read off the finished set.
//     That a move was learnt, or an operation worked out, proves nothing: another level may have held the step back.
//   - All choices go by the work done, never by the clock, so the output is the same in every run.
//   - A limit gives up the work by a panic, which search.attempt recovers. A search that was stopped before it had
//     all the states reports on the layers of its breadth-first opening alone.
//
// # Files
//
//	The search     symbolic, race, budget, conclude
//	Levels         order, layout
//	States         space, queue, numbering
//	Steps          learn, effect, graph
//	Checks         findings, tally, predicate
//	Liveness       liveness, cyclic, lasso
//	Paths          layers, ways
package symbolic
