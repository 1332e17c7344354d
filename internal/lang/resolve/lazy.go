package resolve

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/syntax"
)

// lazy resolves a declaration when it is first needed, so that the order of declarations does not matter.
type lazy struct {
	resolve func() // nil once it has run
	busy    bool   // resolve has begun, so to need it before it ends is a cycle
}

// force resolves the declaration unless that is done. A cycle is reported at the use of name in c.
func (l *lazy) force(c cell, name syntax.Name) {
	switch {
	case l.resolve == nil:
	case l.busy:
		c.fail(name.At, name.Text+" is defined in terms of itself")
	case c.r.depth > syntax.MaxDepth:
		c.fail(name.At, fmt.Sprintf("declarations depend on one another more than %d deep", syntax.MaxDepth))
	default:
		l.busy = true
		c.r.depth++
		l.resolve()
		c.r.depth--
		l.resolve = nil
	}
}
