package threeparty

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/conform"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
	"github.com/sigtab/sigtab/models/threeparty"
)

// access is a terminal and an exchange, joined by a D-channel that is captured at the exchange.
type access struct {
	t                 *testing.T
	user              threeparty.ThreePartyUser
	network           threeparty.ThreePartyNetwork
	toUser, toNetwork []fsm.Signal
	// references has each slot's call reference, as the network sends it.
	references [3]dss1wire.CallReference
	calls      int
	now        time.Time
	file       *capture.Writer
}

func slotOf(signal fsm.Signal) uint64 {
	return reflect.ValueOf(signal).Elem().FieldByName("Slot").Uint()
}

func (a *access) record(signal fsm.Signal, fromUser bool) {
	a.now = a.now.Add(time.Millisecond)
	message := capture.Message{Time: a.now, Protocol: capture.Q931, From: capture.Network, To: capture.User}
	reference := a.references[slotOf(signal)]
	if fromUser {
		message.From = capture.User
		message.To = capture.Network
		reference = reference.Reply()
	}
	var err error
	message.Data, err = dss1wire.Append(nil, reference, signal)
	require.NoError(a.t, err)
	require.NoError(a.t, a.file.Write(message))
}

func (a *access) giveUser(port fsm.Port[threeparty.ThreePartyUser], signal fsm.Signal) {
	var out threeparty.ThreePartyUserOutput
	require.NoError(a.t, a.user.Receive(port, signal, &out))
	for _, sent := range out.Sent() {
		if sent.Port == threeparty.ThreePartyUserPortNetwork {
			a.toNetwork = append(a.toNetwork, sent.Signal)
		}
	}
}

func (a *access) giveNetwork(port fsm.Port[threeparty.ThreePartyNetwork], signal fsm.Signal) {
	var out threeparty.ThreePartyNetworkOutput
	require.NoError(a.t, a.network.Receive(port, signal, &out))
	for _, sent := range out.Sent() {
		if sent.Port == threeparty.ThreePartyNetworkPortUser {
			a.record(sent.Signal, false)
			a.toUser = append(a.toUser, sent.Signal)
		}
	}
	if a.network.State() == threeparty.ThreePartyNetworkStateSeizing {
		a.giveNetwork(threeparty.ThreePartyNetworkPortBridge, &threeparty.BridgeSeized{})
	}
}

// deliver takes one message off the D-channel, and reports whether there was any.
func (a *access) deliver(userFirst bool) bool {
	switch {
	case len(a.toUser) > 0 && (userFirst || len(a.toNetwork) == 0):
		signal := a.toUser[0]
		a.toUser = a.toUser[1:]
		a.giveUser(threeparty.ThreePartyUserPortNetwork, signal)
	case len(a.toNetwork) > 0:
		signal := a.toNetwork[0]
		a.toNetwork = a.toNetwork[1:]
		a.record(signal, true)
		a.giveNetwork(threeparty.ThreePartyNetworkPortUser, signal)
	default:
		return false
	}
	return true
}

func (a *access) drain() {
	for a.deliver(true) {
		continue
	}
}

// setUp plays basic call control, which the two machines leave to the product.
func (a *access) setUp(slot uint8, incoming bool) {
	a.drain()
	if a.network.Variables().Phase[slot] != threeparty.CallPhaseNoCall {
		return
	}
	a.calls++
	a.references[slot] = dss1wire.CallReference{Value: uint16(a.calls), Size: 2, ToOrigin: !incoming}
	a.record(&dss1.SETUP{Slot: slot, SendingComplete: true}, !incoming)
	if incoming {
		a.record(&dss1.CONNECT{Slot: slot}, true)
		a.giveUser(threeparty.ThreePartyUserPortKeys, &threeparty.CallAccepted{Slot: slot})
	}
	a.giveNetwork(threeparty.ThreePartyNetworkPortControl, &threeparty.NewCall{Slot: slot, Incoming: incoming})
}

// Random use of the service, with messages that cross, must pass the link procedures that sigtab conform applies.
func TestBothSidesKeepToTheLinkProcedures(t *testing.T) {
	var file bytes.Buffer
	a := &access{t: t, now: time.Unix(1e9, 0), file: capture.NewWriter(&file, capture.Q931)}
	var err error
	a.user, err = threeparty.NewThreePartyUser(threeparty.ThreePartyUserOptions{InvokeID: 1, AutoRetrieve: true})
	require.NoError(t, err)
	a.network, err = threeparty.NewThreePartyNetwork(threeparty.ThreePartyNetworkOptions{Subscribed: true})
	require.NoError(t, err)

	random := rand.New(rand.NewPCG(1, 2))
	conferences := 0
	for range 20_000 {
		slot := uint8(random.IntN(3))
		keys := []fsm.Signal{
			&threeparty.HoldCall{Slot: slot}, &threeparty.RetrieveCall{Slot: slot},
			&threeparty.BeginConference{Slot: slot}, &threeparty.TalkPrivately{Slot: slot},
		}
		switch n := random.IntN(40); {
		case n < 3:
			a.setUp(slot, random.IntN(2) == 0)
		case n == 3:
			a.giveNetwork(threeparty.ThreePartyNetworkPortControl, &threeparty.RemoteCleared{Slot: slot, Cause: 16})
		case n == 4:
			a.giveUser(threeparty.ThreePartyUserPortKeys, &threeparty.ClearCall{Slot: slot, Cause: 16})
		case n < 8:
			a.giveNetwork(threeparty.ThreePartyNetworkPortControl, &threeparty.CallAnswered{Slot: slot})
		case n < 24:
			a.giveUser(threeparty.ThreePartyUserPortKeys, keys[n%len(keys)])
		default:
			a.deliver(n%2 == 0)
		}
		if a.network.State() == threeparty.ThreePartyNetworkStateActive {
			conferences++
		}
	}
	a.drain()
	require.NoError(t, a.file.Flush())
	require.Positive(t, conferences)

	report, err := conform.Check(t.Context(), "access", &file, conform.Options{MaxFindings: 3})
	require.NoError(t, err)
	var text strings.Builder
	report.WriteText(&text)
	assert.Zero(t, report.ViolationCount, text.String())
	assert.Zero(t, report.WarningCount, text.String())
	assert.Equal(t, report.Messages, report.Judged, text.String())
	assert.Equal(t, a.calls, report.Calls, text.String())
}
