package model

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// Value is a value of some Type, flattened into numbers so that equal values are equal slices.
//
// A scalar is one number: 0 or 1 for Bool, the number itself for Int, the position for Enum, and for Opaque
// 0 for #1, 1 for #2 and so on. Outside the search, further opaque numbers may stand for further strings.
// A record is its fields in order, and an array its elements.
// An optional is 1 followed by the value, or, when absent, all zeros.
type Value []int64

// Of returns this field's part of a record.
func (f *Field) Of(record Value) Value { return record[f.Offset : f.Offset+f.Type.Size] }

// AppendNth appends the nth of t's Count values to v.
func (t *Type) AppendNth(v Value, n uint64) Value {
	part := func(p *Type) {
		count := p.Count()
		v = p.AppendNth(v, n%count)
		n /= count
	}
	switch t.Kind {
	case Record:
		for _, f := range t.Fields {
			part(f.Type)
		}
	case Array:
		for range t.Len() {
			part(t.Elem)
		}
	case Optional:
		if n == 0 {
			return append(v, make(Value, t.Size)...)
		}
		return t.Elem.AppendNth(append(v, 1), n-1)
	default:
		v = append(v, t.Lo+int64(n))
	}
	return v
}

// Rank is the n for which AppendNth gives v. It means nothing if there are too many values to Count.
func (t *Type) Rank(v Value) uint64 {
	rank := uint64(0)
	weight := uint64(1)
	part := func(p *Type) {
		rank += weight * p.Rank(v[:p.Size])
		weight *= p.Count()
		v = v[p.Size:]
	}
	switch t.Kind {
	case Record:
		for _, f := range t.Fields {
			part(f.Type)
		}
	case Array:
		for range t.Len() {
			part(t.Elem)
		}
	case Optional:
		if v[0] != 0 {
			return 1 + t.Elem.Rank(v[1:])
		}
	default:
		return uint64(v[0] - t.Lo)
	}
	return rank
}

// Format writes v as a table would, leaving out fields that have their default.
func (t *Type) Format(v Value) string {
	switch t.Kind {
	case Bool:
		return strconv.FormatBool(v[0] != 0)
	case Enum:
		return t.Values[v[0]]
	case Opaque:
		return TokenText(v[0])
	case Optional:
		if v[0] == 0 {
			return "absent"
		}
		return t.Elem.Format(v[1:])
	case Array:
		elems := make([]string, t.Len())
		for i := range elems {
			elems[i] = t.Elem.Format(v[i*t.Elem.Size:][:t.Elem.Size])
		}
		return "[" + strings.Join(elems, ", ") + "]"
	case Record:
		return t.Name + "(" + t.FormatFields(v) + ")"
	}
	if t.Duration {
		return FormatDuration(time.Duration(v[0]))
	}
	return strconv.FormatInt(v[0], 10)
}

// FormatFields writes "field = value, ..." for those of a record's fields that differ from their default.
func (t *Type) FormatFields(v Value) string {
	var fields []string
	for _, f := range t.Fields {
		if f.Default == nil || !slices.Equal(f.Default, f.Of(v)) {
			fields = append(fields, f.Name+" = "+f.Type.Format(f.Of(v)))
		}
	}
	return strings.Join(fields, ", ")
}

// Format writes the signal with the given fields, as in a send action.
func (s *Signal) Format(v Value) string {
	return strings.TrimSuffix(s.Type.Format(v), "()")
}

// Choice is the set of values that an "any" ranges over.
type Choice struct {
	Name   string // of the variable, field or argument that it is for
	Type   *Type
	Values []Value // nil for every value of Type
}

// Count is the number of values to choose from.
func (c *Choice) Count() uint64 {
	if c.Values != nil {
		return uint64(len(c.Values))
	}
	return c.Type.Count()
}

// AppendNth appends the nth value to v.
func (c *Choice) AppendNth(v Value, n uint64) Value {
	if c.Values != nil {
		return append(v, c.Values[n]...)
	}
	return c.Type.AppendNth(v, n)
}
