package conform

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/isup"
)

// busyLink yields calls of five messages, a thousand at a time, each to a number of its own.
// In BICC each also has a call instance code of its own.
func busyLink(protocol capture.Protocol, count int) iter.Seq[capture.Message] {
	const live = 1000
	return func(yield func(capture.Message) bool) {
		var data []byte
		for n := range count {
			stage, call := n/live%5, n/(5*live)*live+n%live
			m := capture.Message{Time: time.Unix(1e9, int64(n)*1e5), Protocol: protocol, From: 2, To: 1}
			signal := samples[[]string{"IAM", "ACM", "ANM", "REL", "RLC"}[stage]]
			if stage == 0 {
				signal = iam(isup.ContinuityNotRequired, func(m *isup.IAM) { m.Called = fsm.Some(isup.Digits(strconv.Itoa(555e7 + call))) })
			}
			if stage == 0 || stage == 3 {
				m.From, m.To = 1, 2
			}
			if protocol == capture.ISUP {
				call %= 4 * live
			}
			data, _ = onwire.UserPart(protocol).Append(data[:0], uint32(call), signal) // a test of the counts would show an error
			if m.Data = data; !yield(m) {
				return
			}
		}
	}
}

// writeM3UA writes a message to each packet, over SCTP, IPv4 and Ethernet. Base is added to the point codes.
func writeM3UA(w io.Writer, messages iter.Seq[capture.Message], base uint32) {
	words := func(order binary.AppendByteOrder, b []byte, all ...uint32) []byte {
		for _, word := range all {
			b = order.AppendUint32(b, word)
		}
		return b
	}
	out := bufio.NewWriter(w)
	_, _ = out.Write(words(binary.LittleEndian, nil, 0xa1b2c3d4, 4<<16|2, 0, 0, 1<<16, 1))
	var sent [2]uint32
	var b []byte
	for m := range messages {
		size := uint32(len(m.Data))
		padded := (size + 3) &^ 3
		sent[m.From%2]++
		b = words(binary.LittleEndian, b[:0], uint32(m.Time.Unix()), uint32(m.Time.Nanosecond()/1e3), 86+padded, 86+padded)
		b = append(b, 2, 0, 0, 0, 0, byte(m.To), 2, 0, 0, 0, 0, byte(m.From), 8, 0)
		b = words(binary.BigEndian, b,
			0x45<<24|(72+padded), 0, 64<<24|132<<16, 0xc0000200+m.From, 0xc0000200+m.To, // IPv4
			2905<<16|2905, m.From, 0, 3<<16|(40+padded), sent[m.From%2], 1<<16|sent[m.From%2]&0xffff, 3, // SCTP
			0x01000101, 24+padded, 0x0210<<16|(16+size), base+m.From, base+m.To, uint32(onwire.UserPart(m.Protocol))<<24) // M3UA
		_, _ = out.Write(append(append(b, m.Data...), make([]byte, padded-size)...))
	}
	_ = out.Flush() // a test of the counts would show an error
}

// heapWatcher notes the largest live heap while a file is read.
type heapWatcher struct {
	io.Reader
	unwatched int
	peak      uint64
}

func (w *heapWatcher) Read(p []byte) (int, error) {
	if w.unwatched > 1<<20 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		w.peak, w.unwatched = max(w.peak, stats.HeapAlloc), 0
	}
	n, err := w.Reader.Read(p)
	w.unwatched += n
	return n, err
}

// BenchmarkMemory shows that ten times the messages, all with new call instance codes, need no more memory.
func BenchmarkMemory(b *testing.B) {
	peak := func(count int) float64 {
		r, w := io.Pipe()
		go func() {
			writeM3UA(w, busyLink(capture.BICC, count), 0)
			_ = w.Close()
		}()
		watcher := &heapWatcher{Reader: r}
		report, err := Check(b.Context(), "file", watcher, Options{})
		require.NoError(b, err)
		require.Equal(b, count, report.Judged)
		return float64(watcher.peak) / (1 << 20)
	}
	for b.Loop() {
		short, long := peak(200_000), peak(2_000_000)
		b.ReportMetric(long, "MiB-heap")
		b.ReportMetric(long/short, "x-heap-for-10x-messages")
	}
}

// BenchmarkTshark checks a million messages, and has tshark list their types.
func BenchmarkTshark(b *testing.B) {
	const count = 1_000_000
	tshark, path := testenv.Tool(b, "tshark"), filepath.Join(b.TempDir(), "busy.pcap")
	file, err := os.Create(path)
	require.NoError(b, err)
	defer func() { require.NoError(b, file.Close()) }()
	writeM3UA(file, busyLink(capture.ISUP, count), 0)

	for b.Loop() {
		_, err := file.Seek(0, io.SeekStart)
		require.NoError(b, err)
		start := time.Now()
		report, err := Check(b.Context(), path, file, Options{})
		ours := time.Since(start)
		require.NoError(b, err)
		require.Equal(b, []any{result.Pass, count}, []any{report.Outcome, report.Judged})

		start = time.Now()
		types, err := exec.Command(tshark, "-r", path, "-T", "fields", "-e", "isup.message_type").Output()
		theirs := time.Since(start)
		require.NoError(b, err)
		require.Len(b, bytes.Fields(types), count)

		b.ReportMetric(ours.Seconds(), "s-sigtab")
		b.ReportMetric(theirs.Seconds(), "s-tshark")
		b.ReportMetric(theirs.Seconds()/ours.Seconds(), "x-tshark")
	}
}

func TestCallsSurviveWhileIdleCircuitsAreForgotten(t *testing.T) {
	const count = 5 * 2 * (spareCircuits / 1000 * 1000)
	long, _ := sequence(t, "bicc", "999999:IAM> 999999:CON< +60 999999:ANM<")
	messages := func(yield func(capture.Message) bool) {
		for _, part := range []iter.Seq[capture.Message]{slices.Values(long[:2]), busyLink(capture.BICC, count), slices.Values(long[2:])} {
			part(yield)
		}
	}
	var file bytes.Buffer
	writeM3UA(&file, messages, 0)
	report := check(t, file.Bytes(), Options{})
	require.Equal(t, []int{count + 3}, violationFrames(report))
	require.Equal(t, count+3, report.Judged)
}
