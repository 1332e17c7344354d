package onwire

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/dss1wire"
	"github.com/sigtab/sigtab/models/isup"
)

// stepTime is how long a step is taken to last.
const stepTime = time.Millisecond

// sending is a signal of a run, as it leaves its port.
type sending struct {
	step.Send
	time     time.Time
	from, to model.End // to has no Instance if the signal leaves the system
	link     int       // counted from 0; each port without a link gets a number too
}

// WriteRun writes a run's ISUP, BICC and Q.931 messages as a capture, and returns how many frames that made.
// If the run has none, each of its signals becomes a line of text instead.
func WriteRun(w io.Writer, sys *model.System, run *sim.Run) (frames int, err error) {
	all := sendings(sys, run)
	var messages []capture.Message
	e := encoder{run.Start, uint32(len(sys.Instances) + 1), map[[2]int]uint32{}}
	// Environments also talk among themselves, but that is not the product's link.
	hasProduct := slices.ContainsFunc(sys.Instances, isProduct)
	for _, s := range all {
		if generatedType(s.Signal) == nil || hasProduct && !isProduct(s.from.Instance) && !isProduct(s.to.Instance) {
			continue
		}
		m, err := e.encode(s)
		if err != nil {
			return 0, fmt.Errorf("%s sends %s, which has no encoding: %w", s.from.Instance.Name, s.Signal.Format(s.Fields), err)
		}
		messages = append(messages, m)
	}
	if len(messages) == 0 {
		for _, s := range all {
			messages = append(messages, capture.Message{Time: s.time, Protocol: capture.Text, Data: []byte(s.String())})
		}
	}
	if len(messages) == 0 {
		return 0, errors.New("the run sends no signal")
	}
	var protocols []capture.Protocol
	for _, m := range messages {
		protocols = append(protocols, m.Protocol)
	}
	out := capture.NewWriter(w, protocols[0], protocols[1:]...)
	for _, m := range messages {
		if err := out.Write(m); err != nil {
			return 0, err
		}
	}
	return len(messages), out.Flush()
}

func isProduct(inst *model.Instance) bool { return inst != nil && inst.Machine.Role == model.Product }

func (s sending) String() string {
	to := "out"
	if s.to.Instance != nil {
		to = s.to.String()
	}
	return fmt.Sprintf("%s -> %s %s", s.from, to, s.Signal.Format(s.Fields))
}

// sendings lists a run's signals at their times. An untimed run gets a clock that lets each timer run for its shortest duration.
func sendings(sys *model.System, run *sim.Run) (all []sending) {
	type timer struct {
		*model.Instance
		*model.Timer
	}
	wiring, now, dues := sim.NewWiring(sys), time.Unix(0, 0), map[timer]time.Time{}
	var loose []model.End
	for _, st := range run.Steps {
		now = now.Add(stepTime)
		if sys.Timed {
			now = time.Unix(0, 0).Add(st.At)
		} else if st.Kind == sim.Expire {
			if due := dues[timer{st.Instance, st.Input.Timer}]; due.After(now) {
				now = due
			}
		}
		for _, change := range st.Timers {
			dues[timer{st.Instance, change.Timer}] = now.Add(max(change.Duration, change.Timer.Min))
		}
		if st.Kind == sim.Duplicate {
			q := wiring.Queues[st.Queue]
			again := step.Send{Port: q.From.Port, Signal: st.Message.Signal, Fields: st.Message.Fields}
			all = append(all, sending{Send: again, time: now, from: q.From, to: q.To, link: q.Link.Index})
		}
		for _, send := range st.Sends {
			s := sending{Send: send, time: now, from: model.End{Instance: st.Instance, Port: send.Port}}
			if q, linked := wiring.From[s.from]; linked {
				s.to, s.link = wiring.Queues[q].To, wiring.Queues[q].Link.Index
				if line, ok := wiring.From[lineOf(s.from)]; ok {
					s.link = wiring.Queues[line].Link.Index
				}
			} else {
				if !slices.Contains(loose, s.from) {
					loose = append(loose, s.from)
				}
				s.link = len(sys.Links) + slices.Index(loose, s.from)
			}
			all = append(all, s)
		}
	}
	return all
}

// lineOf returns the port line for the link tables' other ports, whose messages share its circuit or TEI.
func lineOf(end model.End) model.End {
	ports := end.Instance.Machine.Ports
	line := slices.IndexFunc(ports, func(p *model.Port) bool { return p.Name == "line" })
	if line >= 0 && (end.Port.Name == "supervision" || end.Port.Name == "access") {
		end.Port = ports[line]
	}
	return end
}

// encoder puts the signals of one run on the wire.
type encoder struct {
	start   *sim.State
	outside uint32            // the point code of whatever is beyond a port without a link
	origins map[[2]int]uint32 // by link and slot: the side that chose the call reference
}

// encode gives each instance its position as a point code, and each link its own CIC or TEI.
func (e encoder) encode(s sending) (m capture.Message, err error) {
	signal := generate(s.Signal, s.Fields)
	if s.Signal.Spec.Name == "dss1" {
		return e.encodeQ931(s, signal)
	}
	m = capture.Message{Time: s.time, Protocol: capture.ISUP, From: uint32(s.from.Instance.Index + 1), To: e.outside}
	if s.to.Instance != nil {
		m.To = uint32(s.to.Instance.Index + 1)
	}
	if speaksBICC(s.from, e.start) || speaksBICC(s.to, e.start) {
		m.Protocol = capture.BICC
	}
	if iam, ok := signal.(*isup.IAM); ok && !iam.Called.Present() { // it is mandatory
		iam.Called = fsm.Some(isup.Digits(standInNumber))
	}
	m.Data, err = UserPart(m.Protocol).Append(nil, uint32(s.link+1), signal)
	return m, err
}

// flag returns a bool parameter of the instance at an end, if it has one of that name.
func flag(end model.End, start *sim.State, name string) (value, found bool) {
	if end.Instance == nil {
		return false, false
	}
	for _, p := range end.Instance.Machine.Parameters {
		if p.Name == name && p.Type == model.BoolType {
			return p.Of(start.Locals[end.Instance.Index])[0] != 0, true
		}
	}
	return false, false
}

// speaksBICC goes by names, since the two protocols share their signals. IEPS is an amendment to BICC.
func speaksBICC(end model.End, start *sim.State) bool {
	bicc, _ := flag(end, start, "bicc")
	return bicc || end.Instance != nil && (end.Port.Name == "bicc" || end.Instance.Machine.Spec.Name == "ieps" && isProduct(end.Instance))
}

// side says whether an end is Q.931's network or user, if its parameters or its machine's name tell.
func side(end model.End, start *sim.State) (network, found bool) {
	if network, found = flag(end, start, "network"); found || end.Instance == nil {
		return network, found
	}
	name := end.Instance.Machine.Name
	return strings.HasSuffix(name, "Network"), strings.HasSuffix(name, "Network") || strings.HasSuffix(name, "User")
}

func (e encoder) encodeQ931(s sending, signal fsm.Signal) (m capture.Message, err error) {
	network, found := side(s.from, e.start)
	if !found {
		network, found = side(s.to, e.start)
		network = found && !network || !found && s.to.Instance != nil && s.from.Instance.Index > s.to.Instance.Index
	}
	m = capture.Message{Time: s.time, Protocol: capture.Q931, From: capture.User, To: capture.Network, TEI: uint8(s.link % capture.BroadcastTEI)}
	if network {
		m.From, m.To = m.To, m.From
	}
	reference := dss1wire.CallReference{Size: 1}
	if slot := s.Signal.Type.Field("slot"); slot != nil {
		call := [2]int{s.link, int(slot.Of(s.Fields)[0])}
		switch s.Signal.Name {
		case "SETUP", "RESUME", "REGISTER", "CONNECT_ACKNOWLEDGE":
			e.origins[call] = m.From
		case "CALL_PROCEEDING", "CONNECT":
			e.origins[call] = m.To
		}
		reference.Value, reference.ToOrigin = uint16(call[1]+1), e.origins[call] == m.To
	}
	if facility, ok := signal.(*dss1.FACILITY); ok && facility.Component.Present() {
		facility.Component = fsm.Some(complete(facility.Component.Value()))
	}
	m.Data, err = dss1wire.Append(nil, reference, signal)
	return m, err
}

// complete gives a component whatever its kind needs and the tables did not say.
func complete(c dss1.Component) dss1.Component {
	operation := c.Operation.Or(dss1.FacilityOperationOtherOperation)
	c.ID = fsm.Some(c.ID.Or(dss1.InvokeID(operation) + 1))
	c.Operation, c.Error = fsm.Some(operation), fsm.Some(c.Error.Or(dss1.FacilityErrorOtherError))
	c.Problem = fsm.Some(c.Problem.Or(dss1.RejectProblemOtherProblem))
	return c
}
