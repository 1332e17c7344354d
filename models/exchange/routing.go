package exchange

import (
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
	"github.com/sigtab/sigtab/models/node"
)

// Router chooses where calls go. The node waits for it, so it must be quick, and must not call the node.
type Router interface {
	Route(Request) Route
}

// Request describes a call that is to be routed.
type Request struct {
	From            Circuit
	Called, Calling string // Called has all the digits so far
	Category        isup.Category
	Medium          isup.Medium
}

// Route is a Router's answer. The zero Route refuses the call with cause 3.
type Route struct {
	// To has the point codes of neighbours of the other protocol, to be tried in turn. The node does not change it.
	To []uint32
	// Called is the number to send on, if that is not the one received.
	Called string
	// NeedDigits asks for the request to be made again when more digits have come.
	NeedDigits bool
	// Cause is the release cause when To is empty.
	Cause isup.IsupCause
}

// otherSide is the default Router. It has, for each protocol, the neighbours of the other.
type otherSide map[isupwire.Protocol][]uint32

func newOtherSide(neighbours []Neighbour) otherSide {
	routes := otherSide{}
	for _, neighbour := range neighbours {
		from := other(neighbour.Protocol)
		routes[from] = append(routes[from], neighbour.PointCode)
	}
	return routes
}

func (routes otherSide) Route(request Request) Route { return Route{To: routes[request.From.Protocol]} }

func other(protocol isupwire.Protocol) isupwire.Protocol {
	if protocol == ISUP {
		return BICC
	}
	return ISUP
}

// route answers a call's port routing. A repeat attempt keeps its route, so that a number is not translated twice.
func (n *Node) route(c *call, signal fsm.Signal) {
	if len(c.Route.To) == 0 {
		c.note(signal)
		c.Route = n.askRouter(c.Request)
	}
	if c.Route.NeedDigits {
		c.Route = Route{}
		n.fromRouting(c, &isn.NeedDigits{})
		return
	}
	cause := c.Route.Cause
	if cause == 0 {
		cause = isup.CauseNoRoute
	}
	c.next = 0
	n.tryNextTrunk(c, cause)
}

func (c *call) note(signal fsm.Signal) {
	switch s := signal.(type) {
	case *isn.RouteRequest:
		c.Request = Request{c.Request.From, string(s.Called.Value()), string(s.Calling.Value()), s.Category, s.Medium}
	case *isn.FurtherDigits:
		c.Request.Called += string(s.Digits.Value())
	}
}

// askRouter turns a panic, or an answer that cannot be used, into a fault and a refusal.
func (n *Node) askRouter(request Request) (route Route) {
	err := catch(func() { route = n.config.Router.Route(request) })
	if !(&isup.NoRoute{Cause: route.Cause}).Valid() {
		err = fmt.Errorf("the Router gave cause %d, which is above 127", route.Cause)
	}
	protocol := other(request.From.Protocol)
	for _, code := range route.To {
		if n.trunks[Peer{protocol, code}] == nil {
			err = fmt.Errorf("the Router gave %v neighbour %d: %w", protocol, code, ErrUnknown)
		}
	}
	if err != nil {
		n.fault(err)
		return Route{Cause: isup.CauseTemporaryFailure}
	}
	return route
}

// tryNextTrunk offers the call to the next trunk of its route. If there is none, the last refusal's cause stands.
func (n *Node) tryNextTrunk(c *call, cause isup.IsupCause) {
	if c.next == len(c.Route.To) {
		n.fromRouting(c, &isup.NoRoute{Cause: cause})
		return
	}
	peer := Peer{other(c.Request.From.Protocol), c.Route.To[c.next]}
	c.next++
	n.toTrunk(peer, node.TrunkPortCalls, &node.Seize{Call: c.ref(), Category: c.Request.Category, Medium: c.Request.Medium})
}

// seized gives a call its route. Dual seizure is the circuit's affair, so the call is not told who controls it.
func (n *Node) seized(c *call, leg Circuit) {
	n.join(c, leg)
	t := n.trunks[leg.Peer]
	called := fsm.Some(isup.Digits(c.Request.Called))
	if c.Route.Called != "" {
		called = fsm.Some(isup.Digits(c.Route.Called))
	}
	var delay fsm.Optional[uint16]
	if t.Delay > 0 {
		delay = fsm.Some(uint16(t.Delay.Milliseconds()))
	}
	satellite := fsm.Some(t.Satellite)
	if leg.Protocol == BICC {
		n.fromRouting(c, &isn.BiccRoute{Setup: t.Setup, SupportsFallback: !t.NoFallback, Called: called, Delay: delay, Satellite: satellite})
		return
	}
	n.fromRouting(c, &isn.IsupRoute{
		Timing: t.Timing, SupportsFallback: !t.NoFallback && !t.Q767, Called: called, Delay: delay, Satellite: satellite, Q767: fsm.Some(t.Q767),
	})
}
