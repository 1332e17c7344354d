// Command isn runs many calls at once, as octets, through the two interface serving nodes of Q.1912.1:
//
//	calling exchanges --ISUP-- incoming ISN --BICC-- outgoing ISN --ISUP-- called exchanges
//
// node.go is what a product would write around the generated machines. The other files stand in for the world,
// on a fake clock, so a run takes no longer than its work and always writes the same capture.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
)

const mostCalls = 1_000_000

func main() {
	calls := flag.Int("calls", 100, "how many calls to run at once")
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
	net := newNetwork(pcap)
	incoming, err := newIncoming(net)
	if err != nil {
		return err
	}
	outgoing, err := newOutgoing(net)
	if err != nil {
		return err
	}
	callers, callees := newExchanges(net, incomingCode, firstCaller), newExchanges(net, outgoingCode, firstCallee)
	for n := range calls {
		callers.dial(n)
	}

	peak := 0
	err = net.run(func() (busy bool) {
		in, out := incoming.host.Stats(), outgoing.host.Stats()
		peak = max(peak, in.Instances)
		return in.Timers+out.Timers > 0
	})
	if err != nil {
		return err
	}

	fmt.Fprintf(report, "%d calls, at most %d at once; %d messages in %v of simulated time\n", calls, peak, net.messages, net.elapsed())
	for _, ending := range slices.Sorted(maps.Keys(callers.endings)) {
		fmt.Fprintf(report, "%8d  %s\n", callers.endings[ending], ending)
	}
	instances := incoming.host.Stats().Instances + outgoing.host.Stats().Instances
	legs := len(incoming.byOutgoing) + len(outgoing.byOutgoing) + len(callers.calls) + len(callees.calls)
	records := len(incoming.calls) + len(outgoing.calls)
	fmt.Fprintf(report, "left allocated: %d machines, %d call records, %d circuits and CICs, %d bearers\n", instances, records, legs, len(net.bearers))
	if instances+records+legs+len(net.bearers) > 0 {
		return errors.New("not everything was freed")
	}
	return nil
}
