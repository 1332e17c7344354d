package table_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/table"
)

func rowsOf(doc *table.Document) (rows []string) {
	for _, b := range doc.Blocks {
		if b.Table != nil {
			rows = append(rows, b.Table.Header.Text())
			for _, row := range b.Table.Rows {
				rows = append(rows, row.Text())
			}
		}
	}
	return rows
}

// renderedTables counts the pipe tables that a Markdown viewer shows outside block quotes.
func renderedTables(source string) (count int) {
	root := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader([]byte(source)))
	_ = ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if n.Kind() == ast.KindBlockquote {
			return ast.WalkSkipChildren, nil
		}
		if entering && n.Kind() == tables.KindTableHeader && n.FirstChild() != nil && n.FirstChild().Lines().Len() > 0 {
			at := n.FirstChild().Lines().At(0).Start
			line, _, _ := strings.Cut(source[strings.LastIndex(source[:at], "\n")+1:], "\n")
			count += min(strings.Count(line, "|"), 1)
		}
		return ast.WalkContinue, nil
	})
	return count
}

func FuzzReadMarkdown(f *testing.F) {
	f.Add([]byte("## System S\n\n### System S é\n\n| Property | Claim | Expect | Note |\n|-|-|-|-|\n| é | never a<b and c>d || e |\n<!-- | x | y | -->\n"))
	for _, seed := range []string{
		"## Machine M\n\n| State | Rest |\n|:-|-:|\n| `Idle` | yes<br>\\| |\n\ntext\n",
		"a | b\n- | -\n1 | 2\n", "> | a |\n> | - |\n\n```\n| a |\n| - |\n```\n", "- item\n\n  | a |\n  | - |\n  | é |",
		"Title\n===\n<!--\n-->\n| a | b |\r\n| - | - |\r\n| 1 |\r\n---\n", "\xff\xfe|\x00a\x00|\x00\n\x00|\x00-\x00|\x00",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		source, err := table.Decode(data)
		if err != nil {
			return
		}
		doc, diags := table.ReadMarkdown("f.md", source)
		require.False(t, doc.Misleading().HasErrors())
		if diags.HasErrors() {
			return
		}
		require.Equal(t, source, doc.Markdown(), "text was lost")
		found := slices.DeleteFunc(slices.Clone(doc.Blocks), func(b table.Block) bool { return b.Table == nil })
		require.GreaterOrEqual(t, len(found), renderedTables(source), "a table was skipped")

		formatted, diags := table.Format("f.md", data)
		if diags.HasErrors() {
			return
		}
		source, err = table.Decode(formatted)
		require.NoError(t, err)
		again, diags := table.ReadMarkdown("f.md", source)
		require.False(t, diags.HasErrors(), diags)
		require.Equal(t, rowsOf(doc), rowsOf(again), "formatting changed the tables")
		twice, _ := table.Format("f.md", formatted)
		require.Equal(t, string(formatted), string(twice))
	})
}

func TestCellText(t *testing.T) {
	for raw, want := range map[string]string{
		"`x := 1`": "x := 1", `\* except A`: "* except A", "a<br>b<BR />c": "a\nb\nc", "**Idle**": "Idle", "2**3**4": "2 3 4",
		"n\u00a0&lt;\u20093": "n < 3", "owed\\_up": "owed_up", "Se\u0301n\u200bal": "Sénal", "a * b * c": "a * b * c",
	} {
		assert.Equal(t, want, table.NewCell(raw, diag.Pos{}).Text, raw)
	}
}

func TestColumnsCountCharactersAsWritten(t *testing.T) {
	c := table.NewCell("`é`<br>x", diag.Pos{Line: 1, Column: 10})
	assert.Equal(t, 17, c.At(strings.Index(c.Text, "x")).Column)
}

func TestFormatKeepsProseLineEndsAndEncoding(t *testing.T) {
	const before = "Señal  *text* \r\n\r\n> |a|b|\n> |-|-|\r\n\r\n|State|Rest|\r\n|:-|-|\nÁ|yes"
	const after = "Señal  *text* \r\n\r\n> |a|b|\n> |-|-|\r\n\r\n| State | Rest |\r\n| :---- | ---- |\n| Á     | yes  |"
	for _, encode := range []func(string) (string, error){
		unicode.UTF8.NewEncoder().String, unicode.UTF8BOM.NewEncoder().String, charmap.Windows1252.NewEncoder().String,
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String,
	} {
		data, _ := encode(before)
		want, _ := encode(after)
		got, diags := table.Format("f.md", []byte(data))
		require.Empty(t, diags)
		assert.Equal(t, want, string(got))
	}
}

func TestMixedEncodingsAreRefused(t *testing.T) {
	_, err := table.Decode([]byte("a ≠ b\nse\xf1al\n"))
	assert.ErrorContains(t, err, "line 2 has a character in another encoding")
}
