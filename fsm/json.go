package fsm

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"
)

// Snapshots and traces write generated values as JSON, under the tables' names. encoding/json alone would not do:
// it mangles octets that are not UTF-8, and it reads too forgivingly for a snapshot to be trusted.

// nameTag is the struct tag that holds a field's name in the tables.
const nameTag = "sigtab"

type enumeration interface {
	fmt.Stringer
	Valid() bool
}

// encodeFields writes a signal. Absent fields are left out.
func encodeFields(r Record) json.RawMessage {
	return appendStruct(nil, reflect.ValueOf(r).Elem(), false)
}

// encodeAll writes options or variables. Absent ones are null.
func encodeAll(r Record) json.RawMessage {
	return appendStruct(nil, reflect.ValueOf(r).Elem(), true)
}

func appendStruct(b []byte, v reflect.Value, keepAbsent bool) []byte {
	b = append(b, '{')
	separator := ""
	for field, value := range v.Fields() {
		if _, optional := asOptional(value); optional && value.IsZero() && !keepAbsent {
			continue
		}
		b = append(appendName(append(b, separator...), field.Tag.Get(nameTag)), ':')
		b, separator = appendValue(b, value), ","
	}
	return append(b, '}')
}

func appendName(b []byte, name string) []byte {
	quoted, _ := json.Marshal(name) // a string cannot fail
	return append(b, quoted...)
}

func appendValue(b []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Bool:
		return strconv.AppendBool(b, v.Bool())
	case reflect.String:
		return appendOpaque(b, v.String())
	case reflect.Array:
		b = append(b, '[')
		for i := range v.Len() {
			if i > 0 {
				b = append(b, ',')
			}
			b = appendValue(b, v.Index(i))
		}
		return append(b, ']')
	case reflect.Struct:
		optional, ok := asOptional(v)
		if !ok {
			return appendStruct(b, v, false)
		}
		if present, value := optional.open(); *present {
			return appendValue(b, value)
		}
		return append(b, "null"...)
	}
	if enum, ok := reflect.TypeAssert[enumeration](v); ok {
		return appendName(b, enum.String())
	}
	if v.CanInt() {
		return strconv.AppendInt(b, v.Int(), 10)
	}
	return strconv.AppendUint(b, v.Uint(), 10)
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

func asOptional(v reflect.Value) (anyOptional, bool) {
	if v.Kind() != reflect.Struct {
		return nil, false
	}
	return reflect.TypeAssert[anyOptional](v.Addr())
}

// decodeRecord fills r. A field that data lacks is an error, unless it is optional or keepMissing is set.
func decodeRecord(data json.RawMessage, r Record, keepMissing bool) error {
	if err := decodeStruct(data, reflect.ValueOf(r).Elem(), keepMissing); err != nil {
		return err
	}
	if !r.Valid() {
		return errors.New("a number is out of range")
	}
	return nil
}

func decodeStruct(data json.RawMessage, v reflect.Value, keepMissing bool) error {
	var given map[string]json.RawMessage
	if json.Unmarshal(data, &given) != nil || given == nil {
		return errors.New("not an object")
	}
	for field, value := range v.Fields() {
		name := field.Tag.Get(nameTag)
		if part, ok := given[name]; ok {
			if err := decodeValue(part, value); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			delete(given, name)
		} else if _, optional := asOptional(value); !optional && !keepMissing {
			return fmt.Errorf("%s is missing", name)
		}
	}
	if len(given) > 0 {
		return fmt.Errorf("the tables have no %q", slices.Min(slices.Collect(maps.Keys(given))))
	}
	return nil
}

func decodeValue(data json.RawMessage, v reflect.Value) error {
	v.SetZero()
	if optional, ok := asOptional(v); ok {
		if string(data) == "null" {
			return nil
		}
		present, value := optional.open()
		*present = true
		return decodeValue(data, value)
	}
	switch v.Kind() {
	case reflect.Struct:
		return decodeStruct(data, v, false)
	case reflect.Array:
		var elements []json.RawMessage
		if json.Unmarshal(data, &elements) != nil || len(elements) != v.Len() {
			return fmt.Errorf("not an array of %d", v.Len())
		}
		for i, element := range elements {
			if err := decodeValue(element, v.Index(i)); err != nil {
				return err
			}
		}
		return nil
	}
	if string(data) == "null" || !decodeScalar(data, v) {
		return fmt.Errorf("%.40s is not a %s", data, v.Type().Name())
	}
	return nil
}

func decodeScalar(data json.RawMessage, v reflect.Value) bool {
	enum, isEnum := reflect.TypeAssert[enumeration](v.Addr())
	if !isEnum && v.Kind() != reflect.String {
		return json.Unmarshal(data, v.Addr().Interface()) == nil
	}
	var text string
	if json.Unmarshal(data, &text) != nil {
		return false
	}
	if isEnum {
		for enum.Valid() && enum.String() != text {
			v.SetUint(v.Uint() + 1)
		}
		return enum.Valid()
	}
	octets, err := url.PathUnescape(text)
	v.SetString(octets)
	return err == nil
}
