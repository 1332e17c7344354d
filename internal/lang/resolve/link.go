package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
)

func (r *resolver) links(sys *model.System, rows []row, instances *namespace[model.Instance]) {
	linked := map[model.End]row{}
	end := func(w row, header string) model.End {
		c := r.cell(w, header)
		e := r.end(c, instances)
		if earlier, taken := linked[e]; taken && e.Port != nil {
			c.fail(0, fmt.Sprintf("%s is already an end of the link at %s", e, earlier.Pos.Row()))
			return model.End{}
		}
		linked[e] = w
		return e
	}
	for _, w := range rows {
		l := &model.Link{Origin: w.Origin, Index: len(sys.Links), A: end(w, "Link"), B: end(w, "Peer")}
		r.checkSignals(r.cell(w, "Peer"), l.A, l.B)
		r.checkSignals(r.cell(w, "Link"), l.B, l.A)
		c := r.cell(w, "Capacity")
		capacity, ok := parse(c, (*syntax.Parser).Number)
		if ok && (capacity < 1 || capacity > maxCapacity) {
			c.fail(0, fmt.Sprintf("a capacity must be from 1 to %d", maxCapacity))
		}
		l.Capacity = int(capacity)
		l.Wait = r.cell(w, "Full").choose("fail", "wait") == "wait"
		if c := r.cell(w, "Faults"); !c.blank() {
			linkFaults(l, c)
		}
		sys.Links = append(sys.Links, l)
	}
}

func (r *resolver) end(c cell, instances *namespace[model.Instance]) model.End {
	path, ok := parse(c, (*syntax.Parser).End)
	if !ok {
		return model.End{}
	}
	instance := instances.find(c, path.First)
	m := r.machineOf(instance)
	if m == nil {
		return model.End{}
	}
	return model.End{Instance: instance, Port: m.ports.find(c, path.Second)}
}

// checkSignals reports the signals that one end of a link sends and the other does not receive.
func (r *resolver) checkSignals(c cell, from, to model.End) {
	if from.Port == nil || to.Port == nil || r.incompletePorts[to.Port] {
		return
	}
	var missing []string
	for _, signal := range from.Port.Sends {
		if !slices.Contains(to.Port.Receives, signal) {
			missing = append(missing, signal.Name)
		}
	}
	if missing != nil {
		c.fail(0, fmt.Sprintf("%s sends %s, which %s does not receive", from, strings.Join(missing, ", "), to))
	}
}

// linkFaults reads a Faults cell. A count of 0 leaves the fault out.
func linkFaults(l *model.Link, c cell) {
	faults, _ := parse(c, (*syntax.Parser).Faults)
	var names []syntax.Name
	for _, fault := range faults {
		names = append(names, fault.Name)
		if fault.Budget > maxCapacity {
			c.fail(fault.Name.At, fmt.Sprintf("a count may be %d at most; %s alone sets no limit", maxCapacity, fault.Name.Text))
		}
		budget := int(max(fault.Budget, 0))
		switch fault.Name.Text {
		case "loss":
			l.Lossy = fault.Budget != 0
			l.Losses = budget
		case "duplicate":
			l.Duplicates = fault.Budget != 0
			l.Copies = budget
		case "reorder":
			l.Reorders = true
		}
	}
	withoutRepeats(c, names)
}
