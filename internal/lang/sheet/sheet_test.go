package sheet_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/sheet"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/lang/table"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

const awkward = "testdata/awkward.md"

func documents(t *testing.T, path string) []*table.Document {
	text, diags := load.Text(path)
	require.NotNil(t, text, diags.String())
	return text.Documents
}

func aligned(docs []*table.Document) map[string]string {
	texts := map[string]string{}
	for _, doc := range docs {
		texts[doc.Name] = doc.Aligned()
	}
	return texts
}

// exported holds the documents as book.xlsx and as the folder csv.
func exported(t *testing.T, docs []*table.Document) fstest.MapFS {
	workbook, err := sheet.Workbook(docs)
	require.NoError(t, err)
	files, err := sheet.CSV(docs)
	require.NoError(t, err)
	fsys := fstest.MapFS{"book.xlsx": {Data: workbook}}
	for name, data := range files {
		fsys["csv/"+name] = &fstest.MapFile{Data: data}
	}
	return fsys
}

func read(t *testing.T, fsys fstest.MapFS, path string) ([]*table.Document, diag.List) {
	docs, diags, ok := sheet.Read(source.In(fsys), path)
	require.True(t, ok)
	return docs, diags
}

func TestRoundTripLosesNothing(t *testing.T) {
	for _, path := range append(load.EmbeddedNames(), awkward) {
		docs := documents(t, path)
		fsys := exported(t, docs)
		for _, form := range []string{"book.xlsx", "csv"} {
			back, diags := read(t, fsys, form)
			require.Empty(t, diags.String(), "%s as %s", path, form)
			assert.Equal(t, aligned(docs), aligned(back), "%s as %s", path, form)
		}
	}
}

// These files were written by earlier versions, and must open for ever. Never replace them.
func TestStoredSheetsStillOpen(t *testing.T) {
	for _, path := range []string{"testdata/saved-by-libreoffice.xlsx", "testdata/csv"} {
		assert.Equal(t, aligned(documents(t, awkward)), aligned(documents(t, path)), path)
	}
}

func TestLibreOfficeSavesItAgain(t *testing.T) {
	if !testenv.Deep() {
		t.Skip("slow; TestStoredSheetsStillOpen has a workbook that LibreOffice saved")
	}
	office := testenv.Tool(t, "soffice")
	dir := t.TempDir()
	docs := documents(t, awkward)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "book.xlsx"), exported(t, docs)["book.xlsx"].Data, 0o600))
	cmd := exec.CommandContext(t.Context(), office, "-env:UserInstallation=file://"+filepath.ToSlash(dir)+"/profile",
		"--headless", "--convert-to", "xlsx", "--outdir", "saved", "book.xlsx")
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, string(output))
	assert.Equal(t, aligned(docs), aligned(documents(t, filepath.Join(dir, "saved/book.xlsx"))))
}

func TestNothingIsWrittenAsAFormula(t *testing.T) {
	fsys := exported(t, documents(t, awkward))
	for name, file := range fsys {
		if !strings.HasSuffix(name, ".csv") {
			continue
		}
		rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(file.Data), "\ufeff"))).ReadAll()
		require.NoError(t, err)
		for _, row := range rows {
			for _, cell := range row {
				assert.NotRegexp(t, `^\s*[-=+@]`, cell)
			}
		}
	}
	for name, text := range unzip(t, fsys["book.xlsx"].Data) {
		assert.NotRegexp(t, `<f[ >]`, text, name)
	}
}

func TestWorkbookIsTidy(t *testing.T) {
	docs := documents(t, awkward)
	data := exported(t, docs)["book.xlsx"].Data
	assert.Equal(t, data, exported(t, docs)["book.xlsx"].Data, "the same tables give the same bytes")
	f, err := excelize.OpenReader(bytes.NewReader(data))
	require.NoError(t, err)
	const name = "Nodo transitions"
	panes, _ := f.GetPanes(name)
	assert.True(t, panes.Freeze && panes.YSplit == 1)
	next, _ := f.GetColWidth(name, "E")
	actions, _ := f.GetColWidth(name, "D")
	assert.Greater(t, actions, next)
	lists, _ := f.GetDataValidations(name)
	require.Len(t, lists, 2)
	assert.Contains(t, lists[1].Formula1, "'Nodo states'!$A$2")
}

func unzip(t *testing.T, data []byte) map[string]string {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	parts := map[string]string{}
	for _, f := range archive.File {
		r, err := f.Open()
		require.NoError(t, err)
		text, err := io.ReadAll(r)
		require.NoError(t, err)
		parts[f.Name] = string(text)
	}
	return parts
}

// rows lists the tables' rows under the headings of their sections.
func rows(docs []*table.Document) (list []string) {
	for _, doc := range docs {
		var open table.Nesting
		for _, b := range doc.Blocks {
			if in := open.Pass(b); b.Table != nil {
				for _, row := range b.Table.Rows {
					if !row.Blank() {
						list = append(list, in.Title+": "+row.Text())
					}
				}
			}
		}
	}
	return list
}

func TestEditedWorkbooks(t *testing.T) {
	const name = "Nodo transitions"
	docs := documents(t, awkward)
	original := exported(t, docs)["book.xlsx"].Data
	set := func(sheet string, cells ...any) func(*excelize.File) {
		return func(f *excelize.File) {
			_, err := f.NewSheet(sheet)
			require.NoError(t, err)
			for i := 0; i < len(cells); i += 2 {
				require.NoError(t, f.SetCellValue(sheet, cells[i].(string), cells[i+1]))
			}
		}
	}
	titled := func(title string) func(*excelize.File) {
		return func(f *excelize.File) {
			require.NoError(t, f.InsertRows(name, 1, 2))
			set(name, "A1", title)(f)
			require.NoError(t, f.MergeCell(name, "A1", "E1"))
		}
	}
	for _, c := range []struct {
		about string
		edit  func(*excelize.File)
		want  string // a diagnostic, or empty for the same rows
	}{
		{"title", titled("Rows of the node"), ""},
		{"title that agrees", titled("Machine Nodo"), ""},
		{"empty rows and column", func(f *excelize.File) { _, _ = f.InsertRows(name, 3, 2), f.InsertCols(name, "A", 1) }, ""},
		{"merged states", func(f *excelize.File) { set(name, "A3", "hidden")(f); _ = f.MergeCell(name, "A2", "A3") }, ""},
		{"hidden sheet and row", func(f *excelize.File) { _, _ = f.SetSheetVisible(name, false), f.SetRowVisible(name, 2, false) }, ""},
		{"typed values", func(f *excelize.File) { set("Nodo variables", "C2", -1, "C3", false)(f) }, ""},
		{"formatted number", set("Nodo variables", "C2", "-1,00"), ""},
		{"empty sheet", set("Sheet9"), ""},
		{"misspelling", set(name, "E2", "Ocupadoo"), `book.xlsx[Nodo transitions]:2:5: unknown state Ocupadoo; did you mean Ocupado? (Next cell E2 "Ocupadoo")`},
		{"formula", func(f *excelize.File) { set(name, "C2", nil)(f); _ = f.SetCellFormula(name, "C2", "-n") }, "cell C2 is a formula without a value"},
		{"title that disagrees", titled("Machine Other"), "the title says Machine Other"},
		{"sheet removed", func(f *excelize.File) { _ = f.DeleteSheet("Red claims") }, `the sheet "Red claims" is missing`},
		{"sheet without a section", set("More", "A1", "Property", "B1", "Claim", "A2", "P", "B2", "never false"), "needs a title"},
		{"sheet added to a section", set("More", "A1", "Machine Nodo", "A2", "State", "A3", "Extra"), "state Extra is unreachable"},
		{"notes", set("Notes", "A1", "Ask about T8"), "warning: this sheet has no header"},
		{"unknown table", set("Notes", "A1", "Who", "B1", "When"), "no kind of table"},
		{"claim without a name", set("Red claims", "B9", "never nodo in Libre"), "the claim needs a name"},
		{"table under the clauses", set("Clauses", "A3", "Properti", "B3", "Claim"), "did you mean Property?"},
		{"header sorted downwards", set("Red claims", "A1", "A", "B1", "never true", "A2", "Property", "B2", "Claim"), "stands above the header"},
		{"table in the prose", set("Contents", "B90", "| Signal |\n| - |\n| X |"), "cannot be written in the column Text"},
		{"sheet in a fence", set("Contents", "B3", "````"), "within a code fence"},
		{"file outside the folder", set("Contents", "A2", "../x.md"), "cannot be in the column File"},
		{"far cell", set(name, "XFD2", "x"), "beyond the first 64 columns"},
	} {
		t.Run(c.about, func(t *testing.T) {
			f, err := excelize.OpenReader(bytes.NewReader(original))
			require.NoError(t, err)
			c.edit(f)
			data, err := f.WriteToBuffer()
			require.NoError(t, err)
			fsys := fstest.MapFS{"book.xlsx": {Data: data.Bytes()}}
			_, diags := load.FS(fsys, "book.xlsx")
			if c.want != "" {
				assert.Contains(t, diags.String(), c.want)
				return
			}
			require.Empty(t, diags.String())
			back, _ := read(t, fsys, "book.xlsx")
			assert.Equal(t, rows(docs), rows(back))
		})
	}
}

func TestHandMadeSheets(t *testing.T) {
	fsys := fstest.MapFS{
		"s/1 signals.csv":   {Data: []byte("sep=;\r\nSignals of the se\xf1al\r\nAuthor:;Team\r\n\r\nSIGNAL;Fields\r\nA;x: bool, y: bool\r\n;\r\n")},
		"s/2 Machine M.csv": {Data: []byte("\ufeffPort, Receives, Sends\np, A, \"A\"\n\nThe states\nState,Rest\nIdle,yes\n\nBusy\n")},
		"s/3 system.CSV":    {Data: []byte("System S\nInstance\tMachine\nm\tM\n")},
		"s/4 more.csv":      {Data: []byte("Machine M,,\nState,Input,Next\nIdle,p.A,Busy\n\n,none go,'-\n")},
	}
	docs, diags := read(t, fsys, "s")
	require.Empty(t, diags)
	want := []string{
		": A | x: bool, y: bool", "Machine M: p | A | A", "Machine M: Idle | yes", "Machine M: Busy | ",
		"Machine M: Idle | p.A | Busy", "Machine M:  | none go | -", "System S: m | M",
	}
	assert.Equal(t, want, rows(docs))
	imported, diags := table.ReadMarkdown("s.md", docs[0].Markdown())
	require.Empty(t, diags)
	assert.Equal(t, want, rows([]*table.Document{imported}))

	_, diags = load.FS(fsys, "s")
	assert.Equal(t, "s/4 more.csv:5:1: warning: the state is missing, so this is read as merged with \"Idle\" above (State cell A5)\n", diags.String())
}

func TestCSVFilesNamedAfterTheirWorkbook(t *testing.T) {
	docs := documents(t, awkward)
	renamed := fstest.MapFS{}
	for name, file := range exported(t, docs) {
		renamed[strings.Replace(name, "csv/", "csv/book-", 1)] = file
	}
	back, diags := read(t, renamed, "csv")
	require.Empty(t, diags)
	assert.Equal(t, aligned(docs), aligned(back))
}

func TestDamagedFiles(t *testing.T) {
	good := exported(t, documents(t, awkward))["book.xlsx"].Data
	with := func(old, replacement string) []byte {
		var b bytes.Buffer
		w := zip.NewWriter(&b)
		for name, text := range unzip(t, good) {
			part, _ := w.Create(name)
			if name == "xl/worksheets/sheet2.xml" {
				text = strings.Replace(text, old, replacement, 1)
			}
			_, _ = io.WriteString(part, text)
		}
		require.NoError(t, w.Close())
		return b.Bytes()
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	require.NoError(t, err)
	require.NoError(t, w.Close())
	for i, c := range []struct {
		name string
		data []byte
		want string
	}{
		{"a.xlsx", good[:len(good)/2], "cut short"},
		{"a.xlsx", bomb.Bytes(), "unpacks to more than 128 MiB"},
		{"a.xlsx", []byte("\xd0\xcf\x11\xe0"), "has a password"},
		{"a.xlsx", with("</sheetData>", ""), "damaged"},
		{"a.xlsx", with("<v>", "<v>99999"), "has no text number"},
		{"a.xlsx", with("</sheetData>", `</sheetData><mergeCell ref="A1:XFD1048576"/>`), "has no header"},
		{"a.xlsx", with("<sheetData>", strings.Repeat("<a>", 1000)), "nested too deep"},
		{"a.ods", good, "save it as .xlsx"},
		{"a.csv", []byte("Signal,Note\nA,\"open\nB,\n"), "a.csv:2: a quotation mark is out of place"},
		{"a.csv", []byte(strings.Repeat("a,", 100)), "beyond the first 64 columns"},
	} {
		spec, diags := load.FS(fstest.MapFS{c.name: {Data: c.data}}, c.name)
		assert.Nil(t, spec)
		assert.Contains(t, diags.String(), c.want, fmt.Sprint("case ", i))
	}
}

// FuzzCSV requires that whatever is read from a sheet means the same once it is imported.
func FuzzCSV(f *testing.F) {
	f.Add("A title\nMachine M\nState,Input\nIdle,\"a\nb|c\"\n\nSystem S\nInstance,Machine\nm,M\n")
	f.Add("File;Text;Sheet;Layout\na.md;# T;;\n;;b;' |:-|\n;more;;\nb.md;```;;\n")
	f.Fuzz(func(t *testing.T, text string) {
		docs, diags := read(t, fstest.MapFS{"s/a.csv": {Data: []byte(text)}, "s/b.csv": {Data: []byte("Signal\nA\n")}}, "s")
		if diags.HasErrors() {
			return
		}
		for _, doc := range docs {
			imported, diags := table.ReadMarkdown(doc.Name, doc.Markdown())
			require.Empty(t, diags.String(), doc.Markdown())
			require.Equal(t, rows([]*table.Document{doc}), rows([]*table.Document{imported}), doc.Markdown())
		}
	})
}
