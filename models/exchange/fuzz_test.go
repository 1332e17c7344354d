package exchange_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/models/exchange"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// An input is a byte of settings and then steps. A step is one of these and a byte; a message's is its length.
const (
	stepIsup = iota
	stepBicc
	stepWait
	stepBearer
	stepCommand
	stepKinds
)

// slowBearer holds its orders back until it is told to act.
type slowBearer struct {
	slow   bool
	orders []func(*exchange.Node)
}

func (b *slowBearer) Order(n *exchange.Node, ref exchange.Ref, order fsm.Signal) {
	b.orders = append(b.orders, func(n *exchange.Node) { exchange.Wired{}.Order(n, ref, order) })
	if !b.slow {
		b.act(n, 1)
	}
}

func (b *slowBearer) act(n *exchange.Node, count int) {
	for ; count > 0 && len(b.orders) > 0; count-- {
		order := b.orders[0]
		b.orders = b.orders[1:]
		order(n)
	}
}

// playAnything requires that no input is a fault, that all that is sent can be decoded, and that in the end a group
// reset of each trunk leaves nothing held.
func playAnything(t *testing.T, input []byte) {
	if len(input) == 0 {
		return
	}
	settings, input := input[0], input[1:]
	clock := fsm.NewFakeClock(time.Time{})
	bearer := &slowBearer{slow: settings&1 != 0}
	config := plainConfig(func(m exchange.Message) {
		if _, _, err := m.Protocol.Decode(m.Data); err != nil {
			t.Errorf("sent % x: %v", m.Data, err)
		}
	})
	config.Clock, config.Bearer = clock, bearer
	config.TypeA, config.EchoControl, config.AnswerTimer = settings&2 != 0, settings&4 != 0, settings&4 != 0
	config.Neighbours[0].Q767 = settings&8 != 0
	config.Neighbours[0].Timing = isn.IamTiming(settings >> 4 & 3 % 3)
	config.Neighbours[1].Setup = isup.BearerSetup(settings >> 6)
	config.Logger = failOnFault(t)
	n, err := exchange.New(config)
	require.NoError(t, err)

	for len(input) >= 2 {
		kind, value := input[0]%stepKinds, int(input[1])
		input = input[2:]
		switch kind {
		case stepIsup, stepBicc:
			peer := config.Neighbours[kind].Peer
			size := min(value, len(input))
			require.NoError(t, n.Receive(exchange.Message{Protocol: peer.Protocol, From: peer.PointCode, To: ownCode, Data: input[:size]}))
			input = input[size:]
		case stepWait:
			clock.Advance(time.Duration(value*value) * 10 * time.Millisecond)
		case stepBearer:
			bearer.act(n, value%4)
		case stepCommand:
			c := exchange.Circuit{Peer: config.Neighbours[value&1].Peer, CIC: uint32(1 + value>>1&1)}
			commands := []func(exchange.Circuit) error{
				n.Block, n.Unblock, n.Reset, n.Test,
				func(c exchange.Circuit) error { return n.Release(c, 16) },
				func(c exchange.Circuit) error { return n.BlockGroup(c, 2, value > 127) },
				func(c exchange.Circuit) error { return n.UnblockGroup(c, 2, value > 127) },
				func(c exchange.Circuit) error { return n.ResetGroup(c, 2) },
			}
			if err := commands[value>>2%len(commands)](c); err != nil {
				require.ErrorIs(t, err, exchange.ErrRefused)
			}
		}
	}
	require.Zero(t, n.Stats().Faults)
	wipe(t, n, bearer, clock)
}

// wipe lets every wait end, and then plays neighbours that answer whatever may be outstanding.
func wipe(t *testing.T, n *exchange.Node, bearer *slowBearer, clock *fsm.FakeClock) {
	bearer.act(n, 1<<20)
	bearer.slow = false
	clock.Advance(5 * time.Second)
	for _, link := range []string{"isup", "bicc", "isup"} { // a reset on one side releases the other
		prefix := map[string]string{"isup": "00", "bicc": "000000"}[link]
		for _, cic := range []string{"01", "02", "03", "04"} {
			for _, answer := range []string{"29 01 02 01 00", "12", "10 00"} { // GRA, RSC, RLC
				require.NoError(t, n.Receive(message(t, link, []string{cic, prefix, answer})))
			}
		}
	}
	for _, peer := range sides {
		for _, cic := range exchange.Range(1, 4) {
			status, err := n.Status(exchange.Circuit{Peer: peer, CIC: cic})
			require.NoError(t, err)
			require.Equal(t, "Idle", status.State.String(), "%v %d", peer, cic)
		}
	}
	require.Zero(t, n.Stats().Calls)
	require.Zero(t, n.Stats().Faults)
}

// seedSteps returns the messages of each basic call test, as steps.
func seedSteps(t testing.TB) (all [][][]byte) {
	for _, path := range scripts(t) {
		var steps [][]byte
		for _, words := range lines(t, path) {
			if len(words) < 4 || words[2] != "in" {
				continue
			}
			data := message(t, words[1], words[3:]).Data
			kind := byte(slices.Index([]string{"isup", "bicc"}, words[1]))
			steps = append(steps, append([]byte{kind, byte(len(data))}, data[:len(data)%256]...))
		}
		all = append(all, steps)
	}
	return all
}

func FuzzNode(f *testing.F) {
	for i, steps := range seedSteps(f) {
		f.Add(append([]byte{byte(i * 37)}, slices.Concat(steps...)...))
	}
	f.Fuzz(playAnything)
}

// TestShuffledTraffic mixes the messages of all the basic call tests with commands, waits and a slow bearer.
func TestShuffledTraffic(t *testing.T) {
	runs := 500
	if testenv.Deep() {
		runs = 100_000
	}
	messages := slices.Concat(seedSteps(t)...)
	for seed := range runs {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		input := []byte{byte(random.Uint32())}
		for range 80 {
			if kind := random.IntN(3 * stepKinds); kind >= stepWait && kind < stepKinds {
				input = append(input, byte(kind), byte(random.Uint32()>>(24+random.IntN(2)*3)))
			} else {
				input = append(input, messages[random.IntN(len(messages))]...)
			}
		}
		playAnything(t, input)
		require.False(t, t.Failed(), "seed %d", seed)
	}
}
