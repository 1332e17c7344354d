package exchange_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/exchange"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/node"
)

const (
	isupIAM = "01 00 2001 0a 00 02 00 04 0310 2143"
	biccIAM = "01 00 2001 0a 00 02 06 04 0310 2143 78 10 8581c00000 01828301 02858300000077 00"
	rel     = "0c 02 00 02 8090"
	rlc     = "10 00"
)

func plainConfig(send func(exchange.Message)) exchange.Config {
	return exchange.Config{
		PointCode: ownCode,
		Neighbours: []exchange.Neighbour{
			{Peer: isupPeer, Circuits: exchange.Range(1, 4), Timing: isn.IamTimingWithheld},
			{Peer: biccPeer, Circuits: exchange.Range(1, 4), Setup: isup.BearerSetupBackward},
		},
		Send: send,
	}
}

type faultWriter struct{ t testing.TB }

func (w faultWriter) Write(line []byte) (int, error) {
	if !bytes.Contains(line, []byte("message not sent")) {
		w.t.Errorf("%s", line)
	}
	return len(line), nil
}

func failOnFault(t testing.TB) *slog.Logger {
	return slog.New(slog.NewTextHandler(faultWriter{t}, nil))
}

// bench is a node on a fake clock, and what it has sent.
type bench struct {
	*exchange.Node
	t      *testing.T
	config exchange.Config
	sent   []string
}

func newBench(t *testing.T, change func(*exchange.Config)) *bench {
	b := &bench{t: t}
	b.config = plainConfig(func(m exchange.Message) {
		cic, signal, err := m.Protocol.Decode(m.Data)
		require.NoError(t, err)
		text := fmt.Sprintf("%s %d/%d", signal.SignalName(), m.To, cic)
		switch s := signal.(type) {
		case *isup.REL:
			text += fmt.Sprint(" ", s.Cause)
		case *isup.IAM:
			text += fmt.Sprint(" ", s.Called.Value())
		}
		b.sent = append(b.sent, text)
	})
	b.config.Clock = fsm.NewFakeClock(time.Time{})
	if change != nil {
		change(&b.config)
	}
	var err error
	b.Node, err = exchange.New(b.config)
	require.NoError(t, err)
	return b
}

// give returns what the node sends for a message.
func (b *bench) give(link string, cic int, octets string) string {
	b.sent = nil
	prefix := fmt.Sprintf("%02x%02x", cic&0xff, cic>>8)
	if link == "bicc" {
		prefix += "0000"
	}
	require.NoError(b.t, b.Receive(message(b.t, link, []string{prefix, octets})))
	return strings.Join(b.sent, ", ")
}

type routerFunc func(exchange.Request) exchange.Route

func (f routerFunc) Route(r exchange.Request) exchange.Route { return f(r) }

func TestACircuitTakesItsNextCallWhileTheLastOneClears(t *testing.T) {
	b := newBench(t, nil)
	for i := 1; i <= 4; i++ {
		assert.Equal(t, fmt.Sprintf("IAM 3/%d 1234", i), b.give("isup", 1, isupIAM))
		assert.Equal(t, fmt.Sprintf("REL 3/%d 16, RLC 2/1", i), b.give("isup", 1, rel))
	}
	assert.Equal(t, "REL 2/1 34", b.give("isup", 1, isupIAM), "every CIC awaits its RLC")
}

func TestAnIamThatOvertakesTheBearerIsServed(t *testing.T) {
	bearer := &slowBearer{}
	b := newBench(t, func(c *exchange.Config) { c.Bearer = bearer })
	b.give("isup", 1, isupIAM)
	bearer.slow = true
	assert.Equal(t, "REL 2/1 16", b.give("bicc", 1, rel))
	assert.Empty(t, b.give("isup", 1, rlc)+b.give("isup", 1, isupIAM))
	bearer.act(b.Node, 100)
	assert.Equal(t, []string{"RLC 3/1", "IAM 3/1 1234"}, b.sent)
}

func TestRoutes(t *testing.T) {
	asked := 0
	route := exchange.Route{To: []uint32{9, isupCode}, Called: "777"}
	b := newBench(t, func(c *exchange.Config) {
		c.Neighbours = append(c.Neighbours, exchange.Neighbour{
			Peer: exchange.Peer{Protocol: exchange.ISUP, PointCode: 9}, Circuits: []uint32{7}, Timing: isn.IamTimingWithheld,
		})
		c.Router = routerFunc(func(exchange.Request) exchange.Route {
			asked++
			return route
		})
	})
	require.NoError(t, b.Pause(9))
	assert.Equal(t, "IAM 2/1 777", b.give("bicc", 1, biccIAM), "a paused neighbour is passed over")
	require.NoError(t, b.Resume(9))
	assert.Equal(t, "RLC 2/1, IAM 9/7 777", b.give("isup", 1, "12"), "the repeat attempt starts the route again")
	assert.Equal(t, 1, asked)
	assert.Equal(t, "IAM 2/1 777", b.give("bicc", 2, biccIAM), "a full trunk overflows")

	for _, c := range []struct {
		route  exchange.Route
		cause  int
		faults uint64
	}{{exchange.Route{}, 3, 0}, {exchange.Route{Cause: 1}, 1, 0}, {exchange.Route{Cause: 200}, 41, 1}, {exchange.Route{To: []uint32{biccCode}}, 41, 2}} {
		route = c.route
		assert.Equal(t, fmt.Sprint("REL 3/3 ", c.cause), b.give("bicc", 3, biccIAM))
		b.give("bicc", 3, rlc)
		assert.Equal(t, c.faults, b.Stats().Faults)
	}
}

func TestTheHigherPointCodeHuntsFromTheTopPastManyBlockedCircuits(t *testing.T) {
	b := newBench(t, func(c *exchange.Config) {
		c.Neighbours[0].PointCode = 0
		c.Neighbours[0].Circuits = exchange.Range(1, 200)
	})
	at := func(cic uint32) exchange.Circuit {
		return exchange.Circuit{Peer: b.config.Neighbours[0].Peer, CIC: cic}
	}
	for _, cic := range exchange.Range(50, 200) {
		require.NoError(t, b.Block(at(cic)))
	}
	assert.Equal(t, "IAM 0/49 1234", b.give("bicc", 1, biccIAM))
	assert.Equal(t, "IAM 0/48 1234", b.give("bicc", 2, biccIAM))
	require.NoError(t, b.Unblock(at(137)))
	assert.Equal(t, "IAM 0/137 1234", b.give("bicc", 3, biccIAM))
}

func TestWhatIsDroppedIsCounted(t *testing.T) {
	b := newBench(t, nil)
	b.give("isup", 1, isupIAM)
	b.give("bicc", 1, "06 1614 00")
	for _, m := range []exchange.Message{
		{Protocol: exchange.ISUP, From: 9, To: ownCode}, {Protocol: exchange.ISUP, From: isupCode, To: 9}, {From: isupCode, To: ownCode},
	} {
		require.NoError(t, b.Receive(m))
	}
	sent := b.give("isup", 9, rlc) +
		b.give("isup", 1, "") + b.give("isup", 1, "0c 02") +
		b.give("isup", 2, rlc) + b.give("isup", 2, "2a 01 01 01") + b.give("isup", 2, "38 00") + b.give("isup", 2, "35 00") + b.give("isup", 2, "17 01 01 00") +
		b.give("bicc", 1, "06 1614 00")
	assert.Empty(t, sent)
	assert.Equal(t, exchange.Stats{
		Calls: 1, Circuits: 2, Received: 14, Sent: 2, Misaddressed: 3, Unequipped: 1, Malformed: 2, Discarded: 5, Absorbed: 1,
	}, b.Stats())
}

func TestCommands(t *testing.T) {
	b := newBench(t, nil)
	one, cic := exchange.Circuit{Peer: isupPeer, CIC: 1}, exchange.Circuit{Peer: biccPeer, CIC: 4}
	require.ErrorIs(t, b.Release(one, 16), exchange.ErrRefused)
	require.ErrorIs(t, b.Test(cic), exchange.ErrRefused)
	require.ErrorIs(t, b.Block(exchange.Circuit{Peer: isupPeer, CIC: 5}), exchange.ErrUnknown)
	require.ErrorIs(t, b.Pause(9), exchange.ErrUnknown)
	require.ErrorIs(t, b.ResetGroup(one, 33), fsm.ErrInvalid)
	require.ErrorIs(t, b.SetCongestion(3), fsm.ErrInvalid)
	require.ErrorIs(t, b.Report(exchange.Ref{Circuit: one}, &isup.ANM{}), fsm.ErrInvalid)

	b.give("isup", 1, isupIAM)
	b.sent = nil
	require.NoError(t, b.Release(one, 21))
	require.NoError(t, b.Block(cic))
	assert.Equal(t, []string{"REL 2/1 21", "REL 3/1 21", "CGB 3/4"}, b.sent)
	status, err := b.Status(cic)
	require.NoError(t, err)
	assert.Equal(t, exchange.Status{State: node.CircuitStateIdle, Blocked: true}, status)
}

func TestBadConfigurations(t *testing.T) {
	for want, change := range map[string]func(*exchange.Config){
		"Send is required":           func(c *exchange.Config) { c.Send = nil },
		"it is listed twice":         func(c *exchange.Config) { c.Neighbours[1].Peer = isupPeer },
		"a CIC is listed twice":      func(c *exchange.Config) { c.Neighbours[0].Circuits = []uint32{1, 1} },
		"CIC 4096 is above 4095":     func(c *exchange.Config) { c.Neighbours[0].Circuits = []uint32{4096} },
		"it has no circuits":         func(c *exchange.Config) { c.Neighbours[0].Circuits = exchange.Range(2, 1) },
		"the node's own point code":  func(c *exchange.Config) { c.PointCode = isupCode },
		"there is no timer T99":      func(c *exchange.Config) { c.Timers = map[string]time.Duration{"T99": time.Second} },
		"must last from 20s to 30s,": func(c *exchange.Config) { c.Timers = map[string]time.Duration{"T7": time.Second} },
	} {
		config := plainConfig(func(exchange.Message) {})
		change(&config)
		_, err := exchange.New(config)
		assert.ErrorContains(t, err, want)
	}
}

func TestThePanicsOfAProductAreCounted(t *testing.T) {
	b := newBench(t, func(c *exchange.Config) {
		c.Router = routerFunc(func(exchange.Request) exchange.Route { panic("no table") })
		c.Alert = func(exchange.Alert) { panic("no console") }
	})
	b.give("isup", 9, rlc)
	assert.Equal(t, "REL 2/1 41", b.give("isup", 1, isupIAM))
	assert.EqualValues(t, 2, b.Stats().Faults)
}

func TestASnapshotThatCannotBeUsedIsRefused(t *testing.T) {
	b := newBench(t, nil)
	b.give("isup", 4, isupIAM)
	var snapshot bytes.Buffer
	require.NoError(t, b.Shutdown(t.Context()))
	require.NoError(t, b.Snapshot(&snapshot))
	require.ErrorIs(t, b.Receive(exchange.Message{}), exchange.ErrClosed)
	whole := snapshot.String()

	for size := 0; size < len(whole); size += 97 {
		_, err := exchange.Restore(b.config, strings.NewReader(whole[:size]))
		require.ErrorIs(t, err, fsm.ErrSnapshot, "cut to %d octets", size)
	}
	_, err := exchange.Restore(b.config, strings.NewReader(strings.Replace(whole, "Seizing", "Outgoin", 1)))
	require.ErrorIs(t, err, fsm.ErrSnapshot)

	b.config.Neighbours[0].Circuits = exchange.Range(1, 3)
	_, err = exchange.Restore(b.config, strings.NewReader(whole))
	require.ErrorContains(t, err, "ISUP 2, CIC 4 is in use, but not configured")
	b.config.PointCode = 7
	_, err = exchange.Restore(b.config, strings.NewReader(whole))
	require.ErrorContains(t, err, "it is of point code 1, not 7")
}

func TestATransportThatBlocksHoldsBackReceiveAndShutdown(t *testing.T) {
	entered, release := make(chan struct{}), make(chan struct{})
	block := sync.OnceFunc(func() {
		close(entered)
		<-release
	})
	n, err := exchange.New(plainConfig(func(exchange.Message) { block() }))
	require.NoError(t, err)
	reset := message(t, "isup", []string{"0100 12"})
	go func() { _ = n.Receive(reset) }()
	<-entered
	for err == nil {
		err = n.Receive(reset)
	}
	require.ErrorIs(t, err, exchange.ErrBusy)

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, n.Shutdown(cancelled), context.Canceled)
	close(release)
	require.NoError(t, n.Shutdown(t.Context()))
	stats := n.Stats()
	assert.Equal(t, stats.Received, stats.Sent+stats.Overflowed)
}
