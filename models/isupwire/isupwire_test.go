package isupwire_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"flag"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "2000")); err != nil {
		panic(err)
	}
	m.Run()
}

func octets(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func encode(t require.TestingT, p isupwire.Protocol, cic uint32, signal fsm.Signal) []byte {
	message, err := p.Append(nil, cic, signal)
	require.NoError(t, err)
	return message
}

// decode reads an ISUP message for CIC 1, given from its type on, and checks that it encodes back.
func decode[S fsm.Signal](t *testing.T, text string) S {
	t.Helper()
	message := octets("01 00 " + text)
	_, signal, err := isupwire.ISUP.Decode(message)
	require.NoError(t, err)
	require.Equal(t, message, encode(t, isupwire.ISUP, 1, signal))
	return signal.(S)
}

func assertEncodes(t *testing.T, text string, signal fsm.Signal) {
	t.Helper()
	assert.Equal(t, octets("01 00 "+text), encode(t, isupwire.ISUP, 1, signal))
}

func tsharkCase(t *testing.T, p isupwire.Protocol, cic uint32, signal fsm.Signal, want tshark.Fields) tshark.Case {
	carried := map[isupwire.Protocol]capture.Protocol{isupwire.ISUP: capture.ISUP, isupwire.BICC: capture.BICC}[p]
	return tshark.Case{Message: capture.Message{Protocol: carried, From: 1, To: 2, Data: encode(t, p, cic, signal)}, Want: want}
}

func TestWiresharkSeesTheSameValues(t *testing.T) {
	var cases []tshark.Case
	for i := range makers {
		for seed := range 150 {
			s := samplesOf(i).Example(seed)
			cases = append(cases, tsharkCase(t, s.protocol, s.cic, s.signal, s.want))
		}
	}
	tshark.Judge(t, cases)
}

func TestEverySignalHasSamples(t *testing.T) {
	covered := []string{"OtherMessage"} // in unknown_test.go
	for i := range makers {
		covered = append(covered, samplesOf(i).Example(0).signal.SignalName())
	}
	spec, _ := load.Embedded("isup")
	var declared []string
	for _, signal := range spec.Signals {
		if strings.HasSuffix(signal.Pos.File, "messages.md") {
			declared = append(declared, signal.Name)
		}
	}
	assert.ElementsMatch(t, declared, covered)
}

func TestSignalsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples.Draw(t, "sample")
		message := encode(t, s.protocol, s.cic, s.signal)
		cic, signal, err := s.protocol.Decode(message)
		require.NoError(t, err)
		require.Equal(t, s.cic, cic)
		clear(message)
		require.Equal(t, s.signal, signal)
	})
}

func TestTruncatedOrPaddedMessagesAreRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples.Draw(t, "sample")
		message := encode(t, s.protocol, s.cic, s.signal)
		for size := range message {
			if _, signal, err := s.protocol.Decode(message[:size]); err == nil || signal != nil {
				t.Fatalf("% x decodes", message[:size])
			}
		}
		_, _, err := s.protocol.Decode(append(message, 0))
		require.Error(t, err)
	})
}

func TestAlteredMessagesLoseNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := samples.Draw(t, "sample")
		message := encode(t, s.protocol, s.cic, s.signal)
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			message[rapid.IntRange(0, len(message)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
		}
		losesNothing(t, s.protocol, message)
	})
}

// losesNothing requires that a message, if it decodes, encodes back to the same octets.
func losesNothing(t require.TestingT, p isupwire.Protocol, message []byte) fsm.Signal {
	before := bytes.Clone(message)
	cic, signal, err := p.Decode(message)
	require.Equal(t, before, message, "Decode changed its input")
	if err != nil {
		return nil
	}
	require.True(t, signal.Valid())
	require.Equal(t, message, encode(t, p, cic, signal))
	return signal
}

func TestPublicCapturesRoundTrip(t *testing.T) {
	for name, want := range map[string]int{"isup_load_generator.pcap": 5265, "m3ua_isup.cap": 470, "bicc.pcap": 1} {
		file, err := os.ReadFile(testenv.Shared(t, "captures/public/"+name))
		require.NoError(t, err)
		r, err := capture.NewReader(bytes.NewReader(file))
		require.NoError(t, err)
		count := 0
		for m, err := r.Next(); !errors.Is(err, io.EOF); m, err = r.Next() {
			require.NoError(t, err)
			if m.Kind != capture.Whole {
				continue // the mark of a gap
			}
			p := isupwire.ISUP
			if m.Protocol == capture.BICC {
				p = isupwire.BICC
			}
			signal := losesNothing(t, p, m.Data)
			require.NotNil(t, signal, "%s, frame %d", name, m.Frame)
			require.NotEqual(t, "OtherMessage", signal.SignalName())
			if p == isupwire.BICC {
				bat := signal.(*isup.IAM).Bat.Value()
				assert.True(t, bat.Codecs.Present() && bat.Tunnel.Present() && bat.Tunnelling)
			}
			count++
		}
		assert.Equal(t, want, count, name)
	}
}

func TestLyingMessagesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"0c 00 00 02 82 90":                      "pointer",
		"0c 03 00 02 82 90":                      "pointer",
		"0c 02 09 02 82 90 00":                   "pointer",
		"0c 02 00 03 82 90":                      "ends too early",
		"0c 02 00 01 82":                         "cause indicators: too short",
		"0c 02 00 02 02 80":                      "cause indicators: too short",
		"09 01 4d 05 81 00":                      "ends too early",
		"09 01 4d 00 00":                         "backward GVNS: too short",
		"09 01 39 02 f4 10 00":                   "parameter compatibility information: too short",
		"01 00 20 01 0a 00 02 00 01 03":          "called party number: too short",
		"18 00 01 02 09 ff":                      "the range calls for 2 octets, not 1",
		"41 01 78 05 85 81 c0 09 00 00":          "application transport: too short",
		"41 01 78 08 85 81 c0 00 00 01 85 83 00": "BAT ASE element",
		"41 01 78 08 85 81 c0 00 00 01 81 83 00": "action indicator: too short",
		"33 01 20 09 00":                         "message type 0x33",

		"01 00 20 01 0a 00 02 05 03 03 10 21 4c 03 00 04 21 00": "forward GVNS: user group: too short",
	} {
		cic, signal, err := isupwire.ISUP.Decode(octets("07 00 " + text))
		assert.ErrorContains(t, err, want, text)
		assert.Nil(t, signal)
		assert.EqualValues(t, 7, cic)
	}
	_, _, err := isupwire.Protocol(3).Decode(octets("07 00 12"))
	assert.ErrorContains(t, err, "service indicator 3")
}

func TestBadSignalsAreRefused(t *testing.T) {
	long := fsm.Some(isup.Octets(strings.Repeat("x", 256)))
	for want, signal := range map[string]fsm.Signal{
		"no signal":                     (*isup.IAM)(nil),
		"REL: not a valid input":        &isup.REL{Cause: 128},
		"ConnectPath: not a signal of":  &isup.ConnectPath{},
		"HOLD: not a signal of":         &dss1.HOLD{},
		"called party number: an addre": &isup.IAM{Called: fsm.Some[isup.Digits]("12x")},
		"provider: 9 digits":            &isup.IAM{Gvns: fsm.Some(isup.ForwardGvns{Provider: fsm.Some[isup.Digits]("123456789")})},
		"255 is the limit":              &isup.APM{Bat: fsm.Some(isup.Bat{Tunnel: long})},
		"did not come from a decoded":   &isup.RLC{Rest: fsm.Some[isup.Octets]("#1")},
		"the range calls for 1 octets":  &isup.GRA{Range: 1, Status: long},
		"name is not one octet":         &isup.OtherMessage{Name: fsm.Some[isup.Octets]("\x01")},
	} {
		out, err := isupwire.ISUP.Append([]byte("kept"), 1, signal)
		assert.ErrorContains(t, err, want)
		assert.Equal(t, "kept", string(out))
	}
	_, err := isupwire.ISUP.Append(nil, 1<<16, &isup.RSC{})
	assert.ErrorContains(t, err, "does not fit")
	_, err = isupwire.BICC.Append(nil, 1, nil)
	assert.ErrorIs(t, err, fsm.ErrInvalid)
}

// busyIAM has indicators, a restricted calling number and IEPS call information that no field stands for.
const busyIAM = "01 15 61 00 0e 03 02 06 04 03 90 21 43 3d 01 09 0a 04 83 17 65 07 a6 02 01 02 00"

func TestChangedFieldsLeaveTheRestAlone(t *testing.T) {
	iam := decode[*isup.IAM](t, busyIAM)
	assert.Equal(t, isup.IAM{
		Continuity: isup.ContinuityThisCircuit, Category: isup.CategoryIeps, Medium: isup.MediumAudio,
		Called: fsm.Some[isup.Digits]("1234"), Calling: fsm.Some[isup.Digits]("567"), Rest: iam.Rest,
		HopCounter: fsm.Some[uint8](9), Satellites: fsm.Some[uint8](1), EchoDevice: fsm.Some(true),
	}, *iam)

	iam.Continuity, iam.Called, iam.Calling = isup.ContinuityPreviousCircuit, fsm.Some[isup.Digits]("+349"), fsm.Some[isup.Digits]("88")
	assertEncodes(t, "01 19 61 00 0e 03 02 06 04 84 90 43 09 3d 01 09 0a 03 03 17 88 a6 02 01 02 00", iam)
	iam.Calling = fsm.Optional[isup.Digits]{}
	assertEncodes(t, "01 19 61 00 0e 03 02 06 04 84 90 43 09 3d 01 09 a6 02 01 02 00", iam)
}

func TestOtherCodesSurvive(t *testing.T) {
	iam := decode[*isup.IAM](t, "01 00 20 01 e0 08 02 00 03 03 10 21")
	assert.Equal(t, isup.CategoryOther, iam.Category)
	assert.Equal(t, isup.MediumOther, iam.Medium)
	iam.Medium = isup.MediumSpeech
	assertEncodes(t, "01 00 20 01 e0 00 02 00 03 03 10 21", iam)
}

func TestRestMovesBetweenMessageTypes(t *testing.T) {
	acm := decode[*isup.ACM](t, "06 16 14 01 29 01 01 00")
	assertEncodes(t, "2c 01 01 29 01 01 00", &isup.CPG{Rest: acm.Rest})
	con := decode[*isup.CON](t, "07 16 14 01 21 03 03 13 21 00")
	assertEncodes(t, "09 01 21 03 03 13 21 00", &isup.ANM{Rest: con.Rest})
}

// Snapshots hold rests, so this one must mean the same in every release.
func TestStoredRest(t *testing.T) {
	rest := fsm.Some(isup.Octets(octets("01 060201 11 070202 6100 040202 0390 3d0001 09 0a0102 0317 a60002 0102")))
	iam := decode[*isup.IAM](t, busyIAM)
	iam.Rest = rest
	assertEncodes(t, busyIAM, iam)
}

func seedMessages(f *testing.F) (all [][]byte) {
	for i := range makers {
		for seed := range 4 {
			all = append(all, encode(f, isupwire.ISUP, 1, samplesOf(i).Example(seed).signal))
		}
	}
	for _, text := range []string{
		busyIAM, mixedANM, laterMessage, travelledIAM, "41 01 " + firstSegment + " " + lastSegment + " 00",
		"0c 02 04 02 82 aa 27 01 02 00", "10 01 12 03 83 e3 f4 00", "09 01 11 02 16 14 00",
	} {
		all = append(all, octets("01 00 "+text))
	}
	return all
}

func FuzzDecode(f *testing.F) {
	for _, message := range seedMessages(f) {
		f.Add(message)
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		losesNothing(t, isupwire.ISUP, message)
		losesNothing(t, isupwire.BICC, slices.Concat([]byte{0, 0}, message))
	})
}

// FuzzRest gives the encoder rests that the decoder did not make, as a damaged snapshot might.
func FuzzRest(f *testing.F) {
	for i, message := range seedMessages(f) {
		rest := reflect.ValueOf(losesNothing(f, isupwire.ISUP, message)).Elem().FieldByName("Rest")
		if rest.IsValid() {
			f.Add(uint8(i/4), []byte(rest.Interface().(fsm.Optional[isup.Octets]).Value()))
		}
	}
	var signals []fsm.Signal
	for i := range makers {
		signals = append(signals, samplesOf(i).Example(i).signal)
	}
	f.Fuzz(func(t *testing.T, kind uint8, octets []byte) {
		rest := fsm.Some(isup.Octets(octets))
		all := []fsm.Signal{
			&isup.APM{Bat: fsm.Some(isup.Bat{Tunnelling: true, Rest: rest})},
			&isup.ANM{Unknown: fsm.Some(isup.UnknownParameters{Binding: fsm.Some(isup.UnknownGroup{Content: rest})})},
			&isup.OtherMessage{Name: fsm.Some(isup.Octets([]byte{kind})), Rest: rest},
		}
		signal := signals[int(kind)%len(signals)]
		if field := reflect.ValueOf(signal).Elem().FieldByName("Rest"); field.IsValid() {
			field.Set(reflect.ValueOf(rest))
			all = append(all, signal)
		}
		for _, signal := range all {
			if message, err := isupwire.ISUP.Append(nil, 1, signal); err == nil {
				losesNothing(t, isupwire.ISUP, message)
			}
		}
	})
}
