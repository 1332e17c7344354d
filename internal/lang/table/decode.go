package table

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding returns the encoding of a text file: the one that it marks, or else the one that its bytes allow.
func Encoding(data []byte) encoding.Encoding {
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case begins("\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case begins("\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case begins("\xef\xbb\xbf"):
		return unicode.UTF8BOM
	case len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return encoding.Nop
	}
	return charmap.Windows1252
}

// endOfFile is the mark that some Windows tools leave at the end.
const endOfFile = "\x1a"

// Decode returns a text file's contents as UTF-8 with "\n" for line ends.
func Decode(data []byte) (string, error) {
	if line, found := strayLine(data); found {
		return "", fmt.Errorf("the file is in UTF-8, but line %d has a character in another encoding; type that character again", line)
	}
	decoded, err := Encoding(data).NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("cannot decode the text: %w", err)
	}
	if at := bytes.IndexByte(decoded, 0); at >= 0 {
		return "", fmt.Errorf("this is not a text file: line %d has a NUL character", bytes.Count(decoded[:at], []byte("\n"))+1)
	}
	return strings.TrimSuffix(PlainLineEnds(string(decoded)), endOfFile), nil
}

// PlainLineEnds ends every line with "\n" alone.
func PlainLineEnds(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// strayLine returns the first line with a byte that is not UTF-8, in a file that is marked as UTF-8 or is mostly so.
// Either way of reading such a file would garble some of it.
func strayLine(data []byte) (line int, found bool) {
	if enc := Encoding(data); enc != charmap.Windows1252 && enc != unicode.UTF8BOM {
		return 0, false
	}
	good, bad, first := 0, 0, 0
	for i := 0; i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if size > 1 {
			good++
		} else if r == utf8.RuneError {
			if bad++; bad == 1 {
				first = i
			}
		}
		i += size
	}
	return bytes.Count(data[:first], []byte("\n")) + 1, bad > 0 && (good >= bad || Encoding(data) == unicode.UTF8BOM)
}
