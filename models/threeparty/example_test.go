package threeparty_test

import (
	"fmt"
	"log"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
	"github.com/sigtab/sigtab/models/threeparty"
)

// A user holds one call, takes another, and asks the network to join them. The machine is stepped without a host.
func Example() {
	network, err := threeparty.NewThreePartyNetwork(threeparty.ThreePartyNetworkOptions{Subscribed: true, Notifies: true})
	if err != nil {
		log.Fatal(err)
	}
	const user, control = threeparty.ThreePartyNetworkPortUser, threeparty.ThreePartyNetworkPortControl
	var out threeparty.ThreePartyNetworkOutput
	step := func(port fsm.Port[threeparty.ThreePartyNetwork], signal fsm.Signal) {
		if err := network.Receive(port, signal, &out); err != nil {
			log.Fatal(err)
		}
	}
	step(control, &threeparty.NewCall{Slot: 0, Incoming: true})
	step(user, &dss1.HOLD{Slot: 0})
	step(control, &threeparty.NewCall{Slot: 1, Incoming: true})

	// The product maps call references to slots. Here reference 1 is the held call.
	ref, signal, err := dss1wire.Decode([]byte{0x08, 0x01, 0x81, 0x62, 0x1c, 0x09, 0x91, 0xa1, 0x06, 0x02, 0x01, 0x01, 0x02, 0x01, 0x04})
	if err != nil {
		log.Fatal(err)
	}
	beginTPY := signal.(*dss1.FACILITY)
	beginTPY.Slot = 0
	step(user, beginTPY)
	fmt.Println(out.Sent()[0].Signal.SignalName())

	step(threeparty.ThreePartyNetworkPortBridge, &threeparty.BridgeSeized{})
	for _, sent := range out.Sent() {
		switch signal := sent.Signal.(type) {
		case *dss1.FACILITY:
			octets, err := dss1wire.Append(nil, ref.Reply(), signal)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("%s: % x\n", sent.Port, octets)
		case *dss1.NOTIFY:
			fmt.Println(sent.Port, signal.Slot, signal.Notification)
		}
	}
	fmt.Println(network.State())
	// Output:
	// SeizeBridge
	// user: 08 01 01 62 1c 06 91 a2 03 02 01 01
	// remote 0 conferenceEstablished
	// remote 1 conferenceEstablished
	// Active
}
