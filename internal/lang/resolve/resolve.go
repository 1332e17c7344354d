package resolve

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Unit is a resolved spec, with what its importers need to know of it.
type Unit struct {
	Spec    *model.Spec
	own     *globals
	closure []*Unit // all that it imports, and itself
}

// resolver holds the state of one call of Resolve.
type resolver struct {
	spec  *model.Spec
	diags diag.List

	all      *globals                               // the names in scope: the spec's own and the imported ones
	own      *globals                               // the names that the spec itself declares
	imported []*Unit                                // direct and indirect imports, each after its own
	values   map[string][]*model.Expr               // the first two enumerations' values of that name, which is enough to be ambiguous
	valuesOf map[*model.Type]map[string]*model.Expr // every enumeration's values, by name
	used     map[diag.Pos]bool                      // by the row of a declaration: see lineOf

	// What the limits are checked against.
	depth        int              // of declarations being resolved for one another
	routineSizes map[diag.Pos]int // the expanded size of each condition and procedure, by its row
	specSize     int              // the expanded size of all that has been built

	// What earlier errors have hidden, so that it is not reported again.
	suppressed      map[string]bool      // words of rows that could not be read
	importFailed    bool                 // any unknown name may be one of that import's
	incompletePorts map[*model.Port]bool // their lists of signals are incomplete
}

// Resolve fills in spec from its documents. The unit is nil if there are errors.
func Resolve(spec *model.Spec, docs []*table.Document, importer Importer) (*Unit, diag.List) {
	r := &resolver{
		spec:            spec,
		all:             newGlobals(),
		own:             newGlobals(),
		values:          map[string][]*model.Expr{},
		valuesOf:        map[*model.Type]map[string]*model.Expr{},
		used:            map[diag.Pos]bool{},
		routineSizes:    map[diag.Pos]int{},
		suppressed:      map[string]bool{},
		incompletePorts: map[*model.Port]bool{},
	}
	top, sections := r.gather(docs)
	unit := &Unit{Spec: spec, own: r.own}
	unit.closure = append(r.imports(top[table.Imports], importer), unit)
	r.declareGlobals(top)
	r.declareSections(sections)
	for _, s := range sections {
		if s.kind == table.InMachine {
			r.machine(s)
		}
	}
	for _, s := range sections {
		if s.kind == table.InObserver {
			r.machine(s)
		}
	}
	for _, s := range sections {
		if s.kind == table.InSystem {
			r.system(s)
		}
	}
	readerFailed := slices.ContainsFunc(docs, func(d *table.Document) bool { return d.Unread != nil })
	if r.diags.HasErrors() || r.importFailed || readerFailed {
		return nil, r.diags
	}
	for _, sys := range spec.Systems {
		r.checkTokens(sys)
	}
	if r.diags.HasErrors() {
		return nil, r.diags
	}
	r.warn(docs)
	return unit, r.diags
}
