package capture

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/frames"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

func at(i int) time.Time { return time.Unix(1e9, int64(i)*1e6) }

// everyCarrier has an RLC in each frame, whose CIC is the frame's number.
func everyCarrier() (all []frames.Frame) {
	add := func(link uint16, frame func(n uint32, mtp3 []byte) []byte) {
		n := len(all) + 1
		iface := map[uint16]int{frames.LinkEthernet: 0, frames.LinkExported: 1, frames.LinkMTP2Header: 2}[link]
		all = append(all, frames.Frame{Time: at(n), Link: link, Interface: iface, Data: frame(uint32(n), frames.MTP3(14, 1, 2, 5, rlc(byte(n))))})
	}
	packet := func(n, payloadID uint32, payload []byte) []byte {
		return frames.IPv4(1, 2, 132, frames.SCTP(2905, 7, frames.Data(n, payloadID, payload)))
	}
	m3uaOf := func(n uint32) []byte { return frames.M3UA(1, 2, 5, rlc(byte(n))) }
	for _, tunnel := range frames.Tunnels {
		add(frames.LinkEthernet, func(n uint32, _ []byte) []byte { return tunnel.Wrap(packet(n, m3ua, m3uaOf(n))) })
	}
	plain := frames.Tunnels[0].Wrap
	add(frames.LinkEthernet, func(n uint32, _ []byte) []byte { return plain(packet(n, 4711, m3uaOf(n))) })
	add(frames.LinkEthernet, func(n uint32, mtp3 []byte) []byte { return plain(packet(n, m2ua, frames.M2UA(mtp3))) })
	add(frames.LinkExported, func(n uint32, _ []byte) []byte { return frames.Exported("m3ua", m3uaOf(n)) })
	add(frames.LinkExported, func(_ uint32, mtp3 []byte) []byte { return frames.Exported("mtp3", mtp3) })
	add(frames.LinkExported, func(_ uint32, mtp3 []byte) []byte { return frames.Exported("m2pa", frames.M2PA(mtp3)) })
	add(frames.LinkMTP2Header, func(n uint32, mtp3 []byte) []byte { return join([]byte{0, 1, 0, 0}, frames.MTP2(true, n, 0, mtp3)) })
	return all
}

func onDisk(t *testing.T, file []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "capture")
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return path
}

func tool(t *testing.T, name string, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, name), args...)
	cmd.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir())
	out, err := cmd.Output()
	require.NoError(t, err, "%s %v", name, args)
	return out
}

// agreesWithTshark compares the frame number, point codes and CIC of each message.
func agreesWithTshark(t *testing.T, file []byte, count int, options ...string) {
	t.Helper()
	r, err := NewReader(bytes.NewReader(file))
	require.NoError(t, err)
	r.Fit = func(_ Protocol, data []byte) Fit {
		if len(data) == len(rlc(1)) {
			return ExactFit
		}
		return NoFit
	}
	var got []string
	for m, err := r.Next(); err == nil; m, err = r.Next() {
		got = append(got, strconv.Itoa(m.Frame), strconv.Itoa(int(m.From)), strconv.Itoa(int(m.To)), strconv.Itoa(int(m.Data[0])))
	}
	require.Len(t, got, 4*count, "%v", r.Omitted())
	args := []string{"-n", "-r", onDisk(t, file), "-Y", "isup", "-T", "fields", "-e", "frame.number", "-e", "mtp3.opc", "-e", "mtp3.dpc", "-e", "isup.cic"}
	assert.Equal(t, strings.Fields(string(tool(t, "tshark", append(args, options...)...))), got)
}

func TestTsharkSeesTheSameInEveryCarrier(t *testing.T) {
	t.Parallel()
	all := everyCarrier()
	agreesWithTshark(t, frames.File(all), len(all), "-d", "mpls.label==48,pwethcw")
}

func TestTsharkSeesTheSameLongPointCodes(t *testing.T) {
	for bits, standard := range map[int]string{16: "Japan", 24: "Chinese ITU"} {
		unit := frames.MTP2(true, 5, 0, frames.MTP3(bits, 1<<bits-3, 1<<bits-2, 5, rlc(9)))
		file := frames.File([]frames.Frame{{Time: at(0), Link: frames.LinkMTP2, Data: unit}})
		agreesWithTshark(t, file, 1, "-o", "mtp3.standard:"+standard, "-o", "mtp2.use_extended_sequence_numbers:TRUE")
	}
}

func TestFrameNumbersAreWiresharks(t *testing.T) {
	one := frames.File(everyCarrier()[:1])
	const headers = 28 + 20
	file := join(one[:headers],
		frames.Block(0xbad, []byte("\xd9\x7e\x00\x00note")), frames.Block(0x40000bad, []byte("\xd9\x7e\x00\x00note")),
		frames.Block(9, []byte("__REALTIME_TIMESTAMP=1000000000000000\nMESSAGE=x\n")),
		frames.Block(4, zeros(4)), frames.Block(5, zeros(12)), frames.Block(0x777, zeros(4)), one[headers:])
	agreesWithTshark(t, file, 1)
}

func TestEveryFormatOfEditcapReadsAlike(t *testing.T) {
	original := frames.File(everyCarrier()[:len(frames.Tunnels)])
	want, _ := readAll(t, original)
	require.Len(t, want, len(frames.Tunnels))
	path := onDisk(t, original)
	same := func(name string, file []byte) {
		got, omitted := readAll(t, file)
		assert.Equal(t, want, got, name)
		assert.Empty(t, omitted, name)
	}
	for _, format := range []string{"pcap", "nsecpcap", "modpcap", "nokiapcap", "rh6_1pcap", "suse6_3pcap", "pcapng"} {
		same(format, tool(t, "editcap", "-F", format, path, "-"))
	}
	got, omitted := readAll(t, tool(t, "editcap", "-s", "60", path, "-"))
	assert.Empty(t, got)
	assert.Equal(t, map[Omission]int{malformed: len(want)}, omitted)

	exported := filepath.Join(t.TempDir(), "exported")
	tool(t, "tshark", "-r", path, "-d", "mpls.label==48,pwethcw", "-U", "OSI layer 3", "-w", exported)
	file, err := os.ReadFile(exported)
	require.NoError(t, err)
	got, omitted = readAll(t, file)
	assert.Empty(t, omitted, "exported PDUs")
	// tshark exports what is under an authentication header twice: as that header's payload, and as M3UA.
	sameData := func(a, b Message) bool { return bytes.Equal(a.Data, b.Data) }
	assert.True(t, slices.EqualFunc(want, slices.CompactFunc(got, sameData), sameData), "exported PDUs: %v", got)
}

func compressed(t testing.TB, file []byte) [][]byte {
	t.Helper()
	encoder, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	var framed bytes.Buffer
	w := lz4.NewWriter(&framed)
	require.NoError(t, w.Apply(lz4.BlockSizeOption(lz4.Block64Kb)))
	_, _ = w.Write(file)
	require.NoError(t, w.Close())
	return [][]byte{encoder.EncodeAll(file, nil), framed.Bytes()}
}

func TestCompressedFiles(t *testing.T) {
	file, want := written(t, []Protocol{ISUP}, 8)
	half := fileHeaderSize + (len(file)-fileHeaderSize)/2
	for i, first := range compressed(t, file[:half]) {
		both := join(first, compressed(t, file[half:])[i])
		got, omitted := readAll(t, both)
		assert.Equal(t, want, got)
		assert.Empty(t, omitted)
		for size := len(first) + 1; size < len(both); size++ {
			got, omitted := readAll(t, both[:size])
			assert.True(t, len(got) == len(want) || omitted[damagedFile] == 1, "format %d, cut %d after the first part", i, size-len(first))
		}
	}
}

// strangers are frames that hold no message that is read, and whether each may hide one.
func strangers() map[string]struct {
	frame []byte
	blind bool
} {
	ip := func(protocol byte, payload []byte) []byte {
		return frames.Tunnels[0].Wrap(frames.IPv4(1, 2, protocol, payload))
	}
	inSCTP := func(payloadID uint32, payload []byte) []byte {
		return ip(132, frames.SCTP(4000, 7, frames.Data(1, payloadID, payload)))
	}
	const invite = "INVITE sip:b@example.org SIP/2.0\r\nAccept: application/isup\r\n"
	return map[string]struct {
		frame []byte
		blind bool
	}{
		"ARP":            {frames.Ethernet(0x0806, zeros(28)), false},
		"spanning tree":  {frames.Ethernet(38, join([]byte{0x42, 0x42, 3}, zeros(35))), false},
		"ICMP":           {ip(1, zeros(8)), false},
		"DNS":            {ip(17, frames.UDP(53, zeros(12))), false},
		"RTP":            {ip(17, frames.UDP(16384, join([]byte{0x80, 8}, zeros(170)))), false},
		"SSH":            {ip(6, frames.TCP(22, zeros(9))), false},
		"bare TCP":       {ip(6, frames.TCP(1720, nil)), false},
		"plain SIP":      {ip(17, frames.UDP(5070, []byte(invite+"\r\n"))), false},
		"Diameter":       {inSCTP(46, zeros(20)), false},
		"SCCP":           {inSCTP(m3ua, frames.M3UA(1, 2, 3, zeros(9))), false},
		"MACsec":         {frames.Ethernet(0x88e5, zeros(60)), true},
		"ESP":            {ip(50, zeros(60)), true},
		"L2TP":           {ip(17, frames.UDP(1701, zeros(60))), true},
		"H.225":          {ip(6, frames.TCP(1720, zeros(9))), true},
		"M3UA over TCP":  {ip(6, frames.TCP(2905, overM3UA(1))), true},
		"SIP over TLS":   {ip(6, frames.TCP(5061, zeros(9))), true},
		"SIP-I":          {ip(17, frames.UDP(5070, []byte(invite+"c: application/ISUP\r\n\r\n"))), true},
		"a SIP-I's tail": {ip(6, frames.TCP(5060, join([]byte("\r\n"), rlc(1)))), true},
		"BICC over SCTP": {inSCTP(8, join(zeros(2), rlc(1))), true},
		"TUP":            {inSCTP(m3ua, frames.M3UA(1, 2, 4, zeros(9))), true},
		"endless VLANs":  {frames.Ethernet(0x8100, bytes.Repeat([]byte{0, 1, 0x81, 0}, 99)), true},
	}
}

func TestTrafficIsHarmlessOnlyIfItIsKnownToBe(t *testing.T) {
	for name, c := range strangers() {
		messages, omitted := readAll(t, pcap(linkEthernet, c.frame))
		assert.Empty(t, messages, name)
		require.Len(t, omitted, 1, name)
		for o := range omitted {
			assert.Equal(t, c.blind, o.Blind, "%s: %s", name, o.Reason)
		}
	}
}

func fuzzSeeds(t testing.TB) (files [][]byte) {
	release := []byte{8, 1, 1, 0x4d}
	for _, f := range everyCarrier() {
		files = append(files, pcap(uint32(f.Link), f.Data))
	}
	for _, c := range strangers() {
		files = append(files, pcap(linkEthernet, c.frame))
	}
	files = append(files, pcap(linkSCTP, frames.SCTP(9900, 1, frames.Data(1, iua, frames.IUA(true, 0, release)))), frames.File([]frames.Frame{
		{Link: linkLAPD, Data: frames.Checked(frames.LAPD(0, 0, 0, 0, release))},
		{Link: linkLAPD, Interface: 1, Data: frames.LAPD(1, 0, 0, 1, []byte{8, 1, 0x81, 0x5a})},
	}))
	return append(files, compressed(t, files[0])...)
}
