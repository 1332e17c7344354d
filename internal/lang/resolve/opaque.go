package resolve

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

const tokenInProduct = "a product machine cannot make up an opaque value: it must come from a signal or a parameter, and a variable for it must be optional"

// holdsToken reports whether a value has an opaque part. A nil value stands for all the values of t.
func holdsToken(t *model.Type, v model.Value) bool {
	part := func(t *model.Type, offset int) bool {
		if v == nil {
			return holdsToken(t, nil)
		}
		return holdsToken(t, v[offset:offset+t.Size])
	}
	switch t.Kind {
	case model.Optional:
		return (v == nil || v[0] != 0) && part(t.Elem, 1)
	case model.Record:
		return slices.ContainsFunc(t.Fields, func(f *model.Field) bool { return part(f.Type, f.Offset) })
	case model.Array:
		for i := range t.Len() {
			if part(t.Elem, i*t.Elem.Size) {
				return true
			}
		}
		return false
	default:
		return t.Kind == model.Opaque
	}
}

func makesToken(e *model.Expr) bool {
	switch {
	case e.Op == model.OpConst:
		return holdsToken(e.Type, e.Value)
	case e.Op == model.OpChoice && e.Choice.Values == nil:
		return holdsToken(e.Type, nil)
	case e.Op == model.OpChoice:
		return slices.ContainsFunc(e.Choice.Values, func(v model.Value) bool { return holdsToken(e.Type, v) })
	}
	return slices.ContainsFunc(e.Args, makesToken)
}
