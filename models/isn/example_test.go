package isn_test

import (
	"fmt"
	"log"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

// An ISUP call enters a BICC network while its circuit is being checked. The program examples/isn runs whole calls.
func Example() {
	const outgoingCIC = 70000
	var host *fsm.Host[uint32, isn.IncomingISN]
	host, err := fsm.NewHost(fsm.Config[uint32, isn.IncomingISN]{
		New: func(uint32) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) },
		Output: func(circuit uint32, port fsm.Port[isn.IncomingISN], signal fsm.Signal) {
			switch port {
			case isn.IncomingISNPortRouting:
				must(host.Deliver(circuit, port, isn.NewBiccRoute()))
			case isn.IncomingISNPortBcf:
				must(host.Deliver(circuit, port, &isup.BearerReserved{}))
			case isn.IncomingISNPortBicc:
				octets, err := isupwire.BICC.Append(nil, outgoingCIC, signal)
				must(err)
				fmt.Printf("%s %s: % x\n", port, signal.SignalName(), octets)
			default:
				fmt.Println(port, signal.SignalName())
			}
		},
	})
	must(err)

	iam := []byte{0x01, 0x00, 0x01, 0x04, 0x20, 0x01, 0x0a, 0x00, 0x02, 0x00, 0x04, 0x03, 0x10, 0x21, 0x43}
	cot := []byte{0x01, 0x00, 0x05, 0x01}
	for _, octets := range [][]byte{iam, cot} {
		circuit, signal, err := isupwire.ISUP.Decode(octets)
		must(err)
		must(host.Deliver(circuit, isn.IncomingISNPortIsup, signal))
	}
	// Output:
	// media ConnectLoop
	// bicc IAM: 70 11 01 00 01 08 20 01 0a 00 02 06 04 03 10 21 43 78 09 85 81 c0 00 00 01 82 83 02 00
	// media RemoveLoop
	// bicc COT: 70 11 01 00 05 01
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
