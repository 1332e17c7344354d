package result

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Offered holds the states in which a machine was given one input, and the values that its fields had.
type Offered map[model.Facet]map[int64]bool

// Add records a state's index or a field's value.
func (o Offered) Add(facet model.Facet, value int64) {
	if o[facet] == nil {
		o[facet] = map[int64]bool{}
	}
	o[facet][value] = true
}

// Unoffered is something that none of a spec's systems gives to one of its product machines: an input at all,
// an input in States that have a row for it, or some Values of a Field.
type Unoffered struct {
	Spec    string   `json:"spec"`
	Machine string   `json:"machine"`
	Input   string   `json:"input"`
	States  []string `json:"states,omitempty"`
	Field   string   `json:"field,omitempty"`
	Values  []string `json:"values,omitempty"` // names, numbers and ranges
	// Reason is what the tables say of it. Place is that row, or else the machine's heading.
	Reason string `json:"reason,omitempty"`
	Place
}

// What names the input, with the states or values in question.
func (u Unoffered) What() string {
	switch {
	case u.Field != "":
		return u.Input + "." + u.Field + " = " + strings.Join(u.Values, ", ")
	case u.States != nil:
		return u.Input + " in " + strings.Join(u.States, ", ")
	}
	return u.Input
}

// WarnOfUnoffered adds a warning for whatever was never offered, unless the tables give a reason.
func (r *Report) WarnOfUnoffered() {
	for _, u := range r.Unoffered {
		if u.Reason == "" {
			r.Warn(u.Pos(), fmt.Sprintf("no system offers %s %s", u.Machine, u.What()))
		}
	}
}

// Coverage is what one system gave to one product machine.
type Coverage struct {
	Spec    string `json:"spec"`
	Machine string `json:"machine"`
	Place
	// Facets are the same, and in the same order, in every system. There are none if the search was incomplete.
	Facets []FacetCoverage `json:"facets,omitempty"`
}

// FacetCoverage is what could be offered in one respect, and what was.
type FacetCoverage struct {
	Input string `json:"input"`
	model.Facet
	Range   model.Interval `json:"range"`
	Labels  []string       `json:"labels,omitempty"`
	Rowless []int64        `json:"rowless,omitempty"` // the states that have no row for the input
	Seen    []int64        `json:"seen,omitempty"`
	Excuses []Excuse       `json:"excuses,omitempty"`
}

// Excuse is a reason that the tables give for leaving some values out.
type Excuse struct {
	Values model.Interval `json:"values"`
	Reason string         `json:"reason"`
	Place
}

func newCoverage(spec *model.Spec, m *model.Machine, checked *System) Coverage {
	c := Coverage{Spec: spec.Name, Machine: m.Name, Place: PlaceOf(m.Pos)}
	if checked.Offered == nil {
		return c
	}
	dispatch := model.NewDispatch(m)
	for _, in := range m.Inputs {
		if in.Signal == nil {
			continue
		}
		states := FacetCoverage{Range: model.Interval{Hi: int64(len(m.States) - 1)}}
		for i, state := range m.States {
			states.Labels = append(states.Labels, state.Name)
			if len(dispatch.Candidates(i, in)) == 0 {
				states.Rowless = append(states.Rowless, int64(i))
			}
		}
		facets := []FacetCoverage{states}
		for _, slot := range in.Signal.Slots() {
			if !slices.ContainsFunc(facets, func(f FacetCoverage) bool { return f.Facet == slot.Facet }) {
				facets = append(facets, FacetCoverage{Facet: slot.Facet, Range: slot.Range, Labels: slot.Labels})
			}
		}
		for _, f := range facets {
			f.Input = in.String()
			f.Seen = slices.Sorted(maps.Keys(checked.Offered[in][f.Facet]))
			for _, u := range m.Unoffered {
				if u.Input == in && u.Facet == f.Facet {
					f.Excuses = append(f.Excuses, Excuse{u.Values, u.Reason, PlaceOf(u.Pos)})
				}
			}
			c.Facets = append(c.Facets, f)
		}
	}
	return c
}

// neverOffered passes over a machine if one of its systems was not searched to the end.
func neverOffered(parts []Part) []Unoffered {
	type machine struct {
		spec, name string
		place      Place
	}
	var order []machine
	systems := map[machine][]Coverage{}
	for _, part := range parts {
		for _, c := range part.Coverage {
			key := machine{c.Spec, c.Machine, c.Place}
			if systems[key] == nil {
				order = append(order, key)
			}
			systems[key] = append(systems[key], c)
		}
	}
	gaps := []Unoffered{}
	for _, key := range order {
		first := systems[key][0]
		if slices.ContainsFunc(systems[key], func(c Coverage) bool { return len(c.Facets) != len(first.Facets) }) {
			continue
		}
		for i, facet := range first.Facets {
			seen := map[int64]bool{}
			for _, c := range systems[key] {
				for _, value := range c.Facets[i].Seen {
					seen[value] = true
				}
			}
			gaps = append(gaps, facet.gaps(first, seen)...)
		}
	}
	return gaps
}

// gaps gives what was not seen: one entry for each reason, and one for what has none.
func (f FacetCoverage) gaps(c Coverage, seen map[int64]bool) []Unoffered {
	isField := f.Field != ""
	if isField && len(seen) == 0 {
		return nil // its signal never came, or its optional was never present, and that is said already
	}
	rowless := f.Rowless
	if len(seen) == 0 && len(rowless) == len(f.Labels) {
		rowless = nil // the signal is a gap even if no row takes it
	}
	var gaps []Unoffered
	for _, piece := range f.pieces(seen) {
		if seen[piece.Lo] || slices.Contains(rowless, piece.Lo) {
			continue
		}
		excuse := Excuse{Place: c.Place}
		if i := slices.IndexFunc(f.Excuses, func(e Excuse) bool { return e.Values.Has(piece.Lo) }); i >= 0 {
			excuse = f.Excuses[i]
		}
		at := slices.IndexFunc(gaps, func(u Unoffered) bool { return u.Place == excuse.Place })
		if at < 0 {
			at = len(gaps)
			gaps = append(gaps, Unoffered{Spec: c.Spec, Machine: c.Machine, Input: f.Input, Field: f.Field, Reason: excuse.Reason, Place: excuse.Place})
		}
		if isField {
			gaps[at].Values = append(gaps[at].Values, f.names(piece)...)
		} else {
			gaps[at].States = append(gaps[at].States, f.names(piece)...)
		}
	}
	if len(seen) == 0 && len(gaps) == 1 {
		gaps[0].States = nil
	}
	return gaps
}

// pieces cuts the range, which may be vast, so that the values of each piece are all alike.
func (f FacetCoverage) pieces(seen map[int64]bool) []model.Interval {
	cuts := []int64{f.Range.Lo, f.Range.Hi + 1}
	for _, value := range slices.AppendSeq(slices.Clone(f.Rowless), maps.Keys(seen)) {
		cuts = append(cuts, value, value+1)
	}
	for _, e := range f.Excuses {
		cuts = append(cuts, e.Values.Lo, e.Values.Hi+1)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	var pieces []model.Interval
	for i, next := range cuts[1:] {
		pieces = append(pieces, model.Interval{Lo: cuts[i], Hi: next - 1})
	}
	return pieces
}

func (f FacetCoverage) names(values model.Interval) []string {
	switch {
	case f.Labels != nil:
		return f.Labels[values.Lo : values.Hi+1]
	case values.Lo == values.Hi:
		return []string{fmt.Sprint(values.Lo)}
	}
	return []string{fmt.Sprintf("%d..%d", values.Lo, values.Hi)}
}
