package isupwire_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

const (
	// travelledIAM has crossed a satellite and an echo control device in 266 ms, and has nine hops left.
	travelledIAM = "01 11 20 01 0a 00 02 05 03 03 10 21 31 02 01 0a 3d 01 09 00"
	// firstSegment has the action "connect forward" and the start of a BNC-ID. One segment follows.
	firstSegment = "78 0d 85 81 41 87 00 00 01 82 83 02 02 85 83"
	lastSegment  = "78 0a 85 81 00 87 00 00 00 00 00 07"
)

func TestCopiesReplaceWhatTheRestHolds(t *testing.T) {
	iam := decode[*isup.IAM](t, travelledIAM)
	assert.Equal(t, isup.IAM{
		Called: iam.Called, Rest: iam.Rest,
		HopCounter: fsm.Some[uint8](9), PropagationDelay: fsm.Some[uint16](266), Satellites: fsm.Some[uint8](1), EchoDevice: fsm.Some(true),
	}, *iam)
	assertEncodes(t, travelledIAM, &isup.IAM{Called: iam.Called, Rest: iam.Rest})

	iam.HopCounter = fsm.Some[uint8](8)
	iam.PropagationDelay = fsm.Some[uint16](520)
	iam.Satellites = fsm.Some[uint8](2)
	iam.EchoDevice = fsm.Some(false)
	assertEncodes(t, "01 02 20 01 0a 00 02 05 03 03 10 21 31 02 02 08 3d 01 08 00", iam)
}

func TestCongestionLevel(t *testing.T) {
	const congested = "0c 02 04 02 82 aa 27 01 02 00"
	rel := decode[*isup.REL](t, congested)
	assert.Equal(t, fsm.Some[uint8](2), rel.Congestion)
	rel.Congestion = fsm.Optional[uint8]{}
	assertEncodes(t, congested, rel)
	rel.Congestion = fsm.Some[uint8](0)
	assertEncodes(t, "0c 02 00 02 82 aa", rel)
}

func TestBackwardIndicatorsMoveToProgressAndAnswer(t *testing.T) {
	acm := decode[*isup.ACM](t, "06 16 14 00")
	assertEncodes(t, "2c 01 01 11 02 16 14 00", &isup.CPG{Rest: acm.Rest, CalledStatus: fsm.Some(acm.Status)})
	con := decode[*isup.CON](t, "07 16 14 00")
	assertEncodes(t, "09 01 11 02 16 14 00", &isup.ANM{Rest: con.Rest, CalledStatus: con.CalledStatus})
	assert.Equal(t, con.CalledStatus, decode[*isup.ANM](t, "09 01 11 02 16 14 00").CalledStatus)
}

func TestCauseInReleaseComplete(t *testing.T) {
	const text = "10 01 12 03 83 e3 f4 00"
	want := isup.RLC{Cause: fsm.Some(isup.CauseUnknownParameter), Diagnostic: fsm.Some[isup.Octets]("\xf4")}
	assertEncodes(t, text, &want)
	got := decode[*isup.RLC](t, text)
	want.Rest = got.Rest
	assert.Equal(t, want, *got)
}

func TestParametersThatCannotBePassedOn(t *testing.T) {
	const head = "01 00 20 01 0a 00 02 05 03 03 10 21 "
	for indicators, want := range map[string]isup.UnknownGroup{
		"81": {Instruction: isup.InstructionReleaseCall},
		"a5": {Instruction: isup.InstructionDiscardMessage, Notify: true},
		"c0": {Instruction: isup.InstructionDiscardParameter},
		"e1": {Instruction: isup.InstructionReleaseCall},
	} {
		iam := decode[*isup.IAM](t, head+"29 01 01 31 02 00 0a 39 02 f4 "+indicators+" 3d 01 09 f4 01 aa 00")
		want.Names = fsm.Some[isup.Octets]("\xf4")
		assert.Equal(t, fsm.Some(want), iam.Unpassable, indicators)
		iam.Q767 = fsm.Some(true)
		assertEncodes(t, head+"29 01 01 00", iam)
	}
}

func TestSegmentsOfABatAse(t *testing.T) {
	first := decode[*isup.APM](t, "41 01 "+firstSegment+" 00")
	assert.Equal(t, isup.Bat{
		Action: fsm.Some(isup.BatActionConnectForward), Segment: fsm.Some(isup.Octets(octets(firstSegment)[2:])),
	}, first.Bat.Value())
	last := decode[*isup.APM](t, "41 01 "+lastSegment+" 00")
	assert.Equal(t, isup.Bat{Segment: fsm.Some(isup.Octets(octets(lastSegment)[2:]))}, last.Bat.Value())
	assertEncodes(t, "41 00", &isup.APM{Rest: last.Rest})
}

func TestLaterParametersAreRecognized(t *testing.T) {
	for _, code := range []int{0x7a, 0x7d, 0x7f, 0x84, 0x8d} {
		anm := decode[*isup.ANM](t, fmt.Sprintf("09 01 39 02 %02x 83 %02x 01 00 00", code, code))
		assert.False(t, anm.Unknown.Present(), "%#x", code)
	}
}

func TestWiresharkSeesTheCopies(t *testing.T) {
	iam := &isup.IAM{
		Called: fsm.Some[isup.Digits]("12"), HopCounter: fsm.Some[uint8](30), PropagationDelay: fsm.Some[uint16](300),
		Satellites: fsm.Some[uint8](2), EchoDevice: fsm.Some(true),
	}
	tshark.Judge(t, []tshark.Case{
		tsharkCase(t, isupwire.ISUP, 1, iam, tshark.Fields{
			"isup.hop_counter": "30", "isup.propagation_delay_counter": "300",
			"isup.satellite_indicator": "2", "isup.echo_control_device_indicator": "1",
		}),
		tsharkCase(t, isupwire.ISUP, 1, &isup.REL{Congestion: fsm.Some[uint8](2)}, tshark.Fields{"isup.automatic_congestion_level": "2"}),
		tsharkCase(t, isupwire.ISUP, 1, &isup.RLC{Cause: fsm.Some[uint8](16)}, tshark.Fields{"isup.cause_indicator": "16"}),
		tsharkCase(t, isupwire.BICC, 1, &isup.ANM{CalledStatus: fsm.Some(isup.CalledStatusSubscriberFree)},
			tshark.Fields{"isup.called_partys_status_indicator": "1"}),
	})
}
