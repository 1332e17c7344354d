package recheck

import (
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// mapping takes what one version of the tables has to what another has in its place.
type mapping[T comparable] struct {
	to map[T]T
	// split holds what has more than one counterpart, as a line has if its cells have become rows.
	split map[T]bool
}

func newMapping[T comparable]() mapping[T] {
	var zero T
	return mapping[T]{map[T]T{zero: zero}, map[T]bool{}}
}

func (m mapping[T]) add(old, now T) {
	if before, known := m.to[old]; known && before != now {
		m.split[old] = true
	}
	m.to[old] = now
}

// follow returns a counterpart, or else gives the rebinding up.
func (m mapping[T]) follow(r *rebinder, old T) T {
	now, known := m.to[old]
	if !known || m.split[old] {
		r.failed = true
	}
	return now
}

// citation is a row and its clause, as checks and steps give them.
type citation struct {
	place  result.Place
	clause string
}

// rebinder copies a result so that it speaks of another model with the same fingerprint: of its rows and machines,
// and of their positions and clauses. Like the fingerprint, it goes by reflection.
type rebinder struct {
	nodes     map[node]reflect.Value // also the copies made so far
	origins   mapping[model.Origin]
	positions mapping[diag.Pos]
	places    mapping[result.Place]
	citations mapping[citation]
	// words and reference are for the positions that stand within sentences.
	words     mapping[string]
	reference *regexp.Regexp
	failed    bool
}

// rebind returns the result that a search of sys would give, or nil if some part of the old one cannot be followed.
func rebind(old *result.System, was, now *fingerprint, sys *model.System) *result.System {
	r := newRebinder(was, now)
	copied := new(*old)
	r.update(reflect.ValueOf(copied).Elem())
	if r.failed {
		return nil
	}
	copied.Spec = sys.Spec.Name
	for _, p := range sys.Properties {
		copied.Check(p.Name).Meaning = p.Meaning
	}
	return copied
}

func newRebinder(was, now *fingerprint) *rebinder {
	r := &rebinder{
		nodes: make(map[node]reflect.Value, len(was.nodes)), origins: newMapping[model.Origin](), positions: newMapping[diag.Pos](),
		places: newMapping[result.Place](), citations: newMapping[citation](), words: newMapping[string](),
	}
	for i, pointer := range was.nodes {
		r.nodes[nodeOf(pointer)] = now.nodes[i]
	}
	for i, pos := range was.positions {
		r.positions.add(pos, now.positions[i])
	}
	files := map[string]bool{}
	for i, old := range was.origins {
		origin := now.origins[i]
		if old.Pos.File == "" {
			continue
		}
		r.origins.add(old, origin)
		r.places.add(result.PlaceOf(old.Pos), result.PlaceOf(origin.Pos))
		r.citations.add(citation{result.PlaceOf(old.Pos), old.Clause}, citation{result.PlaceOf(origin.Pos), origin.Clause})
		r.words.add(old.Pos.Row(), origin.Pos.Row())
		r.words.add(old.Pos.String(), origin.Pos.String())
		files[diag.Pos{File: old.Pos.File, Sheet: old.Pos.Sheet}.Row()] = true
	}
	names := slices.Sorted(maps.Keys(files))
	for i, name := range names {
		names[i] = regexp.QuoteMeta(name)
	}
	var err error
	r.reference, err = regexp.Compile("(" + strings.Join(names, "|") + `)(:\d+){1,2}`)
	r.failed = err != nil // a file's name need not be UTF-8
	return r
}

// update changes a value in place. What it refers to is copied first, so the old result stays as it is.
func (r *rebinder) update(v reflect.Value) {
	if r.failed || v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(r.sentence(v.String()))
	case reflect.Pointer:
		v.Set(r.pointer(v))
	case reflect.Struct:
		r.fields(v)
	case reflect.Slice, reflect.Array:
		if isPlain(v.Type()) {
			return
		}
		if v.Kind() == reflect.Slice {
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		}
		for i := range v.Len() {
			r.update(v.Index(i))
		}
	case reflect.Map:
		copied := reflect.MakeMap(v.Type())
		for key, value := range v.Seq2() {
			copied.SetMapIndex(r.copyOf(key), r.copyOf(value))
		}
		v.Set(copied)
	default:
		r.failed = !isPlain(v.Type())
	}
}

// isPlain reports whether a type is made of numbers alone, which mean the same for any version of the tables.
func isPlain(t reflect.Type) bool {
	if t.Kind() == reflect.Slice || t.Kind() == reflect.Array {
		return isPlain(t.Elem())
	}
	zero := reflect.Zero(t)
	return t.Kind() == reflect.Bool || zero.CanInt() || zero.CanUint() || zero.CanFloat()
}

func (r *rebinder) copyOf(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	r.update(copied)
	return copied
}

func (r *rebinder) sentence(text string) string {
	if !strings.Contains(text, ":") {
		return text
	}
	return r.reference.ReplaceAllStringFunc(text, func(position string) string { return r.words.follow(r, position) })
}

func (r *rebinder) pointer(v reflect.Value) reflect.Value {
	if now, known := r.nodes[nodeOf(v)]; known && now.CanInterface() {
		return now
	}
	copied := reflect.New(v.Type().Elem())
	r.nodes[nodeOf(v)] = copied
	copied.Elem().Set(v.Elem())
	r.update(copied.Elem())
	return copied
}

func (r *rebinder) fields(v reflect.Value) {
	switch value := v.Addr().Interface().(type) {
	case *model.Origin:
		*value = r.origins.follow(r, *value)
	case *diag.Pos:
		*value = r.positions.follow(r, *value)
	case *result.Place:
		*value = r.places.follow(r, *value)
	case *result.Check:
		cited := r.citations.follow(r, citation{value.Place, value.Clause})
		value.Clause = ""
		value.Meaning = ""
		r.eachField(v)
		value.Clause = cited.clause
	case *result.TraceStep:
		cited := r.citations.follow(r, citation{value.Place, value.Clause})
		value.Clause = ""
		r.eachField(v)
		value.Clause = cited.clause
	default:
		r.eachField(v)
	}
}

func (r *rebinder) eachField(v reflect.Value) {
	for i := range v.NumField() {
		field := v.Field(i)
		if field.CanSet() {
			r.update(field)
		} else if !field.IsZero() && !isPlain(field.Type()) {
			r.failed = true
		}
	}
}
