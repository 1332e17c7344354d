package main

import (
	"fmt"
	"go/types"
	"strings"
)

// lister writes the lines of one package, each of the form "NAME: PROMISE".
type lister struct {
	module string
	lines  []string
	hidden map[*types.TypeName]bool // types that a program can reach but not name, once they are listed
}

func describe(module string, pkg *types.Package) []string {
	l := lister{module: module, hidden: map[*types.TypeName]bool{}}
	l.add(l.qualifier(pkg), "package "+pkg.Name())
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			l.object(object)
		}
	}
	return l.lines
}

func (l *lister) add(name, promise string) { l.lines = append(l.lines, name+": "+promise) }

func (l *lister) qualifier(pkg *types.Package) string {
	return strings.TrimPrefix(pkg.Path(), l.module+"/")
}

func (l *lister) name(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return l.qualifier(object.Pkg()) + "." + object.Name()
}

func (l *lister) object(object types.Object) {
	name := l.name(object)
	switch object := object.(type) {
	case *types.Const:
		l.add(name, "const "+l.text(object.Type())+" = "+object.Val().ExactString())
	case *types.Var:
		l.add(name, "var "+l.text(object.Type()))
	case *types.Func:
		l.add(name, l.text(object.Type()))
	case *types.TypeName:
		if alias, ok := object.Type().(*types.Alias); ok {
			l.add(name, "type"+l.typeParams(alias.TypeParams())+" = "+l.text(alias))
		} else {
			l.named(name, object.Type().(*types.Named))
		}
	}
}

func (l *lister) named(name string, t *types.Named) {
	head := "type" + l.typeParams(t.TypeParams()) + " "
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		l.add(name, head+"struct")
		l.fields(name, underlying, map[*types.Struct]bool{})
	case *types.Interface:
		l.add(name, head+l.methodNames(underlying))
	default:
		l.add(name, head+l.text(underlying))
	}
	if types.Comparable(t) {
		l.add(name, "comparable")
	}
	onValue := types.NewMethodSet(t)
	for _, set := range []*types.MethodSet{onValue, types.NewMethodSet(types.NewPointer(t))} {
		for method := range set.Methods() {
			if !method.Obj().Exported() {
				continue
			}
			l.add(name+"."+method.Obj().Name(), "method "+l.text(method.Type()))
			if set == onValue {
				l.add(name+"."+method.Obj().Name(), "needs no pointer")
			}
		}
	}
}

// fields lists a struct's exported fields, and those that it gets by embedding.
func (l *lister) fields(name string, s *types.Struct, seen map[*types.Struct]bool) {
	seen[s] = true
	for i := range s.NumFields() {
		field := s.Field(i)
		if field.Exported() {
			l.add(name+"."+field.Name(), "field "+l.text(field.Type()))
			if s.Tag(i) != "" {
				l.add(name+"."+field.Name(), "tag "+s.Tag(i))
			}
		}
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if embedded, ok := inner.(*types.Struct); ok && field.Embedded() && !seen[embedded] {
			l.fields(name, embedded, seen)
		}
	}
}

// methodNames puts all of an interface's methods on one line, since adding one breaks the types that implement it.
// An interface with an unexported method has no such types outside its package, and may grow.
func (l *lister) methodNames(t *types.Interface) string {
	var parts []string
	for method := range t.Methods() {
		if !method.Exported() {
			return "sealed interface"
		}
		parts = append(parts, method.Name())
	}
	if !t.IsMethodSet() {
		for embedded := range t.EmbeddedTypes() {
			parts = append(parts, l.text(embedded))
		}
	}
	return "interface{" + strings.Join(parts, "; ") + "}"
}

// text writes a type without the names of parameters and aliases, on which no program depends.
func (l *lister) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return "*" + l.text(t.Elem())
	case *types.Slice:
		return "[]" + l.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.text(t.Elem()))
	case *types.Map:
		return "map[" + l.text(t.Key()) + "]" + l.text(t.Elem())
	case *types.Signature:
		return l.signature(t)
	case *types.Named:
		return l.reference(t)
	default:
		return types.TypeString(t, l.qualifier)
	}
}

func (l *lister) reference(t *types.Named) string {
	object := t.Obj()
	ours := object.Pkg() != nil && strings.HasPrefix(object.Pkg().Path()+"/", l.module+"/")
	if ours && (!object.Exported() || isInternal(object.Pkg().Path())) && !l.hidden[object] {
		l.hidden[object] = true
		l.object(object)
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, l.text(argument))
	}
	return l.name(object) + bracketed(arguments)
}

func (l *lister) signature(s *types.Signature) string {
	params := l.tuple(s.Params())
	if s.Variadic() {
		last := len(params) - 1
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := "func" + l.typeParams(s.TypeParams()) + "(" + strings.Join(params, ", ") + ")"
	if s.Results().Len() > 0 {
		text += " (" + strings.Join(l.tuple(s.Results()), ", ") + ")"
	}
	return text
}

func (l *lister) tuple(t *types.Tuple) []string {
	var texts []string
	for variable := range t.Variables() {
		texts = append(texts, l.text(variable.Type()))
	}
	return texts
}

func (l *lister) typeParams(list *types.TypeParamList) string {
	var texts []string
	for param := range list.TypeParams() {
		texts = append(texts, param.Obj().Name()+" "+l.text(param.Constraint()))
	}
	return bracketed(texts)
}

func bracketed(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
