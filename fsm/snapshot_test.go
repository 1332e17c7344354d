package fsm_test

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/fsm/internal/older"
)

// versionOne must open in every later release: never rewrite it.
func versionOne(t testing.TB) string {
	data, err := os.ReadFile("testdata/snapshot-1.jsonl")
	require.NoError(t, err)
	return string(data)
}

func (r *rig) snapshot() string {
	var b strings.Builder
	require.NoError(r.t, r.Snapshot(&b))
	return b.String()
}

func withoutChecksum(snapshot string) string {
	return snapshot[:strings.LastIndex(snapshot, `{"crc32"`)]
}

func withChecksum(lines string) string {
	return fmt.Sprintf("%s{\"crc32\":%d}\n", lines, crc32.ChecksumIEEE([]byte(lines)))
}

func TestSnapshotAfterShutdownHasTheTimeLeftThen(t *testing.T) {
	r := newRig(t, lineConfig{})
	r.give(1, user, awkwardSetup())
	r.give(1, net, &line.Info{Units: 2})
	r.give(1, user, &line.Alarm{})
	r.talk(2)
	r.give(2, user, &line.Info{Units: 3})
	r.clock.Advance(2500 * time.Millisecond)
	require.NoError(t, r.Shutdown(t.Context()))
	r.clock.Advance(time.Hour)
	require.Equal(t, versionOne(t), r.snapshot())
}

func TestVersionOneOpens(t *testing.T) {
	r := newRig(t, lineConfig{})
	r.clock.Advance(time.Hour)
	require.NoError(t, r.Restore(strings.NewReader(versionOne(t))))
	m, _ := r.Machine(1)
	require.Equal(t, line.LineVariables{Call: fsm.Some(*awkwardSetup()), Units: 1}, m.Variables())

	r.clock.Advance(7500*time.Millisecond - 1)
	r.give(1, net, &line.Answer{})
	r.expect("1 user.Answer", "1 net.Alarm", "1 net.Info{2}")
	r.clock.Advance(50 * time.Second)
	r.expect()
	r.clock.Advance(1)
	r.expect("2 user.Timeout")
}

func TestSnapshotSurvivesTablesThatGrow(t *testing.T) {
	var b bytes.Buffer
	old, err := fsm.NewHost(fsm.Config[int, older.Line]{
		New:    func(int) (older.Line, error) { return older.NewLine(older.LineOptions{Limit: 2}) },
		Output: func(int, fsm.Port[older.Line], fsm.Signal) {}, Clock: fsm.NewFakeClock(epoch),
	})
	require.NoError(t, err)
	require.NoError(t, old.Deliver(1, older.LinePortUser, &older.Setup{Number: "7", Class: older.ClassUrgent}))
	require.NoError(t, old.Deliver(1, older.LinePortUser, &older.Alarm{}))
	require.NoError(t, old.Snapshot(&b))
	require.NotEqualValues(t, older.LineStateTalking, line.LineStateTalking)

	r := newRig(t, lineConfig{})
	require.NoError(t, r.Restore(&b))
	r.expect("1 net.Alarm") // the newer tables no longer save it
	m, _ := r.Machine(1)
	require.Equal(t, line.LineStateTalking, m.State())
	require.Equal(t, line.LineOptions{Limit: 2}, m.Options())
	require.Equal(t, line.LineVariables{Call: fsm.Some(line.Setup{Number: "7", Class: line.ClassUrgent}), Units: 1}, m.Variables())
	r.clock.Advance(time.Minute)
	r.expect("1 user.Timeout")
}

func (r *rig) requireRefusal(snapshot, reason string) {
	r.t.Helper()
	before := r.Stats()
	err := r.Restore(strings.NewReader(snapshot))
	require.ErrorIs(r.t, err, fsm.ErrSnapshot, snapshot)
	require.ErrorContains(r.t, err, reason)
	require.Equal(r.t, before, r.Stats())
}

func TestDamagedSnapshotIsRefusedWhole(t *testing.T) {
	whole, r := versionOne(t), newRig(t, lineConfig{})
	for i := range len(whole) {
		r.requireRefusal(whole[:i], "")
		r.requireRefusal(whole[:i]+string([]byte{whole[i] ^ 1})+whole[i+1:], "")
	}
	r.requireRefusal(whole+whole, "checksum")
	r.requireRefusal(strings.Replace(whole, "Talking", "Walking", 1), "damaged")
	r.requireRefusal(strings.ReplaceAll(whole, "\n", "\r\n"), "damaged")
}

func TestUnfittingSnapshotIsRefusedWhole(t *testing.T) {
	lines, r := withoutChecksum(versionOne(t)), newRig(t, lineConfig{})
	for _, c := range [][3]string{
		{`"version":1`, `"version":2`, "it is of version 2"},
		{`"Line"`, `"Trunk"`, `of the machine "Trunk", not Line`},
		{`"Talking"`, `"Held"`, `line 3: the tables have no state "Held"`},
		{`"T2"`, `"T9"`, `no timer "T9"`},
		{`"57.5s"`, `"-1s"`, `cannot have "-1s" left`},
		{`"units":4`, `"units":10`, "variables: a number is out of range"},
		{`"units":4`, `"units":256`, "units: 256 is not a uint8"},
		{`"units":4`, `"coins":4`, `the tables have no "coins"`},
		{`"urgent"`, `"test"`, `"test" is not a Class`},
		{`[null,""]`, `[null]`, "not an array of 2"},
		{`%00`, `%0g`, "is not a Digits"},
		{`"number":"12",`, ``, "variables: call: number is missing"},
		{`"units":4`, `"units":4,"units":4`, "units is given twice"},
		{`"Alarm"`, `"Answer"`, `saved signal "user.Answer": the tables have no such input`},
		{`"key":2`, `"key":"2"`, `the key "2" is not a int`},
		{`"key":2`, `"key":1`, "the key 1 would have two instances"},
	} {
		require.Contains(t, lines, c[0])
		r.requireRefusal(withChecksum(strings.Replace(lines, c[0], c[1], 1)), c[2])
	}

	r.call(2)
	r.requireRefusal(versionOne(t), "the key 2 would have two instances")
	newRig(t, lineConfig{MaxInstances: 1}).requireRefusal(versionOne(t), fsm.ErrTooManyInstances.Error())
	newRig(t, lineConfig{MaxQueue: 1}).requireRefusal(versionOne(t), fsm.ErrQueueFull.Error())
	require.NoError(t, r.Shutdown(t.Context()))
	r.requireRefusal(versionOne(t), fsm.ErrClosed.Error())
}

func TestSnapshotRefusesAKeyThatWouldNotComeBack(t *testing.T) {
	type circuit struct{ cic int }
	host, err := fsm.NewHost(fsm.Config[circuit, line.Line]{
		New:    func(circuit) (line.Line, error) { return newLine(0) },
		Output: func(circuit, linePort, fsm.Signal) {}, Clock: fsm.NewFakeClock(epoch),
	})
	require.NoError(t, err)
	require.NoError(t, host.Deliver(circuit{1}, user, &line.Setup{}))
	require.ErrorContains(t, host.Snapshot(io.Discard), "does not survive encoding/json")
}

// FuzzRestore adds the checksum itself, or next to no input would get past it.
func FuzzRestore(f *testing.F) {
	f.Add(withoutChecksum(versionOne(f)))
	f.Fuzz(func(t *testing.T, lines string) {
		r := newRig(t, lineConfig{})
		if err := r.Restore(strings.NewReader(withChecksum(lines))); err != nil {
			require.ErrorIs(t, err, fsm.ErrSnapshot)
			require.Zero(t, r.Stats())
			return
		}
		again, snapshot := newRig(t, lineConfig{}), r.snapshot()
		require.NoError(t, again.Restore(strings.NewReader(snapshot)))
		require.Equal(t, snapshot, again.snapshot())
		r.clock.Advance(3 * time.Minute)
		require.Zero(t, r.Stats().Panics)
	})
}
