package recheck

import (
	"crypto/sha256"
	"encoding/binary"
	"reflect"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

var (
	originType = reflect.TypeFor[model.Origin]()
	posType    = reflect.TypeFor[diag.Pos]()
	// unsearched has, by type, the field that no search reads. A reused result gets it from the new model.
	unsearched = map[reflect.Type]int{
		reflect.TypeFor[model.Property](): fieldIndex[model.Property]("Meaning"),
		reflect.TypeFor[model.Machine]():  fieldIndex[model.Machine]("Unoffered"),
	}
)

func fieldIndex[T any](name string) int {
	field, _ := reflect.TypeFor[T]().FieldByName(name)
	return field.Index[0]
}

// fingerprint tells systems apart by all that can be reached from them, but for where it was written and its prose.
// It is taken by reflection, so that a field which is added to the model counts without anyone's thinking of it.
type fingerprint struct {
	sum [sha256.Size]byte
	// unsure is set if the model holds something that cannot be compared. Such a system matches no other.
	unsure bool
	// These are in the order of the walk, so in two fingerprints that match they correspond one to one.
	nodes     []reflect.Value // pointers
	origins   []model.Origin
	positions []diag.Pos
}

func (f *fingerprint) matches(other *fingerprint) bool {
	return !f.unsure && !other.unsure && f.sum == other.sum
}

// node identifies a pointer. A struct and its first field have one address, but not one type.
type node struct {
	t       reflect.Type
	address uintptr
}

func nodeOf(pointer reflect.Value) node { return node{pointer.Type(), pointer.Pointer()} }

// walker writes a value out so that two values of one type give the same bytes only if they are alike.
type walker struct {
	fingerprint
	bytes   []byte
	numbers map[node]int // from 1; 0 stands for nil
}

func fingerprintOf[T any](root *T) *fingerprint {
	w := &walker{numbers: map[node]int{}}
	w.walk(reflect.ValueOf(root))
	f := w.fingerprint
	f.sum = sha256.Sum256(w.bytes)
	return &f
}

func (w *walker) number(n int64) { w.bytes = binary.AppendVarint(w.bytes, n) }

func (w *walker) flag(set bool) {
	if set {
		w.number(1)
	} else {
		w.number(0)
	}
}

func (w *walker) walk(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		w.flag(v.Bool())
	case v.CanInt():
		w.number(v.Int())
	case v.CanUint():
		w.bytes = binary.AppendUvarint(w.bytes, v.Uint())
	case kind == reflect.String:
		w.number(int64(v.Len()))
		w.bytes = append(w.bytes, v.String()...)
	case kind == reflect.Pointer:
		w.pointer(v)
	case kind == reflect.Struct:
		w.fields(v)
	case kind == reflect.Slice || kind == reflect.Array:
		w.flag(kind == reflect.Slice && v.IsNil())
		w.number(int64(v.Len()))
		for i := range v.Len() {
			w.walk(v.Index(i))
		}
	case kind == reflect.Map && v.Type().Key().Kind() == reflect.String:
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		w.number(int64(len(keys)))
		for _, key := range keys {
			w.walk(key)
			w.walk(v.MapIndex(key))
		}
	case !v.IsZero():
		w.unsure = true
	}
}

func (w *walker) pointer(v reflect.Value) {
	if v.IsNil() {
		w.number(0)
		return
	}
	if number, seen := w.numbers[nodeOf(v)]; seen {
		w.number(int64(number))
		return
	}
	w.nodes = append(w.nodes, v)
	w.numbers[nodeOf(v)] = len(w.nodes)
	w.number(int64(len(w.nodes)))
	w.walk(v.Elem())
}

func (w *walker) fields(v reflect.Value) {
	t := v.Type()
	switch {
	case (t == originType || t == posType) && !v.CanInterface():
		w.unsure = true
	case t == originType:
		origin, _ := reflect.TypeAssert[model.Origin](v)
		w.origins = append(w.origins, origin)
		w.positions = append(w.positions, origin.Pos)
	case t == posType:
		pos, _ := reflect.TypeAssert[diag.Pos](v)
		w.positions = append(w.positions, pos)
	default:
		skipped, skips := unsearched[t]
		for i := range v.NumField() {
			if !skips || i != skipped {
				w.walk(v.Field(i))
			}
		}
	}
}
