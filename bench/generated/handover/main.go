// Handover times one half of a hand-over of IncomingISN calls, and prints the seconds and the CPU seconds that it took.
// It is also built against the first release, so it must use nothing newer.
//
//	handover snapshot|restore CALLS FILE
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"strconv"
	"syscall"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: handover snapshot|restore CALLS FILE")
	}
	calls, err := strconv.Atoi(os.Args[2])
	check(err)
	clock := fsm.NewFakeClock(time.Now())
	host, err := fsm.NewHost(fsm.Config[uint32, isn.IncomingISN]{
		New:          func(uint32) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) },
		Output:       func(uint32, fsm.Port[isn.IncomingISN], fsm.Signal) {},
		Clock:        clock,
		MaxInstances: calls,
	})
	check(err)

	var file *os.File
	if os.Args[1] == "snapshot" {
		setUp(host, clock, calls)
		check(host.Shutdown(context.Background()))
		file, err = os.Create(os.Args[3])
		check(err)
		measure(func() error { return host.Snapshot(file) })
	} else {
		file, err = os.Open(os.Args[3])
		check(err)
		measure(func() error { return host.Restore(file) })
	}
	check(file.Close())
	if stats := host.Stats(); stats.Instances != calls || stats.Timers != 2*calls {
		log.Fatalf("the host should have %d calls with two timers each, but has %+v", calls, stats)
	}
}

// setUp leaves the calls with T7 and T8 running. They begin over five seconds, and not in the order of their keys.
func setUp(host *fsm.Host[uint32, isn.IncomingISN], clock *fsm.FakeClock, calls int) {
	const scatter = 2654435761 // odd, so no two calls get one key
	for i := range uint32(calls) {
		key := i * scatter
		iam := &isup.IAM{Continuity: isup.ContinuityPreviousCircuit, Called: fsm.Some(isup.Digits(strconv.Itoa(int(i))))}
		check(host.Deliver(key, isn.IncomingISNPortIsup, iam))
		check(host.Deliver(key, isn.IncomingISNPortRouting, isn.NewBiccRoute()))
		check(host.Deliver(key, isn.IncomingISNPortBcf, &isup.BearerReserved{}))
		clock.Advance(5 * time.Second / time.Duration(calls))
	}
}

func measure(run func() error) {
	runtime.GC()
	start := time.Now()
	cpuBefore := cpu()
	check(run())
	fmt.Println(time.Since(start).Seconds(), (cpu() - cpuBefore).Seconds())
}

func cpu() time.Duration {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
