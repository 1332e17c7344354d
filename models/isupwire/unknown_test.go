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
	// Parameter f0 has no instructions, f1 is to be passed on, f2 discarded with notice by every exchange,
	// and f3 releases the call at an end node.
	mixedANM = "09 01 f0 01 aa f1 01 bb f2 01 cc f3 01 dd 39 06 f1 80 f2 95 f3 82 00"
	// laterMessage is of a type that Q.763 lacks, and says: release the call at an end node.
	laterMessage = "f7 01 38 01 82 f0 01 aa 00"
)

func TestUnknownParametersAreSortedByTheirInstructions(t *testing.T) {
	anm := decode[*isup.ANM](t, mixedANM)
	unknown := anm.Unknown.Value()
	binding, transit := unknown.Binding.Value(), unknown.Transit.Value()
	assert.Equal(t, isup.UnknownGroup{
		Instruction: isup.InstructionDiscardParameter, Notify: true, Names: fsm.Some[isup.Octets]("\xf2"), Content: binding.Content,
	}, binding)
	assert.Equal(t, isup.UnknownGroup{
		Instruction: isup.InstructionReleaseCall, Names: fsm.Some[isup.Octets]("\xf3"), Content: transit.Content,
	}, transit)

	anm.Unknown = fsm.Some(isup.UnknownParameters{Transit: unknown.Transit})
	assertEncodes(t, "09 01 f0 01 aa f1 01 bb f3 01 dd 39 04 f1 80 f3 82 00", anm)
	anm.Unknown = fsm.Optional[isup.UnknownParameters]{}
	assertEncodes(t, "09 01 f0 01 aa f1 01 bb 39 02 f1 80 00", anm)
}

func TestDiscardingTheLastParameterDiscardsItsInstructions(t *testing.T) {
	anm := decode[*isup.ANM](t, "09 01 f2 01 cc 39 02 f2 91 00")
	assertEncodes(t, "09 00", &isup.ANM{Rest: anm.Rest})
}

func TestStrongestInstructionRules(t *testing.T) {
	anm := decode[*isup.ANM](t, "09 01 f1 00 f2 00 f3 00 39 06 f1 95 f2 89 f3 99 00")
	group := anm.Unknown.Value().Binding.Value()
	assert.Equal(t, isup.InstructionDiscardMessage, group.Instruction)
	assert.False(t, group.Notify, "only the weaker member asked for it")
	assert.EqualValues(t, "\xf2\xf3", group.Names.Value())
}

func TestInstructionsForKnownParametersDoNotApply(t *testing.T) {
	anm := decode[*isup.ANM](t, "09 01 4d 01 81 39 02 4d 83 00")
	assert.False(t, anm.Unknown.Present())
	assert.Equal(t, fsm.Some(isup.GvnsAccessDedicated), anm.Gvns)
}

func TestOtherMessages(t *testing.T) {
	release, discard := fsm.Some(isup.InstructionReleaseCall), fsm.Some(isup.InstructionDiscardMessage)
	for text, want := range map[string]isup.OtherMessage{
		laterMessage:           {Instruction: isup.InstructionReleaseCall, Transit: true, Unpassable: release},
		"f7 01 38 01 8d 00":    {Instruction: isup.InstructionDiscardMessage, Notify: true, Unpassable: release},
		"f7 01 38 01 91 00":    {Instruction: isup.InstructionPassOn, Unpassable: discard},
		"30":                   {Instruction: isup.InstructionDiscardMessage},
		"34 00":                {Instruction: isup.InstructionDiscardMessage},
		"35 00":                {Instruction: isup.InstructionDiscardMessage},
		"f7 00":                {Instruction: isup.InstructionDiscardMessage, Notify: true},
		"2d 02 00 03 04 68 69": {Instruction: isup.InstructionPassOn},
	} {
		got := decode[*isup.OtherMessage](t, text)
		want.Name, want.Rest = fsm.Some(isup.Octets(octets(text)[:1])), got.Rest
		assert.Equal(t, want, *got, text)
	}
}

func TestWiresharkSeesTheSameInstructions(t *testing.T) {
	var cases []tshark.Case
	for instruction := range isup.InstructionReleaseCall + 1 {
		for flags := range 4 {
			notify, transit := flags&1 != 0, flags&2 != 0
			group := fsm.Some(isup.UnknownGroup{Instruction: instruction, Notify: notify})
			unknown := isup.UnknownParameters{Binding: group}
			if transit {
				unknown = isup.UnknownParameters{Transit: group}
			}
			cases = append(cases, tsharkCase(t, isupwire.ISUP, 1, &isup.ANM{Unknown: fsm.Some(unknown)}, tshark.Fields{
				"isup.transit_at_intermediate_exchange_ind": fmt.Sprint(bit(!transit)),
				"isup.Release_call_ind":                     fmt.Sprint(bit(instruction == isup.InstructionReleaseCall)),
				"isup.Send_notification_ind":                fmt.Sprint(bit(notify)),
				"isup.Discard_message_ind_value":            fmt.Sprint(bit(instruction == isup.InstructionDiscardMessage)),
				"isup.Discard_parameter_ind":                fmt.Sprint(bit(instruction == isup.InstructionDiscardParameter)),
			}))

			// Wireshark reads no further in a type that it does not know, so the same content is sent as a FAC.
			other := &isup.OtherMessage{Instruction: instruction, Notify: notify, Transit: transit, Name: fsm.Some[isup.Octets]("\x33")}
			cases = append(cases, tsharkCase(t, isupwire.BICC, 1, other, tshark.Fields{
				"isup.transit_at_intermediate_exchange_ind": fmt.Sprint(bit(!transit)),
				"isup.Release_call_ind":                     fmt.Sprint(bit(instruction == isup.InstructionReleaseCall)),
				"isup.Send_notification_ind":                fmt.Sprint(bit(notify)),
				"isup.Discard_message_ind_value":            fmt.Sprint(bit(instruction == isup.InstructionDiscardMessage)),
			}))
		}
	}
	tshark.Judge(t, cases)
}
