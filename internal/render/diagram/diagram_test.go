package diagram

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"image"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/render/svg"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

var update = flag.Bool("update", false, "rewrite the expected files")

func load(t *testing.T, path string) *model.Spec {
	spec, diagnostics := source.Load(source.Disk, path, nil)
	require.NotNil(t, spec, diagnostics.String())
	return spec
}

// manySpecs gives the shipped specs and some random ones.
func manySpecs(t *testing.T) []*model.Spec {
	specs := []*model.Spec{load(t, "testdata/hold.md")}
	for _, name := range source.EmbeddedNames() {
		specs = append(specs, load(t, name))
	}
	for seed := range 20 {
		path, err := specgen.Specs().Example(seed).Write(t.TempDir())
		require.NoError(t, err)
		specs = append(specs, load(t, path))
	}
	return specs
}

func rowLink(row *model.Row) string { return fmt.Sprint("#", row.Index) }

func TestExpectedFiles(t *testing.T) {
	spec := load(t, "testdata/hold.md")
	var sdl strings.Builder
	for _, sheet := range Process(spec.Machines[0], rowLink) {
		for _, strip := range sheet.Strips {
			fmt.Fprintf(&sdl, "%s\n  %s\n", sheet.Title, strings.Join(read(t, strip).texts, " | "))
		}
	}
	for file, got := range map[string][]byte{"hold.dot": DOT(Machines(spec)), "hold.mmd": Mermaid(Machines(spec)), "hold.sdl.txt": []byte(sdl.String())} {
		if *update {
			require.NoError(t, os.WriteFile("testdata/"+file, got, 0o600))
		}
		want, err := os.ReadFile("testdata/" + file)
		require.NoError(t, err)
		assert.Equal(t, string(want), string(got))
	}
}

func TestGraphvizReadsEveryStateAndArrow(t *testing.T) {
	dot := testenv.Tool(t, "dot")
	for _, spec := range manySpecs(t) {
		cmd := exec.Command(dot, "-Tdot_json")
		var problems bytes.Buffer
		cmd.Stdin, cmd.Stderr = bytes.NewReader(DOT(Machines(spec))), &problems
		out, err := cmd.Output()
		require.NoError(t, err, problems.String())
		assert.Empty(t, problems.String())
		var graph struct{ Objects, Edges []struct{} }
		require.NoError(t, json.Unmarshal(out, &graph))
		objects, edges := 0, 0
		for _, m := range Machines(spec) {
			objects, edges = objects+2+len(m.States), edges+1+len(transitions(m)) // with the cluster, and the start
		}
		assert.Equal(t, [2]int{objects, edges}, [2]int{len(graph.Objects), len(graph.Edges)}, spec.Name)
	}
}

// content is what a picture holds.
type content struct {
	texts, links []string
	boxes        []image.Rectangle
}

func read(t *testing.T, p svg.Picture) (c content) {
	decoder := xml.NewDecoder(strings.NewReader(p.Inline()))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return c
		}
		require.NoError(t, err)
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		var e struct {
			Text   string `xml:",chardata"`
			Class  string `xml:"class,attr"`
			X      int    `xml:"x,attr"`
			Y      int    `xml:"y,attr"`
			Width  int    `xml:"width,attr"`
			Height int    `xml:"height,attr"`
		}
		switch start.Name.Local {
		case "a":
			c.links = append(c.links, start.Attr[len(start.Attr)-1].Value)
		case "text", "rect":
			require.NoError(t, decoder.DecodeElement(&e, &start))
		}
		if e.Text != "" {
			c.texts = append(c.texts, e.Text)
		} else if strings.HasPrefix(e.Class, "shape") {
			c.boxes = append(c.boxes, image.Rect(e.X, e.Y, e.X+e.Width, e.Y+e.Height))
		}
	}
}

func TestStateDiagramKeepsBoxesApart(t *testing.T) {
	for _, spec := range manySpecs(t) {
		for _, m := range spec.Machines {
			picture, ok := States(m, rowLink)
			require.True(t, ok, m.Name)
			again, _ := States(m, rowLink)
			assert.Equal(t, picture, again, "the same every time")
			c := read(t, picture)
			for _, s := range m.States {
				assert.Contains(t, c.texts, s.Name)
			}
			for i, box := range c.boxes {
				assert.True(t, box.In(image.Rect(0, 0, picture.Width, picture.Height)), m.Name)
				assert.False(t, slices.ContainsFunc(c.boxes[:i], box.Overlaps), m.Name)
			}
		}
	}
}

func TestThinningLosesNoTransitionAndAddsNone(t *testing.T) {
	thinned := 0
	for _, spec := range manySpecs(t) {
		for _, m := range spec.Machines {
			ways := func(transitions []transition) map[string]bool {
				all := map[string]bool{}
				for _, tr := range transitions {
					for _, c := range tr.causes {
						all[fmt.Sprint(tr.from, " ", c.input, " ", tr.to)] = true
					}
				}
				return all
			}
			moves, _ := splitStays(m, transitions(m))
			shown, common := splitCommon(m, moves)
			for to, groups := range common {
				for _, g := range groups {
					for _, from := range g.from {
						shown, thinned = append(shown, transition{from, to, g.causes}), thinned+1
					}
				}
			}
			assert.Equal(t, ways(moves), ways(shown), m.Name)
		}
	}
	assert.Positive(t, thinned)
}

func TestProcessDiagramShowsEveryRowThatCanApply(t *testing.T) {
	for _, spec := range manySpecs(t) {
		for _, m := range spec.Machines {
			var links []string
			for _, sheet := range Process(m, rowLink) {
				for _, strip := range sheet.Strips {
					links = append(links, read(t, strip).links...)
				}
			}
			dispatch := model.NewDispatch(m)
			for s := range m.States {
				rows := slices.Clone(dispatch.Spontaneous(s))
				for _, in := range m.Inputs {
					rows = append(rows, dispatch.Candidates(s, in)...)
				}
				for _, row := range rows {
					require.True(t, slices.Contains(links, rowLink(row)), row.Pos.Row())
				}
			}
		}
	}
}

func TestHugeMachineIsNotDrawn(t *testing.T) {
	_, ok := States(&model.Machine{States: make([]*model.State, maxStates+1)}, rowLink)
	assert.False(t, ok)
}
