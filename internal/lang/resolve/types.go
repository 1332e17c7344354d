package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// Limits on types.
const (
	maxElements = 64
	maxTypeSize = 4096 // numbers in one value
)

func (r *resolver) typeIn(c cell) *model.Type {
	written, ok := parse(c, (*syntax.Parser).Type)
	if !ok {
		return nil
	}
	return r.typeOf(c, written)
}

func (r *resolver) typeOf(c cell, written *syntax.Type) *model.Type {
	switch {
	case written.Name != "":
		return r.namedType(c, syntax.Name{At: written.At, Text: written.Name})
	case written.Elem == nil:
		return rangeType(c, written)
	}
	elem := r.typeOf(c, written.Elem)
	switch {
	case elem == nil:
		return nil
	case written.Index == nil && elem.Kind == model.Optional:
		c.fail(written.At, elem.String()+" is optional already")
		return nil
	case written.Index == nil:
		return r.checkTypeSize(c, written.At, model.NewOptional(elem))
	}
	index := r.typeOf(c, written.Index)
	switch {
	case index == nil:
	case index.Kind != model.Int && index.Kind != model.Enum, index.Duration:
		c.fail(written.Index.At, "an array's index must be a count, a range or an enumeration")
	case index.Count() > maxElements:
		c.fail(written.Index.At, fmt.Sprintf("an array may have %d elements at most", maxElements))
	default:
		return r.checkTypeSize(c, written.At, model.NewArray(elem, index))
	}
	return nil
}

func rangeType(c cell, written *syntax.Type) *model.Type {
	if written.Hi > syntax.MaxNumber {
		c.fail(written.At, "here a duration must be under 146 years")
	}
	t := model.NewRange(min(written.Lo, syntax.MaxNumber), min(written.Hi, syntax.MaxNumber))
	t.Duration = written.Duration
	return t
}

func (r *resolver) namedType(c cell, name syntax.Name) *model.Type {
	entry := r.all.types.get(r, name.Text)
	if entry == nil && name.Text != model.BoolType.Name {
		entry = r.all.signals.get(r, name.Text)
	}
	switch {
	case entry != nil:
		entry.force(c, name)
		return entry.typ
	case strings.EqualFold(name.Text, model.BoolType.Name):
		return model.BoolType
	case strings.EqualFold(name.Text, model.DurationType.Name):
		return model.DurationType
	}
	c.unknown("unknown type "+name.Text, name, concat(r.all.types.names(), r.all.signals.names(), slices.Values([]string{"bool", "duration"})))
	return nil
}

func (r *resolver) recordType(name string, w row) *model.Type {
	c := r.cell(w, "Fields")
	declared, ok := r.fields(c)
	var fields []*model.Field
	for _, d := range declared {
		f := &model.Field{Name: d.Name.Text, Type: r.typeOf(c, d.Type)}
		switch {
		case f.Type == nil:
			ok = false
		case d.Default != nil:
			f.Default = r.scope(c).fixed(d.Default, f.Type)
			ok = ok && f.Default != nil
		case f.Type.Kind == model.Optional:
			f.Default = make(model.Value, f.Type.Size)
		}
		fields = append(fields, f)
	}
	if !ok {
		return nil
	}
	t := model.NewRecord(name, fields)
	t.Origin = w.Origin
	return r.checkTypeSize(c, 0, t)
}

// fields parses a Fields or Arguments cell.
func (r *resolver) fields(c cell) ([]syntax.Field, bool) {
	if c.blank() {
		return nil, true
	}
	fields, ok := parse(c, (*syntax.Parser).Fields)
	names := make([]syntax.Name, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	unique := withoutRepeats(c, names)
	return fields, ok && len(unique) == len(fields)
}

// checkTypeSize refuses a type that is too large, counting parts without a value too, such as records without fields.
func (r *resolver) checkTypeSize(c cell, at int, t *model.Type) *model.Type {
	if r.parts(t) > maxTypeSize {
		c.fail(at, fmt.Sprintf("a value of this type would have more than %d parts", maxTypeSize))
		return nil
	}
	return t
}

// parts counts a type and all that it contains. The count is exact only up to maxTypeSize.
func (r *resolver) parts(t *model.Type) int {
	n := 1
	switch t.Kind {
	case model.Record:
		for _, f := range t.Fields {
			n += r.parts(f.Type)
			if n > maxTypeSize {
				break
			}
		}
	case model.Optional:
		n += r.parts(t.Elem)
	case model.Array:
		n += t.Len() * r.parts(t.Elem)
	default:
	}
	return n
}
