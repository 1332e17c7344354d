package released

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/cli"
)

const stored = "testdata/stored/"

// command runs sigtab, which must exit with 0, and returns what it printed.
func command(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	require.Zero(t, cli.Main(args, &stdout, &stderr), "%s%s", &stdout, &stderr)
	return stdout.String()
}

func TestTables(t *testing.T) {
	for _, name := range []string{"call.md", "call.xlsx", "call-csv"} {
		t.Run(name, func(t *testing.T) {
			assert.Contains(t, command(t, "check", stored+name), "/Call: 40 states")
			assert.Contains(t, command(t, "replay", stored+name, stored+"test-001.run.json"), "29 steps in Call")
			if name != "call.md" {
				assert.Equal(t, read(t, stored+"call.md"), command(t, "import", stored+name))
			}
		})
	}
}

func TestTrace(t *testing.T) {
	assert.Contains(t, command(t, "conform", stored+"trace.jsonl"), "31 messages judged")
}

func TestJSONKeys(t *testing.T) {
	assert.Subset(t, keys(t, command(t, "check", "--json", stored+"call.md")), keys(t, read(t, stored+"call.check.json")))
}

// keys returns the path and type of each value in a JSON text.
func keys(t *testing.T, text string) []string {
	var paths []string
	var walk func(path string, value any)
	walk = func(path string, value any) {
		paths = append(paths, fmt.Sprintf("%s %T", path, value))
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				walk(path+"."+key, member)
			}
		case []any:
			for _, element := range value {
				walk(path+"[]", element)
			}
		}
	}
	var whole any
	require.NoError(t, json.Unmarshal([]byte(text), &whole))
	walk("", whole)
	return paths
}
