package dss1wire_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"flag"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
	"github.com/sigtab/sigtab/models/isup"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "2000")); err != nil {
		panic(err)
	}
	m.Run()
}

var firstCall = dss1wire.CallReference{Value: 1, Size: 1}

// message puts firstCall's header before the octets.
func message(text string) []byte {
	b, err := hex.DecodeString("080101" + strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func encode(t require.TestingT, ref dss1wire.CallReference, signal fsm.Signal) []byte {
	octets, err := dss1wire.Append(nil, ref, signal)
	require.NoError(t, err)
	return octets
}

// losesNothing requires that a message, if it decodes, encodes back to the same octets.
func losesNothing(t require.TestingT, octets []byte) fsm.Signal {
	before := bytes.Clone(octets)
	ref, signal, err := dss1wire.Decode(octets)
	require.Equal(t, before, octets, "Decode changed its input")
	if err != nil {
		return nil
	}
	require.True(t, signal.Valid())
	require.Equal(t, octets, encode(t, ref, signal))
	return signal
}

func decode[S fsm.Signal](t *testing.T, text string) S {
	t.Helper()
	signal := losesNothing(t, message(text))
	require.NotNil(t, signal, text)
	return signal.(S)
}

func TestWiresharkSeesTheSameValues(t *testing.T) {
	var cases []tshark.Case
	for i := range makers {
		for seed := range 40 + 600*((i+1)/len(makers)) {
			s := samplesOf(i).Example(seed)
			m := capture.Message{Protocol: capture.Q931, From: capture.Network, To: capture.User, Data: encode(t, s.ref, s.signal)}
			cases = append(cases, tshark.Case{Message: m, Want: s.want})
		}
	}
	tshark.Judge(t, cases, "-o", "q932.facility_encoding:Dissect facility as ETSI")
}

func TestEverySignalHasSamples(t *testing.T) {
	var covered, declared []string
	for i := range makers {
		covered = append(covered, samplesOf(i).Example(0).signal.SignalName())
	}
	spec, _ := load.Embedded("dss1")
	for _, signal := range spec.Signals {
		if strings.HasSuffix(signal.Pos.File, "signals.md") {
			declared = append(declared, signal.Name)
		}
	}
	assert.ElementsMatch(t, declared, covered)
}

func TestSignalsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples.Draw(t, "sample")
		octets := encode(t, s.ref, s.signal)
		ref, signal, err := dss1wire.Decode(octets)
		require.NoError(t, err)
		require.Equal(t, s.ref, ref)
		clear(octets)
		require.Equal(t, s.signal, signal)
	})
}

func TestAlteredMessagesLoseNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples.Draw(t, "sample")
		octets := encode(t, s.ref, s.signal)
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			octets[rapid.IntRange(0, len(octets)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
		}
		losesNothing(t, octets)
	})
}

// busySETUP has a channel, a display, a restricted calling number, and an element of codeset 6 with the code of a called number.
const busySETUP = "05 a1 04 02 88 90 18 01 89 28 02 68 69 6c 04 21 a3 35 36 70 03 a1 31 32 96 70 01 00"

// Nothing marks the end of a message, so one that is cut between two elements is just a shorter message.
func TestTruncatedMessagesAreRefused(t *testing.T) {
	octets := message(busySETUP)
	var accepted []int
	for size := range octets {
		if losesNothing(t, octets[:size]) != nil {
			accepted = append(accepted, size)
		}
	}
	assert.Equal(t, []int{4, 5, 9, 12, 16, 22, 27, 28}, accepted)
}

func TestChangedFieldsLeaveTheRestAlone(t *testing.T) {
	setup := decode[*dss1.SETUP](t, busySETUP)
	digits := fsm.Some[dss1.Q931Digits]
	assert.Equal(t, dss1.SETUP{Called: digits("12"), Calling: digits("56"), SendingComplete: true, Rest: setup.Rest}, *setup)

	setup.Called, setup.Calling, setup.SendingComplete = fsm.Optional[dss1.Q931Digits]{}, digits("7"), false
	assert.Equal(t, message("05 04 02 88 90 18 01 89 28 02 68 69 6c 03 21 a3 37 96 70 01 00"), encode(t, firstCall, setup))
}

func TestDisconnectWithoutACauseStillClears(t *testing.T) {
	assert.EqualValues(t, 31, decode[*dss1.DISCONNECT](t, "45").Cause)
}

const indefiniteInvoke = "62 1c 0c 91 a1 80 02 02 00 07 02 01 04 00 00"

func TestComponents(t *testing.T) {
	id, rest := fsm.Some[int16](7), fsm.Some[dss1.Q931Octets]
	for text, want := range map[string]fsm.Optional[dss1.Component]{
		indefiniteInvoke: fsm.Some(dss1.Component{ID: id, Operation: fsm.Some(dss1.FacilityOperationBeginTPY)}),
		"62 1c 0b 91 a1 08 02 01 07 02 01 03 05 00": fsm.Some(dss1.Component{
			ID: id, Operation: fsm.Some(dss1.FacilityOperationMcidRequest), Rest: rest("\x05\x00"),
		}),
		"62 1c 0a 91 a1 07 02 01 07 06 02 04 00": fsm.Some(dss1.Component{
			ID: id, Operation: fsm.Some(dss1.FacilityOperationOtherOperation), Rest: rest("\x06\x02\x04\x00"),
		}),
		"62 1c 0b 91 a2 03 02 01 07 a2 03 02 01 08": {}, // two components
		"62 1c 06 9f a2 03 02 01 07":                {}, // another profile
		"62":                                        {},
	} {
		assert.Equal(t, want, decode[*dss1.FACILITY](t, text).Component, text)
	}

	facility := decode[*dss1.FACILITY](t, indefiniteInvoke)
	facility.Component = fsm.Some(dss1.Component{Kind: dss1.ComponentKindReturnResult, ID: id})
	assert.Equal(t, message("62 1c 06 91 a2 03 02 01 07"), encode(t, firstCall, facility))
}

func TestLyingMessagesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"45 08 03 82 90":                      "ends too early",
		"45 08 01 82":                         "cause: too short",
		"45 08 02 02 80":                      "cause: too short",
		"30":                                  "cause: missing",
		"6e 27 00":                            "notification indicator: too short",
		"05 70 02 01 31":                      "called party number: too short",
		"05 70 02 81 b1":                      "not an IA5 character",
		"05 96 01 05 00":                      "ends too early",
		"62 1c 06 91 a2 04 02 01 07":          "BER length",
		"62 1c 06 91 a2 03 02 02 07":          "BER length",
		"62 1c 06 91 a2 80 02 01 07":          "BER length",
		"62 1c 08 91 a2 84 ff ff ff ff 02":    "BER length",
		"62 1c 09 91 a2 03 02 01 07 a2 03 00": "BER length",
		"61":                                  "unknown message type 0x61",
	} {
		ref, signal, err := dss1wire.Decode(message(text))
		assert.ErrorContains(t, err, want, text)
		assert.Nil(t, signal)
		assert.Equal(t, firstCall, ref)
		assert.Equal(t, text == "61", errors.Is(err, dss1wire.ErrUnknownMessage))
	}
	for octets, want := range map[string]string{"\x09\x01\x01\x24": "protocol discriminator", "\x08\x03\x00\x00\x01\x24": "3 octets"} {
		_, _, err := dss1wire.Decode([]byte(octets))
		assert.ErrorContains(t, err, want)
	}
}

func TestAFaultyOptionalElementStaysInTheRest(t *testing.T) {
	for text, want := range map[string]string{
		"05 04 03 80 90 a3 6c 03 a1 83 35 70 02 81 31": "Calling", // octet 3 says that no 3a follows
		"05 04 03 80 90 a3 6c 00":                      "Calling",
		"4d 08 01 82":                                  "Cause",
		"5a 08 00":                                     "Cause",
	} {
		ref, signal, err := dss1wire.Decode(message(text))
		require.NoError(t, err, text)
		assert.Zero(t, reflect.ValueOf(signal).Elem().FieldByName(want).Interface(), text)
		assert.Equal(t, message(text), encode(t, ref, signal), text)
	}
}

func TestBadSignalsAreRefused(t *testing.T) {
	for want, signal := range map[string]fsm.Signal{
		"no signal":                   (*dss1.HOLD)(nil),
		"DISCONNECT: not a valid":     &dss1.DISCONNECT{Cause: 128},
		"not a signal of":             &isup.RLC{},
		"not an IA5 character":        &dss1.SETUP{Called: fsm.Some[dss1.Q931Digits]("½")},
		"255 is the limit":            &dss1.SETUP{Called: fsm.Some(dss1.Q931Digits(strings.Repeat("1", 255)))},
		"lacks a field":               &dss1.FACILITY{Component: fsm.Some(dss1.Component{ID: fsm.Some[int16](1)})},
		"did not come from a decoded": &dss1.HOLD{Rest: fsm.Some[dss1.Q931Octets]("#1")},
	} {
		out, err := dss1wire.Append([]byte("kept"), firstCall, signal)
		assert.ErrorContains(t, err, want)
		assert.Equal(t, "kept", string(out))
	}
	for _, ref := range []dss1wire.CallReference{{Value: 1}, {ToOrigin: true}, {Value: 128, Size: 1}, {Value: 1 << 15, Size: 2}, {Size: 3}} {
		_, err := dss1wire.Append(nil, ref, &dss1.HOLD{})
		assert.ErrorContains(t, err, "no call reference")
	}
}

func seedMessages(f *testing.F) [][]byte {
	all := [][]byte{message(busySETUP), message(indefiniteInvoke), message("45 9e 08 01 00 08 03 02 80 90")}
	for i := range makers {
		for seed := range 2 + 10*((i+1)/len(makers)) {
			s := samplesOf(i).Example(seed)
			all = append(all, encode(f, s.ref, s.signal))
		}
	}
	return all
}

func FuzzDecode(f *testing.F) {
	for _, octets := range seedMessages(f) {
		f.Add(octets)
	}
	f.Fuzz(func(t *testing.T, octets []byte) { losesNothing(t, octets) })
}

// FuzzRest gives the encoder rests that the decoder did not make, as a damaged snapshot might.
func FuzzRest(f *testing.F) {
	restOf := func(signal fsm.Signal) *fsm.Optional[dss1.Q931Octets] {
		return reflect.ValueOf(signal).Elem().FieldByName("Rest").Addr().Interface().(*fsm.Optional[dss1.Q931Octets])
	}
	for i, octets := range seedMessages(f) {
		f.Add(uint8(i), []byte(restOf(losesNothing(f, octets)).Value()))
	}
	var signals []fsm.Signal
	for i := range makers {
		signals = append(signals, samplesOf(i).Example(i).signal)
	}
	f.Fuzz(func(t *testing.T, kind uint8, rest []byte) {
		signal := signals[int(kind)%len(signals)]
		*restOf(signal) = fsm.Some(dss1.Q931Octets(rest))
		component := dss1.Component{ID: fsm.Some[int16](1), Operation: fsm.Some(dss1.FacilityOperation(kind % 5)), Rest: *restOf(signal)}
		for _, signal := range []fsm.Signal{signal, &dss1.FACILITY{Component: fsm.Some(component)}} {
			if octets, err := dss1wire.Append(nil, firstCall, signal); err == nil {
				losesNothing(t, octets)
			}
		}
	})
}
