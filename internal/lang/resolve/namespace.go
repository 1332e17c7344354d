package resolve

import (
	"fmt"
	"iter"
	"maps"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// namespace is a set of declarations whose names must differ.
type namespace[T model.Variable | model.State | model.Timer | model.Port | model.Subject | model.Instance |
	routine | typeEntry | constantEntry | machine | section] struct {
	what     string // the kind of declaration, for messages
	entries  map[string]*T
	places   map[string]diag.Pos
	families map[string]int // how many members each has; a member's entry is named like "x[2]"
}

func (s *namespace[T]) put(name string, pos diag.Pos, entry *T) {
	if s.entries == nil {
		s.entries = map[string]*T{}
		s.places = map[string]diag.Pos{}
	}
	s.entries[name] = entry
	s.places[name] = pos
}

// reportTaken reports an error, and true, if the name is in use.
func (s *namespace[T]) reportTaken(c cell, name syntax.Name) bool {
	pos, taken := s.places[name.Text]
	if taken {
		c.fail(name.At, fmt.Sprintf("%s is already declared at %s", name.Text, pos.Row()))
	}
	return taken
}

// declare adds the name that a cell holds.
func (s *namespace[T]) declare(c cell, entry *T) (string, bool) {
	name, ok := declares(c, (*syntax.Parser).Name)
	if !ok {
		return name.Text, false
	}
	return name.Text, s.add(c, name, entry)
}

// declareMember is declare for what may be a member of a family.
func (s *namespace[T]) declareMember(c cell, entry *T) (string, bool) {
	written, ok := declares(c, (*syntax.Parser).Member)
	if !ok {
		return written.Text, false
	}
	name, ok := c.member(written)
	if !ok {
		c.r.suppressUnknown(c.Text)
		return written.Text, false
	}
	if written.Subscript != nil {
		if s.families == nil {
			s.families = map[string]int{}
		}
		s.families[written.Text]++
	}
	return name.Text, s.add(c, name, entry)
}

// checkFamilies refuses a family of one member that is named by a number, which was surely meant as a count.
func (s *namespace[T]) checkFamilies(r *resolver, rows []row, header string) {
	for _, w := range rows {
		c := r.cell(w, header)
		name := quietly(c, (*syntax.Parser).Member)
		if sub := name.Subscript; sub != nil && w.indexes == nil && sub.From.Form == syntax.Number && s.families[name.Text] == 1 {
			c.fail(sub.At, fmt.Sprintf("%s[%d] is one member; for a family of that many, write %[1]s[1..%[2]d]", name.Text, sub.From.Value))
		}
	}
}

// add declares a name, or reports that it is in use.
func (s *namespace[T]) add(c cell, name syntax.Name, entry *T) bool {
	if s.reportTaken(c, name) {
		return false
	}
	s.put(name.Text, c.At(name.At), entry)
	return true
}

// get returns the entry of that name, or nil, and counts it as used.
func (s *namespace[T]) get(r *resolver, name string) *T {
	entry := s.entries[name]
	if entry != nil {
		r.used[lineOf(s.places[name])] = true
	}
	return entry
}

// find is get, with an error if there is no such entry.
func (s *namespace[T]) find(c cell, name syntax.Name) *T {
	name, ok := c.member(name)
	if !ok {
		return nil
	}
	entry := s.get(c.r, name.Text)
	family, _, isMember := strings.Cut(name.Text, "[")
	switch {
	case entry != nil:
	case s.families[family] > 0 && !isMember:
		c.fail(name.At, fmt.Sprintf("%s is a family; name one of its members, as in %[1]s[...]", family))
	case s.families[family] > 0:
		c.unknown(fmt.Sprintf("the family %s has no member %s", family, name.Text), syntax.Name{At: name.At, Text: family}, concat())
	case !isMember || !c.r.suppressed[family]:
		c.unknown("unknown "+s.what+" "+name.Text, name, s.names())
	}
	return entry
}

// named finds the entry whose name is all that a cell holds.
func (s *namespace[T]) named(c cell) *T {
	name, ok := parse(c, (*syntax.Parser).Name)
	if !ok {
		return nil
	}
	return s.find(c, name)
}

func (s *namespace[T]) names() iter.Seq[string] { return maps.Keys(s.entries) }

// lineOf drops the column, so that a declaration's name and its row give the same key.
func lineOf(pos diag.Pos) diag.Pos {
	pos.Column = 0
	return pos
}

func concat(lists ...iter.Seq[string]) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, list := range lists {
			for name := range list {
				if !yield(name) {
					return
				}
			}
		}
	}
}
