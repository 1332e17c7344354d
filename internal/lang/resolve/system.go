package resolve

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/table"
)

// Limits on systems.
const (
	maxInstances = 1000
	maxCapacity  = 10_000
)

func (r *resolver) system(s *section) {
	t, ok := r.inherit(s, nil)
	if !ok {
		return
	}
	sys := &model.System{Origin: s.origin, Name: s.name, ExpectedFailures: map[model.Builtin]model.Origin{}}
	r.spec.Systems = append(r.spec.Systems, sys)
	rows := t[table.Instances]
	if len(rows) == 0 || len(rows) > maxInstances {
		if !s.incomplete {
			r.diags.Add(sys.Pos, fmt.Sprintf("System %s needs a table of Instance, Machine with 1 to %d instances", s.name, maxInstances))
		}
		return
	}
	settings := r.settings(t[table.Settings], "timers", "delay", "tokens", "engine", "like")
	if timers, ok := settings["timers"]; ok {
		setting := timers.choose("anytime", "quiet", "timed")
		sys.QuietTimers = setting == "quiet"
		sys.Timed = setting == "timed"
	}
	if engine, ok := settings["engine"]; ok {
		sys.Engine = model.Engine(engine.choose(string(model.Auto), string(model.Explicit), string(model.Symbolic)))
	}
	sys.Tokens = tokensSetting(settings)
	claims := newClaimScope()
	r.instances(sys, rows, &claims.instances)
	r.links(sys, t[table.Links], &claims.instances)
	r.delays(sys, t[table.Links], settings)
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
	r.instantiateAllClaims(sys, declared)
	r.checkTime(sys)
}

// instantiateAllClaims adds the observers' claims to a system. Those of an observer that it has more than once are named
// "instance.claim": see model.Property.BareName.
func (r *resolver) instantiateAllClaims(sys *model.System, instances []*model.Instance) {
	count := map[*model.Machine]int{}
	for _, instance := range instances {
		count[instance.Machine]++
	}
	for _, instance := range instances {
		switch {
		case instance.Machine.Role != model.Observer:
		case count[instance.Machine] > 1:
			r.instantiateClaims(sys, instance, instance.Name+".")
		default:
			r.instantiateClaims(sys, instance, "")
		}
	}
}
