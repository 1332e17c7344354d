// Package explore checks a system by visiting every reachable state, breadth first.
//
// A state is a few 64-bit words that hold one number for each component: an instance's local state, a queue's
// contents, or the losses or duplicates left to a link. The search expands the frontier a level at a time, shared among workers.
// What it finds becomes verdicts, and every counterexample is replayed through package sim before it is shown.
//
// # Invariants
//
//   - States are stored whole and once, so the count is exact and a hash collision hides nothing.
//   - A state's index in the store and a value's number never change. The layout may, and then every stored state
//     is rewritten: only indexes, not packed words, may be kept across a pause.
//   - Numbers and indexes depend on the workers' timing, so none reaches the output. Wherever several states would
//     do, the least by content is taken (space.compare).
//   - Level n holds exactly the states at distance n, so the first level that shows a finding has a nearest one.
//   - The shared arrays move, and the layout changes, only while no worker runs. A worker that runs out of room
//     abandons its batch and asks for a pause; search.makeRoom then makes room, and the batch is expanded again.
//     Expanding a state twice must therefore be harmless.
//   - A memo or cache only saves time. Any of them may be emptied between two batches.
//   - Only a complete search proves that something never happens. After a limit, such a check is unknown.
//   - One state may have millions of steps, so the limits are also looked at while a state is expanded. The batch
//     is then abandoned, as for lack of room.
//
// # Files
//
//	The search      explore, search, worker, grow, conclude
//	Packed states   space, layout, intern, direct, contents, words
//	Successors      expand, unreliable, heldback, batch, memo, near, pairmap
//	The visited set store, adder, recent
//	Claims          claims, checker, probes
//	Liveness        graph, fairness, liveness, lasso
//	Paths           stem
//
// Package engine has what does not depend on packed states: the findings, the verdicts and the replay.
package explore
