package conform

import (
	"bytes"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/follow"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
	"github.com/sigtab/sigtab/models/isup"
)

const called, calling = "5550123", "5550199"

func iam(continuity isup.Continuity, change func(*isup.IAM)) *isup.IAM {
	m := &isup.IAM{Continuity: continuity, Called: fsm.Some[isup.Digits](called), Calling: fsm.Some[isup.Digits](calling)}
	if change != nil {
		change(m)
	}
	return m
}

func bat(action isup.BatAction) fsm.Optional[isup.Bat] {
	return fsm.Some(isup.Bat{Action: fsm.Some(action)})
}

func facility(kind dss1.ComponentKind) *dss1.FACILITY {
	return &dss1.FACILITY{Component: fsm.Some(dss1.Component{
		Kind: kind, ID: fsm.Some[dss1.InvokeID](7), Operation: fsm.Some(dss1.FacilityOperationMcidRequest),
	})}
}

func forward(m *isup.IAM) { m.Bat = bat(isup.BatActionConnectForward) }

var bothCircuits = fsm.Some[isup.Octets]("\x03")

// samples names the messages of testdata/sequences.txt.
var samples = map[string]fsm.Signal{
	"IAM":           iam(isup.ContinuityNotRequired, nil),
	"IAM.this":      iam(isup.ContinuityThisCircuit, nil),
	"IAM.previous":  iam(isup.ContinuityPreviousCircuit, nil),
	"IAM.forward":   iam(isup.ContinuityNotRequired, forward),
	"IAM.expecting": iam(isup.ContinuityPreviousCircuit, forward),
	"IAM.ieps":      iam(isup.ContinuityNotRequired, func(m *isup.IAM) { m.Category = isup.CategoryIeps }),
	"IAM.elsewhere": &isup.IAM{Called: fsm.Some[isup.Digits]("777777")},
	"APM.reply":     &isup.APM{Bat: bat(isup.BatActionForwardNoNotification)},
	"APM.notify":    &isup.APM{Bat: bat(isup.BatActionForwardNotification)},
	"APM.connected": &isup.APM{Bat: bat(isup.BatActionConnected)},
	"SAM":           &isup.SAM{Digits: fsm.Some[isup.Digits]("4")},
	"COT":           isup.NewCOT(), "COT.failed": &isup.COT{}, "CCR": &isup.CCR{}, "LPA": &isup.LPA{},
	"ACM": isup.NewACM(), "CPG": &isup.CPG{}, "CON": &isup.CON{}, "ANM": &isup.ANM{}, "SUS": &isup.SUS{}, "RES": &isup.RES{},
	"REL": isup.NewREL(), "RLC": &isup.RLC{}, "RSC": &isup.RSC{}, "APM": &isup.APM{}, "CFN": isup.NewCFN(), "Other": &isup.OtherMessage{},
	"INR": &isup.INR{}, "INF": &isup.INF{}, "IDR": &isup.IDR{}, "IRS": &isup.IRS{},
	"BLO": &isup.BLO{}, "BLA": &isup.BLA{}, "UBL": &isup.UBL{}, "UBA": &isup.UBA{}, "GRS": isup.NewGRS(), "GRA": isup.NewGRA(),
	"CGB": isup.NewCGB(), "CGB.hardware": &isup.CGB{Hardware: true, Range: 1, Status: bothCircuits}, "UCIC": &isup.UCIC{},
	"CGBA": isup.NewCGBA(), "CGBA.hardware": &isup.CGBA{Hardware: true, Range: 1, Status: bothCircuits},

	"SETUP":      &dss1.SETUP{Called: fsm.Some[dss1.Q931Digits](called), Calling: fsm.Some[dss1.Q931Digits](calling)},
	"PROCEEDING": &dss1.CALLPROCEEDING{}, "ALERTING": &dss1.ALERTING{}, "CONNECT": &dss1.CONNECT{}, "CONNECT_ACK": &dss1.CONNECTACKNOWLEDGE{},
	"DISCONNECT": dss1.NewDISCONNECT(), "RELEASE": &dss1.RELEASE{}, "COMPLETE": &dss1.RELEASECOMPLETE{}, "RESTART": &dss1.RESTART{},
	"HOLD": &dss1.HOLD{}, "HOLD_ACK": &dss1.HOLDACKNOWLEDGE{}, "RETRIEVE": &dss1.RETRIEVE{}, "RETRIEVE_ACK": &dss1.RETRIEVEACKNOWLEDGE{},
	"RESTART_ACK": &dss1.RESTARTACKNOWLEDGE{}, "REGISTER": &dss1.REGISTER{},
	"Mcid": facility(dss1.ComponentKindInvoke), "Result": facility(dss1.ComponentKindReturnResult),
}

var sampleWord = regexp.MustCompile(`^(o:)?(?:(\d+):)?([\w.]+)([<>])([!?]?)$`)

// sequence turns the words of a line into messages, and gives the frames that have each mark.
func sequence(t testing.TB, protocol, words string) (messages []capture.Message, marked map[string][]int) {
	t.Helper()
	marked = map[string][]int{}
	now, origin := time.Unix(1e9, 0), ""
	for word := range strings.FieldsSeq(words) {
		if now = now.Add(100 * time.Millisecond); word[0] == '+' {
			pause, err := time.ParseDuration(word + "s")
			require.NoError(t, err)
			now = now.Add(pause)
			continue
		}
		parts := sampleWord.FindStringSubmatch(word)
		require.NotNil(t, parts, word)
		onward, signal, direction := parts[1] != "", samples[parts[3]], parts[4]
		number, _ := strconv.Atoi(parts[2])
		m := capture.Message{Time: now, From: 1, To: 2}
		if protocol == "bicc" || protocol == "isn" && onward || protocol == "nsi" && !onward {
			m.Protocol = capture.BICC
		}
		var err error
		switch {
		case protocol == "q931":
			if origin == "" {
				origin = direction
			}
			m.Protocol, m.From, m.To, m.TEI = capture.Q931, capture.User, capture.Network, uint8(number)
			m.Data, err = dss1wire.Append(nil, dss1wire.CallReference{Value: 1, Size: 1, ToOrigin: direction != origin}, signal)
		case parts[3] == "Garbage":
			m.Data = []byte{1, 0, 0x0c, 9}
		default:
			m.Data, err = onwire.UserPart(m.Protocol).Append(nil, uint32(max(number, 1)), signal)
		}
		require.NoError(t, err, word)
		if protocol == "ansi" { // its routing label is three octets longer
			m.Data = append([]byte{0, 0, 0}, m.Data...)
		}
		if onward {
			m.From, m.To = 2, 3
		}
		if direction == "<" {
			m.From, m.To = m.To, m.From
		}
		messages = append(messages, m)
		marked[parts[5]] = append(marked[parts[5]], len(messages))
	}
	return messages, marked
}

func captureOf(t testing.TB, messages []capture.Message) []byte {
	t.Helper()
	var file bytes.Buffer
	w := capture.NewWriter(&file, messages[0].Protocol)
	for _, m := range messages {
		require.NoError(t, w.Write(m))
	}
	require.NoError(t, w.Flush())
	return file.Bytes()
}

var learnt = map[capture.Protocol][2]*follow.Automaton{}

func check(t testing.TB, file []byte, options Options) *Report {
	t.Helper()
	if options.MaxFindings == 0 {
		options.MaxFindings = 1000
	}
	if options.Specs == nil && !strings.Contains(t.Name(), "Lib") { // those tests run in parallel
		options.learnt = learnt
	}
	report, err := Check(t.Context(), "file", bytes.NewReader(file), options)
	require.NoError(t, err)
	return report
}

func textOf(r *Report) string {
	var text strings.Builder
	r.WriteText(&text)
	return text.String()
}

func violationFrames(r *Report) (frames []int) {
	for _, v := range r.Violations {
		frames = append(frames, v.Frame)
	}
	return frames
}

func TestSequences(t *testing.T) {
	lines, err := os.ReadFile("testdata/sequences.txt")
	require.NoError(t, err)
	for line := range strings.Lines(string(lines)) {
		parts := strings.SplitN(strings.TrimSpace(line), " ", 3)
		if len(parts) < 3 || parts[0] == "#" {
			continue
		}
		messages, marked := sequence(t, parts[1], parts[2])
		report := check(t, captureOf(t, messages), Options{})
		var warned []int
		for _, w := range report.Warnings {
			warned = append(warned, w.Frame)
		}
		assert.Equal(t, []any{parts[0], marked["!"], marked["?"]}, []any{string(report.Outcome), violationFrames(report), warned}, "%s%s", line, textOf(report))
		for _, v := range report.Violations {
			assert.NotEmpty(t, v.Clause, line)
			assert.NotEmpty(t, v.Allowed, line)
			if parts[1] == "isn" || parts[1] == "nsi" {
				assert.Contains(t, v.Machine, "ISN", line)
			}
		}
	}
}
