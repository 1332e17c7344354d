// Package engine holds what the searches share: their options and limits, the findings that they look for,
// the verdicts that follow from those, and the replay of each run that is shown. Package prove picks the search.
//
// # Invariants
//
//   - Only a complete search proves that something never happens. After a limit, such a check is unknown.
//   - No run is shown until package sim has taken its steps and seen what it is meant to show.
//   - Nothing here knows how a search stores its states.
package engine
