package golang

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// defaults writes fsm.Definition.Defaults, for the records and signals that a snapshot of the machine can hold.
func (w *machineWriter) defaults() string {
	if !w.public {
		return ""
	}
	var entries strings.Builder
	seen := map[*model.Type]bool{}
	var visit func(t *model.Type)
	visit = func(t *model.Type) {
		if t == nil || seen[t] {
			return
		}
		seen[t] = true
		visit(t.Elem)
		var members []string
		for _, field := range t.Fields {
			visit(field.Type)
			if field.Default != nil && field.Type.Kind != model.Optional && !holdsToken(field.Type, field.Default) {
				members = append(members, strconv.Quote(field.Name)+":"+snapshotJSON(field.Type, field.Default))
			}
		}
		if len(members) > 0 {
			entries.WriteString("(*" + w.typeName(t) + ")(nil): `{" + strings.Join(members, ",") + "}`,\n")
		}
	}
	for _, v := range slices.Concat(w.m.Parameters, w.m.Variables) {
		visit(v.Type)
	}
	for _, in := range w.m.Inputs {
		if in.Port != nil && in.Signal != nil {
			visit(in.Signal.Type)
		}
	}
	if entries.Len() == 0 {
		return ""
	}
	return "Defaults: map[fsm.Record]string{\n" + entries.String() + "},\n"
}

// snapshotJSON writes a value that holds no opaque token as a snapshot would.
func snapshotJSON(t *model.Type, v model.Value) string {
	var parts []string
	switch t.Kind {
	case model.Int:
		return itoa(v[0])
	case model.Enum:
		return strconv.Quote(t.Format(v))
	case model.Optional:
		if v[0] == 0 {
			return "null"
		}
		return snapshotJSON(t.Elem, v[1:])
	case model.Array:
		for _, element := range elements(t, v) {
			parts = append(parts, snapshotJSON(t.Elem, element))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case model.Record:
		for _, field := range t.Fields {
			if value := snapshotJSON(field.Type, field.Of(v)); value != "null" {
				parts = append(parts, strconv.Quote(field.Name)+":"+value)
			}
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	return t.Format(v)
}
