package table

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/sigtab/sigtab/internal/gen/diag"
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
	aligned := doc.Aligned()
	if !strings.HasSuffix(text, "\n") {
		aligned = strings.TrimSuffix(aligned, "\n")
	}
	if aligned == text {
		return data, nil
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
