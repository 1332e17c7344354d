package timed

import "slices"

// unbounded stands for no bound. Adding real bounds to it, or itself, neither overflows nor comes near a real bound.
const unbounded = 1 << 61

// zone is a difference-bound matrix: entry (i, j) is the most, in nanoseconds, by which clock i exceeds clock j.
// Clock 0 is always zero. A zone is never empty, and each bound is as tight as the others imply.
type zone struct {
	size   int // the clocks, with clock 0
	bounds []int64
}

// reset gives the zone a size, and leaves its bounds to be written.
func (z *zone) reset(size int) {
	z.size = size
	z.bounds = slices.Grow(z.bounds[:0], size*size)[:size*size]
}

// begin makes it the zone in which every clock is zero.
func (z *zone) begin(size int) {
	z.reset(size)
	clear(z.bounds)
}

func (z *zone) row(i int) []int64 { return z.bounds[i*z.size:][:z.size] }

// oldest returns the greatest value of a clock.
func (z *zone) oldest(clock int) int64 { return z.bounds[clock*z.size] }

// tighten makes each bound as tight as the others imply.
func (z *zone) tighten() {
	for k := range z.size {
		via := z.row(k)
		for i := range z.size {
			row := z.row(i)[:len(via)]
			first := row[k]
			if i == k || first > unbounded/2 {
				continue
			}
			for j, second := range via {
				row[j] = min(row[j], first+second)
			}
		}
	}
}

// follow makes it the zone that a step leads to from those values of another in which a clock has reached least.
// There must be some. Clock i takes the value of the other's clock from[i], so 0 starts it afresh.
func (z *zone) follow(before *zone, clock int, least int64, from []int32) {
	z.reset(len(from))
	awaited := before.row(clock)
	for i, source := range from {
		old := before.row(int(source))
		slack := old[0] - least
		row := z.row(i)[:len(from)]
		for j, other := range from {
			row[j] = min(old[other], slack+awaited[other])
		}
	}
}

// wait makes it the zone that waiting leads to from another, while no urgent clock passes its most.
// It reports false if one of them is beyond that already, whatever the other zone's values.
func (z *zone) wait(before *zone, urgent []int32, ranges []clockRange) bool {
	z.reset(before.size)
	youngest := before.row(0)
	for i := range z.size {
		old := before.row(i)
		oldest := int64(unbounded)
		for _, clock := range urgent {
			oldest = min(oldest, old[clock]+ranges[clock].most)
		}
		if i == 0 && oldest < 0 {
			return false
		}
		row := z.row(i)[:len(old)]
		for j, bound := range old {
			row[j] = min(bound, oldest+youngest[j])
		}
		if i > 0 {
			row[0] = oldest
		}
	}
	return true
}

// mayBeOverdue reports whether some urgent clock can be beyond its most.
func (z *zone) mayBeOverdue(urgent []int32, ranges []clockRange) bool {
	return slices.ContainsFunc(urgent, func(clock int32) bool { return z.oldest(int(clock)) > ranges[clock].most })
}
