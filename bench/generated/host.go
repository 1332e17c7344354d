package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// exchange is a host whose calls all await an ACM and a COT, with T7 and T8 running.
type exchange struct {
	*fsm.Host[uint32, isn.IncomingISN]
	calls        uint32
	bytesPerCall float64
	random       *rand.Rand
}

func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func newExchange(calls uint32) *exchange {
	before := heap()
	x := &exchange{calls: calls, random: rand.New(rand.NewPCG(1, 2))}
	x.Host = must(fsm.NewHost(fsm.Config[uint32, isn.IncomingISN]{
		New:    func(uint32) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) },
		Output: func(uint32, fsm.Port[isn.IncomingISN], fsm.Signal) {},
		Clock:  fsm.NewFakeClock(time.Now()),
	}))
	for cic := range calls {
		x.setUp(cic)
	}
	if stats := x.Stats(); stats.Instances != int(calls) || stats.Timers != 2*int(calls) {
		check(errors.New("the calls do not all have two timers running"))
	}
	x.bytesPerCall = (heap() - before) / float64(calls)
	return x
}

func (x *exchange) setUp(cic uint32) {
	iam := &isup.IAM{Continuity: isup.ContinuityPreviousCircuit, Called: fsm.Some(isup.Digits("5551234"))}
	check(x.Deliver(cic, isn.IncomingISNPortIsup, iam))
	check(x.Deliver(cic, isn.IncomingISNPortRouting, isn.NewBiccRoute()))
	check(x.Deliver(cic, isn.IncomingISNPortBcf, &isup.BearerReserved{}))
}

const eventsPerRun = 200_000

// run gives further digits to calls at random. Each passes them on and restarts T7.
func (x *exchange) run() {
	sam := &isup.SAM{Digits: fsm.Some(isup.Digits("5"))}
	for range eventsPerRun {
		check(x.Deliver(x.random.Uint32N(x.calls), isn.IncomingISNPortIsup, sam))
	}
}

// compareHosts measures one host at a time, so that each pays for collecting its own heap alone.
func compareHosts() {
	const runs = 15 // enough to take in several collections
	fmt.Printf("%-22s %10s %12s %18s\n", "host of IncomingISN", "ns/event", "bytes/call", "times 100,000's")
	var first float64
	for _, calls := range []uint32{100_000, 1_000_000} {
		x := newExchange(calls)
		start := time.Now()
		for range runs {
			x.run()
		}
		perEvent := float64(time.Since(start).Nanoseconds()) / (runs * eventsPerRun)
		if first == 0 {
			first = perEvent
		}
		fmt.Printf("%-22s %10.0f %12.0f %18.2f\n", fmt.Sprint(calls, " calls"), perEvent, x.bytesPerCall, perEvent/first)
	}
	fmt.Println()
}
