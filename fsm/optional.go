package fsm

import "fmt"

// Optional is a T or nothing. The zero Optional is absent, and there is no other absent value, so == compares rightly.
type Optional[T comparable] struct {
	present bool
	value   T
}

// Some returns an Optional that holds value.
func Some[T comparable](value T) Optional[T] { return Optional[T]{true, value} }

// Present reports whether o holds a value.
func (o Optional[T]) Present() bool { return o.present }

// Get returns o's value and true, or the zero T and false.
func (o Optional[T]) Get() (T, bool) { return o.value, o.present }

// Value returns o's value, or the zero T.
func (o Optional[T]) Value() T { return o.value }

// Or returns o's value, or the fallback.
func (o Optional[T]) Or(fallback T) T {
	if o.present {
		return o.value
	}
	return fallback
}

// String gives the value, or "absent".
func (o Optional[T]) String() string {
	if o.present {
		return fmt.Sprint(o.value)
	}
	return "absent"
}

// anyOptional tells an Optional of any type from a generated struct.
type anyOptional interface{ isOptional() }

func (Optional[T]) isOptional() {}
