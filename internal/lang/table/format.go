package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
)

var lineEnd = regexp.MustCompile(`\r\n|\r|\n`)

// Format aligns the tables of a Markdown file. All else keeps its bytes: prose, line ends and encoding.
func Format(file string, data []byte) ([]byte, diag.List) {
	refuse := func(message string) ([]byte, diag.List) {
		return nil, diag.List{{Pos: diag.Pos{File: file}, Message: message}}
	}
	text, err := Decode(data)
	if err != nil {
		return refuse(err.Error())
	}
	doc, diags := ReadMarkdown(file, text)
	if diags.HasErrors() {
		return nil, diags
	}
	// Aligning would turn a doubtful || into an empty cell, and so end the warning.
	if i := slices.IndexFunc(diags, func(d diag.Diagnostic) bool { return d.Message == splitByOr }); i >= 0 {
		return nil, diag.List{{Pos: diags[i].Pos, Message: splitByOr + " For an empty cell, write | |"}}
	}
	aligned := doc.Aligned()
	if !strings.HasSuffix(text, "\n") {
		aligned = strings.TrimSuffix(aligned, "\n")
	}
	if aligned == text {
		return data, nil
	}

	// A row without outer bars can also be a list item or the like, and what follows may depend on that.
	if again, problems := ReadMarkdown(file, aligned); problems.HasErrors() || !slices.EqualFunc(doc.Blocks, again.Blocks, sameBlock) {
		return refuse("aligning would change how this file is read; begin each line of a table with |, and put blank lines around the table")
	}

	enc := Encoding(data)
	original, _ := enc.NewDecoder().Bytes(data) // Decode has done this once
	if again, err := enc.NewEncoder().Bytes(original); err != nil || !bytes.Equal(again, data) {
		return refuse("the file has characters that its encoding cannot hold; save it as UTF-8")
	}
	// Aligning keeps the number of lines, so each can have its own end again.
	ends := lineEnd.FindAll(original, -1)
	var formatted []byte
	for i, line := range strings.Split(aligned, "\n") {
		if formatted = append(formatted, line...); i < len(ends) {
			formatted = append(formatted, ends[i]...)
		}
	}
	if bytes.HasSuffix(original, []byte(endOfFile)) {
		formatted = append(formatted, endOfFile...)
	}
	if formatted, err = enc.NewEncoder().Bytes(formatted); err != nil {
		return refuse(err.Error())
	}
	return formatted, nil
}

func sameBlock(a, b Block) bool {
	if a.Table == nil || b.Table == nil {
		return a.Table == b.Table && a.Level == b.Level && a.Source == b.Source
	}
	sameRow := func(x, y Row) bool { return x.Text() == y.Text() }
	return sameRow(a.Table.Header, b.Table.Header) && slices.EqualFunc(a.Table.Rows, b.Table.Rows, sameRow)
}
