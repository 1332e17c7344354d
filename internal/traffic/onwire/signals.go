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
	},
}

// generatedType returns the Go type of a signal that has a message, or nil.
// An edited copy of the shipped tables will do, as long as the signal is declared alike.
func generatedType(signal *model.Signal) reflect.Type {
	known := encodable[signal.Spec.Name]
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

// standIns gives octets that are valid in each field, for the tokens #1 and #2. Other octets are left out.
var standIns = map[string][2]string{
	"service":       {"\x80\x90\xa3", "\x90\x90\xa3"}, // speech and 3.1 kHz audio, A-law
	"service_prime": {"\x88\x90", "\x91\x90"},         // unrestricted, without and with tones
	"bnc_id":        {"\x00\x00\x00\x01", "\x00\x00\x00\x02"},
	"address":       {nsap + "\x01" + nsapFiller, nsap + "\x02" + nsapFiller},
	"codecs":        {"\x05\x83\x83\x01\x01", "\x05\x83\x83\x01\x02"}, // a list of one
	"codec":         {"\x01\x01", "\x01\x02"},                         // G.711, A-law and mu-law
	"tunnel":        {"\x20\x20v=0\r\n", "\x20\x20v=0\r\ns=2\r\n"},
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
	return standIns[place.Field][token]
}
