// Package specgen makes random well-typed specs over the whole table language, for tests.
// They are tuned to have small state spaces and a mixture of verdicts.
package specgen

import (
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// Spec is the Markdown of a spec, and of the library that it imports, if any.
type Spec struct{ Main, Library string }

func (s Spec) String() string { return strings.TrimSpace(s.Library + "\n" + s.Main) }

// GoString is what rapid prints for a failing case.
func (s Spec) GoString() string { return "\n" + s.String() }

// Write stores the spec in an existing folder and returns the path to load.
func (s Spec) Write(dir string) (string, error) {
	if s.Library != "" {
		if err := os.WriteFile(filepath.Join(dir, "library.md"), []byte(s.Library), 0o600); err != nil {
			return "", err
		}
	}
	path := filepath.Join(dir, "random.md")
	return path, os.WriteFile(path, []byte(s.Main), 0o600)
}

// Specs generates specs. Specs().Example(seed) gives the same one every time.
func Specs() *rapid.Generator[Spec] { return specs(generator{saving: 10}) }

// SavingSpecs is like Specs, with many more rows that save a signal or give it priority.
func SavingSpecs() *rapid.Generator[Spec] { return specs(generator{saving: 36}) }

func specs(settings generator) *rapid.Generator[Spec] {
	return rapid.Custom(func(t *rapid.T) Spec {
		g := &generator{t: t, taken: map[string]bool{}, saving: settings.saving, timed: settings.timed}
		g.awkward, g.rich = g.chance(50), g.chance(70)
		g.risky, g.holes, g.overlaps, g.tight = g.chance(20), g.chance(12), g.chance(12), g.chance(20)

		var spec Spec
		g.declare()
		if g.chance(20) {
			spec.Library = g.out.String()
			g.out.Reset()
			g.table("Import", []string{"./library.md"})
		}
		g.wire()
		for _, m := range g.machines {
			g.writeMachine(m)
		}
		if g.chance(45) {
			g.writeObserver()
		}
		g.writeSystems()
		spec.Main = g.out.String()
		return spec
	})
}

type generator struct {
	t     *rapid.T
	out   strings.Builder
	taken map[string]bool

	saving int // the percentage of rows for signals that save, and of the others that have priority

	timed bool // the system is

	// Faults hide liveness verdicts, so most specs go without each source of them.
	risky    bool // values may not fit
	holes    bool // inputs may find no row
	overlaps bool // guards may overlap
	tight    bool // queues may overflow
	awkward  bool // names are keywords of the tables, of Go and of Promela
	rich     bool // there are records, optionals, arrays and opaque values

	types     []*typ // those that a variable or field may have
	opaque    *typ
	signals   []*typ
	constants []place
	second    string // the constant that is 1s, if there is one
	machines  []*machine
	instances []*instance
	links     [][2]end
}

// below draws evenly from 0..n-1; rapid's own numbers crowd towards the ends of a range. It still shrinks to 0.
func (g *generator) below(n int) int {
	width, drawn := bits.Len(uint(n-1))+2, 0
	for range width {
		if drawn *= 2; rapid.Bool().Draw(g.t, "bit") {
			drawn++
		}
	}
	return drawn * n >> width
}

func (g *generator) between(lo, hi int) int { return lo + g.below(hi-lo+1) }

func (g *generator) chance(percent int) bool { return 4*g.below(25) >= 100-percent }

func pick[T any](g *generator, from []T) T { return from[g.below(len(from))] }

// some returns between one and most of the items, each at most once.
func some[T any](g *generator, from []T, most int) []T {
	var chosen []T
	left := slices.Clone(from)
	for range g.between(1, min(most, len(from))) {
		i := g.below(len(left))
		chosen, left = append(chosen, left[i]), slices.Delete(left, i, i+1)
	}
	return chosen
}

func each[T any](items []T, text func(T) string) []string {
	var texts []string
	for _, item := range items {
		texts = append(texts, text(item))
	}
	return texts
}

func list(items []string) string { return strings.Join(items, ", ") }

// table writes a table, unless it has no rows. The cells of a row are already joined by bars.
func (g *generator) table(header string, rows []string) {
	if len(rows) == 0 {
		return
	}
	g.out.WriteString("| " + header + " |\n|" + strings.Repeat(" --- |", strings.Count(header, "|")+1) + "\n")
	for _, row := range rows {
		g.out.WriteString("| " + row + " |\n")
	}
	g.out.WriteString("\n")
}

func cells(texts ...string) string { return strings.Join(texts, " | ") }
