// Package conform checks recorded traffic against the tables: a packet capture, or a trace of signals.
//
// Both checks keep every configuration of a machine that explains what was seen, and report a violation when none is
// left. A capture is split into links (links.go) and circuits (circuit.go), whose two ends package follow tracks by the
// link tables (procedures.go); two legs that cross an ISN are paired (pairing.go) and held to its tables as well (isn.go).
// Copies of messages are set aside first (copies.go), and what a fault of the tap could explain is no violation (tap.go).
// A trace is split into instances (trace.go, instance.go), whose configurations hold every field (configuration.go).
//
// Invariants of a report:
//   - A pass needs at least one judged message, no violation and no Skipped entry that is Blind.
//     So whatever gives up on traffic that could hide a violation must call skip with a Blind reason.
//   - Timers only warn. Time never rules a configuration out.
//   - The counts are complete; only the lists stop at MaxFindings.
//   - Numbers in signals reach a report only through Options.number, which masks them, and raw octets never do.
//
// Invariants of a capture's check:
//   - A link's sides are 0 and 1, so 1-side is the other end.
//   - Under each assignment of roles, an estimate has a node for both ends or for neither.
//   - A circuit whose estimate is empty is not judged until a message opens a new call on it. A gap empties it too.
//   - Go decides only which circuits a message is for. What it does to them is in the tables.
//   - A finding stays revocable, since a gap shows only after the frames that it made look wrong.
//   - After a gap, a link's circuits are stale. Whatever reads one refreshes it first, or passes it over.
//   - A message's data belongs to the capture's reader. What outlives the message is copied.
//   - A history holds only messages that decoded, and at most maxHistory of them.
//   - While a pair is followed, each of its legs points back to it. pair.end clears both.
//
// Invariants of a trace's check:
//   - An instance that is still followed has at least one configuration.
//   - Configurations share their slices, so a slice is copied before it is changed.
//   - A configuration takes no step until the trace has shown all that its last step sent.
package conform
