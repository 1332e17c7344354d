package specgen

import "github.com/sigtab/sigtab/internal/lang/model"

// Harden gives a loaded system what the generator seldom or never writes: it expects every fault of a step, so that
// a search goes on past them all, and an observer with several states is not at rest in its last.
func Harden(sys *model.System) {
	for _, check := range model.Builtins {
		if check != model.Deadlock {
			sys.ExpectedFailures[check] = sys.Origin
		}
	}
	for _, inst := range sys.Instances {
		states := inst.Machine.States
		if inst.Machine.Role == model.Observer && !inst.Implicit && len(states) > 1 {
			states[len(states)-1].Rest = false
		}
	}
}
