package exchange_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/exchange"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// wholeCall is what the neighbours send in a call from ISUP. The node sends five messages.
func wholeCall(t testing.TB) []exchange.Message {
	return []exchange.Message{
		message(t, "isup", []string{"0100 01 00 2001 0a 00 02 08 06 0310 55052143 0a 06 0313 55052199 00"}), // IAM
		message(t, "bicc", []string{"01000000 06 1614 00"}),                                                 // ACM
		message(t, "bicc", []string{"01000000 09 00"}),                                                      // ANM
		message(t, "isup", []string{"0100 0c 02 00 02 8090"}),                                               // REL
		message(t, "bicc", []string{"01000000 10 00"}),                                                      // RLC
	}
}

// bare is a call machine and the codec with the least round them: no host, no timers, no circuits and no lock.
type bare struct {
	machine isn.IncomingISN
	out     isn.IncomingISNOutput
	answers []fsm.Message[isn.IncomingISN]
	sent    int
}

func (b *bare) receive(m exchange.Message) error {
	_, signal, err := m.Protocol.Decode(m.Data)
	port := isn.IncomingISNPortIsup
	if m.Protocol == exchange.BICC {
		port = isn.IncomingISNPortBicc
	}
	b.answers = b.answers[:0]
	b.answer(port, signal)
	for i := 0; i < len(b.answers) && err == nil; i++ {
		err = b.machine.Receive(b.answers[i].Port, b.answers[i].Signal, &b.out)
		for _, sent := range b.out.Sent() {
			b.obey(sent)
		}
	}
	return err
}

func (b *bare) answer(port fsm.Port[isn.IncomingISN], signal fsm.Signal) {
	b.answers = append(b.answers, fsm.Message[isn.IncomingISN]{Port: port, Signal: signal})
}

func (b *bare) obey(m fsm.Message[isn.IncomingISN]) {
	if m.Port == isn.IncomingISNPortIsup || m.Port == isn.IncomingISNPortBicc {
		protocol := exchange.ISUP
		if m.Port == isn.IncomingISNPortBicc {
			protocol = exchange.BICC
		}
		if _, err := protocol.Append(make([]byte, 0, 48), 1, m.Signal); err == nil {
			b.sent++
		}
	}
	switch m.Signal.(type) {
	case *isn.RouteRequest:
		b.answer(isn.IncomingISNPortRouting, &isn.BiccRoute{Setup: isup.BearerSetupBackward})
	case *isup.ReserveBearer:
		b.answer(isn.IncomingISNPortBcf, &isup.BearerReserved{Bat: isup.Bat{BncID: fsm.Some[isup.Octets]("1234")}})
		b.answer(isn.IncomingISNPortBcf, &isup.BearerUp{Event: isup.BearerEventSetupIndication})
	case *isn.DisconnectPath:
		b.answer(isn.IncomingISNPortBcf, &isn.PathDisconnected{})
	case *isup.ReleaseBearer:
		b.answer(isn.IncomingISNPortBcf, &isup.BearerReleased{})
	}
}

// BenchmarkCalls gives whole calls a second, octets to octets, and what the node costs beside the bare call machine and
// codec, alone and on a Host. The three take turns, so that they meet the same noise.
func BenchmarkCalls(b *testing.B) {
	const batch, sentInACall = 100, 5
	sent := 0
	node, err := exchange.New(plainConfig(func(exchange.Message) { sent++ }))
	require.NoError(b, err)
	alone, hosted := &bare{}, &bare{}
	alone.machine, err = isn.NewIncomingISN(isn.IncomingISNOptions{})
	require.NoError(b, err)

	call := wholeCall(b)
	receivers := []func(exchange.Message) error{node.Receive, alone.receive, hosted.onHost(b)}
	spent := make([]time.Duration, len(receivers))
	calls := 0
	for b.Loop() {
		for i, receive := range receivers {
			start := time.Now()
			for range batch {
				for _, m := range call {
					if err := receive(m); err != nil {
						b.Fatal(err)
					}
				}
			}
			spent[i] += time.Since(start)
		}
		calls += batch
	}
	require.Equal(b, []int{sentInACall * calls, sentInACall * calls}, []int{alone.sent, hosted.sent})
	require.Equal(b, sentInACall*calls, sent)
	requireIdle(b, node)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(calls)/spent[0].Seconds(), "calls/s")
	b.ReportMetric(spent[0].Seconds()/spent[1].Seconds(), "node/bare")
	b.ReportMetric(spent[0].Seconds()/spent[2].Seconds(), "node/hosted")
}

// onHost runs the same machine on a Host, as a product must to have many calls and their timers.
func (b *bare) onHost(t testing.TB) func(exchange.Message) error {
	host, err := fsm.NewHost(fsm.Config[int, isn.IncomingISN]{
		New: func(int) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) },
		Output: func(_ int, port fsm.Port[isn.IncomingISN], signal fsm.Signal) {
			b.obey(fsm.Message[isn.IncomingISN]{Port: port, Signal: signal})
		},
	})
	require.NoError(t, err)
	return func(m exchange.Message) error {
		_, signal, err := m.Protocol.Decode(m.Data)
		port := isn.IncomingISNPortIsup
		if m.Protocol == exchange.BICC {
			port = isn.IncomingISNPortBicc
		}
		b.answers = b.answers[:0]
		b.answer(port, signal)
		for i := 0; i < len(b.answers) && err == nil; i++ {
			err = host.Deliver(1, b.answers[i].Port, b.answers[i].Signal)
		}
		return err
	}
}
