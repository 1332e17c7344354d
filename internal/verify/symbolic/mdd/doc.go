// Package mdd stores sets of vectors as multi-way decision diagrams, and closes them under events by saturation
// (Ciardo, Lüttgen and Siminiceanu), also within a constraint (Zhao and Ciardo). It knows nothing of tables.
//
// A vector has a value for each level, from 1 at the bottom to Forest.Levels at the top; its element 0 is not used.
//
// # Invariants
//
//   - No level is skipped, no edge leads to Empty, and a node's edges are sorted by value. Equal nodes are one node,
//     so two sets are equal exactly if their numbers are.
//   - Every set that an exported method returns is held until Release lets go of it. Garbage is collected only where
//     such a method begins and between two firings of a saturation, whose builders then hold all that it needs.
//   - Each level has one builder, since the recursion only ever goes down.
//   - A memo only saves time. A relation may grow while its memos stand, but only by events that are not enabled
//     in any node that it has been applied to. Relation.Learn is there to see to that.
//   - Nothing depends on time or on addresses, so Work is the same in every run.
//   - Forest.Poll may panic to give up an operation. No unfinished result is ever stored, so after Recover
//     the forest can be used again.
package mdd
