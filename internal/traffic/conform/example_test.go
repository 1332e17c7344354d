package conform

import (
	"encoding/binary"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/traffic/capture"
)

func TestTheCaptureOfTheISNExample(t *testing.T) {
	path := filepath.Join(t.TempDir(), "calls.pcap")
	out, err := exec.Command("go", "run", "../../../examples/isn", "-calls", "40", "-pcap", path).CombinedOutput()
	require.NoError(t, err, "%s", out)
	file := read(t, path)
	report := check(t, file, Options{})
	require.Equal(t, result.Pass, report.Outcome, textOf(report))
	assert.Equal(t, report.Messages, report.Judged)
	assert.Zero(t, report.WarningCount)
	assert.Equal(t, report.Calls-40, report.InterworkedCalls, "each IAM but the callers' continues a call")

	messages := messagesOf(t, file)
	circuitOf := func(m capture.Message) [3]uint32 {
		return [3]uint32{min(m.From, m.To), max(m.From, m.To), uint32(binary.LittleEndian.Uint16(m.Data))}
	}
	// find returns the first message of that name from a node whose circuit also has the other message, and that one.
	find := func(name string, from uint32, other string) (int, int) {
		for i, m := range messages {
			if m.From != from || nameOf(m) != name {
				continue
			}
			if j := slices.IndexFunc(messages, func(o capture.Message) bool { return circuitOf(o) == circuitOf(m) && nameOf(o) == other }); j >= 0 {
				return i, j
			}
		}
		require.Fail(t, "no such call", "%s from %d, with %s", name, from, other)
		return 0, 0
	}
	const caller, incomingISN, outgoingISN = 1000, 1, 2
	moves := []struct {
		name   string
		from   uint32
		beside string
		offset int
		blamed string
	}{
		{"COT", caller, "ACM", 1, "IncomingISN"},
		{"COT", outgoingISN, "ANM", 1, "CircuitEnd"},
		{"RLC", incomingISN, "REL", 0, "CircuitEnd"},
		{"RLC", outgoingISN, "ANM", 0, "CircuitEnd"},
		// Here each link is in order, and only the interworking shows that the COT is too early.
		{"COT", incomingISN, "IAM", 1, "IncomingISN"},
	}
	var copies [][]capture.Message
	for _, c := range moves {
		i, j := find(c.name, c.from, c.beside)
		damaged := slices.Insert(slices.Clone(messages), j+c.offset, messages[i])
		if j+c.offset <= i {
			i++
		}
		damaged = slices.Delete(damaged, i, i+1)
		for k := range damaged { // or the clock would put the message back
			damaged[k].Time = messages[k].Time
		}
		copies = append(copies, damaged)
	}
	violations := check(t, apart(t, copies), Options{}).Violations
	for n, c := range moves {
		i := slices.IndexFunc(violations, func(v Violation) bool { return (v.Frame-1)/len(messages) == n })
		require.GreaterOrEqual(t, i, 0, "%+v", c)
		assert.Equal(t, c.blamed, violations[i].Machine, "%+v", c)
	}
}
