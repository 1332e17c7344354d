package dss1wire_test

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
)

// sample is a random signal, and what Wireshark should see in it. The codes here are written apart from the codec's.
type sample struct {
	t      *rapid.T
	ref    dss1wire.CallReference
	signal fsm.Signal
	want   tshark.Fields
}

const causeField = "q931.cause_value"

var makers = []struct {
	code int
	make func(*sample) fsm.Signal
}{
	{0x01, bare[dss1.ALERTING]}, {0x02, bare[dss1.CALLPROCEEDING]}, {0x03, bare[dss1.PROGRESS]}, {0x07, bare[dss1.CONNECT]},
	{0x0d, bare[dss1.SETUPACKNOWLEDGE]}, {0x0f, bare[dss1.CONNECTACKNOWLEDGE]}, {0x20, bare[dss1.USERINFORMATION]},
	{0x24, bare[dss1.HOLD]}, {0x25, bare[dss1.SUSPEND]}, {0x26, bare[dss1.RESUME]}, {0x28, bare[dss1.HOLDACKNOWLEDGE]},
	{0x2d, bare[dss1.SUSPENDACKNOWLEDGE]}, {0x2e, bare[dss1.RESUMEACKNOWLEDGE]}, {0x31, bare[dss1.RETRIEVE]},
	{0x33, bare[dss1.RETRIEVEACKNOWLEDGE]}, {0x46, bare[dss1.RESTART]}, {0x4e, bare[dss1.RESTARTACKNOWLEDGE]},
	{0x75, bare[dss1.STATUSENQUIRY]}, {0x64, bare[dss1.REGISTER]},
	{0x05, func(s *sample) fsm.Signal {
		s.want["q931.information_transfer_capability"] = "0"
		return &dss1.SETUP{Called: s.number("called"), Calling: s.number("calling"), SendingComplete: s.complete()}
	}},
	{0x7b, func(s *sample) fsm.Signal {
		return &dss1.INFORMATION{Called: s.number("called"), SendingComplete: s.complete()}
	}},
	{0x21, func(s *sample) fsm.Signal { return &dss1.SUSPENDREJECT{Cause: s.cause()} }},
	{0x22, func(s *sample) fsm.Signal { return &dss1.RESUMEREJECT{Cause: s.cause()} }},
	{0x30, func(s *sample) fsm.Signal { return &dss1.HOLDREJECT{Cause: s.cause()} }},
	{0x37, func(s *sample) fsm.Signal { return &dss1.RETRIEVEREJECT{Cause: s.cause()} }},
	{0x45, func(s *sample) fsm.Signal { return &dss1.DISCONNECT{Cause: s.cause()} }},
	{0x4d, func(s *sample) fsm.Signal { return &dss1.RELEASE{Cause: maybe(s, causeField, s.cause)} }},
	{0x5a, func(s *sample) fsm.Signal { return &dss1.RELEASECOMPLETE{Cause: maybe(s, causeField, s.cause)} }},
	{0x7d, func(s *sample) fsm.Signal {
		status := &dss1.STATUS{Cause: s.cause(), CallState: s.upTo("q931.call_state", 63)}
		if status.CallState >= 32 {
			delete(s.want, "q931.call_state") // Wireshark takes the state's top bit for part of the coding standard
		}
		return status
	}},
	{0x6e, func(s *sample) fsm.Signal {
		return &dss1.NOTIFY{Notification: coded[dss1.Q931Notification](s, "q932.nd", 0, 1, 4, 0x42, 0x43, 0x79, 0x7a, 2)}
	}},
	{0x62, func(s *sample) fsm.Signal { return &dss1.FACILITY{Component: fsm.Some(s.component())} }},
}

func samplesOf(index int) *rapid.Generator[*sample] {
	return rapid.Custom(func(t *rapid.T) *sample {
		s := &sample{t: t, want: tshark.Fields{"q931.message_type": fmt.Sprint(makers[index].code)}}
		if s.ref.Size = s.upTo("q931.call_ref_len", 2); s.ref.Size > 0 {
			s.ref.Value = rapid.Uint16Max(1<<(8*s.ref.Size-1)-1).Draw(t, "reference")
			s.ref.ToOrigin = s.upTo("q931.call_ref_flag", 1) == 1
			s.want["q931.call_ref"] = fmt.Sprintf("%0*x", 2*s.ref.Size, s.ref.Value)
		}
		s.signal = makers[index].make(s)
		return s
	})
}

var samples = rapid.Custom(func(t *rapid.T) *sample {
	// Most of the codec is for FACILITY, the last, so it gets a third of the draws.
	index := min(rapid.IntRange(0, len(makers)*3/2).Draw(t, "type"), len(makers)-1)
	return samplesOf(index).Draw(t, "sample")
})

func bare[S any, P interface {
	*S
	fsm.Signal
}](*sample) fsm.Signal {
	return P(new(S))
}

// coded draws a value of an enumeration, given the code of each.
func coded[T ~uint8](s *sample, field string, codes ...int) T {
	i := rapid.IntRange(0, len(codes)-1).Draw(s.t, field)
	s.want[field] = fmt.Sprint(codes[i])
	return T(i)
}

// maybe draws an optional whose absence leaves the field empty.
func maybe[T comparable](s *sample, field string, draw func() T) fsm.Optional[T] {
	if s.want[field] = ""; rapid.Bool().Draw(s.t, "with "+field) {
		return fsm.Some(draw())
	}
	return fsm.Optional[T]{}
}

func (s *sample) upTo(field string, most uint8) uint8 {
	n := rapid.Uint8Max(most).Draw(s.t, field)
	s.want[field] = fmt.Sprint(n)
	return n
}

func (s *sample) cause() uint8 { return s.upTo(causeField, 127) }

func (s *sample) complete() bool {
	const field = "q931.sending_complete"
	return maybe(s, field, func() bool { s.want[field] = "1"; return true }).Present()
}

func (s *sample) number(party string) fsm.Optional[dss1.Q931Digits] {
	field := "q931." + party + "_party_number.digits"
	return maybe(s, field, func() dss1.Q931Digits {
		s.want[field] = rapid.StringMatching(`[0-9*#]{1,20}`).Draw(s.t, field)
		return dss1.Q931Digits(s.want[field])
	})
}

func (s *sample) component() dss1.Component {
	c := dss1.Component{Kind: coded[dss1.ComponentKind](s, "q932.ros.ROS", 1, 2, 3, 4)}
	id := func() int16 {
		n := rapid.Int16().Draw(s.t, "id")
		s.want["q932.ros.present"] = fmt.Sprint(n)
		return n
	}
	c.ID = fsm.Some(id())
	switch c.Kind {
	case dss1.ComponentKindInvoke:
		c.Operation = fsm.Some(coded[dss1.FacilityOperation](s, "q932.ros.local", 3, 4, 5, 6, 127))
	case dss1.ComponentKindReturnError:
		c.Error = fsm.Some(coded[dss1.FacilityError](s, "q932.ros.local", 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 127))
	case dss1.ComponentKindReject:
		c.ID = maybe(s, "q932.ros.present", id)
		problem := coded[dss1.RejectProblem](s, "q932.ros.problem", 0, 0, 0, 1, 1, 1, 2, 3, 1)
		field := []string{"general", "general", "general", "invoke", "invoke", "invoke", "returnResult", "returnError", "invoke"}[problem]
		s.want["q932.ros."+field] = "012012003"[problem : problem+1]
		c.Problem = fsm.Some(problem)
	}
	return c
}
