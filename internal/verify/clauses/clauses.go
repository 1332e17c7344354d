// Package clauses traces a spec to the text that it models: which rows and claims stand for each clause.
package clauses

import (
	"slices"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Coverage is the account of one spec.
type Coverage struct {
	Spec string `json:"spec"`
	// Clauses has those of the spec's Clause table or, if it has none, those that are cited.
	Clauses []Clause `json:"clauses"`
	// Unlisted has the citations of the modelled text that fit no row of the Clause table.
	Unlisted    []Citation   `json:"unlisted"`
	Assumptions []Assumption `json:"assumptions"`
}

// Clause is a clause and what cites it.
type Clause struct {
	Number   string `json:"number"`
	Title    string `json:"title,omitempty"`
	Excluded string `json:"excluded,omitempty"`
	result.Place
	Rows   []result.Place `json:"rows"`
	Claims []string       `json:"claims"`
}

// Covered reports whether the clause has rows, claims, or a reason for having none.
func (c Clause) Covered() bool { return len(c.Rows) > 0 || len(c.Claims) > 0 || c.Excluded != "" }

// Citation is a clause number in a row.
type Citation struct {
	result.Place
	Clause string `json:"clause"`
}

// Assumption is a choice made where the text is silent, lost or contradictory.
type Assumption struct {
	Citation
	Reason string `json:"reason"`
}

// Complete reports whether every clause is covered and every citation is listed.
func (c *Coverage) Complete() bool {
	return len(c.Unlisted) == 0 && !slices.ContainsFunc(c.Clauses, func(clause Clause) bool { return !clause.Covered() })
}

// Of gives the account of a spec.
func Of(spec *model.Spec) *Coverage {
	c := &Coverage{Spec: spec.Name, Clauses: []Clause{}, Unlisted: []Citation{}, Assumptions: []Assumption{}}
	listing := map[result.Place]bool{}
	for _, clause := range spec.Clauses {
		place := result.PlaceOf(clause.Pos)
		listing[place] = true
		c.add(Clause{Number: clause.Number, Title: clause.Title, Excluded: clause.Excluded, Place: place})
	}
	claims := claimNames(spec)
	for _, origin := range spec.Origins {
		place := result.PlaceOf(origin.Pos)
		if reason, ok := origin.Assumption(); ok {
			c.Assumptions = append(c.Assumptions, Assumption{Citation{place, origin.Clause}, reason})
		}
		if listing[place] {
			continue
		}
		for _, cited := range origin.Clauses() {
			clause := c.find(cited)
			if len(spec.Clauses) == 0 && (clause == nil || clause.Number != cited) {
				clause = c.add(Clause{Number: cited})
			}
			switch name, isClaim := claims[place]; {
			case clause == nil:
				// Whatever does not begin with a digit names another text, a table or a figure.
				if unicode.IsDigit(rune(cited[0])) {
					c.Unlisted = append(c.Unlisted, Citation{place, cited})
				}
			case isClaim:
				clause.Claims = appendNew(clause.Claims, name)
			default:
				clause.Rows = appendNew(clause.Rows, place)
			}
		}
	}
	return c
}

func (c *Coverage) add(clause Clause) *Clause {
	clause.Rows, clause.Claims = []result.Place{}, []string{}
	c.Clauses = append(c.Clauses, clause)
	return &c.Clauses[len(c.Clauses)-1]
}

// find returns the clause with the cited number, which may go on to name an item, as in "6.2.1 b)".
func (c *Coverage) find(cited string) (found *Clause) {
	for i := range c.Clauses {
		clause := &c.Clauses[i]
		item, ok := strings.CutPrefix(cited, clause.Number)
		if ok && (item == "" || item[0] == ' ' || item[0] == '(') && (found == nil || len(clause.Number) > len(found.Number)) {
			found = clause
		}
	}
	return found
}

func claimNames(spec *model.Spec) map[result.Place]string {
	names := map[result.Place]string{}
	for _, sys := range spec.Systems {
		for _, p := range sys.Properties {
			names[result.PlaceOf(p.Pos)] = p.BareName()
		}
		for builtin, origin := range sys.ExpectedFailures {
			names[result.PlaceOf(origin.Pos)] = string(builtin)
		}
	}
	return names
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
