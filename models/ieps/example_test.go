package ieps_test

import (
	"context"
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/ieps"
	"github.com/sigtab/sigtab/models/isup"
)

// A call mediation node with one route of one CIC. Call 1 holds it, so the ordinary call 2 is refused
// and the IEPS call 3 waits, until call 1 has cleared.
func Example() {
	var calls *fsm.Host[ieps.IepsCallID, ieps.IepsCall]

	routes, err := fsm.NewHost(fsm.Config[string, ieps.IepsPool]{
		New: func(string) (ieps.IepsPool, error) {
			return ieps.NewIepsPool(ieps.IepsPoolOptions{Size: 1, Places: 8})
		},
		Output: func(_ string, _ fsm.Port[ieps.IepsPool], answer fsm.Signal) {
			must(calls.Deliver(addressee(answer), ieps.IepsCallPortPool, answer))
		},
	})
	must(err)

	calls, err = fsm.NewHost(fsm.Config[ieps.IepsCallID, ieps.IepsCall]{
		New: func(id ieps.IepsCallID) (ieps.IepsCall, error) {
			return ieps.NewIepsCall(ieps.IepsCallOptions{ID: id, Node: ieps.IepsNodeCmn, EarlyAcm: true, LimitsWait: true})
		},
		Output: func(id ieps.IepsCallID, port fsm.Port[ieps.IepsCall], signal fsm.Signal) {
			switch port {
			case ieps.IepsCallPortRouting:
				must(calls.Deliver(id, port, &ieps.IepsRoute{}))
			case ieps.IepsCallPortPool:
				must(routes.Deliver("abroad", ieps.IepsPoolPortCalls, signal))
			default:
				fmt.Println("call", id, "sends", signal.SignalName(), port)
			}
		},
	})
	must(err)

	must(calls.Deliver(1, ieps.IepsCallPortUp, &isup.IAM{Category: isup.CategoryOrdinary}))
	must(calls.Deliver(2, ieps.IepsCallPortUp, &isup.IAM{Category: isup.CategoryOrdinary}))
	must(calls.Deliver(3, ieps.IepsCallPortUp, &isup.IAM{Category: isup.CategoryIeps}))
	must(calls.Deliver(1, ieps.IepsCallPortUp, isup.NewREL()))
	must(calls.Deliver(1, ieps.IepsCallPortDown, &isup.RLC{}))
	must(calls.Shutdown(context.Background()))

	// Output:
	// call 1 sends IAM down
	// call 2 sends REL up
	// call 3 sends ACM up
	// call 1 sends REL down
	// call 1 sends RLC up
	// call 3 sends IAM down
}

// addressee returns the call that an answer of the pool is for.
func addressee(answer fsm.Signal) ieps.IepsCallID {
	switch answer := answer.(type) {
	case *ieps.CicGranted:
		return answer.ID
	case *ieps.CicQueued:
		return answer.ID
	case *ieps.CicRefused:
		return answer.ID
	case *ieps.CicWithdrawn:
		return answer.ID
	}
	panic("the pool does not send " + answer.SignalName())
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
