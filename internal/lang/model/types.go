package model

import (
	"fmt"
	"math"
	"math/bits"
)

// Kind tells the types apart.
type Kind uint8

// The first four kinds are scalars.
const (
	Bool Kind = iota
	Int
	Enum
	Opaque
	Record
	Optional
	Array
)

// Type describes a set of values and how each is laid out as a Value.
type Type struct {
	Origin
	Kind Kind
	Name string // empty for unnamed ranges, optionals and arrays
	// Lo and Hi bound a scalar. Bool and Opaque are 0..1 (but see WithTokens), and Enum is 0..len(Values)-1.
	// The type of an arithmetic expression bounds its result, and lies within ±2^62.
	Lo, Hi int64
	// Duration marks an Int that counts nanoseconds. It is never negative, and does not mix with numbers.
	Duration bool
	Values   []string // Enum
	Fields   []*Field // Record
	Elem     *Type    // Optional and Array
	Index    *Type    // Array: an Int or an Enum
	Size     int      // the length of a Value of this type
}

// Field is part of a record or signal.
type Field struct {
	Name    string
	Type    *Type
	Offset  int   // where it starts in the record's Value
	Default Value // nil if the field must be given
}

// BoolType is the built-in bool.
var BoolType = &Type{Kind: Bool, Name: "bool", Hi: 1, Size: 1}

// NewRange returns the type lo..hi.
func NewRange(lo, hi int64) *Type { return &Type{Kind: Int, Lo: lo, Hi: hi, Size: 1} }

// NewEnum returns an enumeration.
func NewEnum(name string, values []string) *Type {
	return &Type{Kind: Enum, Name: name, Values: values, Hi: int64(len(values) - 1), Size: 1}
}

// NewOpaque returns an opaque type.
func NewOpaque(name string) *Type { return &Type{Kind: Opaque, Name: name, Hi: 1, Size: 1} }

// NewOptional returns elem?.
func NewOptional(elem *Type) *Type { return &Type{Kind: Optional, Elem: elem, Size: 1 + elem.Size} }

// NewArray returns elem[index].
func NewArray(elem, index *Type) *Type {
	t := &Type{Kind: Array, Elem: elem, Index: index}
	t.Size = t.Len() * elem.Size
	return t
}

// NewRecord returns a record, and sets its fields' offsets.
func NewRecord(name string, fields []*Field) *Type {
	t := &Type{Kind: Record, Name: name, Fields: fields}
	for _, f := range fields {
		f.Offset = t.Size
		t.Size += f.Type.Size
	}
	return t
}

// IsScalar reports whether a value of t is a single number.
func (t *Type) IsScalar() bool { return t.Kind <= Opaque }

// Len is the number of an array's elements.
func (t *Type) Len() int { return int(t.Index.Hi-t.Index.Lo) + 1 }

// Field returns the record's field of that name, or nil.
func (t *Type) Field(name string) *Field {
	for _, f := range t.Fields {
		if f.Name == name {
			return f
		}
	}
	return nil
}

// Same reports whether t and u have the same values. The names of ranges do not matter.
func (t *Type) Same(u *Type) bool {
	switch {
	case t.Kind != u.Kind:
		return false
	case t.Kind == Int:
		return t.Lo == u.Lo && t.Hi == u.Hi && t.Duration == u.Duration
	case t.Kind == Optional:
		return t.Elem.Same(u.Elem)
	case t.Kind == Array:
		return t.Index.Same(u.Index) && t.Elem.Same(u.Elem)
	}
	return t == u
}

// Count is the number of t's values in the checker, or math.MaxUint64 if there are more.
func (t *Type) Count() uint64 {
	count := uint64(1)
	switch t.Kind {
	case Record:
		for _, f := range t.Fields {
			count = Times(count, f.Type.Count())
		}
	case Array:
		each := t.Elem.Count()
		for range t.Len() {
			count = Times(count, each)
		}
	case Optional:
		count += min(t.Elem.Count(), math.MaxUint64-1)
	default:
		count += uint64(t.Hi - t.Lo)
	}
	return count
}

// Times multiplies counts, stopping at math.MaxUint64.
func Times(a, b uint64) uint64 {
	if hi, lo := bits.Mul64(a, b); hi == 0 {
		return lo
	}
	return math.MaxUint64
}

// String gives the type as a table would.
func (t *Type) String() string {
	switch {
	case t.Name != "":
		return t.Name
	case t.Kind == Optional:
		return t.Elem.String() + "?"
	case t.Kind == Array && t.Index.Name == "" && t.Index.Lo == 0:
		return fmt.Sprintf("%s[%d]", t.Elem, t.Len())
	case t.Kind == Array:
		return fmt.Sprintf("%s[%s]", t.Elem, t.Index)
	}
	return t.Bounds()
}

// Bounds writes the values of a range.
func (t *Type) Bounds() string { return t.Format(Value{t.Lo}) + ".." + t.Format(Value{t.Hi}) }
