package conform

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/frames"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
)

// rig is a way to capture a link.
type rig struct {
	carrier      string
	tunnel       int
	bits         int // of a point code
	firstNumber  uint32
	constant     bool // the probe writes one sequence number for everything
	perDirection bool // each direction has an interface
	twoTaps      bool
	doubled      bool // the file was merged with itself
	retransmits  bool
	// fault is what the capture has wrong: "", "drop", "cut", "damage", "one way" or "swap".
	fault string
}

var (
	ss7Carriers  = []string{"M3UA", "M2PA", "M2UA", "MTP2", "MTP2 Annex A", "MTP3", "exported"}
	isdnCarriers = []string{"LAPD", "IUA"}
)

func (r rig) numbered() bool { return r.carrier != "MTP3" && r.carrier != "exported" && !r.constant }

func (r rig) checked() bool { return r.carrier == "MTP2" || r.carrier == "LAPD" }

func randomRig(random *rand.Rand, protocol capture.Protocol) rig {
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	carriers := ss7Carriers
	if protocol == capture.Q931 {
		carriers = isdnCarriers
	}
	r := rig{
		carrier: carriers[random.IntN(len(carriers))], tunnel: random.IntN(len(frames.Tunnels)), bits: []int{14, 16, 24}[random.IntN(3)],
		firstNumber: []uint32{0, 120, 1<<32 - 5}[random.IntN(3)], constant: oneIn(8), perDirection: oneIn(2), twoTaps: oneIn(3), doubled: oneIn(4),
		fault: []string{"", "", "", "drop", "cut", "damage", "one way", "swap"}[random.IntN(8)],
	}
	r.retransmits = r.numbered() && oneIn(2)
	// A loss that leaves no trace cannot be told from a violation.
	if r.fault == "drop" && !r.numbered() || r.fault == "damage" && !r.checked() {
		r.fault = "cut"
	}
	return r
}

// probe makes the frames of one tap.
type probe struct {
	rig
	place int
	next  [2]uint32
}

func newProbe(r rig, place int) *probe {
	return &probe{r, place, [2]uint32{r.firstNumber + uint32(place), r.firstNumber + 1000}}
}

func senderOf(m capture.Message) int {
	if m.From > m.To {
		return 1
	}
	return 0
}

func (p *probe) frame(m capture.Message) frames.Frame {
	side := senderOf(m)
	number, acknowledged := p.next[side], p.next[1-side]-1
	if !p.constant {
		p.next[side]++
	}
	f := frames.Frame{Time: m.Time, Link: frames.LinkEthernet, Interface: 2 * p.place}
	if p.perDirection {
		f.Interface += side
	}
	inSCTP := func(port int, payloadID uint32, payload []byte) []byte {
		packet := frames.SCTP(port, uint32(1+side+2*p.place), frames.Data(number, payloadID, payload))
		return frames.Tunnels[p.tunnel].Wrap(frames.IPv4(byte(10*p.place+side+1), byte(10*p.place+2-side), 132, packet))
	}
	service := byte(onwire.UserPart(m.Protocol))
	high := uint32(1) << max(p.bits-1, 0)
	mtp3 := frames.MTP3(p.bits, high+m.From, high+m.To, service, m.Data)
	switch p.carrier {
	case "M3UA":
		f.Data = inSCTP(2905, 3, frames.M3UA(high+m.From, high+m.To, service, m.Data))
	case "M2PA":
		f.Data = inSCTP(3565, 5, frames.M2PA(mtp3))
	case "M2UA":
		f.Data = inSCTP(2904, 2, frames.M2UA(mtp3))
	case "IUA":
		f.Data = inSCTP(9900, 1, frames.IUA(side == p.tunnel%2, m.TEI, m.Data))
	case "MTP2":
		f.Link, f.Data = frames.LinkMTP2, frames.Checked(frames.MTP2(false, number, acknowledged, mtp3))
	case "MTP2 Annex A":
		f.Link, f.Data = frames.LinkMTP2, frames.MTP2(true, number, acknowledged, mtp3)
	case "MTP3":
		f.Link, f.Data = frames.LinkMTP3, mtp3
	case "exported":
		f.Link, f.Data = frames.LinkExported, frames.Exported("mtp3", mtp3)
	case "LAPD":
		f.Link, f.Data = frames.LinkLAPD, frames.Checked(frames.LAPD(byte(side), m.TEI, number, acknowledged+1, m.Data))
	}
	return f
}

// capture returns the file that the rig makes of the messages, which are 20 ms apart in it.
func (r rig) capture(random *rand.Rand, messages []capture.Message) []byte {
	probes := []*probe{newProbe(r, 0)}
	if r.twoTaps {
		probes = append(probes, newProbe(r, 1))
	}
	var all []frames.Frame
	for i, m := range messages {
		sameSide := func(other capture.Message) bool { return senderOf(other) == senderOf(m) }
		isInner := slices.ContainsFunc(messages[:i], sameSide) && slices.ContainsFunc(messages[i+1:], sameSide)
		for _, p := range probes {
			m.Time = time.Unix(1e9, 0).Add(time.Duration(20*i+4*p.place) * time.Millisecond)
			f := p.frame(m)
			struck := random.IntN(8) == 0
			switch {
			case r.fault == "one way" && senderOf(m) == r.tunnel%2, r.fault == "drop" && struck && isInner:
				continue
			case r.fault == "cut" && struck:
				f = f.Cut(len(f.Data) - 1 - random.IntN(min(len(f.Data)-1, 30)))
			case r.fault == "damage" && struck && i > 1 && isInner:
				f.Data[random.IntN(len(f.Data))] ^= 1 << random.IntN(8)
			}
			all = append(all, f)
			if r.retransmits && random.IntN(5) == 0 {
				f.Time = f.Time.Add(time.Duration(1+random.IntN(90)) * time.Millisecond)
				all = append(all, f)
			}
		}
	}
	if r.doubled {
		all = append(all, all...)
	}
	slices.SortStableFunc(all, func(a, b frames.Frame) int { return a.Time.Compare(b.Time) })
	for i := 1; r.fault == "swap" && i < len(all); i += 2 + random.IntN(5) {
		all[i-1], all[i] = all[i], all[i-1]
	}
	return frames.File(all)
}

// legalRuns returns runs of every system of the link tables that start with a call, and in which both ends speak.
func legalRuns(t *testing.T) (runs [][]capture.Message) {
	t.Helper()
	for _, sys := range slices.Concat(embedded(t, "isup").Systems, embedded(t, "dss1").Systems) {
		for _, run := range runsOf(t, sys, 8) {
			if run[0].Protocol == capture.Q931 {
				run = messagesOf(t, apart(t, [][]capture.Message{run}))
			}
			answers := func(m capture.Message) bool { return m.From != run[0].From }
			if nameOf(run[0]) == tablesByProtocol[run[0].Protocol].opener && slices.ContainsFunc(run, answers) {
				runs = append(runs, run)
			}
		}
	}
	return runs
}

func namesOf(messages []capture.Message) (names []string) {
	for _, m := range messages {
		names = append(names, nameOf(m)+"><"[senderOf(m):][:1])
	}
	return names
}

const rigsForEachRun = 10

func TestALegalRunNeverFailsHoweverItIsCaptured(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	outcomes := map[result.Verdict]int{}
	for _, run := range legalRuns(t) {
		for range rigsForEachRun {
			r := randomRig(random, run[0].Protocol)
			report := check(t, r.capture(random, run), Options{})
			outcomes[report.Outcome]++
			story := fmt.Sprintf("%+v\n%v\n%s", r, namesOf(run), textOf(report))
			assert.NotEqual(t, result.Fail, report.Outcome, story)
			if r.fault == "" && !r.constant {
				assert.Equal(t, result.Pass, report.Outcome, story)
			}
		}
	}
	t.Log(outcomes)
	assert.Greater(t, min(outcomes[result.Pass], outcomes[result.Unknown]), 50)
}

// plant repeats one of a run's messages at a later place where the tables do not allow it, if it finds one.
func plant(t *testing.T, random *rand.Rand, run []capture.Message) []capture.Message {
	t.Helper()
	for range 20 {
		place := 1 + random.IntN(len(run))
		planted := slices.Insert(slices.Clone(run), place, run[random.IntN(place)])
		// IUA does not say which side is the network, so the message must be illegal either way.
		plain := rig{carrier: map[bool]string{true: "IUA", false: "M3UA"}[run[0].Protocol == capture.Q931]}
		if slices.Contains(violationFrames(check(t, plain.capture(random, planted), Options{})), place+1) {
			return planted
		}
	}
	return nil
}

func TestAnIllegalMessageNeverPassesHoweverItIsCaptured(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	outcomes := map[result.Verdict]int{}
	for _, run := range legalRuns(t) {
		planted := plant(t, random, run)
		for i := 0; planted != nil && i < rigsForEachRun; i++ {
			r := randomRig(random, run[0].Protocol)
			r.constant = r.constant && len(slices.Compact(slices.Sorted(slices.Values(namesOf(planted))))) > 2 // or it is a retransmission
			report := check(t, r.capture(random, planted), Options{})
			outcomes[report.Outcome]++
			story := fmt.Sprintf("%+v\n%v\n%s", r, namesOf(planted), textOf(report))
			assert.NotEqual(t, result.Pass, report.Outcome, story)
			if r.fault == "" && !r.constant {
				assert.Equal(t, result.Fail, report.Outcome, story)
			}
		}
	}
	t.Log(outcomes)
	assert.Greater(t, outcomes[result.Fail], 50)
}

func TestTsharkReadsWhatTheRigsWrite(t *testing.T) {
	testenv.Tool(t, "tshark")
	var file bytes.Buffer
	for i, carrier := range slices.Concat(isdnCarriers, []string{"M3UA", "M2PA", "M2UA", "MTP3", "exported"}) {
		messages, _ := sequence(t, "isup", "RSC> RLC<")
		if i < len(isdnCarriers) {
			messages, _ = sequence(t, "q931", "SETUP> COMPLETE<")
		}
		r := rig{carrier: carrier, bits: 14, firstNumber: uint32(10 * i)}
		file.Write(r.capture(rand.New(rand.NewPCG(1, 2)), messages))
	}
	path := filepath.Join(t.TempDir(), "rigs.pcapng")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	var types []string
	// The frames of LAPD end in a check sequence, which Wireshark would take for elements.
	for _, frame := range tshark.Read(t, path, []string{"q931.message_type", "isup.message_type"}, "-o", "iua.use_gsm_sapi_values:FALSE", "-Y", "!lapd") {
		types = append(types, frame["q931.message_type"]+frame["isup.message_type"])
	}
	assert.Equal(t, slices.Concat([]string{"5", "90"}, slices.Repeat([]string{"18", "16"}, 5)), types)
}

func TestAViolationAfterAGapIsStillFound(t *testing.T) {
	for words, want := range map[string]result.Verdict{
		"IAM> ACM< ANM< 2:IAM> 2:ACM< 2:ACM<":         result.Fail,    // no past explains it
		"IAM> ACM< ANM< 2:IAM> 2:ACM>":                result.Unknown, // a dual seizure, whose other IAM was lost
		"IAM> ACM< ANM< +3 2:IAM> 2:ANM<":             result.Fail,
		"IAM> ACM< ANM< 2:IAM> 2:ACM< 2:REL< 2:RLC> ": result.Unknown,
	} {
		messages, _ := sequence(t, "isup", "3:RSC< "+words)
		p := newProbe(rig{carrier: "MTP2", bits: 14}, 0)
		var all []frames.Frame
		for _, m := range messages {
			all = append(all, p.frame(m))
		}
		assert.Equal(t, want, check(t, frames.File(slices.Delete(all, 2, 3)), Options{}).Outcome, words)
	}
}
