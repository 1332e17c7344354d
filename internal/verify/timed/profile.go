package timed

import "slices"

// clockRange holds the only two numbers that a clock is ever compared with: a step needs it to have reached least,
// and time stops when it reaches most. Clock 0 has the zero range.
type clockRange struct{ least, most int64 }

// neverDue is the most of a clock that stops nothing.
const neverDue = -1

// profile is a zone as far as guards can tell. Once a clock has reached its least, it gains nothing by being older;
// once it is beyond its most, it gains nothing by being younger. So entry (i, j) is the most by which clock i, counted
// up to its least only, exceeds clock j, and is overdue if clock j is beyond its most throughout the zone.
//
// To compare profiles entry by entry is the test of Herbreteau, Srivathsan and Walukiewicz for inclusion in the
// abstraction by lower and upper bounds. A location has finitely many profiles, so every search ends.
type profile []int64

const overdue = -unbounded

// of overwrites the profile with that of a zone.
func (p *profile) of(z *zone, ranges []clockRange) {
	*p = slices.Grow((*p)[:0], len(z.bounds))[:len(z.bounds)]
	youngest := z.row(0)
	for i := range z.size {
		row := (*p)[i*z.size:][:len(youngest)]
		least := ranges[i].least
		for j, bound := range z.row(i)[:len(youngest)] {
			row[j] = min(bound, least+youngest[j])
		}
	}
	for j, r := range ranges {
		if -youngest[j] > r.most {
			for i := range z.size {
				(*p)[i*z.size+j] = overdue
			}
		}
		(*p)[j*z.size+j] = 0
	}
}

// unfold makes it a zone that has the profile.
func (z *zone) unfold(p profile, ranges []clockRange) {
	z.reset(len(ranges))
	for i := range z.size {
		row := z.row(i)
		for j, bound := range p[i*z.size:][:z.size] {
			switch {
			case i == j:
				bound = 0
			case i == 0 && bound == overdue:
				bound = -ranges[j].most - 1
			case i > 0 && (bound == overdue || bound == ranges[i].least+p[j]):
				bound = unbounded
			}
			row[j] = bound
		}
	}
	z.tighten()
}

// covers reports whether a zone with this profile can do all that one with the other can.
func (p profile) covers(other profile) bool {
	other = other[:len(p)]
	for i, bound := range p {
		if bound < other[i] {
			return false
		}
	}
	return true
}

// sketch has a bit for each positive entry of a profile, wrapped round. One that covers another has all of its bits.
type sketch uint64

func (p profile) sketch() sketch {
	var s sketch
	for i, bound := range p {
		positive := sketch(-bound) >> 63 // the sign of the negation, to spare a branch that cannot be predicted
		s |= positive << (i & 63)
	}
	return s
}

// arrivals works out the zones in which a location is left, given that in which it is entered.
type arrivals struct {
	waited    zone
	patient   profile
	immediate profile
}

// settle returns the profile of the values that waiting leads to, and that of the values at entry, which include
// those that are overdue and cannot wait. Either is nil if it adds nothing. They last until the next call.
func (a *arrivals) settle(entered *zone, urgent []int32, ranges []clockRange) (patient, immediate profile) {
	if a.waited.wait(entered, urgent, ranges) {
		a.patient.of(&a.waited, ranges)
		patient = a.patient
	}
	if !entered.mayBeOverdue(urgent, ranges) {
		return patient, nil
	}
	a.immediate.of(entered, ranges)
	if patient != nil && patient.covers(a.immediate) {
		return patient, nil
	}
	return patient, a.immediate
}
