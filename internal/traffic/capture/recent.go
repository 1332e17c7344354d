package capture

import (
	"maps"
	"slices"
)

// generationSize is how many associations, lines, routes or fragments are sure to be remembered.
const generationSize = 1 << 12

// recent is a map that keeps at least the generationSize entries used last, and at most twice as many.
type recent[K comparable, V any] struct{ newer, older map[K]V }

// get returns the zero V for a key that is not there.
func (m *recent[K, V]) get(key K) V {
	if v, ok := m.newer[key]; ok {
		return v
	}
	v, ok := m.older[key]
	if ok {
		m.put(key, v)
	}
	return v
}

func (m *recent[K, V]) put(key K, v V) {
	delete(m.older, key)
	if len(m.newer) >= generationSize {
		m.age()
	}
	if m.newer == nil {
		m.newer = map[K]V{}
	}
	m.newer[key] = v
}

// age forgets the entries that have not been used since it was last called.
func (m *recent[K, V]) age() {
	clear(m.older)
	m.newer, m.older = m.older, m.newer
}

func (m *recent[K, V]) remove(key K) {
	delete(m.newer, key)
	delete(m.older, key)
}

// values come in no particular order.
func (m *recent[K, V]) values() []V {
	return slices.AppendSeq(slices.Collect(maps.Values(m.newer)), maps.Values(m.older))
}
