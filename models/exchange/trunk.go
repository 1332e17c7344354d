package exchange

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

const wordBits = 64

// trunk is the chain of circuits to one neighbour. A circuit's place is its position in the chain.
type trunk struct {
	Neighbour
	// higher says that the node's point code is the higher. It then controls the even circuits, and hunts from the top
	// while its neighbour hunts from the bottom.
	higher bool
	owners []*call // by place
	// spent has a bit for each place whose circuit has taken no input since it was last offered a call. It would only
	// pass the next offer on, so a hunt skips it.
	spent []uint64
}

func newTrunk(neighbour Neighbour, own uint32) *trunk {
	count := len(neighbour.Circuits)
	return &trunk{
		Neighbour: neighbour,
		higher:    own > neighbour.PointCode,
		owners:    make([]*call, count),
		spent:     make([]uint64, (count+wordBits-1)/wordBits),
	}
}

func (t *trunk) place(cic uint32) (int, bool) {
	i, ok := slices.BinarySearch(t.Circuits, cic)
	return t.mirror(i), ok
}

// mirror turns an index in Circuits into a place, and back.
func (t *trunk) mirror(i int) int {
	if t.higher {
		return len(t.Circuits) - 1 - i
	}
	return i
}

func (t *trunk) circuitAt(place int) Circuit { return Circuit{t.Peer, t.Circuits[t.mirror(place)]} }

func (t *trunk) spend(place int) { t.spent[place/wordBits] |= 1 << (place % wordBits) }

func (t *trunk) refresh(place int) { t.spent[place/wordBits] &^= 1 << (place % wordBits) }

// fresh returns the first place, from this one on, that is not spent.
func (t *trunk) fresh(place int) (int, bool) {
	for place < len(t.Circuits) {
		word := ^t.spent[place/wordBits] >> (place % wordBits)
		if word != 0 {
			place += bits.TrailingZeros64(word)
			break
		}
		place += wordBits - place%wordBits
	}
	return place, place < len(t.Circuits)
}

func (n *Node) equipped(c Circuit) bool {
	t := n.trunks[c.Peer]
	if t == nil {
		return false
	}
	_, ok := t.place(c.CIC)
	return ok
}

// locate finds a circuit that is equipped.
func (n *Node) locate(c Circuit) (*trunk, int) {
	t := n.trunks[c.Peer]
	place, _ := t.place(c.CIC)
	return t, place
}

func (n *Node) toTrunk(peer Peer, port fsm.Port[node.Trunk], signal fsm.Signal) {
	n.carry(func() error { return n.hosts.trunks.Answer(peer, port, signal) })
}

// atRest reports whether the trunk's machine is as new. It then passes a REL on as it is, and has no use for Heard.
func (n *Node) atRest(peer Peer) bool {
	_, held := n.hosts.trunks.Machine(peer)
	return !held
}

func (n *Node) fromTrunk(peer Peer, _ fsm.Port[node.Trunk], signal fsm.Signal) {
	t := n.trunks[peer]
	switch s := signal.(type) {
	case *node.Seize:
		n.hunt(t, 0, s)
	case *node.NotSeized:
		n.tryNextTrunk(n.callOf(s.Call), s.Cause)
	case *node.UserPartTest:
		n.transmit(Circuit{peer, t.Circuits[0]}, bareMessage(codeUPT))
	case *node.UserPartAvailable:
		n.transmit(Circuit{peer, n.cic}, bareMessage(codeUPA))
	case *isup.REL:
		n.transmit(Circuit{peer, n.cic}, s)
	case *node.Discarded:
		n.stats.Discarded++
	}
}

// hunt carries a Seize along the chain from a place on. A repeat attempt is not offered the circuit that it has lost.
func (n *Node) hunt(t *trunk, from int, seize *node.Seize) {
	n.carry(func() error {
		place, found := t.fresh(from)
		if found && t.circuitAt(place) == n.callOf(seize.Call).Lost {
			place, found = t.fresh(place + 1)
		}
		if !found {
			return n.hosts.trunks.Answer(t.Peer, node.TrunkPortLast, seize)
		}
		t.spend(place)
		return n.hosts.circuits.Answer(t.circuitAt(place), node.CircuitPortHunt, seize)
	})
}

func (c *call) ref() fsm.Optional[node.CallRef] {
	return fsm.Some(node.CallRef(strconv.FormatUint(c.id, 10)))
}

// callOf finds the call that is hunting. A call lasts until its request for a route is answered.
func (n *Node) callOf(ref fsm.Optional[node.CallRef]) *call {
	id, _ := strconv.ParseUint(string(ref.Value()), 10, 64)
	return n.calls[id]
}
