package mcid_test

import (
	"fmt"
	"log"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/mcid"
)

// Two callers hang up. One called user has the caller recorded; the other lets Tmcid.1 run out, on a fake clock.
func Example() {
	clock := fsm.NewFakeClock(time.Now())
	host, err := fsm.NewHost(fsm.Config[mcid.McidReference, mcid.McidControl]{
		Clock: clock,
		New: func(mcid.McidReference) (mcid.McidControl, error) {
			return mcid.NewMcidControl(mcid.McidControlOptions{Subscribed: true})
		},
		Output: func(call mcid.McidReference, _ fsm.Port[mcid.McidControl], signal fsm.Signal) {
			switch signal := signal.(type) {
			case *mcid.McidOrder:
				fmt.Println(call, signal.Step)
			case *mcid.McidRecord:
				fmt.Println(call, "recorded:", signal.Calling.NetworkNumber, "called", signal.Called)
			}
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	deliver := func(call mcid.McidReference, port fsm.Port[mcid.McidControl], signal fsm.Signal) {
		if err := host.Deliver(call, port, signal); err != nil {
			log.Fatal(err)
		}
	}

	for _, call := range []mcid.McidReference{"first", "second"} {
		caller := fsm.Some(mcid.McidIdentity{NetworkNumber: "5550100"})
		deliver(call, mcid.McidControlPortBasic, &mcid.BasicSetup{Reference: call, Called: "5550199", Calling: caller})
		deliver(call, mcid.McidControlPortBasic, &mcid.BasicAnswer{})
		deliver(call, mcid.McidControlPortBasic, &mcid.CallingPartyCleared{Reference: call})
	}
	deliver("first", mcid.McidControlPortServed, &mcid.McidRequest{Reference: "first"})
	clock.Advance(30 * time.Second)
	fmt.Println(host.Stats().Instances, "calls left")
	// Output:
	// first continueSetup
	// first announceClearing
	// second continueSetup
	// second announceClearing
	// first recorded: 5550100 called 5550199
	// first continueClearing
	// second continueClearing
	// 0 calls left
}
