package resolve

import (
	"fmt"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// record builds a record or signal from named fields, the record that it copies, and defaults, in that order.
func (s *scope) record(t *model.Type, x *syntax.Expr) *model.Expr {
	if t == nil {
		return nil
	}
	var base *model.Expr
	if len(x.Args) > 0 {
		base = s.copied(x.Args[0], t)
		if base == nil {
			return nil
		}
		if base.Type == t && x.Fields == nil {
			return base
		}
	}
	given, ok := s.namedFields(t, x.Fields)
	args := make([]*model.Expr, len(t.Fields))
	var missing []string
	for i, f := range t.Fields {
		e, named := given[f]
		switch {
		case named:
		case base != nil && base.Type.Field(f.Name) != nil:
			e = s.copiedField(base, f, x.Args[0].At)
		case f.Default != nil:
			e = s.placed(x, constant(f.Type, f.Default...))
		default:
			missing = append(missing, f.Name)
		}
		args[i] = e
	}
	if ok && missing != nil {
		s.fail(x.At, fmt.Sprintf("%s needs a value for %s", t, strings.Join(missing, ", ")))
	}
	if !ok {
		return nil
	}
	if !s.chargeSpec(len(args)) {
		return nil
	}
	return s.placed(x, operation(model.OpRecord, t, args...))
}

// copied resolves the record that gives the fields that are not named, as in NAME(other with field = value).
func (s *scope) copied(x *syntax.Expr, t *model.Type) *model.Expr {
	base := s.expr(x, t)
	if base == nil {
		return nil
	}
	base = unwrapped(base)
	if base.Type.Kind != model.Record {
		s.mismatch(x.At, "a record to copy, or field = value", base)
		return nil
	}
	return base
}

func (s *scope) copiedField(base *model.Expr, f *model.Field, at int) *model.Expr {
	e := s.field(base, syntax.Name{At: at, Text: f.Name})
	if !compatible(e.Type, f.Type) {
		s.fail(at, fmt.Sprintf("the field %s cannot be copied: it is %s here, but must be %s", f.Name, e.Type, f.Type))
		return nil
	}
	return s.convert(e, f.Type, at)
}

func (s *scope) namedFields(t *model.Type, bindings []syntax.Binding) (map[*model.Field]*model.Expr, bool) {
	given := map[*model.Field]*model.Expr{}
	ok := true
	for _, b := range bindings {
		f := t.Field(b.Name.Text)
		_, repeated := given[f]
		switch {
		case f == nil:
			s.noField(t, b.Name)
			ok = false
		case repeated:
			s.fail(b.Name.At, b.Name.Text+" is given twice")
			ok = false
		default:
			given[f] = s.valueOrAny(b.Value, f.Type, f.Name)
		}
	}
	return given, ok
}
