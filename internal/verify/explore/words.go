package explore

import "math/bits"

// This file has the arithmetic of the inner loops. Its functions must stay small enough to be inlined.
//
// Throughout the package, a shift by n&63 stands for a shift by n, which is below 64 anyway.
// The mask tells the compiler so, and it then leaves out its code for larger shifts.

// fibonacci is 2^64 over the golden ratio. Multiplying by it mixes a key's bits into the top ones (Fibonacci hashing).
const fibonacci = 0x9e3779b97f4a7c15

// hashShift returns the shift that takes a hash to a slot, by its top bits. The number of slots is a power of two.
func hashShift(slots int) uint { return uint(bits.LeadingZeros64(uint64(slots - 1))) }

// oneIfNonZero is for filtering without a branch: write every item at position n, and add this to n.
// Where the test is unpredictable, that is cheaper than mispredicting it. Only for 0 do both x and -x lack the top bit.
func oneIfNonZero(x uint64) int { return int((x | -x) >> 63) }

func hashWords(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x2d358dccaa6c78a5, b^0x8bb84b93962eacc9)
	return (hi ^ lo) * fibonacci
}

// hashState, copyState and difference take the first and the last word before they loop.
// The usual state, of one word or two, then needs no loop, no call and no test of which it is.

func hashState(state []uint64) uint64 {
	hash := hashWords(state[0], state[len(state)-1])
	for i := 1; i < len(state)-1; i++ {
		hash = hashWords(hash, state[i])
	}
	return hash
}

func copyState(to, from []uint64) {
	last := len(from) - 1
	to[0] = from[0]
	to[last] = from[last]
	for i := 1; i < last; i++ {
		to[i] = from[i]
	}
}

// difference is 0 exactly if the states are the same.
func difference(a, b []uint64) uint64 {
	last := len(b) - 1
	d := (a[0] ^ b[0]) | (a[last] ^ b[last])
	for i := 1; i < last; i++ {
		d |= a[i] ^ b[i]
	}
	return d
}

func sameState(a, b []uint64) bool { return difference(a, b) == 0 }

// hashBatch is hashState for each of a batch of states.
func hashBatch(hashes, batch []uint64, words int) {
	if words > 2 {
		for i := range hashes {
			hashes[i] = hashState(batch[i*words:][:words])
		}
		return
	}
	for i := range hashes {
		hashes[i] = hashWords(batch[i*words], batch[i*words+words-1])
	}
}
