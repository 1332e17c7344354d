package exchange

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

// The two user parts. Their values are their service indicators.
const (
	ISUP = isupwire.ISUP
	BICC = isupwire.BICC
)

const (
	maxIsupCIC = 1<<12 - 1
	// These are what MTP3 and MTP3b leave for a message after the routing label.
	narrowbandSize = 268
	broadbandSize  = 4091
	minSize        = 58
)

// Peer is a user part at another signalling point.
type Peer struct {
	Protocol  isupwire.Protocol
	PointCode uint32
}

// Circuit is an ISUP circuit, or a BICC call instance code, shared with a neighbour.
type Circuit struct {
	Peer
	CIC uint32
}

func (c Circuit) String() string { return fmt.Sprintf("%v %d, CIC %d", c.Protocol, c.PointCode, c.CIC) }

// Message is what MTP's transfer primitive carries.
type Message struct {
	Protocol isupwire.Protocol
	From, To uint32 // point codes
	SLS      uint8  // the node sets it from the CIC, and ignores it on receipt
	Data     []byte // from the CIC to the last octet
}

// Alert is something that an operator should know. Reason is "unequipped_circuit", or the name of a
// node.CircuitProblem or an isn.AlertReason. Circuit is zero if the call in question holds none on that side.
type Alert struct {
	Circuit Circuit
	Reason  string
}

// Neighbour describes the both-way circuits to one peer, and how calls go out on them.
type Neighbour struct {
	Peer
	Circuits []uint32 // see [Range]

	Setup      isup.BearerSetup // for BICC
	Timing     isn.IamTiming    // for ISUP
	Q767       bool             // for ISUP: it follows Q.767, so nothing unknown can be passed on to it
	NoFallback bool             // it cannot carry "64 kbit/s preferred"
	Satellite  bool
	Delay      time.Duration // of the circuits, for the propagation delay counter
	MaxSize    int           // of a message; the default is 268 octets for ISUP and 4091 for BICC
}

// Range returns the CICs from first to last.
func Range(first, last uint32) []uint32 {
	var cics []uint32
	for cic := uint64(first); cic <= uint64(last); cic++ {
		cics = append(cics, uint32(cic))
	}
	return cics
}

// Config describes a Node. Only Neighbours and Send are required.
type Config struct {
	PointCode  uint32
	Neighbours []Neighbour

	// Send hands a message to the transport, and may keep it. Like Alert and the Bearer, it may call the node.
	Send func(Message)
	// Alert is told what an operator should know.
	Alert func(Alert)
	// Router chooses where calls go. By default a call tries each neighbour of the other protocol in turn.
	Router Router
	// Bearer controls the media. The default is [Wired].
	Bearer Bearer

	TypeA           bool // act as a type A exchange towards unknown messages and parameters, rather than type B
	EchoControl     bool // speech through this node needs echo control
	AskNotification bool // in a forward bearer set-up, ask to be told that the bearer is connected
	AnswerTimer     bool // run T9
	SuspendTimer    bool // run T6

	// Timers sets durations within the tables' ranges, by name: "T1" is T1 of every machine and on both sides.
	// A timer that is left out runs for the least time permitted.
	Timers map[string]time.Duration
	// Clock is the system's if nil.
	Clock fsm.Clock
	// Logger gets each step at level Debug, and each fault at Warn. It must not call the node.
	Logger *slog.Logger
}

// complete checks the configuration, and returns a copy with its defaults filled in.
func (c Config) complete() (Config, error) {
	if c.Send == nil {
		return c, errors.New("Config.Send is required")
	}
	if len(c.Neighbours) == 0 {
		return c, errors.New("Config.Neighbours is empty")
	}
	c.Neighbours = slices.Clone(c.Neighbours)
	seen := map[Peer]bool{}
	for i := range c.Neighbours {
		neighbour := &c.Neighbours[i]
		err := neighbour.complete(c.PointCode)
		if seen[neighbour.Peer] {
			err = errors.New("it is listed twice")
		}
		if err != nil {
			return c, fmt.Errorf("neighbour %d (%v): %w", neighbour.PointCode, neighbour.Protocol, err)
		}
		seen[neighbour.Peer] = true
	}
	if c.Router == nil {
		c.Router = newOtherSide(c.Neighbours)
	}
	if c.Bearer == nil {
		c.Bearer = Wired{}
	}
	if c.Clock == nil {
		c.Clock = systemClock{}
	}
	if c.Logger == nil {
		c.Logger = slog.New(slog.DiscardHandler)
	}
	return c, nil
}

func (n *Neighbour) complete(own uint32) error {
	count := len(n.Circuits)
	n.Circuits = slices.Compact(slices.Sorted(slices.Values(n.Circuits)))
	if n.MaxSize == 0 {
		n.MaxSize = narrowbandSize
		if n.Protocol == BICC {
			n.MaxSize = broadbandSize
		}
	}
	switch {
	case n.Protocol != ISUP && n.Protocol != BICC:
		return errors.New("its protocol is neither ISUP nor BICC")
	case n.PointCode == own:
		return errors.New("it has the node's own point code")
	case count == 0:
		return errors.New("it has no circuits")
	case count != len(n.Circuits):
		return errors.New("a CIC is listed twice")
	case n.Protocol == ISUP && n.Circuits[count-1] > maxIsupCIC:
		return fmt.Errorf("CIC %d is above %d", n.Circuits[count-1], maxIsupCIC)
	case !n.Setup.Valid() || !n.Timing.Valid():
		return errors.New("its Setup or Timing is not a value of that type")
	case n.Delay < 0 || n.Delay.Milliseconds() > math.MaxUint16:
		return fmt.Errorf("its Delay must be from 0 to %d ms", math.MaxUint16)
	case n.MaxSize < minSize:
		return fmt.Errorf("its MaxSize must be at least %d", minSize)
	}
	return nil
}

type systemClock struct{}

func (systemClock) Now() time.Time { return time.Now() }

func (systemClock) AfterFunc(d time.Duration, f func()) func() {
	timer := time.AfterFunc(d, f)
	return func() { timer.Stop() }
}
