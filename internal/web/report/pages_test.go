package report

import (
	"encoding/base64"
	"encoding/xml"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"github.com/sigtab/sigtab/internal/lang/load"
)

func pageWithID(t *testing.T, root *html.Node, id string) *html.Node {
	for n := range root.Descendants() {
		if attribute(n, "id") == id {
			return n
		}
	}
	require.Fail(t, "there is no page "+id)
	return nil
}

const deep = `# Lamps

Why there are lamps: see [this](https://example.com) and ![that](a.png) <script>alert(1)</script>.

| Signal |
| - |
| A |
| B |

## Machine M

| Port | Receives | Sends |
| - | - | - |
| p | | A, B |

| State | Rest |
| - | - |
| S | yes |

These *call* each other.

| Procedure | Actions |
| - | - |
| inner | if false then send p.B end |
| outer | call inner; send p.A; call inner |

| State | Input | Actions |
| - | - | - |
| S | none Go | call outer |

## System One

One lamp alone.

| Instance | Machine |
| - | - |
| m | M |

| Property | Claim | Meaning |
| - | - | - |
| Stays | always m in S | The lamp never moves. |
`

func TestProseStandsWithItsTablesAndStaysText(t *testing.T) {
	spec, warnings := load.FS(fstest.MapFS{"d.md": {Data: []byte(deep)}}, "d.md")
	root := render(t, 0, warnings, spec)
	requireSelfContained(t, root)

	machine := pageWithID(t, root, "d-M")
	assert.Subset(t, texts(machine, "p"), []string{"Why there are lamps: see this and that <script>alert(1)</script>.", "These call each other."})
	assert.Regexp(t, `These call each other. Procedure Actions Can send inner`, texts(machine, "div")[1])
	assert.Subset(t, texts(machine, "tr"), []string{"outer call inner; send p.A; call inner p.B p.A", "29 S none Go call outer p.B p.A yes"})

	system := pageWithID(t, root, "d.One")
	assert.Contains(t, texts(system, "p"), "One lamp alone.")
	assert.Contains(t, strings.Join(texts(system, "td"), "\n"), "The lamp never moves. always m in S")
	assert.Equal(t, []string{"m M p"}, texts(system, "svg"))
}

func TestMatricesAndWordFilesKeepTheirAnchors(t *testing.T) {
	spec, warnings := load.Path("../../../examples/ppp/ppp.md")
	root := render(t, 0, warnings, spec)
	requireSelfContained(t, root)
	rows := strings.Join(texts(root, "tr"), "\n")
	assert.Contains(t, rows, "TO- tlf/3p tlf/3p tlf/3p -")
	assert.Contains(t, rows, "AckRcvd Restart left = 0 call tlf Stopped layers.LayerFinished never")

	spec, warnings = load.Path("../../lang/sheet/testdata/saved-by-libreoffice.docx")
	requireSelfContained(t, render(t, 0, warnings, spec))
}

func TestChartsCanBeSaved(t *testing.T) {
	files := map[string]string{}
	for n := range line(t, 0).Descendants() {
		if name := attribute(n, "download"); name != "" {
			_, encoded, _ := strings.Cut(attribute(n, "href"), ",")
			data, err := base64.StdEncoding.DecodeString(encoded)
			require.NoError(t, err)
			files[name] = string(data)
		}
	}
	assert.NoError(t, xml.Unmarshal([]byte(files["unexpected.svg"]), new(struct{})))
	assert.Contains(t, files["unexpected.svg"], "<style>")
	assert.NotContains(t, files["unexpected.svg"], "line.md")
	assert.Contains(t, files["unexpected.puml"], "p1 -> p0 : CONNECT")
	assert.Contains(t, files["unexpected.msc"], "user: timeout T303;")
}
