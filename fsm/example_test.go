package fsm_test

import (
	"fmt"
	"log"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// An IAM announces a COT that never comes, so T8 runs out.
func ExampleHost() {
	clock := fsm.NewFakeClock(time.Now())
	host, err := fsm.NewHost(fsm.Config[uint32, isn.IncomingISN]{
		New: func(uint32) (isn.IncomingISN, error) {
			return isn.NewIncomingISN(isn.IncomingISNOptions{EchoControl: true})
		},
		Output: func(cic uint32, port fsm.Port[isn.IncomingISN], signal fsm.Signal) {
			fmt.Println(cic, port, signal.SignalName())
		},
		Durations: map[fsm.Timer[isn.IncomingISN]]time.Duration{isn.IncomingISNTimerT8: 12 * time.Second},
		Clock:     clock,
	})
	if err != nil {
		log.Fatal(err)
	}

	iam := &isup.IAM{Continuity: isup.ContinuityPreviousCircuit, Called: fsm.Some(isup.Digits("5551234"))}
	if err := host.Deliver(17, isn.IncomingISNPortIsup, iam); err != nil {
		log.Fatal(err)
	}
	clock.Advance(12 * time.Second)
	// Output:
	// 17 routing RouteRequest
	// 17 bcf DisconnectPath
	// 17 isup REL
}
