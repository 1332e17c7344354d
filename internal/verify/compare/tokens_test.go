package compare

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
)

const tokenMachine = `
| Type | Values |
| - | - |
| Ref | opaque |

| Signal | Fields |
| - | - |
| One | x: Ref |
| Three | x: Ref, y: Ref, z: Ref |

## Machine M

| Setting | Value |
| - | - |
| role | %s |

| Port | Receives | Sends |
| - | - | - |
| p | One, Three | One, Three |

| Variable | Type | Initial |
| - | - | - |
| held | Ref?[5] | [all absent] |
| n | 0..5 | 0 |

| State |
| - |
| S |

| State | Input | Guard | Actions |
| - | - | - | - |
%s
`

func TestDistinguishHasEnoughTokens(t *testing.T) {
	const (
		collect = "| S | p.One | n < 5 and not known | held[n] := One.x; n := n + 1 |\n| S | p.One | else | ignore |\n"
		known   = "(One.x in (held[0], held[1], held[2], held[3], held[4]))"
	)
	tests := []struct {
		name, role, before, after string
		inputs                    int // 0 if the versions are alike
		short                     bool
	}{
		{name: "a sixth value", role: "product", inputs: 6,
			before: collect, after: collect + "| S | p.One | n = 5 and not known | send p.One(One) |"},
		{name: "three values in one signal", role: "product", inputs: 1,
			before: "| S | p.Three | | ignore |",
			after:  "| S | p.Three | Three.x = Three.y or Three.y = Three.z or Three.x = Three.z | ignore |"},
		{name: "stored in another order", role: "product",
			before: collect, after: strings.Replace(collect, "held[n]", "held[4 - n]", 1)},
		{name: "beyond the tokens that are written", role: "environment", inputs: 1,
			before: "| S | p.One | | ignore |", after: "| S | p.One | One.x in (#1, #2, #3) | ignore |"},
		{name: "a third choice", role: "environment", inputs: 1,
			before: "| S | none | | send p.One(x = any) |", after: "| S | none | | send p.One(x = any in (#1, #2)) |"},
		{name: "a hidden choice", role: "environment", short: true,
			before: "| S | none | | held[0] := any |", after: "| S | none | | held[1] := any |"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var versions [2]*model.Machine
			var ms [2]plain
			for side, rows := range []string{test.before, test.after} {
				text := fmt.Sprintf(tokenMachine, test.role, strings.ReplaceAll(rows, "known", known))
				spec, diags := source.FS(fstest.MapFS{"s.md": {Data: []byte(text)}}, "s.md")
				require.NotNil(t, spec, diags.String())
				versions[side] = spec.Machines[0]
				ms[side] = plain{versions[side], interp.New(versions[side])}
			}
			b := Distinguish(t.Context(), versions, 0)
			require.Empty(t, b.Stopped)
			require.Equal(t, test.short, b.ShortOfTokens)
			if test.inputs == 0 {
				require.Nil(t, b.Sequence)
				return
			}
			require.NotNil(t, b.Sequence)
			require.Len(t, b.Sequence.Steps, test.inputs)
			require.True(t, replays(ms, b.Sequence))
		})
	}
}
