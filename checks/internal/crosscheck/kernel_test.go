package crosscheck

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// TestMain fixes the seed, except in a deep run. Rapid's flags on the command line still win.
func TestMain(m *testing.M) {
	defaults := map[string]string{"rapid.checks": "200", "rapid.seed": "1", "rapid.nofailfile": "true"}
	if testenv.Deep() {
		defaults["rapid.checks"], defaults["rapid.seed"] = "5000", "0"
	}
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func stateLimit() int {
	if testenv.Deep() {
		return 30000
	}
	return 3000
}

func loadSpec(t require.TestingT, path string) *model.Spec {
	spec, diagnostics := load.Path(path)
	require.False(t, diagnostics.HasErrors(), diagnostics.String())
	return spec
}

func TestExplorerAgreesWithNaiveSearch(t *testing.T) {
	dir := t.TempDir()
	tally := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		path, err := specgen.Specs().Draw(t, "spec").Write(dir)
		require.NoError(t, err)
		for _, system := range loadSpec(t, path).Systems {
			if rapid.Bool().Draw(t, "harden") {
				specgen.Harden(system)
			}
			compare(t, system, tally)
		}
	})
	for _, outcome := range slices.Sorted(maps.Keys(tally)) {
		t.Log(tally[outcome], outcome)
	}
	// A generator that stopped reaching some verdict would leave this test passing, and empty.
	for _, check := range slices.Concat(claimKinds, []string{"ordering", "deadlock", "unexpected", "ambiguous", "overflow", "range"}) {
		for _, verdict := range []string{" pass", " fail"} {
			require.True(t, t.Failed() || tally[check+verdict] > 0, "no case of %s", check+verdict)
		}
	}
}

// TestKnownAnswers makes sure of the naive search itself.
func TestKnownAnswers(t *testing.T) {
	files, err := filepath.Glob("../../../checks/testdata/known-answers/*/*.json")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(t, err)
		var known result.Report
		require.NoError(t, json.Unmarshal(data, &known))
		g := search(loadSpec(t, file[:len(file)-len("json")]+"md").Systems[0], stateLimit())
		if g == nil {
			require.Greater(t, int(known.Systems[0].States), stateLimit(), file)
			continue
		}
		require.Len(t, g.nodes, int(known.Systems[0].States), file)
		answers := g.answers()
		for _, check := range known.Systems[0].Checks {
			require.Equal(t, check.Verdict, answers[check.Name].verdict, "%s: %s", file, check.Name)
			if check.Steps != nil {
				require.Equal(t, *check.Steps, answers[check.Name].steps, "%s: %s", file, check.Name)
			}
		}
	}
}

var claimKinds = []string{"always", "never", "reachable", "always reachable", "leads to"}

func compare(t require.TestingT, system *model.System, tally map[string]int) {
	g := search(system, stateLimit())
	if g == nil {
		// These are the ones with enough states in a level for workers to share.
		tally["systems too large for the naive search"]++
		limit := uint64(20 * stateLimit())
		require.Equal(t, printed(t, explored(t, system, explore.Options{Workers: 1, MaxStates: limit})),
			printed(t, explored(t, system, explore.Options{Workers: 3, MaxStates: limit})), "one worker, and three")
		return
	}
	tally[fmt.Sprintf("systems with %d-digit state counts", len(fmt.Sprint(len(g.nodes))))]++
	got := explored(t, system, explore.Options{Workers: 1})
	require.Equal(t, printed(t, got), printed(t, explored(t, system, explore.Options{Workers: 3})), "one worker, and three")
	require.True(t, got.Complete)
	require.Len(t, g.nodes, int(got.States), "states")
	var bounds []string
	for _, b := range got.Bounds {
		bounds = append(bounds, b.From)
	}
	require.ElementsMatch(t, slices.Collect(maps.Keys(g.heldBack)), bounds, "the queues that bound the verdicts")
	require.Equal(t, rowsOf(g.fired), rowsOf(got.Fired), "the rows that fired")
	simulator := sim.New(system, interp.New)
	compareSimulator(t, g, simulator)

	want := g.answers()
	require.Len(t, got.Checks, len(want))
	for _, check := range got.Checks {
		found := answer{verdict: check.Verdict, steps: -1, vacuous: check.Vacuous}
		kind := check.Name
		claim := claimNamed(system, check.Name)
		if claim != nil {
			kind = claimKinds[claim.Kind]
		}
		if check.Trace != nil {
			verifyTrace(t, simulator, claim, check)
			if check.Trace.Loop == nil {
				found.steps = len(check.Trace.Steps)
			} else if *check.Trace.Loop < len(check.Trace.Steps) {
				tally["leads to fail by a cycle"]++
			}
		}
		require.Equal(t, want[check.Name].String(), found.String(), "%s: verdict, steps, vacuous", check.Name)
		tally[kind+" "+string(check.Verdict)]++
		if claim != nil && claim.ExpectFail {
			require.Equal(t, g.unevaluable(claim), check.Unevaluable, "%s cannot be evaluated", check.Name)
		}
		// A twin is a plain observer, which misses an event that it cannot evaluate.
		if twin, ok := want[check.Name+specgen.TwinSuffix]; ok && !g.unevaluable(claim) {
			require.Equal(t, twin, found, "%s and its twin", check.Name)
			tally["ordering "+string(check.Verdict)]++
		}
	}

	// Whatever a search that is cut short does say must be true.
	if limit := got.States / 2; limit > 0 {
		short := explored(t, system, explore.Options{Workers: 2, MaxStates: limit})
		require.NotEqual(t, result.Pass, short.Outcome())
		for _, check := range short.Checks {
			require.Contains(t, []result.Verdict{result.Unknown, want[check.Name].verdict}, check.Verdict, "%s, cut short", check.Name)
		}
	}
}

// rowsOf passes over observers, whose rows the naive search does not record,
// and over saves, which a search for priority input may or may not come across.
func rowsOf(fired map[*model.Row]bool) []string {
	var rows []string
	for row := range fired {
		if !row.Save && (len(row.Inputs) == 0 || row.Inputs[0].Subject == nil) {
			rows = append(rows, row.Pos.Row())
		}
	}
	slices.Sort(rows)
	return rows
}

// compareSimulator requires the simulator to offer the naive search's steps, in a sample of the states.
func compareSimulator(t require.TestingT, g *graph, simulator *sim.Sim) {
	for i := 0; i < len(g.nodes); i += 1 + len(g.nodes)/50 {
		var want, got []string
		state := g.nodes[i].state
		for _, m := range g.moves(state) {
			want = append(want, m.String())
		}
		for _, st := range simulator.Steps(state) {
			got = append(got, moveOf(state, st).String())
		}
		slices.Sort(want)
		slices.Sort(got)
		require.Equal(t, want, got, "the simulator's steps")
	}
}

func moveOf(before *sim.State, st sim.Step) move {
	m := move{duty: dutyOf(before, st), started: started(st.Instance, st.Timers), next: st.Next}
	m.idle = st.Kind.IsLinkFault() || st.Kind == sim.Spontaneous && st.Refused()
	for _, fault := range st.Faults() {
		m.faults = append(m.faults, fault.Check)
	}
	return m
}

func dutyOf(before *sim.State, st sim.Step) string {
	if st.Kind.IsLinkFault() {
		return ""
	}
	return duty(st.Instance, before, st.Input)
}

func explored(t require.TestingT, system *model.System, options explore.Options) *result.System {
	got, err := explore.System(context.Background(), system, interp.New, options)
	require.NoError(t, err)
	got.Seconds = 0
	return got
}

func printed(t require.TestingT, s *result.System) string {
	text, err := json.MarshalIndent(s, "", " ")
	require.NoError(t, err)
	return string(text)
}

func claimNamed(system *model.System, name string) *model.Property {
	if i := slices.IndexFunc(system.Properties, func(p *model.Property) bool { return p.Name == name }); i >= 0 {
		return system.Properties[i]
	}
	return nil
}

// verifyTrace saves the trace, replays it, and sees that it shows what it is said to show.
func verifyTrace(t require.TestingT, s *sim.Sim, claim *model.Property, check result.Check) {
	saved, err := scenario.Read(check.Name, bytes.NewReader(scenario.Record(s.System, check.Trace.Run).Marshal()))
	require.NoError(t, err)
	run, err := saved.Replay(context.Background(), s)
	require.NoError(t, err, check.Name)
	require.Equal(t, check.Trace.Run.End().Key(), run.End().Key(), check.Name)

	switch {
	case check.Trace.Loop != nil:
		verifyLasso(t, s, claim, check.Trace.Run, *check.Trace.Loop)
	case claim == nil || claim.Kind == model.Always || claim.Kind == model.Never:
		shown := slices.ContainsFunc(scenario.Breaches(s, run), func(b scenario.Breach) bool { return b.Check == check.Name })
		require.True(t, shown, "the trace does not break %s", check.Name)
	case check.Verdict == result.Pass:
		value, err := s.Holds(claim.P, run.End())
		require.True(t, value && err == nil, "the witness of %s is none", check.Name)
	}
}

func verifyLasso(t require.TestingT, s *sim.Sim, claim *model.Property, run *sim.Run, loop int) {
	require.Equal(t, run.Before(loop).Key(), run.End().Key(), "%s: the loop does not close", claim.Name)
	waiting := false
	for i := range len(run.Steps) + 1 {
		p, _ := s.Holds(claim.P, run.Before(i))
		q, _ := s.Holds(claim.Q, run.Before(i))
		waiting = (waiting || p) && !q
		require.False(t, q && i >= loop, "%s: the loop passes the goal", claim.Name)
	}
	require.True(t, waiting, "%s: nothing is left waiting", claim.Name)

	for _, owed := range s.Steps(run.End()) {
		duty := dutyOf(run.End(), owed)
		fair := duty == ""
		for i := loop; i < len(run.Steps); i++ {
			meets := func(st sim.Step) bool { return dutyOf(run.Before(i), st) == duty }
			restarts := slices.Contains(moveOf(run.Before(i), run.Steps[i]).started, duty)
			fair = fair || restarts || meets(run.Steps[i]) || !slices.ContainsFunc(s.Steps(run.Before(i)), meets)
		}
		require.True(t, fair, "%s: the loop is unfair to %s", claim.Name, duty)
	}
}
