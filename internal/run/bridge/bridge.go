// Package bridge copies between generated structs and the values that the interpreter works on.
//
// Reflection works out once where each number of a [model.Value] lies in a struct, and a copy then only follows offsets.
// It relies on three things that the generator and package fsm keep:
//   - a struct has its record's fields in the tables' order;
//   - an fsm.Optional is a bool followed by the value, as in a model.Value;
//   - an absent optional is all zeros, on both sides.
package bridge

import (
	"fmt"
	"reflect"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Layout has an entry for each number of a value. It may be used only with the Go type that it was made for.
type Layout []leaf

type leaf struct {
	offset uintptr
	kind   reflect.Kind
	inside int     // for an optional's flag, how many leaves its value has
	opaque *Opaque // for a string
}

// Opaque describes a place that holds a string in Go, and a token in a value.
type Opaque struct {
	Field string // of the nearest record around it
	Type  *model.Type

	optional bool // the leaf before it is its flag
}

// OfRecord returns the layout of the struct that a pointer type points at, which was generated from a record or signal.
func OfRecord(pointer reflect.Type, record *model.Type) (Layout, error) {
	return ofFields(pointer, record.Fields)
}

// OfVariables is like OfRecord, for a machine's options or variables.
func OfVariables(pointer reflect.Type, variables []*model.Variable) (Layout, error) {
	fields := make([]*model.Field, len(variables))
	for i, v := range variables {
		fields[i] = &model.Field{Name: v.Name, Type: v.Type}
	}
	return ofFields(pointer, fields)
}

// OfChoices is like OfRecord, for the signal that runs a row whose input is none.
func OfChoices(pointer reflect.Type, choices []*model.Choice) (Layout, error) {
	fields := make([]*model.Field, len(choices))
	for i, c := range choices {
		fields[i] = &model.Field{Name: c.Name, Type: c.Type}
	}
	return ofFields(pointer, fields)
}

func ofFields(pointer reflect.Type, fields []*model.Field) (Layout, error) {
	var l Layout
	if err := l.addFields(pointer.Elem(), 0, fields); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Layout) addFields(goType reflect.Type, offset uintptr, fields []*model.Field) error {
	if goType.Kind() != reflect.Struct || goType.NumField() != len(fields) {
		return fmt.Errorf("%s does not have the %d fields that the tables give it", goType, len(fields))
	}
	for i, f := range fields {
		if err := l.add(goType.Field(i).Type, offset+goType.Field(i).Offset, f.Name, f.Type); err != nil {
			return err
		}
	}
	return nil
}

func (l *Layout) add(goType reflect.Type, offset uintptr, field string, t *model.Type) error {
	switch kind := goType.Kind(); {
	case t.Kind == model.Record:
		return l.addFields(goType, offset, t.Fields)
	case t.Kind == model.Optional:
		flag := len(*l)
		if err := l.addFields(goType, offset, []*model.Field{{Type: model.BoolType}, {Name: field, Type: t.Elem}}); err != nil {
			return err
		}
		(*l)[flag].inside = t.Elem.Size
		if t.Elem.Kind == model.Opaque {
			(*l)[flag+1].opaque.optional = true
		}
	case t.Kind == model.Array && kind == reflect.Array && goType.Len() == t.Len():
		for i := range uintptr(t.Len()) {
			if err := l.add(goType.Elem(), offset+i*goType.Elem().Size(), field, t.Elem); err != nil {
				return err
			}
		}
	case t.Kind == model.Opaque && kind == reflect.String:
		*l = append(*l, leaf{offset: offset, kind: kind, opaque: &Opaque{Field: field, Type: t}})
	case t.Kind == model.Bool && kind == reflect.Bool, (t.Kind == model.Int || t.Kind == model.Enum) && isGeneratedInteger(kind):
		*l = append(*l, leaf{offset: offset, kind: kind})
	default:
		return fmt.Errorf("%s cannot hold a %s", goType, t)
	}
	return nil
}

func isGeneratedInteger(kind reflect.Kind) bool {
	switch kind {
	case reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64, reflect.Uint8, reflect.Uint16, reflect.Uint32:
		return true
	default:
		return false
	}
}
