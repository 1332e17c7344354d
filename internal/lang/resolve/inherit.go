package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// inherit returns a system's rows together with those that it takes from the system that it is like.
// The systems in derived are waiting for the rows of s, so to come back to one is a cycle.
func (r *resolver) inherit(s *section, derived []*section) (tables, bool) {
	settings := r.settings(s.tables[table.Settings], "timers", "delay", "tokens", "engine", "like")
	c, ok := settings["like"]
	if !ok {
		return r.unrollSystem(s.tables), true
	}
	base := r.baseSystem(c, s)
	if base == nil {
		return nil, false
	}
	derived = append(derived, s)
	if slices.Contains(derived, base) || len(derived) > syntax.MaxDepth {
		c.fail(0, "following like from here never ends")
		return nil, false
	}
	inherited, ok := r.inherit(base, derived)
	if !ok {
		return nil, false
	}
	merged := maps.Clone(inherited)
	for kind, own := range r.unrollSystem(s.tables) {
		merged[kind] = r.override(kind, inherited[kind], own)
	}
	return merged, true
}

// baseSystem finds the system that s is like. A system may have the name of an imported one, and be like that one.
func (r *resolver) baseSystem(c cell, s *section) *section {
	name, ok := parse(c, (*syntax.Parser).Name)
	if !ok {
		return nil
	}
	var found []*section
	known := r.own.systems.names()
	for _, u := range append(slices.Clip(r.imported), &Unit{Spec: r.spec, own: r.own}) {
		known = concat(known, u.own.systems.names())
		if other := u.own.systems.entries[name.Text]; other != nil && other != s {
			if other.origin.Spec == s.origin.Spec {
				return other
			}
			if slices.Contains(s.origin.Spec.Closure(), u.Spec) {
				found = append(found, other)
			}
		}
	}
	switch {
	case len(found) == 1:
		return found[0]
	case len(found) > 1:
		c.fail(0, fmt.Sprintf("%s is ambiguous: it is declared at %s and at %s", name.Text, found[0].origin.Pos.Row(), found[1].origin.Pos.Row()))
	case name.Text == s.name:
		c.fail(0, "a system cannot be like itself")
	default:
		c.unknown("unknown system "+name.Text, name, known)
	}
	return nil
}

// override puts each own row in the place of the inherited row that it matches, or else after them all.
// A link can match two inherited rows, one at each end: it replaces one, and the other is dropped.
func (r *resolver) override(kind *table.Kind, inherited, own []row) []row {
	place := map[string]int{}
	for i, w := range inherited {
		for _, key := range r.keys(kind, w) {
			place[key] = i
		}
	}
	rows := slices.Clone(inherited)
	replaced := map[int]bool{}
	dropped := map[int]bool{}
	for _, w := range own {
		placed := false
		for _, key := range r.keys(kind, w) {
			i, ok := place[key]
			if !ok || replaced[i] {
				continue
			}
			replaced[i] = true
			if placed {
				dropped[i] = true
				continue
			}
			rows[i] = w
			placed = true
		}
		if !placed {
			rows = append(rows, w)
		}
	}
	var kept []row
	for i, w := range rows {
		if !dropped[i] {
			kept = append(kept, w)
		}
	}
	return kept
}

// keys says what a row is about. A link is about both of its ports.
func (r *resolver) keys(kind *table.Kind, w row) []string {
	key := r.cell(w, kind.Required[0]).Line()
	switch {
	case kind == table.Links:
		return []string{r.cell(w, "Link").endSpelling(), r.cell(w, "Peer").endSpelling()}
	case kind == table.Instances || w.indexes != nil:
		key = r.cell(w, kind.Required[0]).spelling()
	case kind == table.Settings || kind == table.Properties && r.cell(w, "Claim").blank():
		key = strings.ToLower(key)
	}
	return []string{key}
}
