package specgen

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// quantified writes a condition with all, some or count.
func (g *generator) quantified(s scope, depth int) string {
	over := pick(g, g.types[1:4]) // the enumeration and the ranges
	index := place{g.name("i"), over}
	var body string
	if other, found := g.find(s, func(t *typ) bool { return t == over || t.kind == model.Int && over.kind == model.Int }); found {
		body = index.text + " = " + other.text + pick(g, []string{" or ", " implies "})
	}
	body += g.condition(s.with(index), depth-1)
	return fmt.Sprintf(pick(g, []string{"all(%s in %s: %s)", "some(%s in %s: %s)", "(count(%s in %s: %s) > 1)"}), index.text, over.text, body)
}
