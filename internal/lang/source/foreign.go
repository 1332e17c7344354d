package source

import (
	"bytes"
	"regexp"
	"slices"
)

// foreign is a kind of file that people hold state machines in, and that cannot be read.
type foreign struct {
	name, advice string
	marks        []string // any of which begins such a file
	extensions   []string
	content      *regexp.Regexp
}

const (
	retype     = "write its tables in Markdown, a workbook or a Word file"
	saveAsWord = "save it as .docx"
)

var foreignKinds = []foreign{
	{name: "a PDF file", advice: "use the Word file that it was made from, or " + retype, marks: []string{"%PDF-"}},
	{name: "an RTF document", advice: saveAsWord, marks: []string{`{\rtf`}},
	{name: "a file of an old Office format, or one with a password", advice: "save it as plain .docx or .xlsx", marks: []string{"\xd0\xcf\x11\xe0"}},
	{name: "a zip file, such as an OpenDocument or Office file", advice: "a Word file's name must end in .docx, and a workbook's in .xlsx", marks: []string{"PK\x03\x04"}},
	{name: "a compressed file", advice: "unpack it first", marks: []string{"\x1f\x8b", "\x28\xb5\x2f\xfd", "\x04\x22\x4d\x18", "7z\xbc\xaf"}},
	{name: "a picture", advice: retype, marks: []string{"\x89PNG\r\n", "\xff\xd8\xff", "GIF87a", "GIF89a"}},
	{name: "a packet capture", advice: "sigtab conform reads those", marks: []string{
		"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x0a\x0d\x0d\x0a\x1c\x00",
	}},
	{name: "SDL-PR, the text form of SDL", advice: retype, extensions: []string{".pr", ".sdl", ".cif"},
		content: regexp.MustCompile(`(?i)\b(endprocess|endsystem|endblock|endstate)\b|\bnextstate\s+[\w-]+\s*;`)},
	{name: "a message sequence chart", advice: retype, extensions: []string{".msc", ".mpr"}, content: regexp.MustCompile(`(?i)\bendmsc\s*;`)},
	{name: "Promela", advice: retype, extensions: []string{".pml"}, content: regexp.MustCompile(`\bproctype\s+\w+\s*\(`)},
	{name: "a TLA+ module", advice: retype, extensions: []string{".tla"}, content: regexp.MustCompile(`(?m)^-{4,}\s*MODULE\b`)},
	{name: "ASN.1", advice: retype, extensions: []string{".asn", ".asn1"}, content: regexp.MustCompile(`\bDEFINITIONS\b[^:]{0,80}::=`)},
	{name: "PlantUML", advice: retype, extensions: []string{".puml"}, content: regexp.MustCompile(`(?m)^@startuml`)},
	{name: "an HTML page", advice: "open it in a word processor and " + saveAsWord, extensions: []string{".html", ".htm"},
		content: regexp.MustCompile(`(?i)\A\s*(<!doctype html|<html)`)},
	{name: "SCXML", advice: retype, extensions: []string{".scxml"}, content: regexp.MustCompile(`<scxml\b`)},
	{name: "XML", advice: retype, extensions: []string{".xml", ".xmi"}, content: regexp.MustCompile(`\A\s*<\?xml`)},
	{name: "JSON", advice: "sigtab conform reads traces, and sigtab replay reads saved runs", extensions: []string{".json", ".jsonl"}},
}

// openDocumentText is how an .odt file goes on after its first zip header.
var openDocumentText = foreign{name: "an OpenDocument text", advice: saveAsWord, marks: []string{"mimetypeapplication/vnd.oasis.opendocument.text"}}

func (f *foreign) refusal() string {
	return "this is " + f.name + ", from which tables cannot be read; " + f.advice
}

func (f *foreign) begins(data []byte) bool {
	return slices.ContainsFunc(f.marks, func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) })
}

// foreignByMark returns the kind that a file's first bytes show it to be, or nil.
func foreignByMark(data []byte) *foreign {
	const zipHeader = 30
	if len(data) > zipHeader && openDocumentText.begins(data[zipHeader:]) {
		return &openDocumentText
	}
	for i := range foreignKinds {
		if foreignKinds[i].begins(data) {
			return &foreignKinds[i]
		}
	}
	return nil
}

// foreignByText returns the kind that a text without tables seems to be, or nil.
func foreignByText(path, text string) *foreign {
	const sample = 1 << 20
	for i, kind := range foreignKinds {
		if HasExtension(path, kind.extensions...) || kind.content != nil && kind.content.MatchString(text[:min(len(text), sample)]) {
			return &foreignKinds[i]
		}
	}
	return nil
}
