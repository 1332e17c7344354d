package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

func readAll(t testing.TB, file []byte) ([]Message, map[Omission]int) {
	t.Helper()
	r, err := NewReader(bytes.NewReader(file))
	require.NoError(t, err)
	var messages []Message
	for {
		m, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if m.Kind != Whole {
			continue
		}
		kept := *m
		kept.Tap, kept.Numbered = 0, false
		kept.Data = bytes.Clone(m.Data)
		messages = append(messages, kept)
	}
	omitted := map[Omission]int{}
	for _, tally := range r.Omitted() {
		omitted[tally.Omission] = tally.Count
	}
	return messages, omitted
}

func pcap(link uint32, frames ...[]byte) []byte {
	file := appendWords(nil, pcapMicroseconds, 4<<16|2, 0, 0, snapLength, link)
	for i, frame := range frames {
		file = append(appendWords(file, 1, uint32(i), uint32(len(frame)), uint32(len(frame))), frame...)
	}
	return file
}

func be16(n int) []byte       { return binary.BigEndian.AppendUint16(nil, uint16(n)) }
func be32(n int) []byte       { return binary.BigEndian.AppendUint32(nil, uint32(n)) }
func zeros(n int) []byte      { return make([]byte, n) }
func pad(b []byte) []byte     { return append(b, zeros(-len(b)&3)...) }
func rlc(cic byte) []byte     { return []byte{cic, 0, 0x10, 0} }
func msu(cic byte) []byte     { return appendMTP3(nil, Message{From: 1, To: 2, Data: rlc(cic)}) }
func fcs(b []byte) []byte     { return binary.LittleEndian.AppendUint16(b, ^crc16(b)) }
func join(b ...[]byte) []byte { return slices.Concat(b...) }

func unit(fsn byte, payload []byte) []byte {
	return join([]byte{0, fsn, byte(min(len(payload), 63))}, payload)
}
func parameter(tag int, value []byte) []byte { return pad(join(be16(tag), be16(4+len(value)), value)) }
func adapted(class byte, body []byte) []byte {
	return join([]byte{1, 0, class, 1}, be32(8+len(body)), body)
}

func overM3UA(cic byte) []byte {
	return adapted(classM3UA, join(parameter(6, be32(1)), parameter(tagM3UA, join(be32(1), be32(2), []byte{5, 0, 0, 0}, rlc(cic)))))
}

func chunk(flags byte, tsn int, layer int, payload []byte) []byte {
	return pad(join([]byte{0, flags}, be16(16+len(payload)), be32(tsn), zeros(4), be32(layer), payload))
}
func whole(cic byte) []byte { return chunk(3, int(cic), m3ua, overM3UA(cic)) }
func sctp(chunks ...[]byte) []byte {
	return join(be16(4000), be16(4001), be32(7), zeros(4), join(chunks...))
}

func ipv4(protocol byte, fragment int, payload []byte) []byte {
	return join([]byte{0x45, 0}, be16(20+len(payload)), be16(9), be16(fragment), []byte{64, protocol}, zeros(10), payload)
}

func ipv6(next byte, payload []byte) []byte {
	return join([]byte{0x60, 0, 0, 0}, be16(len(payload)), []byte{next, 64}, zeros(32), payload)
}

type carrierCase struct {
	file     []byte
	circuits []byte
	omitted  map[Omission]int
}

func carrierCases() map[string]carrierCase {
	one, message := sctp(whole(1)), overM3UA(1)
	v4, v6 := ipv4(protocolSCTP, 0, one), ipv6(protocolSCTP, one)
	long := append(msu(1), zeros(70)...)
	damaged := fcs(unit(2, msu(2)))
	damaged[8]++
	restart := sctp(join([]byte{chunkInit, 0, 0, 20}, zeros(16)))
	first := func(link uint32, frames ...[]byte) carrierCase {
		return carrierCase{file: pcap(link, frames...), circuits: []byte{1}}
	}
	return map[string]carrierCase{
		"MTP3":                first(linkMTP3, msu(1)),
		"MTP2":                first(linkMTP2, unit(1, msu(1))),
		"MTP2 check sequence": first(linkMTP2, fcs(unit(1, msu(1)))),
		"MTP2 filler":         first(linkMTP2, append(unit(1, msu(1)), 0, 0)),
		"MTP2 long":           first(linkMTP2, fcs(unit(1, long))),
		"MTP2 pseudo-header":  first(linkMTP2Header, join(zeros(4), unit(1, msu(1)))),
		"MTP2 Annex A":        first(linkMTP2Header, join([]byte{0, 1, 0, 0}, zeros(4), []byte{9, 0}, msu(1))),
		"Ethernet":            first(linkEthernet, join(zeros(12), be16(0x0800), v4, zeros(6))),
		"two VLAN tags":       first(linkEthernet, join(zeros(12), be16(0x88a8), zeros(2), be16(0x8100), zeros(2), be16(0x86dd), v6)),
		"cooked":              first(linkCooked, join(zeros(14), be16(0x0800), v4)),
		"cooked 2":            first(linkCooked2, join(be16(0x86dd), zeros(18), v6)),
		"loopback":            first(linkNull, join(zeros(4), v4)),
		"UDP":                 first(linkRaw, ipv4(protocolUDP, 0, join(be16(portSCTP), zeros(6), one))),
		"IPv6 options":        first(linkRaw, ipv6(0, join([]byte{protocolSCTP}, zeros(7), one))),
		"IPv4 fragments":      first(linkRaw, ipv4(protocolSCTP, 2, one[16:]), ipv4(protocolSCTP, 0x2000, one[:16])),
		"IPv6 fragments": first(linkRaw, ipv6(44, join([]byte{protocolSCTP, 0, 0, 1}, be32(5), one[:16])),
			ipv6(44, join([]byte{protocolSCTP, 0, 0, 16}, be32(5), one[16:]))),
		"M2UA":                    first(linkSCTP, sctp(chunk(3, 1, m2ua, adapted(classM2UA, join(parameter(1, be32(1)), parameter(tagM2UA, msu(1))))))),
		"M2PA":                    first(linkSCTP, sctp(chunk(3, 1, m2pa, adapted(classM2PA, join(zeros(9), msu(1)))))),
		"no identifier":           first(linkSCTP, sctp(chunk(3, 1, 0, message))),
		"SCTP fragments":          first(linkSCTP, sctp(chunk(2, 1, m3ua, message[:9])), sctp(chunk(1, 3, m3ua, message[20:])), sctp(chunk(0, 2, m3ua, message[9:20]))),
		"bundled":                 {pcap(linkSCTP, sctp(whole(1), whole(2))), []byte{1, 2}, nil},
		"overtaken":               {pcap(linkSCTP, sctp(whole(1), whole(3), whole(4)), sctp(whole(2)), sctp(whole(5))), []byte{1, 2, 3, 4, 5}, nil},
		"SCTP repeat":             {pcap(linkSCTP, one, sctp(whole(1), whole(2))), []byte{1, 2}, map[Omission]int{retransmission: 1}},
		"SCTP restart":            {pcap(linkSCTP, one, restart, one), []byte{1, 1}, map[Omission]int{linkControl: 1}},
		"lone fragment":           {pcap(linkSCTP, sctp(chunk(2, 1, m3ua, message[:9]))), nil, map[Omission]int{lostFragments: 1}},
		"cut chunk":               {pcap(linkSCTP, one[:30]), nil, map[Omission]int{malformed: 1}},
		"cut file":                {pcap(linkMTP3, msu(1), msu(2))[:70], []byte{1}, map[Omission]int{damagedFile: 1}},
		"MTP2 repeat":             {pcap(linkMTP2, unit(1, msu(1)), unit(2, msu(2)), unit(1, msu(1)), unit(2, msu(2)), unit(3, msu(2))), []byte{1, 2, 2}, map[Omission]int{retransmission: 2}},
		"MTP2 unnumbered":         {pcap(linkMTP2, unit(0, msu(1)), unit(0, msu(1)), unit(0, msu(2))), []byte{1, 1, 2}, nil},
		"MTP2 gap":                {pcap(linkMTP2, unit(127, msu(1)), unit(1, msu(2))), []byte{1, 2}, map[Omission]int{missingNumbers: 1}},
		"MTP2 gone back":          {pcap(linkMTP2, unit(1, msu(1)), unit(3, msu(3)), unit(2, msu(2)), unit(3, msu(3))), []byte{1, 2, 3}, map[Omission]int{retransmission: 1}},
		"MTP2 aligned again":      {pcap(linkMTP2, unit(9, msu(1)), unit(127, []byte{0}), unit(0, msu(2))), []byte{1, 2}, map[Omission]int{linkControl: 1}},
		"MTP2 last frame damaged": {pcap(linkMTP2, fcs(unit(1, msu(1))), damaged), []byte{1}, map[Omission]int{lostToChecksum: 1}},
		"SCTP gap":                {pcap(linkSCTP, one, sctp(whole(3))), []byte{1, 3}, map[Omission]int{missingNumbers: 1}},
		"SCTP gap in Diameter":    {pcap(linkSCTP, sctp(chunk(3, 1, 46, zeros(20)), chunk(3, 3, 46, zeros(20)))), nil, map[Omission]int{otherPayload: 2}},
		"SCTP last chunk missed":  {pcap(linkSCTP, one, join(be16(4001), be16(4000), zeros(8), []byte{chunkSack, 0, 0, 16}, be32(2), zeros(8))), []byte{1}, map[Omission]int{linkControl: 1, missingNumbers: 1}},
		"MTP2 bit error":          {pcap(linkMTP2, fcs(unit(0, nil)), damaged, fcs(unit(2, msu(2)))), []byte{2}, map[Omission]int{linkControl: 1, badChecksum: 1}},
	}
}

func TestCarriers(t *testing.T) {
	for name, c := range carrierCases() {
		t.Run(name, func(t *testing.T) {
			messages, omitted := readAll(t, c.file)
			var circuits []byte
			for _, m := range messages {
				circuits = append(circuits, m.Data[0])
				assert.Equal(t, [2]uint32{1, 2}, [2]uint32{m.From, m.To})
				assert.Contains(t, []int{4, 74}, len(m.Data))
			}
			assert.Equal(t, c.circuits, circuits)
			assert.Equal(t, fmt.Sprint(c.omitted), fmt.Sprint(omitted))
		})
	}
}

func TestLAPD(t *testing.T) {
	release := []byte{8, 1, 1, 0x4d}
	frames := [][]byte{{0, 1, 0x7f}, join([]byte{0, 1, 0, 0}, release), join([]byte{0, 1, 2, 0}, release), join([]byte{0, 1, 2, 1}, release), join([]byte{2, 0xff, 3}, release)}
	checked := make([][]byte, len(frames))
	for i, frame := range frames {
		checked[i] = fcs(bytes.Clone(frame))
	}
	for _, file := range [][]byte{pcap(linkLAPD, frames...), pcap(linkLAPD, checked...)} {
		messages, omitted := readAll(t, file)
		require.Len(t, messages, 3)
		assert.Equal(t, map[Omission]int{linkControl: 1, retransmission: 1}, omitted)
		assert.Equal(t, Message{Frame: 5, Time: time.Unix(1, 4000), Protocol: Q931, From: Network, To: User, TEI: BroadcastTEI, Data: release}, messages[2])
	}
}

func written(t testing.TB, protocols []Protocol, count int) ([]byte, []Message) {
	var file bytes.Buffer
	var messages []Message
	w := NewWriter(&file, protocols[0], protocols...)
	for i := range count {
		m := Message{Frame: i + 1, Time: time.Unix(1e9, int64(i)*1000), Protocol: protocols[i%len(protocols)], From: 1, Realm: Realm{Number: 1}}
		m.Data = map[Protocol][]byte{ISUP: rlc(byte(i)), BICC: {byte(i), 0, 0, 0, 0x10, 0}, Q931: {8, 1, 1, 0x4d}}[m.Protocol]
		if len(protocols) == 1 {
			m.Realm = Realm{}
		}
		require.NoError(t, w.Write(m))
		messages = append(messages, m)
	}
	require.NoError(t, w.Flush())
	return file.Bytes(), messages
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	for _, protocols := range [][]Protocol{{ISUP, BICC}, {Q931}, {ISUP, Q931, BICC}} {
		file, want := written(t, protocols, 3*lookAhead)
		var zipped bytes.Buffer
		z := gzip.NewWriter(&zipped)
		_, _ = z.Write(file)
		require.NoError(t, z.Close())
		for _, file := range [][]byte{file, zipped.Bytes()} {
			got, omitted := readAll(t, file)
			assert.Equal(t, want, got)
			assert.Empty(t, omitted)
		}
	}
}

func TestPublicCaptures(t *testing.T) {
	for name, count := range map[string]int{"isup_load_generator.pcap": 5265, "m3ua_isup.cap": 470, "bicc.pcap": 1} {
		file, err := os.ReadFile(testenv.Shared(t, "captures/public/"+name))
		require.NoError(t, err)
		messages, omitted := readAll(t, file)
		assert.Equal(t, count, len(messages), "%s: %v", name, omitted)
	}
}

func FuzzReader(f *testing.F) {
	for _, c := range carrierCases() {
		f.Add(c.file)
	}
	file, _ := written(f, []Protocol{ISUP, Q931}, 4)
	f.Add(file)
	for _, file := range fuzzSeeds(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		r, err := NewReader(bytes.NewReader(file))
		if err != nil {
			return
		}
		r.Fit = func(_ Protocol, data []byte) Fit { return Fit(len(data) % 3) }
		for m, err := r.Next(); err == nil; m, err = r.Next() {
			require.True(t, m.Frame >= 1 && m.Frame <= r.Frames())
		}
	})
}
