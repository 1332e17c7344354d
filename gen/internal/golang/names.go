package golang

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// initialisms are the words that Go's linters want in one case.
var initialisms = strings.Fields(`ACL AMQP API ASCII CPU CSS DB DNS EOF GID GUID HTML HTTP HTTPS ID IP JSON QPS RAM RPC RTP
	SIP SLA SMTP SQL SSH TCP TLS TS TTL UDP UI UID URI URL UTF8 UUID VM XML XMPP XSRF XSS`)

// words splits a name at underscores and where a capital follows a small letter, and drops what Go forbids.
func words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		switch {
		case unicode.IsMark(r):
			continue
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			r = ' '
		case unicode.IsLower(previous) && unicode.IsUpper(r):
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(r)
		previous = r
	}
	return strings.Fields(spaced.String())
}

// camel spells a name for use after a prefix.
func camel(name string) string {
	var b strings.Builder
	for _, word := range words(name) {
		first, size := utf8.DecodeRuneInString(word)
		if upper := strings.ToUpper(word); slices.Contains(initialisms, upper) {
			b.WriteString(upper)
		} else {
			b.WriteString(string(unicode.ToUpper(first)) + word[size:])
		}
	}
	return b.String()
}

func exported(name string) string {
	if name = camel(name); token.IsExported(name) {
		return name
	}
	return "X" + name
}

func unexported(name string) string {
	first, rest := "x", ""
	if all := words(name); len(all) > 0 {
		first, rest = strings.ToLower(all[0]), camel(strings.Join(all[1:], "_"))
	}
	if token.IsExported(first) || !token.IsIdentifier(first+"x") {
		return "x" + camel(name)
	}
	return first + rest
}

// scope hands out identifiers that differ from each other and from Go's own.
type scope map[string]bool

func newScope(reserved ...string) scope {
	s := scope{}
	for _, name := range reserved {
		s[name] = true
	}
	return s
}

// claim returns the wanted name, with a number after it if it is taken.
func (s scope) claim(wanted string) string {
	name := wanted
	for n := 2; s[name] || token.IsKeyword(name) || types.Universe.Lookup(name) != nil; n++ {
		name = wanted + strconv.Itoa(n)
	}
	s[name] = true
	return name
}

// lowerASCII keeps a name's ASCII letters and digits, in lower case.
func lowerASCII(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

// PackageName returns the name for the package in a folder with that base name.
func PackageName(folder string) string {
	usable := func(name string) bool {
		// The go command treats these four specially.
		return token.IsIdentifier(name) && !strings.HasSuffix(name, "_test") &&
			!slices.Contains([]string{"_", "main", "init", "documentation"}, name)
	}
	for _, name := range []string{folder, lowerASCII(folder)} {
		if usable(name) {
			return name
		}
	}
	return "spec" + lowerASCII(folder)
}
