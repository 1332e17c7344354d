package tracefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/spell"
)

// Decoder turns JSON into the tables' values.
type Decoder struct {
	// Opaque gives the number that stands for a string.
	Opaque func(string) int64
}

// Object splits a JSON object, which may be missing, and refuses keys that are not among the names.
func Object(data json.RawMessage, names []string) (map[string]json.RawMessage, error) {
	var given map[string]json.RawMessage
	if data != nil && json.Unmarshal(data, &given) != nil {
		return nil, errors.New("not an object")
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("the tables have no %q%s", name, spell.Hint(name, slices.Values(names)))
		}
	}
	return given, nil
}

// Append appends a value of type t to v. A field that is left out is absent, or else has its default.
// Errors never quote a value, as it may be a telephone number.
func (d Decoder) Append(v model.Value, t *model.Type, data json.RawMessage) (_ model.Value, err error) {
	null := data == nil || string(data) == "null"
	switch {
	case t.Kind == model.Optional && null:
		return append(v, make(model.Value, t.Size)...), nil
	case t.Kind == model.Optional:
		return d.Append(append(v, 1), t.Elem, data)
	case t.Kind == model.Record:
		return d.appendRecord(v, t, data)
	case null:
		return nil, errors.New("it is missing")
	case t.Kind == model.Array:
		var elements []json.RawMessage
		if json.Unmarshal(data, &elements) != nil || len(elements) != t.Len() {
			return nil, fmt.Errorf("not an array of %d", t.Len())
		}
		for _, element := range elements {
			if v, err = d.Append(v, t.Elem, element); err != nil {
				return nil, err
			}
		}
		return v, nil
	}
	n, ok := d.scalar(t, data)
	if !ok {
		return nil, fmt.Errorf("not a value of the type %s", t)
	}
	return append(v, n), nil
}

func (d Decoder) appendRecord(v model.Value, t *model.Type, data json.RawMessage) (model.Value, error) {
	var names []string
	for _, f := range t.Fields {
		names = append(names, f.Name)
	}
	given, err := Object(data, names)
	if err != nil {
		return nil, err
	}
	for _, f := range t.Fields {
		if given[f.Name] == nil && f.Default != nil && f.Type.Kind != model.Optional {
			v = append(v, f.Default...)
		} else if v, err = d.Append(v, f.Type, given[f.Name]); err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	return v, nil
}

func (d Decoder) scalar(t *model.Type, data json.RawMessage) (n int64, ok bool) {
	var text string
	switch {
	case t.Kind == model.Bool:
		n = int64(slices.Index([]string{"false", "true"}, string(data)))
	case t.Kind == model.Int:
		ok = json.Unmarshal(data, &n) == nil
		return n, ok && t.Lo <= n && n <= t.Hi
	case json.Unmarshal(data, &text) != nil:
		return 0, false
	case t.Kind == model.Enum:
		n = int64(slices.Index(t.Values, text))
	default:
		octets, err := url.PathUnescape(text)
		return d.Opaque(octets), err == nil
	}
	return n, n >= 0
}

// appendJSON writes a value whose opaque parts are tokens.
func appendJSON(b []byte, t *model.Type, v model.Value) []byte {
	switch t.Kind {
	case model.Optional:
		if v[0] == 0 {
			return append(b, "null"...)
		}
		return appendJSON(b, t.Elem, v[1:])
	case model.Record:
		b = append(b, '{')
		for _, f := range t.Fields {
			if f.Type.Kind != model.Optional || f.Of(v)[0] != 0 {
				b = appendMember(b, f.Name, f.Type, f.Of(v))
			}
		}
		return append(b, '}')
	case model.Array:
		b = append(b, '[')
		for i := range t.Len() {
			b = append(appendJSON(b, t.Elem, v[i*t.Elem.Size:][:t.Elem.Size]), ',')
		}
		return append(b[:len(b)-1], ']')
	case model.Int:
		return strconv.AppendInt(b, v[0], 10)
	case model.Enum, model.Opaque:
		return strconv.AppendQuote(b, t.Format(v))
	}
	return append(b, t.Format(v)...)
}

// appendMember adds to an object that is still open.
func appendMember(b []byte, name string, t *model.Type, v model.Value) []byte {
	if b[len(b)-1] != '{' {
		b = append(b, ',')
	}
	return appendJSON(append(strconv.AppendQuote(b, name), ':'), t, v)
}
