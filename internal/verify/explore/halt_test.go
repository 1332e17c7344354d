package explore_test

import (
	"context"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// wideState has wideSteps steps from its first state, and as many initial states in its second system.
const (
	wideSteps = 1 << 16
	wideState = `
## Machine M

| Parameter | Type |
| - | - |
| p | 0..65535 |

| Variable | Type | Initial |
| - | - | - |
| x | 0..65535 | 0 |

| State | Rest |
| - | - |
| A | |
| B | yes |

| State | Input | Actions | Next |
| - | - | - | - |
| A | none | x := any; x := 0 | B |

## System ManySteps

| Instance | Machine | Parameters |
| - | - | - |
| m | M | p = 0 |

| Property | Claim |
| - | - |
| StaysInA | always m in A |

## System ManyStarts

| Instance | Machine | Parameters |
| - | - | - |
| m | M | p = any |
`
)

// hooked calls a function before each thing that it is asked.
type hooked struct {
	step.Stepper
	hook func()
}

func (h hooked) Initial(parameters model.Value) model.Value {
	h.hook()
	return h.Stepper.Initial(parameters)
}

func (h hooked) Step(local model.Value, trigger step.Trigger, out *step.Outcome) {
	h.hook()
	h.Stepper.Step(local, trigger, out)
}

// interruptAfter interrupts a search once the machine has been asked so often, and makes it slow from then on.
func interruptAfter(t *testing.T, system int, calls int64) (checked *result.System, furtherCalls int64) {
	path := filepath.Join(t.TempDir(), "wide.md")
	require.NoError(t, os.WriteFile(path, []byte(wideState), 0o600))
	spec, diagnostics := load.Path(path)
	require.NotNil(t, spec, "%s", diagnostics)

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var asked atomic.Int64
	hook := func() {
		if asked.Add(1) > calls {
			interrupt()
			time.Sleep(time.Millisecond)
		}
	}
	supplier := func(m *model.Machine) step.Stepper { return hooked{interp.New(m), hook} }
	checked, err := explore.System(ctx, spec.Systems[system], supplier, explore.Options{Workers: 1})
	require.NoError(t, err)
	return checked, asked.Load() - calls
}

func TestInterruptWithinAState(t *testing.T) {
	checked, further := interruptAfter(t, 0, 100)
	require.Less(t, further, int64(wideSteps/2))
	require.Equal(t, result.Interrupted, checked.Stopped)
	require.Equal(t, result.Unknown, checked.Outcome())
}

func TestInterruptAmongInitialStates(t *testing.T) {
	checked, further := interruptAfter(t, 1, 100)
	require.Less(t, further, int64(wideSteps/2))
	require.Equal(t, result.Interrupted, checked.Stopped)
}

func TestInterruptWithinAReplay(t *testing.T) {
	checked, further := interruptAfter(t, 0, wideSteps+100)
	require.Less(t, further, int64(wideSteps/2))
	failed := checked.Check("StaysInA")
	require.Equal(t, result.Fail, failed.Verdict)
	require.Nil(t, failed.Trace)
	require.Contains(t, failed.Reason, "interrupted before the run")
}
