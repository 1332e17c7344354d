// Package onwire carries signals between the tables' values and the wire codecs, and writes runs as captures.
package onwire

import (
	"reflect"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/isupwire"
)

// UserPart returns the codec of ISUP or BICC.
func UserPart(p capture.Protocol) isupwire.Protocol {
	if p == capture.BICC {
		return isupwire.BICC
	}
	return isupwire.ISUP
}

// The fields of an fsm.Optional.
const (
	optionalPresent = 0
	optionalValue   = 1
)

// AppendFields appends to v the fields of a signal that was generated from the table's. Opaque numbers the strings.
func AppendFields(v model.Value, table *model.Signal, signal fsm.Signal, opaque func(string) int64) model.Value {
	return appendValue(v, table.Type, reflect.ValueOf(signal).Elem(), opaque)
}

func appendValue(v model.Value, t *model.Type, from reflect.Value, opaque func(string) int64) model.Value {
	switch {
	case t.Kind == model.Record:
		for i, f := range t.Fields {
			v = appendValue(v, f.Type, from.Field(i), opaque)
		}
		return v
	case t.Kind == model.Array:
		for i := range t.Len() {
			v = appendValue(v, t.Elem, from.Index(i), opaque)
		}
		return v
	case t.Kind == model.Optional && from.Field(optionalPresent).Bool():
		return appendValue(append(v, 1), t.Elem, from.Field(optionalValue), opaque)
	case t.Kind == model.Optional:
		return append(v, make(model.Value, t.Size)...)
	case t.Kind == model.Opaque:
		return append(v, opaque(from.String()))
	case t.Kind == model.Bool && from.Bool():
		return append(v, 1)
	case t.Kind == model.Bool:
		return append(v, 0)
	case from.CanInt():
		return append(v, from.Int())
	}
	return append(v, int64(from.Uint()))
}

// setValue is the reverse of appendValue. Opaque gives the string for a token, or "" to leave an optional absent.
func setValue(to reflect.Value, t *model.Type, v model.Value, field string, opaque func(field string, t *model.Type, token int64) string) {
	switch {
	case t.Kind == model.Record:
		for i, f := range t.Fields {
			setValue(to.Field(i), f.Type, f.Of(v), f.Name, opaque)
		}
	case t.Kind == model.Array:
		for i := range t.Len() {
			setValue(to.Index(i), t.Elem, v[i*t.Elem.Size:], field, opaque)
		}
	case t.Kind == model.Optional:
		if v[0] != 0 && (t.Elem.Kind != model.Opaque || opaque(field, t.Elem, v[1]) != "") {
			settable(to.Field(optionalPresent)).SetBool(true)
			setValue(settable(to.Field(optionalValue)), t.Elem, v[1:], field, opaque)
		}
	case t.Kind == model.Opaque:
		to.SetString(opaque(field, t, v[0]))
	case t.Kind == model.Bool:
		to.SetBool(v[0] != 0)
	case to.CanInt():
		to.SetInt(v[0])
	default:
		to.SetUint(uint64(v[0]))
	}
}

// settable reaches an unexported field, since reflection cannot call the generic fsm.Some.
func settable(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}
