package bridge

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// optionalValue is the index of the field in which an fsm.Optional keeps its value.
const optionalValue = 1

// Alike reports whether a generated type means what t does. It asks more than a layout needs: fields and the values of
// enumerations must have the same names, and numbers must fit.
func Alike(generated reflect.Type, t *model.Type) bool {
	optional := strings.HasPrefix(generated.Name(), "Optional[")
	switch t.Kind {
	case model.Optional:
		return optional && Alike(generated.Field(optionalValue).Type, t.Elem)
	case model.Record:
		if optional || generated.Kind() != reflect.Struct || generated.NumField() != len(t.Fields) {
			return false
		}
		for i, f := range t.Fields {
			if generated.Field(i).Tag.Get("sigtab") != f.Name || !Alike(generated.Field(i).Type, f.Type) {
				return false
			}
		}
		return true
	case model.Array:
		return generated.Kind() == reflect.Array && generated.Len() == t.Len() && Alike(generated.Elem(), t.Elem)
	case model.Opaque:
		return generated.Kind() == reflect.String
	case model.Bool:
		return generated.Kind() == reflect.Bool
	}
	v := reflect.New(generated).Elem()
	for i, name := range t.Values {
		if !v.CanUint() {
			return false
		}
		v.SetUint(uint64(i))
		if fmt.Sprint(v) != name {
			return false
		}
	}
	return v.CanInt() && !v.OverflowInt(t.Lo) && !v.OverflowInt(t.Hi) || v.CanUint() && t.Lo >= 0 && !v.OverflowUint(uint64(t.Hi))
}
