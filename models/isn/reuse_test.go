package isn_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

const (
	up, down     = isn.IncomingISNPortIsup, isn.IncomingISNPortBicc
	routing, bcf = isn.IncomingISNPortRouting, isn.IncomingISNPortBcf

	plainIAM = "01 00 20 01 0a 00 02 00 03 03 10 21"
	normal   = "0c 02 00 02 82 90"
	batAse   = "78 09 85 81 c0 00 00 01 82 83 02"
)

// circuit is an incoming ISN as a program keyed by circuit has it: one instance takes call after call.
type circuit struct {
	*testing.T
	host  *fsm.Host[int, isn.IncomingISN]
	clock *fsm.FakeClock
	sent  []string
}

func newCircuit(t *testing.T, options isn.IncomingISNOptions) *circuit {
	c := &circuit{T: t, clock: fsm.NewFakeClock(time.Unix(0, 0))}
	var err error
	c.host, err = fsm.NewHost(fsm.Config[int, isn.IncomingISN]{
		Clock: c.clock,
		New:   func(int) (isn.IncomingISN, error) { return isn.NewIncomingISN(options) },
		Fault: func(_ int, err error) { t.Error(err) },
		Output: func(_ int, port fsm.Port[isn.IncomingISN], signal fsm.Signal) {
			text := signal.SignalName()
			if octets, err := isupwire.ISUP.Append(nil, 1, signal); err == nil {
				text = fmt.Sprintf("%s % x", port, octets[2:])
			}
			c.sent = append(c.sent, text)
		},
	})
	require.NoError(t, err)
	return c
}

func (c *circuit) expect(want ...string) {
	c.Helper()
	assert.Equal(c, want, c.sent)
	c.sent = nil
}

func (c *circuit) give(port fsm.Port[isn.IncomingISN], signal fsm.Signal, want ...string) {
	c.Helper()
	require.NoError(c, c.host.Deliver(1, port, signal))
	c.expect(want...)
}

// hear gives it a message, from its type on.
func (c *circuit) hear(port fsm.Port[isn.IncomingISN], text string, want ...string) {
	c.Helper()
	octets, err := hex.DecodeString("0100" + strings.ReplaceAll(text, " ", ""))
	require.NoError(c, err)
	_, signal, err := isupwire.ISUP.Decode(octets)
	require.NoError(c, err)
	c.give(port, signal, want...)
}

// callAndHangUp leaves the circuit free, and a REL unanswered on the CIC.
func (c *circuit) callAndHangUp(rel string) {
	c.Helper()
	c.hear(up, plainIAM, "RouteRequest")
	c.give(routing, isn.NewBiccRoute(), "ReserveBearer")
	c.give(bcf, &isup.BearerReserved{}, "bicc 01 00 20 01 0a 00 02 05 03 03 10 21 "+batAse+" 00")
	c.hear(up, rel, "DisconnectPath", "bicc "+normal)
	c.give(bcf, &isn.PathDisconnected{}, "isup 10 00", "LegFreed")
}

func TestRedialAtOnce(t *testing.T) {
	c := newCircuit(t, isn.IncomingISNOptions{})
	c.callAndHangUp(normal)
	c.hear(up, plainIAM)
	c.hear(down, "10 00", "ReleaseBearer")
	c.give(bcf, &isup.BearerReleased{}, "LegFreed", "RouteRequest")
}

func TestPeersNextCallOnAClearedCIC(t *testing.T) {
	c := newCircuit(t, isn.IncomingISNOptions{})
	c.callAndHangUp(normal)
	c.hear(down, "10 00", "ReleaseBearer")
	c.hear(down, plainIAM, "LegYielded")
	c.give(bcf, &isup.BearerReleased{})
	c.hear(down, plainIAM, "LegYielded") // one that overtook LegFreed
	assert.Zero(t, c.host.Stats().Instances)
}

func TestRelIsRepeatedWithoutCongestionLevelUntilAReset(t *testing.T) {
	c := newCircuit(t, isn.IncomingISNOptions{})
	c.callAndHangUp("0c 02 04 02 82 90 27 01 02 00")
	c.clock.Advance(15 * time.Second)
	c.expect("bicc " + normal)
	c.hear(down, "12", "ReleaseBearer")
	c.give(bcf, &isup.BearerReleased{}, "bicc 10 00", "LegFreed")
	c.clock.Advance(time.Hour)
	c.expect()
}

func TestCountsOnTheWire(t *testing.T) {
	const head = "01 01 20 01 0a 00 02 05 03 03 10 21 31 02 00 0a "
	c := newCircuit(t, isn.IncomingISNOptions{EchoDevice: fsm.Some(true)})
	c.hear(up, head+"3d 01 02 00", "RouteRequest")
	c.give(routing, &isn.BiccRoute{Delay: fsm.Some[uint16](260), Satellite: fsm.Some(true)}, "EnableEchoControl", "ReserveBearer")
	c.give(bcf, &isup.BearerReserved{}, "bicc 01 12 20 01 0a 00 02 05 03 03 10 21 31 02 01 0e 3d 01 01 "+batAse+" 00")
	c.hear(up, "34 00") // a user part test is not for the next link

	c = newCircuit(t, isn.IncomingISNOptions{Location: fsm.Some[uint8](7)})
	c.hear(up, head+"3d 01 01 00", "isup 0c 02 00 02 87 99", "MaintenanceAlert")
}
