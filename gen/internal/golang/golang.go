// Package golang writes a spec as a Go package, with the tests that explore it. docs/generated-code.md describes both.
//
// The output depends on the tables alone. Line numbers stand in one place for each machine (see writeSources), and no
// name or comment elsewhere may hold one, so that moving a table changes next to nothing.
package golang

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

const module = "github.com/sigtab/sigtab"

// Models names the shipped specs that have a package under models.
var Models = []string{"dss1", "gvns", "ieps", "isn", "isup", "mcid", "node", "threeparty"}

func hasModel(spec *model.Spec) bool { return spec.Shipped && slices.Contains(Models, spec.Name) }

// Files holds the contents of a package's files by name.
type Files map[string][]byte

// Package returns the package of that name for the spec, explorers included.
func Package(spec *model.Spec, name string) (Files, error) {
	p := plan(spec, name, hasOtherModel(spec))
	p.writeProduct()
	p.writeExplorers(instantiatedProducts(spec))
	return p.finish()
}

// Whole is like Package, but generates environments and observers too, and its explorers run them.
// It is for testing the generator, which thus meets many more rows than products alone would give it.
func Whole(spec *model.Spec, name string) (Files, error) {
	machines := instantiated(spec)
	p := plan(spec, name, hasOtherModel(spec))
	p.writeProduct()
	p.writeEnvironment(machines)
	p.writeExplorers(machines)
	return p.finish()
}

// Model returns the package that a shipped spec has under models. It has no tests.
func Model(spec *model.Spec) (Files, error) {
	p := plan(spec, spec.Name, hasOtherModel(spec))
	p.writeProduct()
	return p.finish()
}

// Explorers returns the tests that explore a shipped spec, which use the packages under models.
func Explorers(spec *model.Spec) (Files, error) {
	p := plan(spec, spec.Name, hasModel)
	p.writeExplorers(instantiatedProducts(spec))
	return p.finish()
}

func hasOtherModel(root *model.Spec) func(*model.Spec) bool {
	return func(spec *model.Spec) bool { return spec != root && hasModel(spec) }
}

// goPackage is a Go package being written: what it declares, and what it calls the things that it uses.
type goPackage struct {
	spec  *model.Spec
	name  string
	scope scope

	// The public declarations are named before any other, so that tests never change a product's API.
	public    declarations
	types     map[*model.Type]*typeNames
	constants map[*model.Constant]symbol
	machines  map[*model.Machine]*machine

	files []*file
	// helpers tells, for each helper used so far, whether a file has it yet.
	helpers  map[string]bool
	analysis analysis
}

// symbol is a package-level name.
type symbol struct {
	path string // "" in the package being written
	name string
}

func (f *file) refer(s symbol) string {
	if s.path == "" {
		return s.name
	}
	return f.qualified(s.path, s.name)
}

// plan names the package's public declarations, and those that it takes from the specs that are elsewhere.
func plan(spec *model.Spec, name string, elsewhere func(*model.Spec) bool) *goPackage {
	p := &goPackage{
		spec: spec, name: name, scope: newScope(lowerCaseNames()...),
		types: map[*model.Type]*typeNames{}, constants: map[*model.Constant]symbol{}, machines: map[*model.Machine]*machine{},
		helpers: map[string]bool{}, analysis: newAnalysis(),
	}
	var here []*model.Spec
	for _, s := range spec.Closure() {
		if elsewhere(s) {
			p.borrow(plan(s, s.Name, hasOtherModel(s)))
		} else {
			here = append(here, s)
		}
	}
	p.public = p.declare(publicPart(here))
	return p
}

// borrow takes over the names that a package under models exports.
func (p *goPackage) borrow(other *goPackage) {
	path := module + "/models/" + other.name
	for _, t := range other.public.types {
		if p.types[t] == nil {
			p.types[t] = other.types[t]
			p.types[t].path = path
		}
	}
	for _, c := range other.public.constants {
		p.constants[c] = symbol{path, other.constants[c].name}
	}
	for _, m := range other.public.machines {
		p.machines[m] = other.machines[m]
		p.machines[m].path = path
	}
}

// declare names those of the declarations that have no name yet, and returns them.
// What the tables name comes first, so that it is the derived name that gives way in a clash.
func (p *goPackage) declare(d declarations) declarations {
	d.types = slices.DeleteFunc(d.types, func(t *model.Type) bool { return p.types[t] != nil })
	d.machines = slices.DeleteFunc(d.machines, func(m *model.Machine) bool { return p.machines[m] != nil })
	for _, m := range d.machines {
		p.machines[m] = &machine{Machine: m, symbol: symbol{name: p.scope.claim(exported(m.Name))}}
	}
	for _, t := range d.types {
		p.types[t] = &typeNames{symbol: symbol{name: p.scope.claim(exported(t.Name))}}
	}
	for _, c := range d.constants {
		p.constants[c] = symbol{name: p.scope.claim(exported(c.Name))}
	}
	for _, t := range d.types {
		p.nameParts(t)
	}
	for _, m := range d.machines {
		p.nameMachine(p.machines[m])
	}
	return d
}

func (p *goPackage) newFile(name string) *file {
	f := &file{pkg: p, name: name, imports: map[string]bool{}}
	p.files = append(p.files, f)
	return f
}

func (p *goPackage) writeProduct() {
	f := p.newFile("types" + sourceSuffix)
	f.doc = "Package " + p.name + " is generated from the tables of " + p.spec.Name
	if title := p.spec.Title; title != "" && !strings.HasPrefix(strings.ToLower(title), "machine ") && len(p.spec.Sources) == 1 {
		f.doc += ": " + title
	}
	f.doc = sentence(f.doc)
	for _, t := range p.public.types {
		f.declareType(t)
		f.declareConstructor(t)
	}
	for _, c := range p.public.constants {
		f.declareConstant(c)
	}
	fileNames := newScope("types", "helpers")
	for _, m := range p.public.machines {
		base := cmp.Or(lowerASCII(m.Name), "machine")
		p.newFile(fileNames.claim(base[:min(len(base), maxFileName)])+sourceSuffix).declareMachine(m, true)
	}
	if helpers := p.newHelpers(); len(helpers) > 0 {
		p.newFile("helpers" + sourceSuffix).declareHelpers(helpers)
	}
}

func (p *goPackage) finish() (Files, error) {
	for _, spec := range p.spec.Closure() {
		for _, m := range spec.Machines {
			if max(len(m.States), len(m.Ports), len(m.Timers), len(m.Inputs)) >= math.MaxUint16 {
				return nil, fmt.Errorf("%s: %s has too many states or inputs for generated Go: the limit is %d", m.Pos, m.Name, math.MaxUint16-1)
			}
		}
	}
	files := Files{}
	for _, f := range p.files {
		var err error
		if files[f.name], err = f.format(); err != nil {
			return nil, err
		}
	}
	return files, nil
}
