package report

import (
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

func render(t *testing.T, maxStates uint64, warnings diag.List, specs ...*model.Spec) *html.Node {
	require.NotContains(t, specs, (*model.Spec)(nil), warnings.String())
	r, err := Check(t.Context(), specs, warnings, explore.Options{Workers: 1, MaxStates: maxStates})
	require.NoError(t, err)
	body, err := r.Body()
	require.NoError(t, err)
	root, err := html.Parse(strings.NewReader(string(page.HTML(r.Title, body))))
	require.NoError(t, err)
	return root
}

// line renders the spec of the saved-run tests, with each old text replaced by the new one that follows it.
func line(t *testing.T, maxStates uint64, edits ...string) *html.Node {
	data, err := os.ReadFile("../../run/scenario/testdata/line.md")
	require.NoError(t, err)
	for i := 0; i < len(edits); i += 2 {
		require.Contains(t, string(data), edits[i])
	}
	spec, warnings := load.FS(fstest.MapFS{"line.md": {Data: []byte(strings.NewReplacer(edits...).Replace(string(data)))}}, "line.md")
	return render(t, maxStates, warnings, spec)
}

func attribute(n *html.Node, key string) string {
	if i := slices.IndexFunc(n.Attr, func(a html.Attribute) bool { return a.Key == key }); i >= 0 {
		return n.Attr[i].Val
	}
	return ""
}

// texts gives the words of each element with that tag.
func texts(root *html.Node, tag string) (all []string) {
	for n := range root.Descendants() {
		if n.Type != html.ElementNode || n.Data != tag {
			continue
		}
		var words []string
		for d := range n.Descendants() {
			if d.Type == html.TextNode {
				words = append(words, strings.Fields(d.Data)...)
			}
		}
		all = append(all, strings.Join(words, " "))
	}
	return all
}

// requireSelfContained fails if the page loads anything, runs any script but its own, or has a link that leads nowhere.
func requireSelfContained(t *testing.T, root *html.Node) {
	ids := map[string]bool{}
	for n := range root.Descendants() {
		if id := attribute(n, "id"); id != "" {
			require.False(t, ids[id], "two elements have the id %s", id)
			ids[id] = true
		}
	}
	for n := range root.Descendants() {
		if n.Type != html.ElementNode {
			continue
		}
		require.False(t, n.Data == "script" && n.FirstChild.Data != script || attribute(n, "src") != "", n.Data)
		if href := attribute(n, "href"); href != "" && href != "data:," && attribute(n, "download") == "" {
			target, err := url.PathUnescape(href)
			require.NoError(t, err)
			require.True(t, target[0] == '#' && ids[target[1:]], "the link %s leads nowhere", href)
		}
	}
	require.NotContains(t, strings.Join(texts(root, "style"), ""), "url(")
}

func TestShippedSpecsTogetherAndAlone(t *testing.T) {
	var specs []*model.Spec
	for _, name := range load.EmbeddedNames() {
		spec, warnings := load.Embedded(name)
		requireSelfContained(t, render(t, 300, warnings, spec))
		specs = append(specs, spec)
	}
	requireSelfContained(t, render(t, 300, nil, specs...))
}

func TestRandomSpecs(t *testing.T) {
	for seed := range 30 {
		path, err := specgen.Specs().Example(seed).Write(t.TempDir())
		require.NoError(t, err)
		spec, warnings := load.Path(path)
		requireSelfContained(t, render(t, 2000, warnings, spec))
	}
}

func TestSpecsOfOneNameAreKeptApart(t *testing.T) {
	data, err := os.ReadFile("../../run/scenario/testdata/line.md")
	require.NoError(t, err)
	files := fstest.MapFS{"old/line.md": {Data: data}, "new/line.md": {Data: data}}
	old, _ := load.FS(files, "old/line.md")
	now, _ := load.FS(files, "new/line.md")
	requireSelfContained(t, render(t, 0, nil, old, now))
}

func TestFailureIsShownFromTheHeadingToTheHole(t *testing.T) {
	root := line(t, 0)
	assert.Equal(t, []string{"A set-up over a line that loses signals fail"}, texts(root, "h1"))
	assert.Contains(t, texts(root, "summary"), "unexpected : counterexample, 4 steps")
	assert.Subset(t, texts(root, "tr"), []string{"Null Calling Active", "line.CONNECT ! Active –", "T303 Null •", "User product 3 5 5"})
	assert.NotContains(t, strings.Join(texts(root, "p"), "\n"), "The search reached no hole")
}

const (
	lastRow  = "| Active  | line.CONNECT |"
	mendedTo = "| Null, Active | line.CONNECT |"
)

func TestPassSaysWhatWasProved(t *testing.T) {
	root := line(t, 0, lastRow, mendedTo, "| stop T303", "| stop T303; digit := 0")
	assert.Equal(t, []string{"A set-up over a line that loses signals pass"}, texts(root, "h1"))
	all := strings.Join(texts(root, "p"), "\n")
	assert.Contains(t, all, "The search reached no hole")
	assert.Contains(t, all, "The verdicts hold up to the capacity of the queues that filled")
}

func TestSearchThatIsCutShortProvesNothing(t *testing.T) {
	root := line(t, 3, lastRow, mendedTo)
	assert.NotContains(t, texts(root, "span"), "pass")
	assert.NotContains(t, texts(root, "span"), "never")
	assert.NotContains(t, strings.Join(texts(root, "p"), "\n"), "The search reached no hole")
}

func TestRowThatNeverFiresIsMarked(t *testing.T) {
	rows := texts(line(t, 0, "patient = any", "patient = true"), "tr")
	assert.Subset(t, rows, []string{"40 Calling T303 else Null never", "User product 3 5 4"})
}

func TestClausesAndNotesStayText(t *testing.T) {
	const markup = `</td><script>alert("x")</script> & <img src=x>`
	written := strings.ReplaceAll(markup, "<", `\<`)
	root := line(t, 0,
		"# A set-up", "# "+written,
		"| State | Input      | Actions           |\n", "| State | Input | Actions | Clause | Note |\n|-|-|-|-|-|\n",
		"| ----- | ---------- | ----------------- |\n", "",
		"| send line.CONNECT |", "| send line.CONNECT | 5.1, 9 | Assumption: "+written+" |",
		"## Machine User", "| Clause | Title | Excluded |\n|-|-|-|\n| 5.1 | Set-up | |\n| 5.2 | Clearing | |\n| 6 | Charging | "+written+" |\n\n## Machine User")
	requireSelfContained(t, root)
	assert.Subset(t, texts(root, "tr"), []string{
		"5.1 Set-up line.md:62", "5.2 Clearing no rows, claims or reason", "6 Charging Excluded: " + markup, "line.md:62 5.1, 9 " + markup,
	})
	assert.Contains(t, texts(root, "p"), "unlisted line.md:62 cites 9, which the Clause table does not have.")
}
