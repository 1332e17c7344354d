package generate_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/gen/generate"
)

func Example() {
	pkg, err := generate.New("call.md", "internal/call")
	if err != nil {
		log.Fatal(err)
	}
	for _, warning := range pkg.Warnings {
		fmt.Fprintln(os.Stderr, warning)
	}
	if err := pkg.Write(); err != nil {
		log.Fatal(err)
	}
}

const lamp = `# Machine Lamp

| State | Rest |
| ----- | ---- |
| Off   | yes  |
| On    | yes  |
`

func tables(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "lamp.md")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestOnlyWriteWrites(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "lamp")
	pkg, err := generate.New(tables(t, lamp), dir)
	require.NoError(t, err)
	require.Len(t, pkg.Warnings, 1)
	require.Contains(t, pkg.Warnings[0], "lamp.md:6:1: warning: ")

	changes, err := pkg.Changes()
	require.NoError(t, err)
	require.Contains(t, changes, generate.Change{Path: filepath.Join(dir, "lamp_sigtab.go"), Problem: "missing"})
	require.NoDirExists(t, dir)

	require.NoError(t, pkg.Write())
	changes, err = pkg.Changes()
	require.NoError(t, err)
	require.Empty(t, changes)
}

func TestWrongTablesAreATableError(t *testing.T) {
	_, err := generate.New(tables(t, lamp+"| On | yes |\n"), t.TempDir())
	var wrong *generate.TableError
	require.ErrorAs(t, err, &wrong)
	require.ErrorContains(t, err, "lamp.md:7:3: ")
}
