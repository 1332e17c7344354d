package fsm

import (
	"encoding/json"
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

// Snapshots and traces write generated values as JSON, under the tables' names. encoding/json would not do: it mangles
// octets that are not UTF-8, reads too forgivingly for a snapshot to be trusted, and is too slow for a million calls.
// So reflection describes each type once, as a layout, and encode.go and decode.go reach the values by their offsets.

// nameTag is the struct tag that holds a field's name in the tables.
const nameTag = "sigtab"

type layoutKind uint8

const (
	boolLayout layoutKind = iota
	signedLayout
	unsignedLayout
	enumLayout
	opaqueLayout
	optionalLayout
	arrayLayout
	recordLayout
)

// layout describes a generated type.
type layout struct {
	kind layoutKind
	name string // in Go
	size uintptr

	values      names         // of an enumeration
	fields      []fieldLayout // of a record
	element     *layout       // of an array or an optional
	length      int           // of an array
	valueOffset uintptr       // of an optional, which begins with a bool that says whether it is present
}

type fieldLayout struct {
	*layout
	name         string
	label        string // the name as JSON, and a colon
	offset       uintptr
	defaultValue []byte // JSON, or nil
}

// names holds names of the tables by their numbers, as they are and as JSON.
type names struct {
	quoted  []string
	numbers map[string]int
}

func (n *names) add(name string) {
	if n.numbers == nil {
		n.numbers = map[string]int{}
	}
	n.numbers[name] = len(n.quoted)
	n.quoted = append(n.quoted, quote(name))
}

func quote(name string) string {
	quoted, _ := json.Marshal(name) // a string cannot fail
	return string(quoted)
}

type enumeration interface {
	fmt.Stringer
	Valid() bool
}

var layouts sync.Map // from reflect.Type to *layout, without defaults

// open returns the layout, for writing, and the address of the struct that r points to.
func open(r Record) (*layout, unsafe.Pointer) {
	t := reflect.TypeOf(r).Elem()
	known, ok := layouts.Load(t)
	if !ok {
		known, _ = layouts.LoadOrStore(t, newLayout(t, nil))
	}
	return known.(*layout), addressOf(r)
}

func addressOf(r Record) unsafe.Pointer { return reflect.ValueOf(r).UnsafePointer() }

// newLayout describes t. The defaults are a Definition's.
func newLayout(t reflect.Type, defaults map[Record]string) *layout {
	l := &layout{name: t.Name(), size: t.Size()}
	value := reflect.New(t).Elem()
	switch {
	case t.Kind() == reflect.Bool:
		l.kind = boolLayout
	case t.Kind() == reflect.String:
		l.kind = opaqueLayout
	case t.Kind() == reflect.Array:
		l.kind = arrayLayout
		l.element = newLayout(t.Elem(), defaults)
		l.length = t.Len()
	case t.Implements(reflect.TypeFor[anyOptional]()):
		l.kind = optionalLayout
		l.element = newLayout(t.Field(1).Type, defaults)
		l.valueOffset = t.Field(1).Offset
	case t.Kind() == reflect.Struct:
		l.kind = recordLayout
		record, _ := reflect.TypeAssert[Record](reflect.Zero(reflect.PointerTo(t)))
		var values map[string]json.RawMessage
		_ = json.Unmarshal([]byte(defaults[record]), &values) // it may have none
		for field := range t.Fields() {
			name := field.Tag.Get(nameTag)
			l.fields = append(l.fields, fieldLayout{
				layout: newLayout(field.Type, defaults), name: name, label: quote(name) + ":",
				offset: field.Offset, defaultValue: values[name],
			})
		}
	case t.Implements(reflect.TypeFor[enumeration]()):
		l.kind = enumLayout
		enum, _ := reflect.TypeAssert[enumeration](value.Addr())
		for ; enum.Valid(); value.SetUint(value.Uint() + 1) {
			l.values.add(enum.String())
		}
	case value.CanInt():
		l.kind = signedLayout
	case value.CanUint():
		l.kind = unsignedLayout
	default:
		panic(fmt.Sprintf("fsm: generated code cannot contain a %s", t))
	}
	return l
}

// load reads an integer or an enumeration, without its sign.
func (l *layout) load(p unsafe.Pointer) uint64 {
	switch l.size {
	case 1:
		return uint64(*(*uint8)(p))
	case 2:
		return uint64(*(*uint16)(p))
	case 4:
		return uint64(*(*uint32)(p))
	}
	return *(*uint64)(p)
}

func (l *layout) loadSigned(p unsafe.Pointer) int64 {
	unused := 64 - 8*l.size
	return int64(l.load(p)<<unused) >> unused
}

func (l *layout) store(p unsafe.Pointer, n uint64) {
	switch l.size {
	case 1:
		*(*uint8)(p) = uint8(n)
	case 2:
		*(*uint16)(p) = uint16(n)
	case 4:
		*(*uint32)(p) = uint32(n)
	default:
		*(*uint64)(p) = n
	}
}

func (l *layout) elementAt(p unsafe.Pointer, i int) unsafe.Pointer {
	return unsafe.Add(p, uintptr(i)*l.element.size)
}

// zero clears a value part by part, since the garbage collector must see a string being overwritten.
func (l *layout) zero(p unsafe.Pointer) {
	switch l.kind {
	case opaqueLayout:
		*(*string)(p) = ""
	case optionalLayout:
		if present := (*bool)(p); *present {
			*present = false
			l.element.zero(unsafe.Add(p, l.valueOffset))
		}
	case arrayLayout:
		for i := range l.length {
			l.element.zero(l.elementAt(p, i))
		}
	case recordLayout:
		for i := range l.fields {
			l.fields[i].zero(unsafe.Add(p, l.fields[i].offset))
		}
	default:
		l.store(p, 0)
	}
}
