package native

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// layout says where each number of a model.Value lies in a generated struct.
// Reflection works it out once, and a step then only copies.
type layout []leaf

type leaf struct {
	offset uintptr
	kind   reflect.Kind
	inside int // for an optional's flag, how many leaves its value has
}

// tokens are the strings for #1 and #2.
var tokens = [...]string{"#1", "#2"}

// layoutOf matches what a pointer type points at with the fields that the tables give it.
func layoutOf(pointer reflect.Type, fields []*model.Type) (layout, error) {
	var l layout
	err := l.addFields(pointer.Elem(), 0, fields)
	return l, err
}

func fieldTypes(record *model.Type) []*model.Type {
	types := make([]*model.Type, len(record.Fields))
	for i, f := range record.Fields {
		types[i] = f.Type
	}
	return types
}

func (l *layout) addFields(goType reflect.Type, offset uintptr, fields []*model.Type) error {
	if goType.Kind() != reflect.Struct || goType.NumField() != len(fields) {
		return fmt.Errorf("%s does not have the %d fields that the tables give it", goType, len(fields))
	}
	for i, t := range fields {
		if err := l.add(goType.Field(i).Type, offset+goType.Field(i).Offset, t); err != nil {
			return err
		}
	}
	return nil
}

func (l *layout) add(goType reflect.Type, offset uintptr, t *model.Type) error {
	switch kind := goType.Kind(); {
	case t.Kind == model.Record:
		return l.addFields(goType, offset, fieldTypes(t))
	case t.Kind == model.Optional:
		flag := len(*l)
		if err := l.addFields(goType, offset, []*model.Type{model.BoolType, t.Elem}); err != nil {
			return err
		}
		(*l)[flag].inside = t.Elem.Size
	case t.Kind == model.Array && kind == reflect.Array && goType.Len() == t.Len():
		for i := range uintptr(t.Len()) {
			if err := l.add(goType.Elem(), offset+i*goType.Elem().Size(), t.Elem); err != nil {
				return err
			}
		}
	case t.Kind == model.Bool && kind == reflect.Bool, t.Kind == model.Opaque && kind == reflect.String,
		(t.Kind == model.Int || t.Kind == model.Enum) && kind >= reflect.Int8 && kind <= reflect.Uint32 && kind != reflect.Uint:
		*l = append(*l, leaf{offset: offset, kind: kind})
	default:
		return fmt.Errorf("%s cannot hold a %s", goType, t)
	}
	return nil
}

// store writes v into the struct at base, which must be zero.
func (l layout) store(base unsafe.Pointer, v model.Value) {
	v = v[:len(l)]
	for i := 0; i < len(l); i++ {
		n, p := v[i], unsafe.Add(base, l[i].offset)
		switch kind := l[i].kind; {
		case kind == reflect.String:
			*(*string)(p) = tokens[n]
		case n == 0:
			i += l[i].inside
		case kind == reflect.Bool, kind == reflect.Uint8, kind == reflect.Int8:
			*(*uint8)(p) = uint8(n)
		case kind == reflect.Uint16, kind == reflect.Int16:
			*(*uint16)(p) = uint16(n)
		case kind == reflect.Int64:
			*(*int64)(p) = n
		default:
			*(*uint32)(p) = uint32(n)
		}
	}
}

// load reads the struct at base into v, which must be zero.
func (l layout) load(base unsafe.Pointer, v model.Value) {
	v = v[:len(l)]
	for i := 0; i < len(l); i++ {
		switch p := unsafe.Add(base, l[i].offset); l[i].kind {
		case reflect.Bool, reflect.Uint8:
			if v[i] = int64(*(*uint8)(p)); v[i] == 0 {
				i += l[i].inside
			}
		case reflect.String:
			v[i] = tokenNumber(*(*string)(p))
		case reflect.Int8:
			v[i] = int64(*(*int8)(p))
		case reflect.Uint16:
			v[i] = int64(*(*uint16)(p))
		case reflect.Int16:
			v[i] = int64(*(*int16)(p))
		case reflect.Uint32:
			v[i] = int64(*(*uint32)(p))
		case reflect.Int32:
			v[i] = int64(*(*int32)(p))
		default:
			v[i] = *(*int64)(p)
		}
	}
}

func tokenNumber(s string) int64 {
	switch s {
	case "#1":
		return 0
	case "#2":
		return 1
	}
	panic(fmt.Sprintf("generated code made up the opaque value %q", s))
}
