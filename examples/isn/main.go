// Command isn runs calls, as octets, through two interface serving nodes of package exchange:
//
//	calling exchange --ISUP-- node 1 --BICC-- node 2 --ISUP-- called exchange
//
// The clock is fake, so a run takes no longer than its work and always writes the same capture.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/exchange"
)

const mostCalls = 1_000_000

func main() {
	calls := flag.Int("calls", 100, "how many calls to make")
	pcap := flag.String("pcap", "", "write every message to this capture `FILE`")
	flag.Parse()
	if *calls < 1 || *calls > mostCalls || flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "usage: isn [-calls N] [-pcap FILE], with N from 1 to %d\n", mostCalls)
		os.Exit(2)
	}

	var err error
	if *pcap == "" {
		err = run(*calls, io.Discard, os.Stdout)
	} else {
		err = runToFile(*calls, *pcap)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "isn:", err)
		os.Exit(1)
	}
}

// runToFile leaves no partial capture behind.
func runToFile(calls int, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = errors.Join(run(calls, file, os.Stdout), file.Close())
	if info, statErr := os.Lstat(path); err != nil && statErr == nil && info.Mode().IsRegular() {
		return errors.Join(err, os.Remove(path))
	}
	return err
}

func run(calls int, pcap, report io.Writer) error {
	n := &network{
		clock: fsm.NewFakeClock(time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)), capture: newCapture(pcap),
		nodes: map[uint32]*exchange.Node{}, toDial: calls, endings: map[string]int{},
	}
	n.addNode(firstCode, callerCode, secondCode)
	n.addNode(secondCode, calleeCode, firstCode)
	for _, cic := range exchange.Range(1, lines) {
		n.dial(cic)
	}
	for n.pending > 0 && n.err == nil {
		n.clock.Advance(latency)
	}
	n.check(n.capture.flush())
	if n.err != nil {
		return n.err
	}

	fmt.Fprintf(report, "%d calls, %d messages\n", calls, n.messages)
	for _, ending := range slices.Sorted(maps.Keys(n.endings)) {
		fmt.Fprintf(report, "%8d  %s\n", n.endings[ending], ending)
	}
	first, second := n.nodes[firstCode].Stats(), n.nodes[secondCode].Stats()
	fmt.Fprintf(report, "still held: %d calls, %d circuits\n", first.Calls+second.Calls, first.Circuits+second.Circuits)
	if first.Calls+second.Calls+first.Circuits+second.Circuits > 0 {
		return errors.New("not everything was freed")
	}
	return nil
}
