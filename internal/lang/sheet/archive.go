package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// maxXMLDepth bounds the nesting of elements, and with it the depth of the readers' recursion.
const maxXMLDepth = 64

// archive is the zip file of XML parts that a workbook and a Word file both are.
type archive struct {
	noun, extension, old string               // what messages call it, and its format before XML
	parts                map[string]*zip.File // by name in lower case
}

func (a *archive) open(data []byte) error {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return fmt.Errorf("this %s has a password or is in the old %s format; save it as plain %s", a.noun, a.old, a.extension)
	}
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("this is not %s, or it is cut short", a.kind())
	}
	a.parts = map[string]*zip.File{}
	left := uint64(maxUnpacked)
	for _, f := range reader.File {
		// The zip package fails a part that is longer than it says.
		if f.UncompressedSize64 > left {
			return fmt.Errorf("the %s unpacks to more than %d MiB", a.noun, maxUnpacked>>20)
		}
		left -= f.UncompressedSize64
		a.parts[strings.ToLower(f.Name)] = f
	}
	return nil
}

func (a *archive) kind() string {
	if a.extension == ".xlsx" {
		return "an .xlsx workbook"
	}
	return "a " + a.extension + " " + a.noun
}

func (a *archive) damaged(err error) error { return fmt.Errorf("the %s is damaged: %w", a.noun, err) }

// visitors holds a function for each name of an element. It must read the element to its end.
type visitors = map[string]func(*xml.Decoder, *xml.StartElement) error

// each decodes a part's elements of some names. A part is read once only, which bounds the work.
func (a *archive) each(part string, visit visitors) error {
	f := a.parts[strings.ToLower(part)]
	if f == nil {
		return a.damaged(fmt.Errorf("it lacks %.100q", part))
	}
	delete(a.parts, strings.ToLower(part))
	r, err := f.Open()
	if err != nil {
		return a.damaged(err)
	}
	defer func() { _ = r.Close() }() // only read from
	d := xml.NewDecoder(r)
	for depth := 0; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return a.damaged(err)
		}
		switch t := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if f := visit[t.Name.Local]; f != nil {
				err = f(d, &t)
			} else {
				depth++
			}
		}
		if err != nil {
			return err
		}
		if depth > maxXMLDepth {
			return a.damaged(errTooDeep)
		}
	}
}

var errTooDeep = errors.New("its XML is nested too deep")

func decoded[T xmlRelation | xmlSheet | xmlText | xmlRow | xmlMerge | xmlStyle](a *archive, use func(T) error) func(*xml.Decoder, *xml.StartElement) error {
	return func(d *xml.Decoder, start *xml.StartElement) error {
		var element T
		if err := d.DecodeElement(&element, start); err != nil {
			return a.damaged(err)
		}
		return use(element)
	}
}

type xmlRelation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relations returns the parts that a part refers to, each with its full name and the last word of its type.
func (a *archive) relations(part string) ([]xmlRelation, error) {
	folder, name := path.Split(part)
	var list []xmlRelation
	err := a.each(folder+"_rels/"+name+".rels", visitors{"Relationship": decoded(a, func(r xmlRelation) error {
		if !path.IsAbs(r.Target) {
			r.Target = path.Join(folder, r.Target)
		}
		list = append(list, xmlRelation{r.ID, path.Base(r.Type), strings.TrimPrefix(r.Target, "/")})
		return nil
	})})
	return list, err
}

// mainPart returns the name of the part that holds the workbook or the text.
func (a *archive) mainPart() (string, error) {
	top, err := a.relations("")
	main := slices.IndexFunc(top, func(r xmlRelation) bool { return r.Type == "officeDocument" })
	if err != nil || main < 0 {
		return "", fmt.Errorf("this is a zip file, but not %s", a.kind())
	}
	return top[main].Target, nil
}
