package explore

import "unsafe"

// pairMap is one worker's memo from a key, usually two numbers, to a result.
// It is a hash table with linear probing, whose length is a power of two.
// It is kept sparse, so that nearly every key is in the one slot that callers try inline.
type pairMap struct {
	slots []pairSlot
	shift uint
	count int
}

type pairSlot struct{ key, value uint64 }

const pairSlotBytes = int(unsafe.Sizeof(pairSlot{}))

// inUse is set in every key, to tell it from an empty slot.
const inUse = 1 << 63

func pair(a, b uint32) uint64 { return inUse | uint64(a)<<32 | uint64(b) }

func newPairMap(slots int) pairMap {
	return pairMap{slots: make([]pairSlot, slots), shift: hashShift(slots)}
}

func (m *pairMap) position(key uint64) uint64 { return key * fibonacci >> (m.shift & 63) }

// home returns the slot where the key most likely is. The caller compares the slot's key with its own.
func (m *pairMap) home(key uint64) pairSlot { return m.slots[m.position(key)] }

func (m *pairMap) find(key uint64) *pairSlot {
	for at := m.position(key); ; at++ {
		if slot := &m.slots[at&uint64(len(m.slots)-1)]; slot.key == key || slot.key == 0 {
			return slot
		}
	}
}

func (m *pairMap) get(key uint64) (uint64, bool) {
	slot := m.find(key)
	return slot.value, slot.key != 0
}

// put adds a key that is not there, and returns the bytes by which the map grew.
func (m *pairMap) put(key, value uint64) (grown int) {
	m.count++
	if 3*m.count > len(m.slots) {
		old := m.slots
		m.slots = make([]pairSlot, 2*len(old))
		m.shift--
		for _, slot := range old {
			if slot.key != 0 {
				*m.find(slot.key) = slot
			}
		}
		grown = pairSlotBytes * len(old)
	}
	*m.find(key) = pairSlot{key, value}
	return grown
}

// cache puts a key in its home slot whatever is there, and returns the bytes by which the map grew.
// It suits a map that is read with home alone, and that should stay within the processor's cache.
func (m *pairMap) cache(key, value uint64) (grown int) {
	const maxSlots = 1 << 12
	if m.slots[m.position(key)].key != 0 && len(m.slots) < maxSlots {
		grown = pairSlotBytes * len(m.slots)
		*m = newPairMap(2 * len(m.slots))
	}
	m.slots[m.position(key)] = pairSlot{key, value}
	return grown
}
