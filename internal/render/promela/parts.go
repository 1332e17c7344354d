package promela

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// parts gives names to long terms. Written out in full, a term could double with every condition that it passes through,
// and in a forecast with every action. A part is computed just before each use.
type parts struct {
	terms  []term
	byText map[string]term
}

func newParts() parts { return parts{byText: map[string]term{}} }

var partName = regexp.MustCompile(`\bpart\[(\d+)\]`)

// shortened returns t, or a name for it.
func (p *parts) shortened(t term) term {
	const longest = 240
	if len(t.text) <= longest || t.constant {
		return t
	}
	if _, ok := p.byText[t.text]; !ok {
		p.byText[t.text] = variable(fmt.Sprintf("part[%d]", len(p.terms)))
		p.terms = append(p.terms, t)
	}
	return p.byText[t.text].among(t.options)
}

// needed returns the statements that compute the parts that these lines use.
func (p *parts) needed(lines ...string) code {
	found := map[int]bool{}
	for pending := slices.Clone(lines); len(pending) > 0; pending = pending[1:] {
		if !strings.Contains(pending[0], "part[") {
			continue
		}
		for _, match := range partName.FindAllStringSubmatch(pending[0], -1) {
			if i, err := strconv.Atoi(match[1]); err == nil && i < len(p.terms) && !found[i] {
				found[i], pending = true, append(pending, p.terms[i].text)
			}
		}
	}
	var out code
	for _, i := range slices.Sorted(maps.Keys(found)) {
		out.add(assignment(p.byText[p.terms[i].text], p.terms[i]))
	}
	return out
}

// selecting puts in front of code the parts that the conditions of these arms use.
func (p *parts) selecting(arms []arm, c code) code {
	var conditions []string
	for _, a := range arms {
		conditions = append(conditions, a.when.text)
	}
	if len(c) == 0 {
		return nil
	}
	return append(p.needed(conditions...), c...)
}

// before puts in front of code, which has no comments, the parts that it uses.
func (p *parts) before(c code) code { return append(p.needed(c...), c...) }
