package conform

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/testkit/frames"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/dss1wire"
)

func read(t testing.TB, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return data
}

func messagesOf(t testing.TB, file []byte) (messages []capture.Message) {
	t.Helper()
	r, err := capture.NewReader(bytes.NewReader(file))
	require.NoError(t, err)
	for m, err := r.Next(); err == nil; m, err = r.Next() {
		messages = append(messages, *m)
		messages[len(messages)-1].Data = bytes.Clone(m.Data)
	}
	return messages
}

func TestCases(t *testing.T) {
	for name, want := range map[string][]int{
		"rel-crosses-sus": nil, "rel-collision": nil, "cot-then-acm": nil, "acm-before-cot": {2}, "acm-after-failed-cot": {3},
	} {
		report := check(t, read(t, "testdata/cases", name+".pcap"), Options{})
		assert.Equal(t, want, violationFrames(report), name)
		assert.Equal(t, want == nil, report.Outcome == result.Pass, name)
	}
}

func TestPublicCaptures(t *testing.T) {
	dir := testenv.Shared(t, "captures/public")
	for name, want := range map[string]struct {
		counts  map[string]int
		outcome result.Verdict
	}{
		"isup_load_generator.pcap": {map[string]int{"IAM": 1149, "ACM": 1145, "ANM": 747, "REL": 1113, "RLC": 1111}, result.Unknown},
		"m3ua_isup.cap":            {map[string]int{"IAM": 94, "ACM": 94, "ANM": 94, "REL": 94, "RLC": 94}, result.Pass},
		"bicc.pcap":                {map[string]int{"IAM": 1}, result.Pass},
	} {
		report := check(t, read(t, dir, name), Options{})
		assert.Equal(t, want.counts, report.Counts, name)
		assert.Equal(t, want.counts["IAM"], report.Calls, name)
		assert.Equal(t, want.outcome, report.Outcome, name)
		assert.Zero(t, report.WarningCount, name)
	}
}

func TestPublicCapturesThroughBadTaps(t *testing.T) {
	load := testenv.Shared(t, "captures/public/isup_load_generator.pcap")
	for _, c := range []struct {
		outcome result.Verdict
		command []string
	}{
		{result.Unknown, []string{"tshark", "-r", load, "-Y", "frame.interface_id == 0", "-w", "-"}},
		{result.Unknown, []string{"editcap", "-s", "32", load, "-"}},
		{result.Unknown, []string{"mergecap", "-w", "-", load, load}},
		{result.Pass, []string{"editcap", load, "-", "1"}}, // the frame after which the other recording lacks one
	} {
		file, err := exec.CommandContext(t.Context(), testenv.Tool(t, c.command[0]), c.command[1:]...).Output()
		require.NoError(t, err)
		report := check(t, file, Options{})
		assert.Equal(t, c.outcome, report.Outcome, "%v\n%s", c.command, textOf(report))
		assert.Zero(t, report.WarningCount, c.command)
	}
}

func TestCapturesAsOperatorsTakeThem(t *testing.T) {
	var cases map[string]struct {
		Why            string
		Outcome        result.Verdict
		Messages       int
		FirstViolation int `json:"first_violation"`
	}
	require.NoError(t, json.Unmarshal(read(t, "testdata/operators/expected.json"), &cases))
	require.NotEmpty(t, cases)
	for name, want := range cases {
		report := check(t, read(t, "testdata/operators", name), Options{})
		assert.Equal(t, want.Outcome, report.Outcome, "%s: %s\n%s", name, want.Why, textOf(report))
		assert.Equal(t, want.Messages, report.Messages, name)
		assert.Equal(t, want.FirstViolation, append(violationFrames(report), 0)[0], name)
	}
}

// edited returns the options for a copy of an embedded spec in which link.md has one text replaced.
func edited(t *testing.T, name, old, replacement string) Options {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "edited")
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("../../../spec", name))))
	text := regexp.MustCompile(" +").ReplaceAllString(string(read(t, dir, "link.md")), " ")
	require.Contains(t, text, old)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "link.md"), []byte(strings.ReplaceAll(text, old, replacement)), 0o600))
	spec, diagnostics := load.Path(dir)
	require.NotNil(t, spec, "%s", diagnostics)
	return Options{Specs: []*model.Spec{spec}}
}

func TestACaptureIsHeldToEditedTables(t *testing.T) {
	for _, c := range []struct{ spec, protocol, old, replacement, words string }{
		{"isup", "isup", "| AcmSent | none | not cot_due | send line.ANM", "| IamReceived, AcmSent | none | not cot_due | send line.ANM", "IAM> ANM<"},
		{"isup", "isup", "| none | blocks | send supervision.BLO", "| none | blocks and bicc | send supervision.BLO", "IAM> ACM< BLO>"},
		{"dss1", "q931", "| access.RESTART | | call free; stray := true | Null", "| access.RESTART | | ignore |", "SETUP> ALERTING< RESTART> RESTART_ACK<"},
	} {
		messages, _ := sequence(t, c.protocol, c.words)
		file := captureOf(t, messages)
		outcomes := []result.Verdict{check(t, file, Options{}).Outcome, check(t, file, edited(t, c.spec, c.old, c.replacement)).Outcome}
		assert.ElementsMatch(t, []result.Verdict{result.Pass, result.Fail}, outcomes, c.words)
	}

	messages, _ := sequence(t, "isup", "IAM> ACM< BLO>")
	file := captureOf(t, messages)
	assert.Equal(t, result.Unknown, check(t, file, edited(t, "isup", "supervision", "elsewhere")).Outcome)
	for want, options := range map[string]Options{
		"needs a port named line":      edited(t, "isup", "line", "wire"),
		"reads an opaque field of IAM": edited(t, "isup", "| line.IAM | controls |", "| line.IAM | IAM.called = IAM.calling |"),
		"none of the machines":         desk(t),
	} {
		_, err := Check(t.Context(), "file", bytes.NewReader(file), options)
		assert.ErrorContains(t, err, want)
	}
}

func embedded(t testing.TB, name string) *model.Spec {
	t.Helper()
	spec, diagnostics := load.Embedded(name)
	require.NotNil(t, spec, "%s", diagnostics)
	return spec
}

// onOneWire reports whether a step keeps to what the link tables' two ports can do on one wire: none overtakes the other,
// no primitive is sent, and a restart is acknowledged only if there was one.
func onOneWire(run *sim.Run, next sim.Step) bool {
	if len(next.Sends) == 0 || !slices.Contains([]string{"CircuitEnd", "CallReferenceEnd"}, next.Instance.Machine.Name) {
		return true
	}
	send := next.Sends[0]
	var sentByUs, takenByThem, restartsOwed int
	var lastPort *model.Port
	for _, st := range append(slices.Clip(run.Steps), next) {
		if st.Kind == sim.Receive && st.Instance != next.Instance {
			takenByThem++
		} else if st.Kind == sim.Receive && st.Input.Signal.Name == "RESTART" {
			restartsOwed++
		}
	}
	for _, st := range run.Steps {
		if st.Instance == next.Instance && len(st.Sends) > 0 {
			sentByUs++
			lastPort = st.Sends[0].Port
			if st.Sends[0].Signal.Name == "RESTART_ACKNOWLEDGE" {
				restartsOwed--
			}
		}
	}
	isMessage := onwire.HasMessage("isup", send.Signal.Name) || onwire.HasMessage("dss1", send.Signal.Name)
	overtakes := sentByUs > takenByThem && lastPort != send.Port
	return isMessage && !overtakes && (send.Signal.Name != "RESTART_ACKNOWLEDGE" || restartsOwed > 0)
}

// wander takes random steps, and prefers those that have been taken least, so that it gets deep into a call.
func wander(s *sim.Sim, random *rand.Rand, length int) *sim.Run {
	starts := slices.Collect(s.Initial())
	run, taken := &sim.Run{Start: starts[random.IntN(len(starts))]}, map[*model.Row]int{}
	for range length {
		steps := slices.DeleteFunc(s.Steps(run.End()), func(st sim.Step) bool { return st.Next == nil || st.Kind == sim.Lose || !onOneWire(run, st) })
		if len(steps) == 0 {
			break
		}
		st := steps[random.IntN(len(steps))]
		for range 3 {
			if other := steps[random.IntN(len(steps))]; other.Kind == sim.Receive || st.Kind != sim.Receive && taken[other.Row] < taken[st.Row] {
				st = other
			}
		}
		taken[st.Row]++
		run.Steps = append(run.Steps, st)
	}
	return run
}

// marked makes each group blocking message mark its own circuit, which the tables leave to whoever addresses it.
func marked(messages []capture.Message) []capture.Message {
	for _, m := range messages {
		if m.Protocol != capture.Q931 && slices.Contains([]string{"CGB", "CGBA", "CGU", "CGUA"}, nameOf(m)) {
			m.Data[len(m.Data)-1] = 1
		}
	}
	return messages
}

// runsOf returns the messages of random runs of a system.
func runsOf(t *testing.T, sys *model.System, count int) (runs [][]capture.Message) {
	t.Helper()
	if testenv.Deep() {
		count *= 20
	}
	s, random := sim.New(sys, interp.New), rand.New(rand.NewPCG(1, 2))
	for range count {
		var file bytes.Buffer
		if written, _ := onwire.WriteRun(&file, sys, wander(s, random, 80)); written > 0 {
			runs = append(runs, marked(messagesOf(t, file.Bytes())))
		}
	}
	require.NotEmpty(t, runs)
	return runs
}

const pointCodesEach = 16

// apart joins captures into one, in which each has links of its own.
func apart(t *testing.T, parts [][]capture.Message) []byte {
	t.Helper()
	var all []capture.Message
	for i, part := range parts {
		for _, m := range part {
			if m.Protocol == capture.Q931 { // the tables have one call reference, whichever side sends the SETUP
				m.Data = slices.Concat([]byte{m.Data[0], 2, byte(m.From)<<7 | byte((i+1)>>8), byte(i + 1)}, m.Data[2+m.Data[1]:])
			} else {
				m.From, m.To = m.From+pointCodesEach*uint32(i), m.To+pointCodesEach*uint32(i)
			}
			all = append(all, m)
		}
	}
	return captureOf(t, all)
}

func nameOf(m capture.Message) string {
	if _, signal, err := dss1wire.Decode(m.Data); m.Protocol == capture.Q931 && err == nil {
		return signal.SignalName()
	}
	_, signal, _ := onwire.UserPart(m.Protocol).Decode(m.Data)
	return signal.SignalName()
}

func TestWhateverTheLinkTablesDoConformsWhereverTheCaptureStarts(t *testing.T) {
	for _, sys := range slices.Concat(embedded(t, "isup").Systems, embedded(t, "dss1").Systems) {
		var parts [][]capture.Message
		for i, run := range runsOf(t, sys, 6) {
			// The first IAM or SETUP that is seen is taken not to cross an unseen one, so a clearing must end before it.
			rest, opener := run[i%len(run):], tablesByProtocol[run[0].Protocol].opener
			first := slices.IndexFunc(rest, func(m capture.Message) bool {
				return slices.Contains([]string{opener, "RLC", "RELEASE_COMPLETE"}, nameOf(m))
			})
			if first < 0 || nameOf(rest[first]) != opener {
				parts = append(parts, rest)
			}
			parts = append(parts, run)
		}
		report := check(t, apart(t, parts), Options{MaxFindings: 1})
		assert.Zero(t, report.ViolationCount, "%s\n%s", sys.Name, textOf(report))
		assert.Greater(t, report.Judged, 15, sys.Name)
	}
}

func TestWhateverAnISNDoesConforms(t *testing.T) {
	paired := 0
	for _, sys := range embedded(t, "isn").Systems {
		// Other systems send an ISN what no link allows.
		if strings.HasSuffix(sys.Name, "Call") || strings.HasSuffix(sys.Name, "Variants") || strings.HasSuffix(sys.Name, "Loss") {
			report := check(t, apart(t, runsOf(t, sys, 10)), Options{})
			for _, v := range report.Violations { // a stand-in's APM may trail its call
				pointCode, err := strconv.Atoi(strings.TrimPrefix(v.Node, "PC "))
				require.NoError(t, err)
				assert.Equal(t, model.Environment, sys.Instances[pointCode%pointCodesEach-1].Machine.Role, "%s: %+v", sys.Name, v)
			}
			paired += report.InterworkedCalls
		}
	}
	assert.Greater(t, paired, 10)
}

func TestCallsWithTheSameNumbersAreNotGuessedAt(t *testing.T) {
	messages, _ := sequence(t, "isn", "IAM> 2:IAM> o:IAM> o:2:IAM> o:2:ACM< 2:ACM<")
	report := check(t, captureOf(t, messages), Options{})
	assert.Equal(t, result.Unknown, report.Outcome)
	assert.Zero(t, report.InterworkedCalls)
	assert.Equal(t, []Skipped{{Reason: ambiguousPair.Reason, Count: 2, FirstFrame: 3, Blind: true}}, report.Skipped)
}

func TestBothSidesOfATransferPoint(t *testing.T) {
	messages, _ := sequence(t, "isup", "IAM> IAM> ACM< ANM< ACM< ANM< ANM<")
	var file bytes.Buffer
	writeM3UA(&file, slices.Values(messages), 0)
	require.Equal(t, []int{2}, violationFrames(check(t, file.Bytes(), Options{})))

	var all []frames.Frame
	hops := [2]*probe{newProbe(rig{carrier: "M3UA"}, 0), newProbe(rig{carrier: "M3UA"}, 1)}
	for i, hop := range []int{0, 1, 0, 0, 1, 1, 0} {
		all = append(all, hops[hop].frame(messages[i]))
	}
	file.Reset()
	file.Write(frames.File(all))
	report := check(t, file.Bytes(), Options{})
	assert.Equal(t, []int{7}, violationFrames(report))
	assert.Equal(t, []Skipped{{Reason: secondSighting.Reason, Count: 3, FirstFrame: 2}}, report.Skipped)
}

func everyFormat(t *testing.T, r *Report) []string {
	t.Helper()
	page, err := r.HTML()
	require.NoError(t, err)
	encoded, err := json.Marshal(r)
	require.NoError(t, err)
	return []string{textOf(r), string(page), string(encoded)}
}

func TestNumbersAreMaskedUnlessAskedFor(t *testing.T) {
	for protocol, words := range map[string]string{"isup": "IAM> ANM<", "q931": "SETUP> HOLD_ACK<", "isn": "IAM.this> o:IAM>"} {
		messages, _ := sequence(t, protocol, words)
		for _, show := range []bool{false, true} {
			for _, output := range everyFormat(t, check(t, captureOf(t, messages), Options{ShowNumbers: show})) {
				assert.Equal(t, show, strings.Contains(output, called), output)
				assert.Equal(t, show, strings.Contains(output, calling), output)
			}
		}
	}
}

func TestDamageAndInterruptionAreNeverAPass(t *testing.T) {
	file := read(t, "testdata/cases/cot-then-acm.pcap")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write(file)
	require.NoError(t, w.Close())
	assert.Equal(t, result.Pass, check(t, zipped.Bytes(), Options{}).Outcome)
	for _, damaged := range [][]byte{file[:len(file)-1], file[:24], zipped.Bytes()[:zipped.Len()-12]} {
		assert.Equal(t, result.Unknown, check(t, damaged, Options{}).Outcome)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	report, err := Check(ctx, "file", bytes.NewReader(file), Options{})
	require.NoError(t, err)
	assert.Equal(t, result.Unknown, report.Outcome)

	messages := messagesOf(t, file)
	var wide bytes.Buffer
	writeM3UA(&wide, slices.Values(messages), 1<<16)
	assert.Equal(t, result.Pass, check(t, wide.Bytes(), Options{}).Outcome, "point codes of 24 bits")
}

func TestFindingsAreCountedBeyondTheLimit(t *testing.T) {
	messages, _ := sequence(t, "isup", strings.Repeat("IAM> ANM< ", 5))
	report := check(t, captureOf(t, messages), Options{MaxFindings: 2})
	assert.Equal(t, []int{2, 4}, violationFrames(report))
	assert.Equal(t, 5, report.ViolationCount)
	assert.Contains(t, textOf(report), "3 further findings")
}

func TestALongCallKeepsItsLastMessages(t *testing.T) {
	messages, _ := sequence(t, "isup", "IAM> CON< "+strings.Repeat("SUS> RES> ", 100)+"ACM<")
	call := check(t, captureOf(t, messages), Options{}).Violations[0].Call
	require.Len(t, call, maxHistory)
	assert.Equal(t, "203 ACM", fmt.Sprint(call[maxHistory-1].Frame, " ", call[maxHistory-1].Name))
}

func FuzzCheck(f *testing.F) {
	for protocol, words := range map[string]string{
		"isup": "IAM.this> COT> GRS< GRA> REL> RLC<",
		"q931": "127:SETUP< 64:CONNECT> 64:Mcid> 64:Result< RESTART>",
		"nsi":  "IAM.forward> APM.reply< o:IAM.previous> o:COT> o:ACM< ACM<",
	} {
		messages, _ := sequence(f, protocol, words)
		f.Add(captureOf(f, messages))
	}
	names, err := filepath.Glob("testdata/operators/*.pcap*")
	require.NoError(f, err)
	for _, name := range names {
		f.Add(read(f, name))
	}
	f.Add([]byte(`{"machine":"CircuitEnd","event":"receive","port":"line","signal":"IAM","fields":{"called":"1"}}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		report, err := Check(t.Context(), "file", bytes.NewReader(file), Options{MaxFindings: 3, learnt: learnt})
		if err != nil {
			return
		}
		require.LessOrEqual(t, report.Judged, report.Messages)
		require.Equal(t, report.ViolationCount > 0, report.Outcome == result.Fail)
		textOf(report)
		_, err = report.HTML()
		require.NoError(t, err)
	})
}
