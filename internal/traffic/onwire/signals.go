package onwire

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/bridge"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/isup"
)

// encodable lists the signals that have a message, by the spec that declares them.
var encodable = map[string][]fsm.Signal{
	"isup": {
		&isup.IAM{}, &isup.SAM{}, &isup.COT{}, &isup.ACM{}, &isup.CPG{}, &isup.CON{}, &isup.ANM{}, &isup.SUS{}, &isup.RES{},
		&isup.REL{}, &isup.RLC{}, &isup.APM{}, &isup.CFN{}, &isup.INR{}, &isup.INF{}, &isup.IDR{}, &isup.IRS{},
		&isup.OtherMessage{}, &isup.RSC{}, &isup.CCR{}, &isup.LPA{}, &isup.BLO{}, &isup.BLA{}, &isup.UBL{}, &isup.UBA{},
		&isup.UCIC{}, &isup.GRS{}, &isup.GRA{}, &isup.CGB{}, &isup.CGBA{}, &isup.CGU{}, &isup.CGUA{}, &isup.CQM{}, &isup.CQR{},
	},
	"dss1": {
		&dss1.SETUP{}, &dss1.SETUPACKNOWLEDGE{}, &dss1.INFORMATION{}, &dss1.CALLPROCEEDING{}, &dss1.PROGRESS{},
		&dss1.ALERTING{}, &dss1.CONNECT{}, &dss1.CONNECTACKNOWLEDGE{}, &dss1.DISCONNECT{}, &dss1.RELEASE{},
		&dss1.RELEASECOMPLETE{}, &dss1.RESTART{}, &dss1.RESTARTACKNOWLEDGE{}, &dss1.HOLD{}, &dss1.HOLDACKNOWLEDGE{},
		&dss1.HOLDREJECT{}, &dss1.RETRIEVE{}, &dss1.RETRIEVEACKNOWLEDGE{}, &dss1.RETRIEVEREJECT{}, &dss1.SUSPEND{},
		&dss1.SUSPENDACKNOWLEDGE{}, &dss1.SUSPENDREJECT{}, &dss1.RESUME{}, &dss1.RESUMEACKNOWLEDGE{}, &dss1.RESUMEREJECT{},
		&dss1.FACILITY{}, &dss1.NOTIFY{}, &dss1.STATUS{}, &dss1.STATUSENQUIRY{}, &dss1.USERINFORMATION{},
		&dss1.REGISTER{},
	},
}

// generatedType returns the Go type of a signal that has a message, or nil.
// An edited copy of the shipped tables will do, as long as the signal is declared alike.
func generatedType(signal *model.Signal) reflect.Type { return typeIn(signal.Spec.Name, signal) }

// Decodable reports whether a signal is declared like the one of its name that the codec of an embedded spec gives.
func Decodable(spec string, signal *model.Signal) bool { return typeIn(spec, signal) != nil }

// HasMessage reports whether the codec of an embedded spec gives a signal of this name.
func HasMessage(spec, name string) bool {
	return slices.ContainsFunc(encodable[spec], func(s fsm.Signal) bool { return s.SignalName() == name })
}

func typeIn(spec string, signal *model.Signal) reflect.Type {
	known := encodable[spec]
	i := slices.IndexFunc(known, func(s fsm.Signal) bool { return s.SignalName() == signal.Name })
	if i < 0 || !bridge.Alike(reflect.TypeOf(known[i]).Elem(), signal.Type) {
		return nil
	}
	return reflect.TypeOf(known[i]).Elem()
}

// generate builds the Go value of a signal that has a message.
func generate(signal *model.Signal, fields model.Value) fsm.Signal {
	v := reflect.New(generatedType(signal))
	// An edited copy of the tables may name its opaque types otherwise, so no cached layout will do.
	newLayout(v.Type(), signal).Store(v.UnsafePointer(), fields, standIn)
	generated, _ := reflect.TypeAssert[fsm.Signal](v)
	return generated
}

// standInOctets gives octets that are valid in a field, and differ for each token. Other octets are left out.
func standInOctets(field string, token int64) string {
	number := string([]byte{byte(token + 1)})
	// Each pair of tokens has a layer 1 protocol of its own. The first is A-law.
	layer1 := string([]byte{"\xa3\xa2\xa4\xa5\xa6\xa7\xa9\xa1"[token/2]})
	switch field {
	case "service": // speech and 3.1 kHz audio
		return []string{"\x80\x90", "\x90\x90"}[token%2] + layer1
	case "service_prime": // unrestricted, without and with tones
		if token < model.DefaultTokens {
			layer1 = ""
		}
		return []string{"\x88\x90", "\x91\x90"}[token%2] + layer1
	case "bnc_id":
		return "\x00\x00\x00" + number
	case "address":
		return nsap + number + nsapFiller
	case "codecs": // a list of one
		return "\x05\x83\x83\x01" + number
	case "codec": // ITU-T's codecs, from G.711 A-law and mu-law on
		return "\x01" + number
	case "tunnel":
		if token == 0 {
			return "\x20\x20v=0\r\n"
		}
		return "\x20\x20v=0\r\ns=" + strconv.FormatInt(token+1, 10) + "\r\n"
	}
	return ""
}

// An IPv4 address from the range for documentation, as an NSAP.
const (
	nsap       = "\x35\x00\x01\xc0\x00\x02"
	nsapFiller = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
)

const standInNumber = "5550100"

func standIn(place *bridge.Opaque, token int64) string {
	if strings.HasSuffix(place.Type.Name, "Digits") {
		return standInNumber[:len(standInNumber)-1] + strconv.FormatInt(token+1, 10)
	}
	return standInOctets(place.Field, token)
}
