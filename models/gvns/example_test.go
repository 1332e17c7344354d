package gvns_test

import (
	"fmt"
	"log"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/gvns"
)

// FE2 admits, screens and translates two calls, with the product as its database. These flows have no wire format.
func Example() {
	numberingPlan := map[gvns.GvnsDialled]gvns.GvnsTerminating{"201": "5550142"}

	var host *fsm.Host[string, gvns.GvnsFE2]
	deliver := func(call string, port fsm.Port[gvns.GvnsFE2], signal fsm.Signal) {
		if err := host.Deliver(call, port, signal); err != nil {
			log.Fatal(err)
		}
	}
	host, err := fsm.NewHost(fsm.Config[string, gvns.GvnsFE2]{
		New: func(string) (gvns.GvnsFE2, error) {
			return gvns.NewGvnsFE2(gvns.GvnsFE2Options{Mechanism: gvns.GvnsMechanismTypeA, Attempts: 3})
		},
		Output: func(call string, port fsm.Port[gvns.GvnsFE2], signal fsm.Signal) {
			switch signal := signal.(type) {
			case *gvns.Admit:
				deliver(call, port, &gvns.Admitted{Group: "sales"})
			case *gvns.ScreenOutgoing:
				deliver(call, port, &gvns.OutgoingAllowed{TerminatingProvider: "44"})
			case *gvns.Translate:
				if number, ok := numberingPlan[signal.Dialled.Value()]; ok {
					deliver(call, port, &gvns.Translated{Routing: "9944", Terminating: number, Location: gvns.GvnsLocationOnNet})
				} else {
					deliver(call, port, &gvns.DataRefused{Reason: gvns.GvnsReasonNoRoute})
				}
			case *gvns.Enquiry1Response:
				fmt.Printf("%s: terminating number %s, rejection %s\n", call, signal.Terminating, signal.Rejection)
			}
		},
	})
	if err != nil {
		log.Fatal(err)
	}

	line := fsm.Some[gvns.GvnsLine]("5550100")
	deliver("first", gvns.GvnsFE2PortRc, &gvns.Enquiry1{Line: line, Dialled: fsm.Some[gvns.GvnsDialled]("201")})
	deliver("second", gvns.GvnsFE2PortRc, &gvns.Enquiry1{Line: line, Dialled: fsm.Some[gvns.GvnsDialled]("999")})
	// Output:
	// first: terminating number 5550142, rejection absent
	// second: terminating number absent, rejection no_route
}
