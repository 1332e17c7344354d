package compare

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
)

// plainTokens is more than the random specs write, or need for a shortest sequence.
const plainTokens = 3

// plain runs a machine on real values only.
type plain struct {
	*model.Machine
	step.Stepper
}

// looks returns the local states that a trigger leads to, by what is seen of the step.
func (m plain) looks(locals []model.Value, t step.Trigger) map[string][]model.Value {
	seen := map[string][]model.Value{}
	for _, local := range locals {
		var triggers []step.Trigger
		if t.Input == nil {
			for _, row := range model.NewDispatch(m.Machine).Spontaneous(int(local[0])) {
				for n := range row.Offer(plainTokens).Combinations() {
					triggers = append(triggers, step.Trigger{Row: row, Args: row.Offer(plainTokens).AppendCombination(nil, n)})
				}
			}
		} else if t.Input.Timer == nil || local[t.Input.Timer.Offset] == 1 {
			triggers = append(triggers, t)
		}
		for _, t := range triggers {
			var out step.Outcome
			m.Step(local, t, &out)
			text, next := fmt.Sprint(out.Result, out.Row != nil && out.Row.Priority), slices.Clone(out.Next)
			for _, s := range out.Sends {
				text += s.Port.Name + s.Signal.Format(s.Fields)
			}
			for _, timer := range m.Timers {
				if next != nil && next[timer.Offset] == 1 {
					text += fmt.Sprint(timer.Name, slices.Contains(out.Timers, step.TimerChange{Timer: timer, Start: true}))
				}
			}
			if out.Result == step.Saved {
				next = local
			}
			if out.Result != step.Disabled {
				seen[text] = append(seen[text], next)
			}
		}
	}
	return seen
}

// advance returns the pairs of sets of local states after a trigger, or false if the versions differ on it.
func advance(ms [2]plain, from [2][]model.Value, t [2]step.Trigger) (to [][2][]model.Value, same bool) {
	a, b := ms[0].looks(from[0], t[0]), ms[1].looks(from[1], t[1])
	if !slices.Equal(slices.Sorted(maps.Keys(a)), slices.Sorted(maps.Keys(b))) {
		return nil, false
	}
	for text := range a {
		if a[text][0] != nil {
			pair := [2][]model.Value{a[text], b[text]}
			for i := range pair {
				slices.SortFunc(pair[i], slices.Compare)
				pair[i] = slices.CompactFunc(pair[i], slices.Equal)
			}
			to = append(to, pair)
		}
	}
	return to, true
}

func begin(ms [2]plain, parameters model.Value) [2][]model.Value {
	return [2][]model.Value{{ms[0].Initial(parameters)}, {ms[1].Initial(parameters)}}
}

// shortest tries every value of everything. It returns 0 if nothing differs, and -1 if that takes too long.
func shortest(ms [2]plain) int {
	const budget = 20_000
	triggers := [][2]step.Trigger{{}}
	for i, in := range ms[0].Inputs {
		values := model.NewRecord("", nil)
		if in.Signal != nil {
			values = in.Signal.Type.WithTokens(plainTokens)
		}
		for n := range min(values.Count(), budget) {
			args := values.AppendNth(nil, n)
			triggers = append(triggers, [2]step.Trigger{{Input: in, Args: args}, {Input: ms[1].Inputs[i], Args: args}})
		}
	}
	var level [][2][]model.Value
	options := parameters(ms[0].Machine).WithTokens(plainTokens)
	for n := range min(options.Count(), budget) {
		level = append(level, begin(ms, options.AppendNth(nil, n)))
	}
	seen := map[string]bool{}
	for depth, work := 1, 0; level != nil; depth++ {
		if work += len(level) * len(triggers); work >= budget {
			return -1
		}
		var next [][2][]model.Value
		for _, from := range level {
			for _, t := range triggers {
				to, same := advance(ms, from, t)
				if !same {
					return depth
				}
				for _, pair := range to {
					if key := fmt.Sprint(pair); !seen[key] {
						seen[key], next = true, append(next, pair)
					}
				}
			}
		}
		level = next
	}
	return 0
}

func replays(ms [2]plain, s *Sequence) bool {
	level := [][2][]model.Value{begin(ms, s.Parameters[0])}
	for _, st := range s.Steps {
		var next [][2][]model.Value
		for _, from := range level {
			to, same := advance(ms, from, st.Triggers)
			if !same {
				return true
			}
			next = append(next, to...)
		}
		level = next
	}
	return false
}

func edit(m *model.Machine, seed int) {
	row := m.Rows[seed%len(m.Rows)]
	switch kind := seed / 7 % 3; {
	case kind == 0 && len(row.Actions) > 0:
		i := seed % len(row.Actions)
		row.Actions = slices.Delete(row.Actions, i, i+1)
	case kind == 1 && row.Guard != nil:
		row.Guard = &model.Expr{Op: model.OpNot, Type: model.BoolType, Args: []*model.Expr{row.Guard}}
	case !row.Save:
		row.Next = m.States[seed/3%len(m.States)]
	}
}

func TestDistinguishAgreesWithTryingEveryValue(t *testing.T) {
	lengths := map[int]int{}
	for seed := range 200 {
		text := specgen.Specs().Example(seed)
		fsys := fstest.MapFS{"random.md": {Data: []byte(text.Main)}, "library.md": {Data: []byte(text.Library)}}
		before, _ := source.FS(fsys, "random.md")
		after, _ := source.FS(fsys, "random.md")
		for i, m := range before.Machines {
			if m.Role == model.Observer || len(m.Rows) == 0 {
				continue
			}
			versions := [2]*model.Machine{m, after.Machines[i]}
			edit(versions[newer], seed)
			ms := [2]plain{{m, interp.New(m)}, {versions[newer], interp.New(versions[newer])}}
			want := shortest(ms)
			if lengths[min(want, 3)]++; want < 0 {
				continue
			}
			about := fmt.Sprintf("seed %d, machine %s", seed, m.Name)
			b := Distinguish(t.Context(), versions, 0)
			require.Empty(t, b.Stopped, about)
			if want == 0 {
				require.Nil(t, b.Sequence, about)
				continue
			}
			require.NotNil(t, b.Sequence, about)
			require.Len(t, b.Sequence.Steps, want, about)
			require.True(t, replays(ms, b.Sequence), about)
			require.NotEmpty(t, rowChanges(versions), about)
		}
	}
	t.Log("cases by length:", lengths)
	for length := range 4 {
		require.Positive(t, lengths[length], "no case of length %d", length)
	}
}

func TestWideFieldsAreTriedOnlyWhenRead(t *testing.T) {
	const text = `
| Signal | Fields |
| - | - |
| A | x: 0..1000000000000, y: 0..1000000000000, k: 0..9 |

## Machine M

| Port | Receives | Sends |
| - | - | - |
| p | A | A |

| State |
| - |
| S |

| State | Input | Guard | Actions |
| - | - | - | - |
| S | p.A | A.k = 7 | send p.A(A with k = 0) |
| S | p.A | else | send p.A(A) |
`
	versions := func(old, replacement string) (pair [2]*model.Machine) {
		for side, text := range []string{text, strings.Replace(text, old, replacement, 1)} {
			spec, diags := source.FS(fstest.MapFS{"s.md": {Data: []byte(text)}}, "s.md")
			require.NotNil(t, spec, diags.String())
			pair[side] = spec.Machines[0]
		}
		return pair
	}
	b := Distinguish(t.Context(), versions("k = 0", "k = 0, x = A.y"), 0)
	require.Equal(t, "p.A(x = 1, y = 0, k = 7)", strings.Replace(b.Sequence.Steps[0].Input, "x = 0, y = 1", "x = 1, y = 0", 1))
	require.Equal(t, &Behaviour{}, Distinguish(t.Context(), versions("A with k = 0", "x = A.x, y = A.y, k = A.k - 7"), 0))
	require.Equal(t, &Behaviour{Partial: true}, Distinguish(t.Context(), versions("k: 0..9", "k: 0..9, more: bool?"), 0))
	require.True(t, Distinguish(t.Context(), versions("y: 0..1000000000000", "y: bool"), 0).Incomparable)

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	require.NotEmpty(t, Distinguish(cancelled, versions("A.k = 7", "A.k = 7 and A.x >= 0"), 0).Stopped)
}
