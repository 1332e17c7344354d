package fsm

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

// keyCodec writes and reads keys as encoding/json does.
type keyCodec[K comparable] struct {
	integer *layout // if K is an integer without methods, which needs no more than strconv
	text    bool    // K is a string without methods, which is seldom more than quoted
	key     K       // scratch
}

func newKeyCodec[K comparable]() *keyCodec[K] {
	c := &keyCodec[K]{}
	t := reflect.TypeFor[K]()
	if reflect.PointerTo(t).NumMethod() > 0 {
		return c
	}
	if t.Kind() >= reflect.Int && t.Kind() <= reflect.Uint64 {
		c.integer = newLayout(t, nil)
	}
	c.text = t.Kind() == reflect.String
	return c
}

// append refuses a key that would come back as another, such as a struct with unexported fields.
func (c *keyCodec[K]) append(b []byte, key K) ([]byte, error) {
	var zero K
	c.key = key
	if c.integer != nil {
		return c.integer.appendValue(b, unsafe.Pointer(&c.key)), nil
	}
	if c.text && !strings.ContainsFunc(*c.asText(), needsEscape) {
		b = append(b, '"')
		b = append(b, *c.asText()...)
		return append(b, '"'), nil
	}
	data, err := json.Marshal(key)
	if err != nil {
		return nil, fmt.Errorf("key %v: %w", key, err)
	}
	c.key = zero
	if json.Unmarshal(data, &c.key) != nil || c.key != key {
		return nil, fmt.Errorf("key %v does not survive encoding/json, which writes it as %s", key, data)
	}
	return append(b, data...), nil
}

func (c *keyCodec[K]) asText() *string { return (*string)(unsafe.Pointer(&c.key)) }

func needsEscape(r rune) bool {
	return r < ' ' || r > '~' || r == '"' || r == '\\' || r == '<' || r == '>' || r == '&'
}

func (c *keyCodec[K]) decode(data []byte) (K, error) {
	var zero K
	c.key = zero
	if !c.read(data) {
		return zero, fmt.Errorf("the key %.40s is not a %T", data, zero)
	}
	return c.key, nil
}

// read refuses a key of another shape than K's, which encoding/json would read in part.
func (c *keyCodec[K]) read(data []byte) bool {
	s := scanner{data: data}
	if c.text {
		text, ok := s.text()
		*c.asText() = string(text)
		return ok && s.atEnd()
	}
	if c.integer != nil {
		return c.integer.decodeScalar(&s, unsafe.Pointer(&c.key)) && s.atEnd()
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if string(data) == "null" || decoder.Decode(&c.key) != nil {
		return false
	}
	return decoder.InputOffset() == int64(len(data)) && reflect.ValueOf(&c.key).Elem().Comparable()
}
