//go:build linux

package live

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/models/exchange"
	"github.com/sigtab/sigtab/models/isn"
)

const (
	circuits  = 30
	biccDelay = 5 * time.Millisecond
	patience  = time.Minute
)

// counters is what testdata/neighbour.c prints.
type counters struct {
	Up, Waiting, Busy, Answered, Offered, Refused, Dropped, Cause, Yielded, Acknowledged, Errors int
}

// end is a node with its libss7 neighbour.
type end struct {
	t      *testing.T
	peer   exchange.Peer
	config exchange.Config

	mu   sync.RWMutex // a hand-over holds it, so that what arrives meanwhile waits for the next node
	node *exchange.Node

	commands io.Writer
	replies  *json.Decoder
}

// recorder keeps a pcap file of MTP3 frames.
type recorder struct {
	mu   sync.Mutex
	file []byte
}

func (r *recorder) words(words ...uint32) {
	for _, word := range words {
		r.file = binary.LittleEndian.AppendUint32(r.file, word)
	}
}

func (r *recorder) record(m exchange.Message) {
	const magic, version, snapLength, linkMTP3 = 0xa1b2c3d4, 4<<16 | 2, 1 << 16, 141
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.file == nil {
		r.words(magic, version, 0, 0, snapLength, linkMTP3)
	}
	now := time.Now()
	frame := mtp3(byte(m.Protocol), m.From, m.To, m.Data[0]&0x0f, m.Data)
	r.words(uint32(now.Unix()), uint32(now.Nanosecond()/1000), uint32(len(frame)), uint32(len(frame)))
	r.file = append(r.file, frame...)
}

func buildNeighbour(t *testing.T) string {
	if _, err := os.Stat("/usr/include/libss7.h"); err != nil {
		testenv.Missing(t, "libss7-dev")
	}
	program := filepath.Join(t.TempDir(), "neighbour")
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc"), "-o", program, "testdata/neighbour.c", "-lss7").CombinedOutput()
	require.NoError(t, err, "%s", out)
	return program
}

// newEnds joins two ends by BICC: libss7 (1000), node 1, node 2, libss7 (2000).
func newEnds(t *testing.T, capture *recorder) (a, b *end) {
	program := buildNeighbour(t)
	a, b = &end{t: t}, &end{t: t}
	a.start(program, 1, 2, delayed(t, b), capture)
	b.start(program, 2, 1, delayed(t, a), capture)
	return a, b
}

// delayed returns a link to an end that keeps messages in order, and takes its time.
func delayed(t *testing.T, to *end) func(exchange.Message) {
	type inFlight struct {
		message exchange.Message
		due     time.Time
	}
	link := make(chan inFlight, 4096)
	go func() {
		for {
			select {
			case f := <-link:
				time.Sleep(time.Until(f.due))
				to.receive(f.message)
			case <-t.Context().Done():
				return
			}
		}
	}()
	return func(m exchange.Message) { link <- inFlight{m, time.Now().Add(biccDelay)} }
}

func (e *end) start(program string, own, other uint32, sendBicc func(exchange.Message), capture *recorder) {
	t := e.t
	fds, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_SEQPACKET|syscall.SOCK_CLOEXEC, 0)
	require.NoError(t, err)
	ours, theirs := os.NewFile(uintptr(fds[0]), "ours"), os.NewFile(uintptr(fds[1]), "theirs")
	conn, err := net.FileConn(ours)
	require.NoError(t, err)
	require.NoError(t, ours.Close())

	e.peer = exchange.Peer{Protocol: exchange.ISUP, PointCode: own * 1000}
	link := &signallingLink{conn: conn, own: own, peer: e.peer.PointCode}
	e.config = exchange.Config{
		PointCode: own,
		Neighbours: []exchange.Neighbour{
			{Peer: e.peer, Circuits: exchange.Range(1, circuits), Timing: isn.IamTimingWithheld},
			{Peer: exchange.Peer{Protocol: exchange.BICC, PointCode: other}, Circuits: exchange.Range(1, 1000)},
		},
		Send: func(m exchange.Message) {
			capture.record(m)
			if m.Protocol == exchange.BICC {
				sendBicc(m)
			} else {
				link.send(byte(m.Protocol), m.SLS, m.Data)
			}
		},
		Alert: func(a exchange.Alert) { t.Errorf("node %d: %+v", own, a) },
	}
	e.node, err = exchange.New(e.config)
	require.NoError(t, err)

	cmd := exec.CommandContext(t.Context(), program, fmt.Sprint(e.peer.PointCode), fmt.Sprint(own))
	cmd.ExtraFiles = []*os.File{theirs}
	cmd.Stderr = os.Stderr
	e.commands, err = cmd.StdinPipe()
	require.NoError(t, err)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	e.replies = json.NewDecoder(stdout)
	require.NoError(t, cmd.Start())
	require.NoError(t, theirs.Close())
	t.Cleanup(func() {
		_ = cmd.Wait() // the end of the test's context has killed it
		assert.NoError(t, conn.Close())
	})
	go link.serve(func(m exchange.Message) {
		capture.record(m)
		e.receive(m)
	})
}

func (e *end) receive(m exchange.Message) {
	e.mu.RLock()
	defer e.mu.RUnlock()
	assert.NoError(e.t, e.node.Receive(m))
}

// handOver replaces the node, and returns how many calls it handed over.
func (e *end) handOver() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	var snapshot bytes.Buffer
	require.NoError(e.t, e.node.Shutdown(e.t.Context()))
	require.NoError(e.t, e.node.Snapshot(&snapshot))
	stats := e.requireNoFault()
	next, err := exchange.Restore(e.config, &snapshot)
	require.NoError(e.t, err)
	e.node = next
	return stats.Calls
}

func (e *end) requireNoFault() exchange.Stats {
	s := e.node.Stats()
	require.Zero(e.t, s.Faults+s.Malformed+s.Unequipped+s.Misaddressed+s.Overflowed+s.Unsendable, "%+v", s)
	return s
}

func (e *end) tell(command string) (c counters) {
	_, err := fmt.Fprintln(e.commands, command)
	require.NoError(e.t, err)
	require.NoError(e.t, e.replies.Decode(&c))
	require.Zero(e.t, c.Errors+c.Refused, "libss7 at %d: %+v", e.peer.PointCode, c)
	return c
}

func (e *end) await(what string, done func(counters) bool) {
	e.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(biccDelay) {
		c := e.tell("status")
		if done(c) {
			return
		}
		require.True(e.t, time.Now().Before(deadline), "waiting at %d for %s: %+v, %+v", e.peer.PointCode, what, c, e.node.Stats())
	}
}
