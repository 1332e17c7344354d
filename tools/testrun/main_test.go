package main

import (
	"os"
	"strings"
	"testing"
)

func TestStatusAndSummary(t *testing.T) {
	const passes = "func TestA(t *testing.T) {}\n"
	for name, c := range map[string]struct {
		code, shows string
		ok          bool
	}{
		"skip":    {passes + `func TestB(t *testing.T) { t.Log("first"); t.Skip("no spin") }`, "Skipped: no spin\n    m TestB\n\n1 passed, 1 skipped, 0 failed\n", true},
		"failure": {passes + `func TestB(t *testing.T) { t.Error("wrong count") }`, "wrong count", false},
		"crash":   {passes + `func TestB(t *testing.T) { go panic("lost"); select {} }`, "panic: lost", false},
		"build":   {passes + `var _ = absent`, "undefined: absent", false},
		"nothing": {`var _ testing.T`, "0 passed", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for file, text := range map[string]string{"go.mod": "module m\n", "m_test.go": "package m\nimport \"testing\"\n" + c.code} {
				if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			var out strings.Builder
			err := run([]string{"-vet=off", "."}, &out)
			if (err == nil) != c.ok || !strings.Contains(out.String(), c.shows) {
				t.Errorf("ended with %v, and printed:\n%s", err, &out)
			}
		})
	}
}
