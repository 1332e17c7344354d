//go:build linux

package live

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/cli"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/models/exchange"
)

// Whenever an end is asked for its counters, it must have had no call refused, and no call on a blocked circuit.
func TestLibss7AtBothEnds(t *testing.T) {
	var capture recorder
	a, b := newEnds(t, &capture)
	for _, e := range []*end{a, b} {
		e.await("the link", func(c counters) bool { return c.Up == 1 })
	}
	// settle waits until every call has been made and has cleared, and checks how many each end has had answered.
	settle := func(fromA, fromB int) {
		t.Helper()
		for range 2 {
			for _, e := range []*end{a, b} {
				e.await("the calls to clear", func(c counters) bool { return c.Waiting+c.Busy+e.node.Stats().Calls == 0 })
			}
		}
		atA, atB := a.tell("status"), b.tell("status")
		require.Equal(t, []int{fromA, fromA, fromB, fromB}, []int{atA.Answered, atB.Offered, atB.Answered, atA.Offered})
	}
	acknowledged := func(e *end, count int) {
		t.Helper()
		e.await("an acknowledgement", func(c counters) bool { return c.Acknowledged == count })
	}
	first := func(e *end) exchange.Circuit { return exchange.Circuit{Peer: e.peer, CIC: 1} }

	t.Log("Redialling at once on one circuit, while the BICC leg of the last call is still clearing.")
	a.tell("dial 30 1")
	settle(30, 0)

	t.Log("Traffic both ways.")
	a.tell("dial 100 4")
	b.tell("dial 100 4")
	settle(130, 100)

	t.Log("Blocking, by libss7 and by a node.")
	b.tell("blo 1")
	require.NoError(t, a.node.Block(first(a)))
	acknowledged(a, 1)
	acknowledged(b, 1)
	a.tell("dial 10 2")
	b.tell("dial 10 2")
	settle(140, 110)
	b.tell("ubl 1")
	require.NoError(t, a.node.Unblock(first(a)))
	acknowledged(a, 2)
	acknowledged(b, 2)

	t.Log("Group reset in mid-call, by libss7 and by a node.")
	a.tell("hold 4")
	a.await("answers", func(c counters) bool { return c.Answered == 144 })
	a.tell("grs")
	acknowledged(a, 3)
	settle(144, 110)
	a.tell("hold 4")
	a.await("answers", func(c counters) bool { return c.Answered == 148 })
	require.NoError(t, b.node.ResetGroup(first(b), circuits))
	acknowledged(b, 3)
	b.await("the GRA to arrive", func(counters) bool { return b.node.Stats().Circuits == 0 })
	settle(148, 110)

	t.Log("Hand-overs under load.")
	a.tell("dial 100 4")
	b.tell("dial 100 4")
	handedOver := 0
	for deadline := time.Now().Add(patience); a.tell("status").Waiting > 0 && time.Now().Before(deadline); time.Sleep(4 * biccDelay) {
		handedOver += a.handOver() + b.handOver()
	}
	settle(248, 210)
	assert.Positive(t, handedOver)

	for _, e := range []*end{a, b} {
		c := e.tell("status")
		assert.Equal(t, []int{4, 41}, []int{c.Dropped, c.Cause}, "only the resets ended calls")
		assert.Zero(t, e.requireNoFault().Circuits)
		t.Logf("libss7 at %d lost %d dual seizures", e.peer.PointCode, c.Yielded)
	}
	t.Logf("%d calls were handed over", handedOver)

	path := filepath.Join(t.TempDir(), "live.pcap")
	capture.mu.Lock()
	require.NoError(t, os.WriteFile(path, capture.file, 0o600))
	capture.mu.Unlock()
	assert.Greater(t, len(tshark.Read(t, path, []string{"isup.message_type"})), 15*(248+210))
	var report bytes.Buffer
	assert.Zero(t, cli.Main([]string{"conform", path}, &report, &report), "%s", &report)
}
