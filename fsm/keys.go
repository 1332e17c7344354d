package fsm

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"unsafe"
)

// keyCodec writes and reads keys as encoding/json does.
type keyCodec[K comparable] struct {
	integer *layout // if K is an integer without methods, which needs no more than strconv
	key     K       // scratch
}

func newKeyCodec[K comparable]() *keyCodec[K] {
	c := &keyCodec[K]{}
	t := reflect.TypeFor[K]()
	if t.Kind() >= reflect.Int && t.Kind() <= reflect.Uint64 && reflect.PointerTo(t).NumMethod() == 0 {
		c.integer = newLayout(t, nil)
	}
	return c
}

// append refuses a key that would come back as another, such as a struct with unexported fields.
func (c *keyCodec[K]) append(b []byte, key K) ([]byte, error) {
	var zero K
	if c.integer != nil {
		c.key = key
		return c.integer.appendValue(b, unsafe.Pointer(&c.key)), nil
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
	if c.integer != nil {
		s := scanner{data: data}
		return c.integer.decodeScalar(&s, unsafe.Pointer(&c.key)) && s.atEnd()
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if string(data) == "null" || decoder.Decode(&c.key) != nil {
		return false
	}
	return decoder.InputOffset() == int64(len(data)) && reflect.ValueOf(&c.key).Elem().Comparable()
}
