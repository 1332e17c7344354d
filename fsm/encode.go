package fsm

import (
	"encoding/json"
	"strconv"
	"unsafe"
)

// encodeFields writes a signal. Absent fields are left out.
func encodeFields(r Record) json.RawMessage {
	l, p := open(r)
	return l.appendRecord(nil, p, false)
}

// encodeAll writes options or variables. Absent ones are null.
func encodeAll(r Record) json.RawMessage {
	l, p := open(r)
	return l.appendRecord(nil, p, true)
}

func (l *layout) appendRecord(b []byte, p unsafe.Pointer, keepAbsent bool) []byte {
	b = append(b, '{')
	start := len(b)
	for i := range l.fields {
		field := &l.fields[i]
		value := unsafe.Add(p, field.offset)
		if field.kind == optionalLayout && !*(*bool)(value) && !keepAbsent {
			continue
		}
		if len(b) > start {
			b = append(b, ',')
		}
		b = append(b, field.label...)
		b = field.appendValue(b, value)
	}
	return append(b, '}')
}

func (l *layout) appendValue(b []byte, p unsafe.Pointer) []byte {
	switch l.kind {
	case boolLayout:
		return strconv.AppendBool(b, *(*bool)(p))
	case signedLayout:
		return strconv.AppendInt(b, l.loadSigned(p), 10)
	case unsignedLayout:
		return strconv.AppendUint(b, l.load(p), 10)
	case enumLayout:
		return append(b, l.values.quoted[l.load(p)]...)
	case opaqueLayout:
		return appendOpaque(b, *(*string)(p))
	case optionalLayout:
		if *(*bool)(p) {
			return l.element.appendValue(b, unsafe.Add(p, l.valueOffset))
		}
		return append(b, "null"...)
	case arrayLayout:
		b = append(b, '[')
		for i := range l.length {
			if i > 0 {
				b = append(b, ',')
			}
			b = l.element.appendValue(b, l.elementAt(p, i))
		}
		return append(b, ']')
	}
	return l.appendRecord(b, p, false)
}

func appendOpaque(b []byte, s string) []byte {
	const hex = "0123456789ABCDEF"
	b = append(b, '"')
	for _, c := range []byte(s) {
		switch {
		case c < ' ' || c > '~' || c == '%':
			b = append(b, '%', hex[c>>4], hex[c&15])
		case c == '"' || c == '\\':
			b = append(b, '\\', c)
		default:
			b = append(b, c)
		}
	}
	return append(b, '"')
}
