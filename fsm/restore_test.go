package fsm_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// edited applies pairs of old and new text to a snapshot.
func edited(t *testing.T, snapshot string, pairs ...string) string {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		require.Contains(t, snapshot, pairs[i])
	}
	return withChecksum(strings.NewReplacer(pairs...).Replace(withoutChecksum(snapshot)))
}

func TestNewFieldsAndParametersAreFilledIn(t *testing.T) {
	r := newRig(t, lineConfig{New: func(key int) (line.Line, error) { return line.NewLine(line.LineOptions{Limit: uint8(key + 6)}) }})
	older := edited(t, versionOne(t), `"limit":5`, ``, `,"class":"urgent"`, ``, `,"via":[null,""]`, ``)
	require.NoError(t, r.Restore(strings.NewReader(older)))
	want := edited(t, versionOne(t), `"Calling","options":{"limit":5}`, `"Calling","options":{"limit":7}`,
		`"limit":5`, `"limit":8`, `"urgent"`, `"ordinary"`, `[null,""]`, `[null,null]`)
	require.Equal(t, want, r.snapshot())

	newRig(t, lineConfig{New: func(int) (line.Line, error) { return line.Line{}, errors.New("unequipped") }}).
		requireRefusal(older, "line 2: options: limit is missing, and Config.New fails: unequipped")
}

func TestDefaultThatIsNotZero(t *testing.T) {
	var causes []isup.IsupCause
	x := newExchange(t, isnConfig{Clock: fsm.NewFakeClock(epoch), Output: func(_ int, _ isnPort, signal fsm.Signal) {
		if rel, ok := signal.(*isup.REL); ok {
			causes = append(causes, rel.Cause)
		}
	}})
	require.NoError(t, x.Deliver(1, isupPort, iam()))
	var snapshot strings.Builder
	require.NoError(t, x.Snapshot(&snapshot))
	require.True(t, x.Remove(1))
	older := edited(t, snapshot.String(), `"timers"`, `"saved":[{"port":"isup","signal":"REL","fields":{}}],"timers"`)
	require.NoError(t, x.Restore(strings.NewReader(older)))
	require.Equal(t, []isup.IsupCause{isup.NewREL().Cause}, causes)
	require.NotZero(t, causes[0])
	m, _ := x.Machine(1)
	require.NotEqual(t, isn.IncomingISNStateAwaitingACM, m.State())
}

func rename[V any](members map[string]V, from, to string) {
	if value, ok := members[from]; ok {
		delete(members, from)
		members[to] = value
	}
}

func TestMigrateRenames(t *testing.T) {
	older := edited(t, versionOne(t), `"Line"`, `"Trunk"`, `"Talking"`, `"Up"`, `"units"`, `"coins"`, `"T2"`, `"T9"`, `"Alarm"`, `"Bell"`, `"limit"`, `"most"`)
	r := newRig(t, lineConfig{Migrate: func(s *fsm.Stored) error {
		s.Machine = "Line"
		s.State = strings.Replace(s.State, "Up", "Talking", 1)
		rename(s.Options, "most", "limit")
		rename(s.Variables, "coins", "units")
		rename(s.Timers, "T9", "T2")
		for i, signal := range s.Saved {
			rename(signal.Fields, "coins", "units")
			s.Saved[i].Signal = strings.Replace(signal.Signal, "Bell", "Alarm", 1)
		}
		return nil
	}})
	require.NoError(t, r.Restore(strings.NewReader(older)))
	require.Equal(t, versionOne(t), r.snapshot())

	for reason, migrate := range map[string]func(*fsm.Stored) error{
		"line 2: Config.Migrate: too old": func(*fsm.Stored) error { return errors.New("too old") },
		"a handler panicked: bug":         func(*fsm.Stored) error { panic("bug") },
		`of the machine "Trunk"`:          func(s *fsm.Stored) error { s.Machine = "Trunk"; return nil },
		"line 2: variables: units:":       func(s *fsm.Stored) error { s.Variables["units"] = json.RawMessage("[ "); return nil },
	} {
		err := newRig(t, lineConfig{Migrate: migrate}).Restore(strings.NewReader(versionOne(t)))
		require.ErrorIs(t, err, fsm.ErrSnapshot)
		require.ErrorContains(t, err, reason)
	}
}

func TestSnapshotMayBeAnyJSON(t *testing.T) {
	r := newRig(t, lineConfig{})
	spaced := edited(t, versionOne(t), `{"key":2,"state":"Talking",`, ` { "state" : "T\u0061lking" , "saved":null, "key" : 2 , `,
		`{"number":"12","class":"ordinary"}`, `{ "class" : "ordinary", "route": null, "n\u0075mber" : "\u00312" }`, `[null,""]`, `[ null , "" ]`)
	require.NoError(t, r.Restore(strings.NewReader(spaced)))
	require.Equal(t, versionOne(t), r.snapshot())
}

func TestProductFollowsItsKeysThroughAHandOver(t *testing.T) {
	long := strings.Repeat("\x00\n", 1<<16) // more than the reader's buffer
	data := map[int]string{1: "leg \xff", 2: "", 3: long}
	old := newRig(t, lineConfig{Data: func(key int) ([]byte, error) { return []byte(data[key]), nil }})
	for key := range data {
		old.call(key)
	}
	var heard []string
	var next *rig
	next = newRig(t, lineConfig{
		Restored: func(key int, got []byte) {
			require.Equal(t, data[key], string(got))
			heard = append(heard, fmt.Sprint(key, " restored"))
			if key == 1 {
				next.give(3, user, &line.Clear{}) // before Restore has come to it
			}
		},
		Output: func(key int, _ linePort, signal fsm.Signal) {
			heard = append(heard, fmt.Sprint(key, " ", signal.SignalName()))
		},
		Freed: func(key int) { heard = append(heard, fmt.Sprint(key, " freed")) },
	})
	move(t, old, next)
	require.ElementsMatch(t, []int{1, 2}, next.Keys())
	next.Remove(2)
	next.clock.Advance(time.Minute)
	require.Equal(t, []string{"1 restored", "3 restored", "3 Clear", "3 freed", "2 restored", "2 freed", "1 Timeout", "1 Clear", "1 freed"}, heard)

	failing := newRig(t, lineConfig{Data: func(int) ([]byte, error) { return nil, io.ErrClosedPipe }})
	failing.call(1)
	require.ErrorIs(t, failing.Snapshot(io.Discard), io.ErrClosedPipe)
}

func TestStalledRestoredHandlerDelaysNoOtherCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate, snapshot := make(chan struct{}), versionOne(t)
		r := newRig(t, lineConfig{Restored: func(key int, _ []byte) {
			if key == 1 {
				<-gate
			}
		}})
		go func() { assert.NoError(t, r.Restore(strings.NewReader(snapshot))) }()
		synctest.Wait()
		r.clock.Advance(time.Minute)
		r.expect("2 user.Timeout")
		close(gate)
		synctest.Wait()
		r.expect("1 user.Timeout", "1 net.Clear")
	})
}

func TestKeysOfAnyKindAreSorted(t *testing.T) {
	type leg struct{ Route, Cic int }
	requireRoundTrip(t, []int8{-1, -128, 0, 10, 127, 2})
	requireRoundTrip(t, []uint64{1<<64 - 1, 99999999, 999999990, 999999991})
	requireRoundTrip(t, []string{"", `a"}, `, "the same prefix 1", "the same prefix 2", "é"})
	requireRoundTrip(t, []leg{{1, 10}, {1, 2}, {2, 1}})
}

// requireRoundTrip is given the keys in the order of their JSON.
func requireRoundTrip[K comparable](t *testing.T, keys []K) {
	t.Helper()
	var restored []K
	config := fsm.Config[K, line.Line]{
		New: func(K) (line.Line, error) { return newLine(0) }, Output: func(K, linePort, fsm.Signal) {},
		Restored: func(key K, _ []byte) { restored = append(restored, key) }, Clock: fsm.NewFakeClock(epoch),
	}
	old, err := fsm.NewHost(config)
	require.NoError(t, err)
	for _, key := range keys {
		require.NoError(t, old.Deliver(key, user, &line.Setup{}))
	}
	next, err := fsm.NewHost(config)
	require.NoError(t, err)
	move(t, old, next)
	require.Equal(t, keys, restored)
}
