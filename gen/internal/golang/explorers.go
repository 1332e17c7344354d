package golang

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
)

// instantiated returns the declared machines and observers that the spec's systems have instances of.
func instantiated(spec *model.Spec) []*model.Machine {
	var machines []*model.Machine
	for _, sys := range spec.Systems {
		for _, inst := range sys.Instances {
			if !inst.Implicit && !slices.Contains(machines, inst.Machine) {
				machines = append(machines, inst.Machine)
			}
		}
	}
	return machines
}

// instantiatedProducts returns the machines whose generated code the explorers run.
func instantiatedProducts(spec *model.Spec) []*model.Machine {
	return slices.DeleteFunc(instantiated(spec), func(m *model.Machine) bool { return m.Role != model.Product })
}

// writeExplorers writes two tests for each system. They run the machines' generated code, and interpret all others.
func (p *goPackage) writeExplorers(machines []*model.Machine) {
	if len(p.spec.Systems) == 0 {
		return
	}
	f := p.newFile("explore" + testSuffix)
	for _, sys := range p.spec.Systems {
		for _, verb := range []string{"Explore", "Walk"} {
			f.line("func ", p.scope.claim("Test"+verb+camel(sys.Name)), "(t *", f.qualified("testing", "T"), ") {")
			f.line("tables.", verb, "(t, ", strconv.Quote(sys.Name), ")\n}\n")
		}
	}
	f.declareTables(machines)
}

// writeEnvironment writes, as a test file, those of the machines that are not products, and the types that only they need.
func (p *goPackage) writeEnvironment(machines []*model.Machine) {
	own := p.declare(declarations{types: usesOf(machines).usedTypes([]*model.Spec{p.spec}), machines: slices.Clone(machines)})
	if len(own.machines) == 0 {
		return
	}
	f := p.newFile("environment" + testSuffix)
	for _, t := range own.types {
		f.declareType(t)
	}
	for _, m := range own.machines {
		f.declareMachine(m, false)
	}
	f.declareHelpers(p.newHelpers())
}

func (f *file) declareTables(machines []*model.Machine) {
	const checks = module + "/checks"
	files, root := source.Bundle(f.pkg.spec)
	f.line("var tables = ", f.qualified(checks, "Spec"), "{\nPath: ", strconv.Quote(root), ",")
	f.line("Machines: []", f.qualified(checks, "Machine"), "{")
	for _, m := range machines {
		f.line(f.qualified(checks, "Generated"), "[", f.refer(f.pkg.machines[m].symbol), "](),")
	}
	f.line("},")
	if len(files) > 0 {
		// Each line is quoted, so that no tool can take one for a directive.
		f.line("Files: map[string][]string{")
		for _, path := range slices.Sorted(maps.Keys(files)) {
			f.line(strconv.Quote(path), ": {")
			for line := range strings.SplitSeq(files[path], "\n") {
				f.line(strconv.Quote(line), ",")
			}
			f.line("},")
		}
		f.line("},")
	}
	f.line("}\n")
}
