package isupwire_test

import (
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

// sample is a random signal, and what Wireshark should see in it. The codes here are written apart from the codec's.
type sample struct {
	t        *rapid.T
	protocol isupwire.Protocol
	cic      uint32
	signal   fsm.Signal
	want     tshark.Fields
}

var makers = []struct {
	code int
	make func(*sample) fsm.Signal
}{
	{0x01, (*sample).iam},
	{0x02, func(s *sample) fsm.Signal {
		return &isup.SAM{Digits: fsm.Some(s.digits("isup.subsequent_number"))}
	}},
	{0x03, func(s *sample) fsm.Signal {
		return &isup.INR{CallingWanted: s.flag("isup.calling_party_address_request_indicator")}
	}},
	{0x04, func(s *sample) fsm.Signal {
		calling := s.calling()
		s.want["isup.calling_party_address_response_indicator"] = fmt.Sprint(3 * bit(calling.Present()))
		return &isup.INF{Calling: calling}
	}},
	{0x05, func(s *sample) fsm.Signal { return &isup.COT{Passed: s.flag("isup.continuity_indicator")} }},
	{0x06, func(s *sample) fsm.Signal {
		status := coded[isup.CalledStatus](s, "isup.called_partys_status_indicator", 0, 1, 2)
		return &isup.ACM{Status: status, Used: s.used(), Notification: s.notification()}
	}},
	{0x07, func(s *sample) fsm.Signal { return &isup.CON{Used: s.used(), Gvns: s.access()} }},
	{0x09, func(s *sample) fsm.Signal { return &isup.ANM{Used: s.used(), Gvns: s.access()} }},
	{0x0c, func(s *sample) fsm.Signal {
		c := s.cause()
		return &isup.REL{Cause: c.Cause, Location: c.Location, Diagnostic: c.Diagnostic}
	}},
	{0x0d, func(s *sample) fsm.Signal { return &isup.SUS{ByNetwork: s.flag("isup.suspend_resume_indicator")} }},
	{0x0e, func(s *sample) fsm.Signal { return &isup.RES{ByNetwork: s.flag("isup.suspend_resume_indicator")} }},
	{0x10, bare[isup.RLC]}, {0x11, bare[isup.CCR]}, {0x12, bare[isup.RSC]}, {0x13, bare[isup.BLO]}, {0x14, bare[isup.UBL]},
	{0x15, bare[isup.BLA]}, {0x16, bare[isup.UBA]}, {0x24, bare[isup.LPA]}, {0x2e, bare[isup.UCIC]},
	{0x17, func(s *sample) fsm.Signal { return &isup.GRS{Range: s.following()} }},
	{0x18, func(s *sample) fsm.Signal { return s.blocking() }},
	{0x19, func(s *sample) fsm.Signal { return (*isup.CGU)(s.blocking()) }},
	{0x1a, func(s *sample) fsm.Signal { return (*isup.CGBA)(s.blocking()) }},
	{0x1b, func(s *sample) fsm.Signal { return (*isup.CGUA)(s.blocking()) }},
	{0x29, func(s *sample) fsm.Signal {
		n := s.following()
		return &isup.GRA{Range: n, Status: s.status(n)}
	}},
	{0x2a, func(s *sample) fsm.Signal { return &isup.CQM{Range: s.following()} }},
	{0x2b, func(s *sample) fsm.Signal {
		const idle = "\x0c"
		n := s.following()
		s.want["isup.call_processing_state"] = "3" + strings.Repeat(",3", int(n))
		return &isup.CQR{Range: n, States: fsm.Some(isup.Octets(strings.Repeat(idle, int(n)+1)))}
	}},
	{0x2c, func(s *sample) fsm.Signal {
		event := coded[isup.ProgressEvent](s, "isup.event_ind", 1, 2, 3, 4)
		return &isup.CPG{Event: event, Used: s.used(), Notification: s.notification(), Gvns: s.access()}
	}},
	{0x2f, func(s *sample) fsm.Signal { return s.cause() }},
	{0x36, func(s *sample) fsm.Signal {
		a, b := s.twoFlags("isup.mcid_request_indicators")
		return &isup.IDR{McidWanted: a, HoldingWanted: b}
	}},
	{0x37, func(s *sample) fsm.Signal {
		a, b := s.twoFlags("isup.mcid_response_indicators")
		return &isup.IRS{McidIncluded: a, HoldingProvided: b, Calling: s.calling()}
	}},
	{0x41, func(s *sample) fsm.Signal { return &isup.APM{Bat: fsm.Some(s.bat())} }},
}

func samplesOf(index int) *rapid.Generator[*sample] {
	return rapid.Custom(func(t *rapid.T) *sample {
		s := &sample{t: t, protocol: isupwire.ISUP, want: tshark.Fields{"isup.message_type": fmt.Sprint(makers[index].code)}}
		if rapid.Bool().Draw(t, "BICC") {
			s.protocol, s.cic = isupwire.BICC, rapid.Uint32().Draw(t, "CIC")
			s.want["bicc.cic"] = fmt.Sprint(s.cic)
		} else {
			s.cic = rapid.Uint32Max(4095).Draw(t, "CIC")
			s.want["isup.cic"] = fmt.Sprint(s.cic)
		}
		s.signal = makers[index].make(s)
		return s
	})
}

var samples = rapid.Custom(func(t *rapid.T) *sample {
	return samplesOf(rapid.IntRange(0, len(makers)-1).Draw(t, "type")).Draw(t, "sample")
})

func bare[S any, P interface {
	*S
	fsm.Signal
}](*sample) fsm.Signal {
	return P(new(S))
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// coded draws a value of an enumeration, given the code of each.
func coded[T ~uint8](s *sample, field string, codes ...int) T {
	i := rapid.IntRange(0, len(codes)-1).Draw(s.t, field)
	s.want[field] = fmt.Sprint(codes[i])
	return T(i)
}

// maybe draws an optional whose absence leaves the field empty.
func maybe[T comparable](s *sample, field string, draw func(field string) T) fsm.Optional[T] {
	if s.want[field] = ""; rapid.Bool().Draw(s.t, "with "+field) {
		return fsm.Some(draw(field))
	}
	return fsm.Optional[T]{}
}

func (s *sample) flag(field string) bool { return coded[uint8](s, field, 0, 1) == 1 }

func (s *sample) twoFlags(field string) (a, b bool) {
	n := coded[uint8](s, field, 0, 1, 2, 3)
	return n&1 != 0, n&2 != 0
}

func (s *sample) upTo(field string, most uint8) uint8 {
	n := rapid.Uint8Max(most).Draw(s.t, field)
	s.want[field] = fmt.Sprint(n)
	return n
}

func (s *sample) digits(field string) isup.Digits {
	s.want[field] = rapid.StringMatching(`[0-9]{1,15}[BCF]?`).Draw(s.t, field)
	return isup.Digits(s.want[field])
}

func (s *sample) number(field string) isup.Digits {
	abroad := coded[uint8](s, field+"_party_nature_of_address_indicator", 3, 4)
	return isup.Digits("+"[:abroad]) + s.digits(field)
}

func (s *sample) calling() fsm.Optional[isup.Digits] { return maybe(s, "isup.calling", s.number) }

func (s *sample) medium(field string) isup.Medium { return coded[isup.Medium](s, field, 0, 2, 3, 6, 7) }

// Wireshark has one field for the medium used and the medium requirement prime.
func (s *sample) used() fsm.Optional[isup.Medium] {
	return maybe(s, "isup.transmission_medium_requirement_prime", s.medium)
}

func (s *sample) notification() fsm.Optional[uint8] {
	return maybe(s, "isup.notification_indicator", func(field string) uint8 { return s.upTo(field, 127) })
}

func (s *sample) access() fsm.Optional[isup.GvnsAccess] {
	return maybe(s, "isup.backward_gvns", func(field string) isup.GvnsAccess {
		return coded[isup.GvnsAccess](s, field, 0x80, 0x81, 0x82, 0x83)
	})
}

func (s *sample) octets(field string, among ...string) isup.Octets {
	octets := rapid.SampledFrom(among).Draw(s.t, field)
	s.want[field] = hex.EncodeToString([]byte(octets))
	return isup.Octets(octets)
}

func (s *sample) service(field string) isup.Octets {
	return s.octets(field, "\x80\x90\xa3", "\x88\x90", "\x91\x90\xa5")
}

func (s *sample) cause() *isup.CFN {
	c := &isup.CFN{Cause: s.upTo("isup.cause_indicator", 127), Location: s.upTo("q931.cause_location", 15)}
	if c.Cause == isup.CauseUnknownMessage || c.Cause == isup.CauseUnknownParameter {
		c.Diagnostic = fsm.Some[isup.Octets]("\xf4")
	}
	s.want["isup.cause_indicators"] = fmt.Sprintf("%02x%02x%x", 0x80|c.Location, 0x80|c.Cause, c.Diagnostic.Or(""))
	return c
}

// Wireshark shows the number of circuits.
func (s *sample) following() uint8 {
	n := rapid.Uint8Range(1, 31).Draw(s.t, "range")
	s.want["isup.range_indicator"] = fmt.Sprint(n + 1)
	return n
}

// Wireshark shows the status of eight circuits at most.
func (s *sample) status(following uint8) fsm.Optional[isup.Octets] {
	first := rapid.ByteRange(1, 3).Draw(s.t, "status")
	if following < 8 {
		s.want["isup.bitbucket"] = fmt.Sprint(first)
	}
	return fsm.Some(isup.Octets(append([]byte{first}, make([]byte, following/8)...)))
}

func (s *sample) blocking() *isup.CGB {
	n := s.following()
	return &isup.CGB{Hardware: s.flag("isup.cgs_message_type"), Range: n, Status: s.status(n)}
}

func (s *sample) iam() fsm.Signal {
	continuity := "isup.continuity_check_indicator"
	if s.protocol == isupwire.BICC {
		continuity = "bicc.continuity_check_indicator"
	}
	iam := &isup.IAM{
		Continuity:   coded[isup.Continuity](s, continuity, 0, 1, 2, 3),
		Category:     coded[isup.Category](s, "isup.calling_partys_category", 10, 11, 12, 13, 14, 15, 0),
		Medium:       s.medium("isup.transmission_medium_requirement"),
		MediumPrime:  s.used(),
		Service:      maybe(s, "isup.user_service_information", s.service),
		ServicePrime: maybe(s, "isup.user_service_information_prime", s.service),
		Called:       fsm.Some(s.number("isup.called")),
		Calling:      s.calling(),
		Gvns:         maybe(s, "isup.forward_gvns", s.forwardGvns),
	}
	if s.protocol == isupwire.BICC {
		iam.Bat = fsm.Some(s.bat())
	}
	return iam
}

// Wireshark does not take this parameter apart, so its octets are worked out by hand.
func (s *sample) forwardGvns(field string) isup.ForwardGvns {
	some := fsm.Some[isup.Digits]
	known := map[string]isup.ForwardGvns{
		"\x00\x00\x00":                         {},
		"\x82\x21\x03\x01\x54\x13\x03\x76\x98": {Provider: some("123"), UserGroup: some("45"), RoutingNumber: some("6789")},
		"\x00\x81\x07\x93\x04\x43\x01":         {UserGroup: some("7"), RoutingNumber: some("+341")},
	}
	return known[string(s.octets(field, slices.Sorted(maps.Keys(known))...))]
}

func (s *sample) bat() isup.Bat {
	const g711, g729 = "\x05\x83\x85\x01\x01", "\x05\x83\x85\x01\x0b"
	s.want["isup.app_context_identifier"] = "5"
	bat := isup.Bat{
		Action: fsm.Some(coded[isup.BatAction](s, "bicc.bat_ase_bat_ase_action_indicator_field", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0)),
		BncID: maybe(s, "bat_ase.bncid", func(field string) isup.Octets {
			return isup.Octets([]byte{0, 0, 0, s.upTo(field, 255)})
		}),
		Address: maybe(s, "bat_ase.biwfa", func(field string) isup.Octets {
			return s.octets(field, "\x35\x00\x01\xc0\x00\x02\x01"+strings.Repeat("\x00", 13))
		}),
		Tunnelling: maybe(s, "bat_ase.bearer_control_tunneling", func(field string) bool { s.want[field] = "1"; return true }).Present(),
		Tunnel: maybe(s, "sdp.session_name", func(field string) isup.Octets {
			// The longer name makes the element's length take two octets.
			s.want[field] = rapid.SampledFrom([]string{"a", strings.Repeat("b", 125)}).Draw(s.t, field)
			return isup.Octets("\x20\x20v=0\r\ns=" + s.want[field] + "\r\n")
		}),
	}
	switch rapid.IntRange(0, 2).Draw(s.t, "codecs") {
	case 1:
		bat.Codecs, s.want["bat_ase.ITU_T_codec_type_subfield"] = fsm.Some[isup.Octets](g711+g729), "1,11"
	case 2:
		bat.Codec, s.want["bat_ase.ITU_T_codec_type_subfield"] = fsm.Some(isup.Octets(g729[3:])), "11"
	}
	return bat
}
