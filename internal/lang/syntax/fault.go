package syntax

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/spell"
)

// Unlimited is the Budget of a fault that is written without a count.
const Unlimited = -1

// Fault is an item of a link's Faults cell. Its Name is in lower case.
type Fault struct {
	Name   Name
	Budget int64
}

var faultNames = []string{"loss", "reorder", "duplicate"}

// Faults reads a list of "loss", "loss N", "reorder", "duplicate" and "duplicate N".
func (p *Parser) Faults() []Fault {
	var faults []Fault
	p.list(func() {
		t := p.take()
		if !slices.Contains(faultNames, t.key) {
			p.fail(t.at, fmt.Sprintf("expected loss, reorder or duplicate, found %.40q%s", t.text, spell.Hint(t.text, slices.Values(faultNames))))
		}
		fault := Fault{Name{At: t.at, Text: t.key}, Unlimited}
		if count := p.peek(0); count.class == digits {
			if t.key == "reorder" {
				p.fail(count.at, "reorder takes no count")
			}
			fault.Budget = p.Number()
		}
		faults = append(faults, fault)
	})
	return faults
}
