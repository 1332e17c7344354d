// Gen regenerates the Go that the repository keeps: the packages under models and the explorers under checks.
// Run it from the top folder:
//
//	go run ./gen [-check] [SPEC...]
//
// It imports no generated code, so it still builds when that is stale or broken.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/sigtab/sigtab/gen/internal/golang"
	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
)

// target is a folder and what is generated in it.
type target struct {
	spec     string // an embedded spec's name, or a file
	dir      string
	generate func(*model.Spec) (golang.Files, error)
}

// fixtures are machines for the runtime's tests and benchmarks.
var fixtures = []target{
	{"fsm/internal/line/line.md", "fsm/internal/line", golang.Model},
	{"fsm/internal/older/older.md", "fsm/internal/older", golang.Model},
	{"checks/testdata/known-answers/call.md", "internal/testkit/call", golang.Model},
	{"internal/testkit/counters/counters.md", "internal/testkit/counters", golang.Model},
}

func targets() []target {
	var all []target
	for _, name := range source.EmbeddedNames() {
		if slices.Contains(golang.Models, name) {
			all = append(all, target{name, filepath.Join("models", name), golang.Model})
		}
		all = append(all, target{name, filepath.Join("checks", name), golang.Explorers})
	}
	return append(all, fixtures...)
}

func main() {
	checkOnly := flag.Bool("check", false, "write nothing, and fail if any generated file is not up to date")
	flag.Parse()
	changes, err := run(".", flag.Args(), !*checkOnly)
	if err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(2)
	}
	if *checkOnly && len(changes) > 0 {
		for _, change := range changes {
			fmt.Printf("%s: %s\n", change.Path, change.Problem)
		}
		fmt.Println("FAIL: generated code does not match the tables; run go run ./gen")
		os.Exit(1)
	}
}

// run returns how the repository at root differs from what the specs call for, or all specs if none is named.
func run(root string, specs []string, write bool) ([]golang.Change, error) {
	if _, err := os.Stat(filepath.Join(root, "gen", "main.go")); err != nil {
		return nil, errors.New("run it from the repository's top folder")
	}
	chosen := targets()
	for _, name := range specs {
		if !slices.ContainsFunc(chosen, func(t target) bool { return t.spec == name }) {
			return nil, fmt.Errorf("there is no spec %s", name)
		}
	}
	chosen = slices.DeleteFunc(chosen, func(t target) bool { return len(specs) > 0 && !slices.Contains(specs, t.spec) })

	var changes []golang.Change
	packages := make([]golang.Files, len(chosen))
	for i, t := range chosen {
		spec, diagnostics := load(root, t.spec)
		if spec == nil {
			return nil, fmt.Errorf("%s has errors:\n%s", t.spec, diagnostics)
		}
		var err error
		if packages[i], err = t.generate(spec); err != nil {
			return nil, err
		}
		found, err := packages[i].Changes(filepath.Join(root, t.dir))
		if err != nil {
			return nil, err
		}
		changes = append(changes, found...)
	}
	for i := 0; write && i < len(chosen); i++ {
		if err := packages[i].Write(filepath.Join(root, chosen[i].dir)); err != nil {
			return nil, err
		}
	}
	return changes, nil
}

func load(root, spec string) (*model.Spec, diag.List) {
	if filepath.Ext(spec) == "" {
		return source.Embedded(spec)
	}
	return source.FS(os.DirFS(root), spec)
}
