package mutate

import (
	"maps"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Status says what became of a mutant.
type Status string

// The statuses.
const (
	Killed   Status = "killed"
	Survived Status = "survived"
	// Indistinct is a survivor that no claim could kill: in every system it does just what the original does.
	Indistinct Status = "indistinct"
	Unknown    Status = "unknown"
)

// Kill says what kind of check killed a mutant.
type Kill string

// The kinds of kill.
const (
	// ByClaim is a kill by a claim, whether or not a built-in check fails too.
	ByClaim Kill = "claim"
	// ByBuiltin is a kill by built-in checks, where every system was searched and no claim fails.
	ByBuiltin Kill = "built-in"
	// ByBuiltinFirst is a kill by a built-in check, where the search for a failing claim was cut short.
	ByBuiltinFirst Kill = "built-in-first"
)

// Result is what became of one mutant.
type Result struct {
	ID string `json:"id"`
	result.Place
	Clause   string   `json:"clause,omitempty"`
	Status   Status   `json:"status"`
	Kill     Kill     `json:"kill,omitempty"`
	KilledBy []Killer `json:"killedBy,omitempty"`
	Reason   string   `json:"reason,omitempty"`
}

// Claim is a claim, or a built-in check, which has no place.
type Claim struct {
	Name string `json:"name"`
	result.Place
}

// Killer is a check that failed.
type Killer struct {
	System string `json:"system"`
	Claim
}

// Plan is what a report needs to know of a spec besides its mutants' results.
type Plan struct {
	Spec    string `json:"spec"`
	Mutants int    `json:"mutants"`
	// NoClaims is set if no system has a claim that is expected to hold.
	NoClaims bool `json:"noClaims"`
	// Claims and Stale are left empty if only some mutants are tried.
	Claims      []Claim           `json:"claims"`
	Stale       []string          `json:"stale"`
	Reasons     map[string]string `json:"reasons"`
	ReasonsFile string            `json:"reasonsFile"`
}

// NewPlan returns the spec's mutants that are wanted, and their plan.
func NewPlan(spec *model.Spec, wanted func(Mutant) bool) (Plan, []Mutant, error) {
	all := Mutants(spec)
	mutants := slices.DeleteFunc(slices.Clone(all), func(m Mutant) bool { return !wanted(m) })
	reasons, path, err := readReasons(spec)
	plan := Plan{Spec: spec.Name, Mutants: len(mutants), Reasons: reasons, ReasonsFile: path}
	plan.NoClaims = !slices.ContainsFunc(spec.Systems, func(sys *model.System) bool {
		return slices.ContainsFunc(sys.Properties, func(p *model.Property) bool { return !p.ExpectFail })
	})
	if err != nil || len(mutants) < len(all) {
		return plan, mutants, err
	}
	for _, sys := range spec.Systems {
		for _, p := range sys.Properties {
			place := result.PlaceOf(p.Pos)
			if !p.ExpectFail && !slices.ContainsFunc(plan.Claims, func(c Claim) bool { return c.Place == place }) {
				plan.Claims = append(plan.Claims, Claim{p.Name, place})
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(reasons)) {
		if !slices.ContainsFunc(all, func(m Mutant) bool { return m.ID == id }) {
			plan.Stale = append(plan.Stale, id)
		}
	}
	return plan, mutants, nil
}

// Tally counts mutants. Survived includes the indistinct and the unexplained.
// Killed is the sum of KilledByClaims and KilledByBuiltins, and the latter includes BuiltinFirst.
type Tally struct {
	Mutants          int `json:"mutants"`
	Killed           int `json:"killed"`
	KilledByClaims   int `json:"killedByClaims"`
	KilledByBuiltins int `json:"killedByBuiltins"`
	BuiltinFirst     int `json:"builtinFirst"`
	Survived         int `json:"survived"`
	Indistinct       int `json:"indistinct"`
	Unexplained      int `json:"unexplained"`
	Unknown          int `json:"unknown"`
}

func (t *Tally) count(r Result) {
	t.Mutants++
	switch r.Status {
	case Killed:
		t.Killed++
		if r.Kill == ByClaim {
			t.KilledByClaims++
		} else {
			t.KilledByBuiltins++
		}
		if r.Kill == ByBuiltinFirst {
			t.BuiltinFirst++
		}
	case Indistinct:
		t.Survived++
		t.Indistinct++
	case Survived:
		if t.Survived++; r.Reason == "" {
			t.Unexplained++
		}
	default:
		t.Unknown++
	}
}

// Report is the result of mutating some specs.
type Report struct {
	Outcome result.Verdict `json:"outcome"`
	Tally
	Specs []SpecReport `json:"specs"`
}

// SpecReport is the result for one spec.
type SpecReport struct {
	Name    string         `json:"name"`
	Outcome result.Verdict `json:"outcome"`
	Tally
	Results    []Result `json:"results"`
	IdleClaims []Claim  `json:"idleClaims"`
	// StaleReasons has the mutants that a reason is given for, but that are killed or gone.
	StaleReasons []string `json:"staleReasons"`
	reasonsFile  string
	noClaims     bool
}

// Demands say what fails a run. With none, survivors are only reported.
type Demands struct {
	// MinKill is the percentage of each spec's mutants that must be killed.
	MinKill float64 `json:"minKill"`
	// MinClaimKill is the percentage that claims must be shown to kill.
	MinClaimKill float64 `json:"minClaimKill"`
	// Strict allows no survivor without a reason, and no reason without a survivor.
	Strict bool `json:"strict"`
}

// NewReport sums up the results, which are those of each plan in turn.
func NewReport(plans []Plan, results []Result, demands Demands) *Report {
	r := &Report{Outcome: result.Pass}
	for _, plan := range plans {
		spec := plan.report(results[:plan.Mutants])
		results = results[plan.Mutants:]
		// Unknown mutants may yet be killed.
		if float64(100*(spec.Killed+spec.Unknown)) < demands.MinKill*float64(spec.Mutants) ||
			demands.Strict && spec.Unexplained+len(spec.StaleReasons) > 0 {
			spec.Outcome = result.Fail
		}
		spec.Outcome = result.Worst(spec.Outcome, spec.meets(demands.MinClaimKill))
		for _, mutant := range spec.Results {
			r.count(mutant)
		}
		r.Specs, r.Outcome = append(r.Specs, spec), result.Worst(r.Outcome, spec.Outcome)
	}
	return r
}

// meets says whether claims kill that percentage of the mutants. It is Unknown if searches that were cut short decide.
func (t Tally) meets(minClaimKill float64) result.Verdict {
	needed := minClaimKill * float64(t.Mutants)
	switch {
	case float64(100*t.KilledByClaims) >= needed:
		return result.Pass
	case float64(100*(t.KilledByClaims+t.BuiltinFirst+t.Unknown)) >= needed:
		return result.Unknown
	}
	return result.Fail
}

func (p Plan) report(results []Result) SpecReport {
	s := SpecReport{Name: p.Spec, Outcome: result.Pass, StaleReasons: append([]string{}, p.Stale...), reasonsFile: p.ReasonsFile, noClaims: p.NoClaims}
	killers := map[result.Place]bool{}
	for _, r := range results {
		reason, given := p.Reasons[r.ID]
		switch r.Status {
		case Survived, Indistinct:
			r.Reason = reason
		case Unknown:
			s.Outcome = result.Unknown
		case Killed:
			if given {
				s.StaleReasons = append(s.StaleReasons, r.ID)
			}
		}
		for _, killer := range r.KilledBy {
			killers[killer.Place] = true
		}
		s.count(r)
		s.Results = append(s.Results, r)
	}
	s.IdleClaims = slices.DeleteFunc(append([]Claim{}, p.Claims...), func(c Claim) bool { return killers[c.Place] })
	return s
}
