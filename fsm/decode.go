package fsm

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"unsafe"
)

var errOutOfRange = errors.New("a number is out of range")

// missingField gives a value to a field that the JSON lacks, or says why it cannot.
type missingField func(field *fieldLayout, value unsafe.Pointer) error

func keepValue(*fieldLayout, unsafe.Pointer) error { return nil }

func useDefault(field *fieldLayout, value unsafe.Pointer) error {
	switch {
	case field.kind == optionalLayout:
		field.zero(value)
		return nil
	case field.defaultValue == nil:
		return fmt.Errorf("%s is missing", field.name)
	}
	return field.decode(&scanner{data: field.defaultValue}, value)
}

// decodeWhole fills the struct at p from data, which must hold one object and no more.
func (l *layout) decodeWhole(data []byte, p unsafe.Pointer, missing missingField) error {
	s := scanner{data: data}
	if err := l.decodeRecord(&s, p, missing); err != nil {
		return err
	}
	if !s.atEnd() {
		return errNotObject
	}
	return nil
}

func (l *layout) decodeRecord(s *scanner, p unsafe.Pointer, missing missingField) error {
	if !s.take('{') {
		return errNotObject
	}
	var usual [64]bool
	given := usual[:]
	if len(l.fields) > len(usual) {
		given = make([]bool, len(l.fields))
	}
	next := 0
	for count := 0; !s.take('}'); count++ {
		if count > 0 && !s.take(',') {
			return errNotObject
		}
		i, err := l.findField(s, next)
		if err != nil {
			return err
		}
		field := &l.fields[i]
		if given[i] {
			return fmt.Errorf("%s is given twice", field.name)
		}
		if err := field.decode(s, unsafe.Add(p, field.offset)); err != nil {
			return fmt.Errorf("%s: %w", field.name, err)
		}
		given[i] = true
		next = i + 1
	}
	for i := range l.fields {
		if given[i] {
			continue
		}
		if err := missing(&l.fields[i], unsafe.Add(p, l.fields[i].offset)); err != nil {
			return err
		}
	}
	return nil
}

// findField reads a label. Unless the tables have been reordered, it is that of the next field or one soon after.
func (l *layout) findField(s *scanner, next int) (int, error) {
	for i := next; i < len(l.fields); i++ {
		if s.takeExactly(l.fields[i].label) {
			return i, nil
		}
	}
	name, err := s.label()
	if err != nil {
		return 0, err
	}
	i := slices.IndexFunc(l.fields, func(field fieldLayout) bool { return field.name == string(name) })
	if i < 0 {
		return 0, fmt.Errorf("the tables have no %q", name)
	}
	return i, nil
}

// decode overwrites the whole of the value at p.
func (l *layout) decode(s *scanner, p unsafe.Pointer) error {
	switch l.kind {
	case optionalLayout:
		if s.takeNull() {
			l.zero(p)
			return nil
		}
		*(*bool)(p) = true
		return l.element.decode(s, unsafe.Add(p, l.valueOffset))
	case recordLayout:
		return l.decodeRecord(s, p, useDefault)
	case arrayLayout:
		return l.decodeArray(s, p)
	}
	start := s.at
	if !l.decodeScalar(s, p) {
		return s.misfit(start, l.name)
	}
	return nil
}

func (l *layout) decodeArray(s *scanner, p unsafe.Pointer) error {
	before := byte('[')
	for i := range l.length {
		if !s.take(before) || s.peek() == ']' {
			return fmt.Errorf("not an array of %d", l.length)
		}
		if err := l.element.decode(s, l.elementAt(p, i)); err != nil {
			return err
		}
		before = ','
	}
	if !s.take(']') {
		return fmt.Errorf("not an array of %d", l.length)
	}
	return nil
}

func (l *layout) decodeScalar(s *scanner, p unsafe.Pointer) bool {
	switch l.kind {
	case boolLayout:
		s.peek()
		*(*bool)(p) = s.takeExactly("true")
		return *(*bool)(p) || s.takeExactly("false")
	case signedLayout:
		n, err := strconv.ParseInt(string(s.raw()), 10, 8*int(l.size))
		l.store(p, uint64(n))
		return err == nil
	case unsignedLayout:
		n, err := strconv.ParseUint(string(s.raw()), 10, 8*int(l.size))
		l.store(p, n)
		return err == nil
	case enumLayout:
		text, ok := s.text()
		n, known := l.values.numbers[string(text)]
		l.store(p, uint64(n))
		return ok && known
	}
	text, ok := s.text()
	octets, err := url.PathUnescape(string(text))
	*(*string)(p) = octets
	return ok && err == nil
}
