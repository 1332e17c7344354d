package main

import (
	"os"
	"strings"
	"testing"
)

const source = `package p
type Config struct{ Size int; base }
type base struct{ Name string }
func (Config) Valid() bool { return true }
func (*Config) Reset() {}
func Start(config Config, more ...int) {}
const Idle = 1
type Machine[M any] interface{ Step(M) }
type Host[M Machine[M]] struct{}
func Open() *handle { return nil }
type handle struct{}
func (handle) Close() {}
func main() {}
`

func listOf(t *testing.T, text string) ([]string, error) {
	if err := os.WriteFile("p.go", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return list()
}

func TestOnlyBreaksFail(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("go.mod", []byte("module m\ngo 1.26\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	released, err := listOf(t, source)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ from, to, complaint string }{
		{"Size int", "Size, Added int", ""},
		{"config Config", "c Config", ""},
		{"(*Config) Reset", "(Config) Reset", ""},
		{"func Start", "func start", "- m.Start: func(m.Config, ...int)"},
		{"...int", "[]int", "+ m.Start: func(m.Config, []int)"},
		{"Size int", "Size uint", "- m.Config.Size: field int\n+ m.Config.Size: field uint"},
		{"Name string", "name string", "- m.Config.Name"},
		{"Size int", "Size int; added []int", "- m.Config: comparable"},
		{"(Config) Valid", "(*Config) Valid", "- m.Config.Valid: needs no pointer"},
		{"Idle = 1", "Idle = 2", "- m.Idle"},
		{"Step(M)", "Step(M); Stop()", "- m.Machine: type"},
		{"[M Machine[M]]", "[M comparable]", "- m.Host: type"},
		{"Close()", "Shut()", "- m.handle.Close"},
		{"package p", "package main", "no public package"},
		{"Size int", "Size absent", "does not compile"},
	} {
		current, err := listOf(t, strings.Replace(source, c.from, c.to, 1))
		if err == nil {
			err = compare(released, current)
		}
		if (err == nil) != (c.complaint == "") || err != nil && !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("%q for %q: got %v, want %q", c.to, c.from, err, c.complaint)
		}
	}
}
