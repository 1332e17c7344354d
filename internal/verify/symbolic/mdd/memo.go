package mdd

const (
	golden     = 0x9e3779b97f4a7c15
	firstSlots = 1 << 6
)

// The third part of a key tells operations apart. Rules and relations get numbers from firstFreeID on.
const (
	unionID = iota
	intersectID
	subtractID
	stayID
	firstFreeID
)

// memo remembers the results of operations, in a hash table with linear probing. The zero value is empty.
type memo struct {
	entries []entry
	used    int
}

// entry is free if its a is Empty.
type entry struct {
	a, b   Set
	id     uint32
	result Set
}

func crowded(used, slots int) bool { return 8*used > 5*slots }

// find returns the entry that has the key, or the free one where it belongs.
func (m *memo) find(a, b Set, id uint32) *entry {
	h := (uint64(a)<<32 | uint64(b)) * golden
	h = (h ^ h>>32 ^ uint64(id)) * golden
	mask := uint64(len(m.entries) - 1)
	for at := h >> 32; ; at++ {
		e := &m.entries[at&mask]
		if e.a == Empty || e.a == a && e.b == b && e.id == id {
			return e
		}
	}
}

func (m *memo) get(a, b Set, id uint32) (result Set, known bool) {
	if m.used == 0 {
		return Empty, false
	}
	e := m.find(a, b, id)
	return e.result, e.a != Empty
}

func (m *memo) put(a, b Set, id uint32, result Set) {
	if crowded(m.used+1, len(m.entries)) {
		m.refill(max(2*len(m.entries), firstSlots), func(entry) bool { return true })
	}
	*m.find(a, b, id) = entry{a, b, id, result}
	m.used++
}

// refill moves the entries that are wanted to a table of that size.
func (m *memo) refill(size int, wanted func(entry) bool) {
	old := m.entries
	*m = memo{entries: make([]entry, size)}
	for _, e := range old {
		if e.a != Empty && wanted(e) {
			*m.find(e.a, e.b, e.id) = e
			m.used++
		}
	}
}

// Marks is a set of pairs of a Set and a number, which may forget some of them.
type Marks struct{ memo memo }

// NewMarks returns an empty set of marks.
func (f *Forest) NewMarks() *Marks {
	m := &Marks{}
	f.memos = append(f.memos, &m.memo)
	return m
}

// Has reports whether the pair is marked.
func (m *Marks) Has(s Set, n uint32) bool {
	_, marked := m.memo.get(s, Empty, n)
	return marked
}

// Add marks a pair that is not marked.
func (m *Marks) Add(s Set, n uint32) { m.memo.put(s, Empty, n, Empty) }
