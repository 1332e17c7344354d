package hosted

// Feature is something that a run can exercise.
type Feature string

// The features.
const (
	Runs             Feature = "runs"
	Steps            Feature = "steps"
	StatesFound      Feature = "states found among those explored"
	ClaimsHeld       Feature = "passed claims evaluated"
	OrderingsHeld    Feature = "passed ordering claims evaluated"
	Saves            Feature = "signals saved"
	SavesAtPorts     Feature = "signals saved while another port had some"
	SavedTaken       Feature = "saved signals taken"
	SavedPassed      Feature = "saved signals passed by a later one"
	PriorityFirst    Feature = "priority signals that overtook one that could be taken"
	PriorityLate     Feature = "signals taken with a priority signal on its way"
	Expiries         Feature = "expiries"
	EqualDeadlines   Feature = "expiries with another due at the same time"
	QuietExpiries    Feature = "expiries of quiet timers"
	TimedWaits       Feature = "waits in timed systems"
	NoneRows         Feature = "none rows"
	NoneRefused      Feature = "none rows refused"
	FaultySignals    Feature = "expected faults of delivered signals"
	FaultySaved      Feature = "expected faults of saved signals"
	FaultyExpiries   Feature = "expected faults of expiries"
	Observed         Feature = "steps that changed a declared observer"
	ObserverFaults   Feature = "steps that an observer failed on"
	Losses           Feature = "losses"
	Duplications     Feature = "duplications"
	Reorderings      Feature = "signals delivered out of order"
	ComputedStarts   Feature = "starts with a computed duration"
	DirectDeliveries Feature = "deliveries from within Output"
	Remade           Feature = "instances freed and made again"
	HandOvers        Feature = "hand-overs with timers running"
	HandOversSaved   Feature = "hand-overs with signals saved"
	EndedAtBound     Feature = "runs ended at a bound"
	EndedAtFault     Feature = "runs ended at a failed check"
	EndedUnquiet     Feature = "runs ended by quiet timers that fell due close together"
)

// Features lists them all. A test that misses one says less than it seems to.
var Features = []Feature{
	Runs, Steps, StatesFound, ClaimsHeld, OrderingsHeld, Saves, SavesAtPorts, SavedTaken, SavedPassed, PriorityFirst, PriorityLate,
	Expiries, EqualDeadlines, QuietExpiries, TimedWaits, NoneRows, NoneRefused, FaultySignals, FaultySaved, FaultyExpiries, Observed,
	ObserverFaults, Losses, DirectDeliveries, Remade, HandOvers, HandOversSaved, EndedAtBound, EndedAtFault, EndedUnquiet,
	Duplications, Reorderings, ComputedStarts,
}

// Tally counts how often each feature was exercised.
type Tally map[Feature]int

func (t Tally) countIf(happened bool, feature Feature) {
	if happened {
		t[feature]++
	}
}
