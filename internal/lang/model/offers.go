package model

// Facet is one respect in which a signal can vary as it reaches a machine: the value of a field, whether an optional
// field is present, or the state that the machine is in.
type Facet struct {
	// Field is a path such as "called.nature", or empty for the state. The elements of an array share one.
	Field    string `json:"field,omitempty"`
	Presence bool   `json:"presence,omitempty"`
}

// Interval is a range of numbers, with both ends included.
type Interval struct {
	Lo int64 `json:"lo"`
	Hi int64 `json:"hi"`
}

// Has reports whether n is in the range.
func (i Interval) Has(n int64) bool { return i.Lo <= n && n <= i.Hi }

// Slot is a number within a signal's Value.
type Slot struct {
	Facet
	Range  Interval
	Labels []string // the names of its values, unless they are numbers
	Offset int
	// Within is the offset of the innermost optional that holds the slot, or -1. It means nothing if that is absent.
	Within int
}

// Slots lists what an environment can vary in a signal. Opaque values and durations are left out, but not their presence.
func (s *Signal) Slots() []Slot {
	var slots []Slot
	var visit func(t *Type, path string, offset, within int)
	visit = func(t *Type, path string, offset, within int) {
		slot := Slot{Facet: Facet{Field: path}, Range: Interval{t.Lo, t.Hi}, Labels: t.Values, Offset: offset, Within: within}
		switch {
		case t.Kind == Record:
			if path != "" {
				path += "."
			}
			for _, f := range t.Fields {
				visit(f.Type, path+f.Name, offset+f.Offset, within)
			}
		case t.Kind == Array:
			for i := range t.Len() {
				visit(t.Elem, path, offset+i*t.Elem.Size, within)
			}
		case t.Kind == Optional:
			slot.Presence = true
			slot.Range = Interval{0, 1}
			slot.Labels = []string{"absent", "present"}
			slots = append(slots, slot)
			visit(t.Elem, path, offset+1, offset)
		case t.Kind == Bool:
			slot.Labels = []string{"false", "true"}
			slots = append(slots, slot)
		case t.Kind != Opaque && !t.Duration:
			slots = append(slots, slot)
		}
	}
	visit(s.Type, "", 0, -1)
	return slots
}

// Unoffered says why no system offers a machine an input in some states, or with some values. No search reads it.
type Unoffered struct {
	Origin
	Input *Input
	Facet
	Values Interval // for the state, of its Index
	Reason string
}
