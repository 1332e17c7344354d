package specgen

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

func TestSpecsLoadAndUseTheWholeLanguage(t *testing.T) {
	count := 80
	if testenv.Deep() {
		count = 3000
	}
	dir := t.TempDir()
	ops, actions := map[model.Op]bool{}, map[model.ActionKind]bool{}
	note := func(e *model.Expr) { ops[e.Op] = true }
	for seed := range count {
		path, err := Specs().Example(seed).Write(dir)
		require.NoError(t, err)
		spec, diagnostics := load.Path(path)
		for _, d := range diagnostics {
			assert.True(t, d.Warning, "seed %d: %s", seed, d)
		}
		if spec == nil {
			continue
		}
		for _, m := range spec.Machines {
			for _, row := range m.Rows {
				row.Guard.Walk(note)
				model.WalkActions(row.Actions, func(a *model.Action) {
					actions[a.Kind] = true
					for _, e := range slices.Concat(a.Args, []*model.Expr{a.Target, a.Expr}) {
						e.Walk(note)
					}
				})
			}
			for _, c := range m.Conditions {
				c.Body.Walk(note)
			}
		}
		for _, p := range spec.Systems[0].Properties {
			p.P.Walk(note)
		}
	}
	for op := range model.OpMod + 1 {
		assert.True(t, ops[op], "no spec uses operation %d", op)
	}
	assert.Len(t, actions, int(model.If)+1)
}
