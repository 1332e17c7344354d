package sheet_test

import (
	"archive/zip"
	"bytes"
	"html"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// wordStyles has the identifiers that a German Word gives its styles, and one based on itself.
const wordStyles = `<styles>
<style styleId="berschrift2"><name val="heading 2"/></style>
<style styleId="Annex"><name val="Annex title"/><basedOn val="berschrift2"/></style>
<style styleId="Zitat"><name val="Quote"/></style>
<style styleId="Loop"><basedOn val="Loop"/></style></styles>`

func wordFile(t *testing.T, body string) fstest.MapFS {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"_rels/.rels":                  `<Relationships><Relationship Type="x/officeDocument" Target="word/document.xml"/></Relationships>`,
		"word/_rels/document.xml.rels": `<Relationships><Relationship Type="x/styles" Target="styles.xml"/></Relationships>`,
		"word/styles.xml":              wordStyles,
		"word/document.xml":            "<document><body>" + body + "</body></document>",
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(t, err)
		_, err = part.Write([]byte(text))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return fstest.MapFS{"a.docx": {Data: data.Bytes()}}
}

func run(text string) string { return "<r><t>" + html.EscapeString(text) + "</t></r>" }

func para(style, text string) string {
	return `<p><pPr><pStyle val="` + style + `"/></pPr>` + run(text) + "</p>"
}

// tr takes a cell that begins with < for its XML, and any other for its text.
func tr(cells ...string) string {
	row := "<tr>"
	for _, c := range cells {
		if !strings.HasPrefix(c, "<") {
			c = para("", c)
		}
		row += "<tc>" + c + "</tc>"
	}
	return row + "</tr>"
}

func tbl(rows ...string) string { return "<tbl>" + strings.Join(rows, "") + "</tbl>" }

const (
	across    = `<tcPr><gridSpan val="2"/></tcPr>`
	downwards = `<tcPr><vMerge/></tcPr><p/>`
)

var wordCases = []struct{ name, body, markdown, diagnostic string }{
	{"styles by name, and by what they are based on", para("berschrift2", "A") + para("Annex", "B") + para("Loop", "C") + para("Zitat", "Machine M"),
		"## A\n\n## B\n\nC\n\n> Machine M\n", ""},
	{"headings without a style, or with a number", para("", "Machine M") + para("", "3.1\tSystem S") + para("berschrift2", "2 Scope"),
		"## Machine M\n\n## System S\n\n## 2 Scope\n", ""},
	{"prose stays prose", para("", "# Scope of it") + para("", "1. # x") + para("", "```") + para("", "a <!-- b"),
		"\\# Scope of it\n\n1\\. # x\n\n\\```\n\na &lt;!-- b\n", ""},
	{"runs, links, fields and signs",
		tbl(tr("Condition", "Guard"), tr("<sdt><sdtContent><p><hyperlink>"+run("o")+"</hyperlink>"+run("k")+"<r><instrText>REF</instrText></r></p></sdtContent></sdt>",
			`<p>`+run("a ")+`<r><sym font="Symbol" char="F0B9"/></r>`+run(" 3")+`<r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></p>`)),
		"| Condition | Guard |\n| - | - |\n| ok | a ≠ 3¹ |\n", ""},
	{"a caption, a downward merge and an empty row",
		tbl(tr(across+para("", "Table 1")), tr("State", "Input"), tr("A", "T1"), tr(downwards, "T2"), tr("", ""), tr("B", "T3")),
		"Table 1\n\n| State | Input |\n| - | - |\n| A | T1 |\n| A | T2 |\n| B | T3 |\n", ""},
	{"uneven borders are no merge", tbl(tr(across+para("", "State"), "Rest"), tr("A", across+para("", "yes"))),
		"| State | Rest |\n| - | - |\n| A | yes |\n", ""},
	{"a quoted table", tbl(tr(para("Zitat", "Term"), "Means"), tr("a|b", "c")), "> | Term | Means |\n> | --- | --- |\n> | a\\|b | c |\n", ""},
	{"tracked changes",
		tbl(tr("State", "Rest"), "<tr><trPr><del/></trPr>"+tr("Gone", "no")[len("<tr>"):],
			tr("<p><pPr><rPr><del/></rPr></pPr>"+run("Id")+"</p>"+para("", "le"), "<p><del><r><delText>no</delText></r></del><ins>"+run("yes")+"</ins></p>")),
		"| State | Rest |\n| - | - |\n| Idle | yes |\n", "a.docx[table 1]:2:1: warning: the document has tracked changes"},
	{"a merge across columns", tbl(tr("Property", "Claim"), tr(across+para("", "never x"))), "", `a.docx[table 1]:2:1: the cell "never x" is merged across columns`},
	{"a nested table", tbl(tr("State", "Rest"), tr("A", tbl(tr("x")))), "", "a.docx[table 1]:2:2: this cell holds a table"},
	{"an equation alone in its row", tbl(tr("Property", "Claim"), tr("", "<p><oMath/></p>")), "", "a.docx[table 1]:2:2: this cell holds an equation"},
	{"a tracked merge", tbl(tr("State"), tr("<tcPr><cellMerge/></tcPr>")), "", "a tracked deletion or merger of cells"},
	{"a table in a text box", "<p><r><drawing><txbxContent>" + tbl(tr("State")) + "</txbxContent></drawing></r></p>", "", "a.docx[paragraph]:1: a table stands in a text box"},
	{"a table typed with tabs", para("", "Property\tClaim"), "", "a.docx[paragraph]:1: this table is not a pipe table"},
	{"too many columns", tbl(tr(make([]string, table.MaxColumns+1)...)), "", "table 1: a table may have 64 columns at most"},
	{"deep nesting", strings.Repeat("<sdt>", 1000), "", "nested too deep"},
	{"cut short", "<p><r>", "", "the document is damaged"},
}

func TestWordFiles(t *testing.T) {
	for _, c := range wordCases {
		t.Run(c.name, func(t *testing.T) {
			docs, diags := read(t, wordFile(t, c.body), "a.docx")
			if c.diagnostic == "" {
				assert.Empty(t, diags.String())
			}
			assert.Contains(t, diags.String(), c.diagnostic)
			require.Equal(t, c.markdown == "", diags.HasErrors(), diags.String())
			if c.markdown != "" {
				want, _ := table.ReadMarkdown("a.md", c.markdown)
				assert.Equal(t, want.Aligned(), docs[0].Aligned())
			}
		})
	}
}

func TestWordFilesSavedByLibreOffice(t *testing.T) {
	spec, diags := load.Path("testdata/saved-by-libreoffice.docx")
	require.Empty(t, diags.String())
	merged := spec.Machines[0].Rows[1]
	assert.Equal(t, "Idle else", merged.Text.State+" "+merged.Text.Guard)
	assert.Equal(t, "testdata/saved-by-libreoffice.docx[table 6]:3", merged.Pos.Row())

	// A matrix under a header of two merged rows, with a tracked change and a cell merged across.
	assert.Equal(t, `# Machine Lamp

Event / State

| Event | Off           | On           |
| ----- | ------------- | ------------ |
| Press | start T<br>On | stop T / Off |
| T     | Off           | Off          |
`, documents(t, "testdata/tracked-by-libreoffice.docx")[0].Markdown())
}

// FuzzWord requires that what is read means the same once it has been imported.
func FuzzWord(f *testing.F) {
	for _, c := range wordCases {
		f.Add(c.body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		docs, diags := read(t, wordFile(t, body), "a.docx")
		if diags.HasErrors() {
			return
		}
		imported, diags := table.ReadMarkdown(docs[0].Name, docs[0].Markdown())
		if !diags.HasErrors() {
			require.Equal(t, rows(docs), rows([]*table.Document{imported}), docs[0].Markdown())
		}
	})
}
