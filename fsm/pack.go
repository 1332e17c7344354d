package fsm

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"unsafe"
)

// packer stores a machine as a short string, and back. A machine that can hold a message is mostly empty string headers
// and padding, so a host keeps its instances packed, and unpacks one for the length of a step.
type packer[M comparable] struct {
	scalars []uintptr // the offset of each byte of a bool or a number
	strings []uintptr
}

func newPacker[M comparable]() (*packer[M], error) {
	p := &packer[M]{}
	return p, p.add(reflect.TypeFor[M](), 0)
}

func (p *packer[M]) add(t reflect.Type, offset uintptr) error {
	switch kind := t.Kind(); {
	case kind == reflect.String:
		p.strings = append(p.strings, offset)
	case kind >= reflect.Bool && kind <= reflect.Uint64:
		for i := range t.Size() {
			p.scalars = append(p.scalars, offset+i)
		}
	case kind == reflect.Struct:
		for field := range t.Fields() {
			if err := p.add(field.Type, offset+field.Offset); err != nil {
				return err
			}
		}
	case kind == reflect.Array:
		for i := range uintptr(t.Len()) {
			if err := p.add(t.Elem(), offset+i*t.Elem().Size()); err != nil {
				return err
			}
		}
	default:
		return fmt.Errorf("a generated machine cannot contain a %s", t)
	}
	return nil
}

// pack appends m to b.
func (p *packer[M]) pack(b []byte, m *M) []byte {
	base := unsafe.Pointer(m)
	for _, offset := range p.scalars {
		b = append(b, *(*byte)(unsafe.Add(base, offset)))
	}
	for _, offset := range p.strings {
		s := *(*string)(unsafe.Add(base, offset))
		b = append(binary.AppendUvarint(b, uint64(len(s))), s...)
	}
	return b
}

// unpack overwrites m, whose strings then share memory with packed.
func (p *packer[M]) unpack(m *M, packed string) {
	base := unsafe.Pointer(m)
	for i, offset := range p.scalars {
		*(*byte)(unsafe.Add(base, offset)) = packed[i]
	}
	rest := packed[len(p.scalars):]
	for _, offset := range p.strings {
		length, width := binary.Uvarint(unsafe.Slice(unsafe.StringData(rest), len(rest)))
		rest = rest[width:]
		*(*string)(unsafe.Add(base, offset)), rest = rest[:length], rest[length:]
	}
}
