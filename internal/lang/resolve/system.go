package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/syntax"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Limits on systems.
const (
	maxInstances = 1000
	maxCapacity  = 10_000
)

func (r *resolver) system(s *section) {
	t, whole := r.inherit(s, nil)
	if !whole {
		return
	}
	sys := &model.System{Origin: s.origin, Name: s.name, ExpectedFailures: map[model.Builtin]model.Origin{}}
	r.spec.Systems = append(r.spec.Systems, sys)
	rows := t[table.Instances]
	if len(rows) == 0 || len(rows) > maxInstances {
		if !s.damaged {
			r.diags.Add(sys.Pos, fmt.Sprintf("System %s needs a table of Instance, Machine with 1 to %d rows", s.name, maxInstances))
		}
		return
	}
	if timers, ok := r.settings(t[table.Settings], "timers", "like")["timers"]; ok {
		sys.QuietTimers = timers.choose("anytime", "quiet") == "quiet"
	}
	claims := newClaimScope()
	r.instances(sys, rows, &claims.instances)
	r.links(sys, t[table.Links], &claims.instances)
	for _, finish := range r.declareConditions(&claims.conditions, t, scope{claims: claims}) {
		finish()
	}
	sys.Properties = r.properties(t[table.Properties], claims, sys.ExpectedFailures)
	if len(claims.orderings) > maxInstances {
		r.diags.Add(sys.Pos, fmt.Sprintf("a system may have %d ordering claims at most", maxInstances))
		return
	}
	declared := slices.Clone(sys.Instances)
	for _, instance := range claims.orderings {
		addImplicit(sys, instance)
	}
	r.adoptAll(sys, declared)
}

func (r *resolver) adoptAll(sys *model.System, instances []*model.Instance) {
	count := map[*model.Machine]int{}
	for _, instance := range instances {
		count[instance.Machine]++
	}
	for _, instance := range instances {
		switch {
		case instance.Machine.Role != model.Observer:
		case count[instance.Machine] > 1:
			r.adopt(sys, instance, instance.Name+".")
		default:
			r.adopt(sys, instance, "")
		}
	}
}

// inherit returns a system's rows together with those that it takes from the system that it is like.
func (r *resolver) inherit(s *section, heirs []*section) (tables, bool) {
	c, ok := r.settings(s.tables[table.Settings], "timers", "like")["like"]
	if !ok {
		return s.tables, true
	}
	base := r.likeness(c, s)
	if base == nil {
		return nil, false
	}
	if heirs = append(heirs, s); slices.Contains(heirs, base) || len(heirs) > syntax.MaxDepth {
		c.fail(0, "following like from here never ends")
		return nil, false
	}
	inherited, ok := r.inherit(base, heirs)
	if !ok {
		return nil, false
	}
	merged := maps.Clone(inherited)
	for kind, own := range s.tables {
		merged[kind] = r.replace(kind, inherited[kind], own)
	}
	return merged, true
}

// likeness finds the system that s is like. A system may have the name of an imported one, and be like that one.
func (r *resolver) likeness(c cell, s *section) *section {
	name, ok := parse(c, (*syntax.Parser).Name)
	if !ok {
		return nil
	}
	var found []*section
	known := r.own.systems.names()
	for _, u := range append(slices.Clip(r.imported), &Unit{Spec: r.spec, own: r.own}) {
		known = concat(known, u.own.systems.names())
		if other := u.own.systems.entries[name.Text]; other != nil && other != s {
			if other.origin.Spec == s.origin.Spec {
				return other
			}
			if slices.Contains(s.origin.Spec.Closure(), u.Spec) {
				found = append(found, other)
			}
		}
	}
	switch {
	case len(found) == 1:
		return found[0]
	case len(found) > 1:
		c.fail(0, fmt.Sprintf("%s is ambiguous: it is declared at %s and at %s", name.Text, found[0].origin.Pos.Row(), found[1].origin.Pos.Row()))
	case name.Text == s.name:
		c.fail(0, "a system cannot be like itself")
	default:
		c.unknown("unknown system "+name.Text, name, known)
	}
	return nil
}

// replace puts each own row in the place of the inherited row that it matches, or else after them all.
func (r *resolver) replace(kind *table.Kind, inherited, own []row) []row {
	place := map[string]int{}
	for i, w := range inherited {
		for _, key := range r.keys(kind, w) {
			place[key] = i
		}
	}
	rows := slices.Clone(inherited)
	replaced, dropped := make([]bool, len(inherited)), make([]bool, len(inherited))
	for _, w := range own {
		placed := false
		for _, key := range r.keys(kind, w) {
			if i, ok := place[key]; ok && !replaced[i] {
				rows[i], replaced[i], dropped[i], placed = w, true, placed, true
			}
		}
		if !placed {
			rows, dropped = append(rows, w), append(dropped, false)
		}
	}
	var kept []row
	for i, w := range rows {
		if !dropped[i] {
			kept = append(kept, w)
		}
	}
	return kept
}

// keys says what a row is about. A link is about both of its ports.
func (r *resolver) keys(kind *table.Kind, w row) []string {
	key := r.cell(w, kind.Required[0]).Line()
	switch {
	case kind == table.Links:
		return []string{strings.Join(syntax.Words(key), "."), strings.Join(syntax.Words(r.cell(w, "Peer").Text), ".")}
	case kind == table.Settings || kind == table.Properties && r.cell(w, "Claim").blank():
		key = strings.ToLower(key)
	}
	return []string{key}
}

func (r *resolver) links(sys *model.System, rows []row, instances *space[model.Instance]) {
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
		r.agree(r.cell(w, "Peer"), l.A, l.B)
		r.agree(r.cell(w, "Link"), l.B, l.A)
		c := r.cell(w, "Capacity")
		capacity, ok := parse(c, (*syntax.Parser).Number)
		if ok && (capacity < 1 || capacity > maxCapacity) {
			c.fail(0, fmt.Sprintf("a capacity must be from 1 to %d", maxCapacity))
		}
		l.Capacity, l.Wait = int(capacity), r.cell(w, "Full").choose("fail", "wait") == "wait"
		if c := r.cell(w, "Faults"); !c.blank() {
			losses, _ := parse(c, (*syntax.Parser).Loss)
			if losses > maxCapacity {
				c.fail(0, fmt.Sprintf("a count of losses may be %d at most; loss alone sets no limit", maxCapacity))
			}
			l.Lossy, l.Losses = losses != 0, int(max(losses, 0))
		}
		sys.Links = append(sys.Links, l)
	}
}

func (r *resolver) end(c cell, instances *space[model.Instance]) model.End {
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

func (r *resolver) agree(c cell, from, to model.End) {
	if from.Port == nil || to.Port == nil || r.damagedPorts[to.Port] {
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
