package conform

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

func desk(t *testing.T) Options {
	t.Helper()
	spec, diagnostics := load.Path("testdata/desk.md")
	require.NotNil(t, spec, "%s", diagnostics)
	return Options{Specs: []*model.Spec{spec}}
}

func TestWhatTheHostWritesConformsUntilASignalIsDropped(t *testing.T) {
	var trace bytes.Buffer
	clock := fsm.NewFakeClock(time.Unix(1e9, 0))
	host, err := fsm.NewHost(fsm.Config[int, isn.IncomingISN]{
		New:    func(int) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) },
		Output: func(int, fsm.Port[isn.IncomingISN], fsm.Signal) {},
		Clock:  clock, Trace: &trace,
	})
	require.NoError(t, err)
	for key := range 2 {
		require.NoError(t, host.Deliver(key, isn.IncomingISNPortIsup, samples["IAM.this"]))
		require.NoError(t, host.Deliver(key, isn.IncomingISNPortIsup, samples["SAM"]))
		require.NoError(t, host.Deliver(key, isn.IncomingISNPortRouting, isn.NewBiccRoute()))
		require.NoError(t, host.Deliver(key, isn.IncomingISNPortBcf, &isup.BearerReserved{}))
	}
	clock.Advance(time.Minute)
	for _, event := range []string{"start", "receive", "save", "expire", "send"} {
		require.Contains(t, trace.String(), `"event":"`+event)
	}
	options := Options{Specs: []*model.Spec{embedded(t, "isn")}}
	report := check(t, trace.Bytes(), options)
	require.Equal(t, result.Pass, report.Outcome, textOf(report))
	assert.Zero(t, report.WarningCount)

	lines := slices.Collect(strings.Lines(trace.String()))
	for i, line := range lines {
		if strings.Contains(line, `"event":"send"`) {
			damaged := strings.Join(slices.Concat(lines[:i], lines[i+1:]), "")
			assert.NotEqual(t, result.Pass, check(t, []byte(damaged), options).Outcome, line)
		}
	}
}

func TestEditsOfAWholeTrace(t *testing.T) {
	trace, options := string(read(t, "testdata/version-1.jsonl")), desk(t)
	for _, c := range []struct{ replace, with, want string }{
		{"", "", "PASS: 0 violations and 0 warnings in 6 messages"},
		{`"send","port":"line","signal":"Call","fields":{"to":"2"`, `"send","port":"line","signal":"Call","fields":{"to":"3"`, "allowed  send line.Call(to = ****)"},
		{`:34","state":"Busy"`, `:34","state":"Idle"`, "allowed  a step to state Busy\n  clause   1"},
		{`:34","state":"Busy"`, `:34","error":"range"`, "violation  line 2, 2025-01-31 12:00:00.000 UTC, Desk 7"},
		{`"polite":true`, `"polite":false`, "violation  line 9"},
		{`"Row5","fields":{"cause":2}`, `"Row5","fields":{"cause":3}`, "violation  line 9"},
		{`"event":"save"`, `"event":"receive"`, "violation  line 4"},
		{`"event":"expire","timer":"T","row":"desk.md:37","state":"Idle"`, `"event":"send","port":"line","signal":"Bye"`, "violation  line 5"},
		{`03Z","machine":"Desk","key":7,"event":"expire"`, `01Z","machine":"Desk","key":7,"event":"expire"`, "T expired after 1s, sooner than its minimum of 2s (9)"},
		{`01Z"`, `09Z"`, "T ran for 9s, longer than its maximum of 4s"},
		{`T12:00:01Z"`, ` 13:00:09.5+0100"`, "T ran for 9.5s"},
		{`"start"`, `"restore"`, "UNKNOWN"},
		{`"end"}` + "\n", `"en`, "UNKNOWN"},
	} {
		require.Contains(t, trace, c.replace)
		text := textOf(check(t, []byte(strings.Replace(trace, c.replace, c.with, 1)), options))
		assert.Contains(t, text, c.want)
		assert.NotContains(t, text, called)
	}
}

// signalLog writes words such as "<Call:1" (received, to = 1) and ">Bye:2" (sent, cause = 2) as a log of signals alone.
func signalLog(words string) []byte {
	var log []byte
	for word := range strings.FieldsSeq(words) {
		signal, value, _ := strings.Cut(word[1:], ":")
		fields := map[string]string{"Call": `"to":"` + value + `"`, "Bye": `"cause":` + value}[signal]
		event := map[byte]string{'<': "receive", '>': "send"}[word[0]]
		log = fmt.Appendf(log, `{"machine":"Desk","event":%q,"port":"line","signal":%q,"fields":{%s}}`+"\n", event, signal, fields)
	}
	return log
}

func TestALogOfSignalsAlone(t *testing.T) {
	options := desk(t)
	for words, want := range map[string]string{
		"<Call:1 >Call:1 <Ready <Call:2 >Call:2 >Bye:0":                 "pass []",
		"<Call:1 >Call:1 <Call:2 <Call:3 >Bye:1 >Call:2 >Bye:0 >Call:3": "pass []",
		"<Call:1 >Call:1 <Call:2 <Call:3 <Ready >Call:3":                "fail [6]",
		"<Call:1 >Call:2":        "fail [2]",
		"<Call:1 >Call:1 >Bye:3": "fail [3]",
		"<Call:1 <Ready":         "fail [2]",
		"<Ready":                 "fail [1]",
		"<Bye:0":                 "fail [1]",
		">Ready":                 "fail [1]",
		"<Call:1":                "unknown []",
	} {
		report := check(t, signalLog(words), options)
		assert.Equal(t, want, fmt.Sprint(report.Outcome, " ", violationFrames(report)), words)
	}
}

func TestBadTraces(t *testing.T) {
	options := desk(t)
	for line, want := range map[string]string{
		`{"version":2,"machine":"Desk","event":"end"}`:                                        "the trace has version 2",
		`{"machine":"Dusk","event":"end"}`:                                                    `no machine "Dusk"`,
		`{"machine":"Desk","event":"got"}`:                                                    `event is "got"`,
		`{"machine":"Desk","event":"end","time":"noon"}`:                                      "time must be",
		`{"machine":"Desk","event":"end"} {}`:                                                 "one JSON object",
		`{"machine":"Desk","event":"start","options":{"polite":1}}`:                           "the option polite",
		`{"machine":"Desk","event":"expire","timer":"T9"}`:                                    `no timer "T9"`,
		`{"machine":"Desk","event":"send","port":"lime","signal":"Bye"}`:                      `no port "lime"`,
		`{"machine":"Desk","event":"send","port":"line","signal":"Call"}`:                     "to: it is missing",
		`{"machine":"Desk","event":"send","port":"line","signal":"Bye","fields":{"cause":4}}`: "cause: not a value of the type 0..3",
		`{"machine":"Desk","event":"send","port":"line","signal":"Bye","fields":{"caus":1}}`:  `no "caus"`,
	} {
		_, err := Check(t.Context(), "log", strings.NewReader("\n"+line+"\n"), options)
		assert.ErrorContains(t, err, "log:2: ")
		assert.ErrorContains(t, err, want)
	}
}

func TestWhatATraceSaysStaysText(t *testing.T) {
	options := desk(t)
	options.ShowNumbers = true
	line := `{"machine":"Desk","key":"<script>","event":"send","port":"line","signal":"Call","fields":{"to":"<script>%1B"},"state":"\u001b[2J"}`
	formats := everyFormat(t, check(t, []byte(line), options))
	assert.NotContains(t, formats[0], "\x1b")
	assert.Contains(t, formats[1], "&lt;script&gt;")
	assert.NotContains(t, formats[1], "<script>")
}

func TestAChartLinesUpWithWideAndCombiningCharacters(t *testing.T) {
	const call = "Sen\u0332al信号" // a mark that NFC, in which tables are read, cannot compose
	translate := strings.NewReplacer("Desk", "交換機", "Call", call, "Bye", "切断").Replace
	path := filepath.Join(t.TempDir(), "desk.md")
	require.NoError(t, os.WriteFile(path, []byte(translate(string(read(t, "testdata/desk.md")))), 0o600))
	spec, diagnostics := load.Path(path)
	require.NotNil(t, spec, "%s", diagnostics)
	trace := translate(`{"machine":"Desk","event":"receive","port":"line","signal":"Call","fields":{"to":"1"}}
{"machine":"Desk","event":"send","port":"line","signal":"Bye"}
`)
	assert.Contains(t, textOf(check(t, []byte(trace), Options{Specs: []*model.Spec{spec}})), strings.Join([]string{
		"     line           交換機",
		"  1  ├─ " + call + " ─▶│ to = ****",
		"  2  │◀────── 切断 ─┤ ✕",
	}, "\n"))
}

func TestUnknownKeysGiveOneWarning(t *testing.T) {
	report := check(t, []byte(`{"machine":"Desk","event":"receive","port":"line","signal":"Call","fields":{"to":"1"},"level":"info"}
{"machine":"Desk","event":"send","port":"line","signal":"Call","fields":{"to":"1"},"level":"info","pid":[7]}`), desk(t))
	assert.Equal(t, result.Pass, report.Outcome)
	require.Len(t, report.Warnings, 1)
	assert.Contains(t, textOf(report), `passed over: "level", "pid"`)
}

func TestANumberIsTheSameKeyAsItsText(t *testing.T) {
	for key, instances := range map[string]int{`"5"`: 1, `"05"`: 2, `"five"`: 2} {
		report := check(t, []byte(`{"machine":"Desk","key":5,"event":"receive","port":"line","signal":"Call","fields":{"to":"1"}}
{"machine":"Desk","key":`+key+`,"event":"send","port":"line","signal":"Call","fields":{"to":"1"}}`), desk(t))
		assert.Equal(t, instances, report.Calls, key)
		assert.Equal(t, instances == 1, report.Outcome == result.Pass, key)
	}
}
