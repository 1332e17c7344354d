package main

import (
	"fmt"
	"time"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isup"
)

const (
	checkTime = 400 * time.Millisecond
	ringTime  = 2 * time.Second
	talkTime  = 10 * time.Second

	causeBusy = 17
)

// exchanges plays all the ISUP exchanges on one side of the network, by script.
type exchanges struct {
	net     *network
	node    uint32         // the ISN that they are joined to
	calls   map[leg]*party // by the ISN's name for the circuit
	endings map[string]int
}

// party is one end of a call.
type party struct {
	*exchanges
	plan
	circuit   leg
	iam       *isup.IAM
	answered  bool
	releasing bool
}

func newExchanges(net *network, node, firstCode uint32) *exchanges {
	e := &exchanges{net: net, node: node, calls: map[leg]*party{}, endings: map[string]int{}}
	for i := range uint32(mostCalls / circuitsPerExchange) {
		net.points[firstCode+i] = e.receive
	}
	return e
}

func (e *exchanges) seize(circuit leg, iam *isup.IAM) *party {
	e.calls[circuit] = &party{exchanges: e, plan: planFor(iam.Called), circuit: circuit, iam: iam}
	return e.calls[circuit]
}

func (e *exchanges) dial(n int) {
	p := e.seize(circuit(firstCaller, n), initialAddress(n))
	p.send(p.iam)
	if p.continuity != isup.ContinuityNotRequired {
		p.later(checkTime, func() { p.send(&isup.COT{Passed: p.fate != incomingCheckFails}) })
	}
	switch p.fate {
	case incomingCheckFails:
		p.later(checkTime+2*time.Second, func() { p.send(&isup.CCR{}) })
		p.later(2*checkTime+2*time.Second, func() { p.release(isup.CauseNormalUnspecified) })
	case callerGivesUp:
		p.later(ringTime/2, func() { p.release(isup.CauseNormalClearing) })
	}
}

func (e *exchanges) receive(at uint32, from leg, signal fsm.Signal) {
	circuit := leg{at, from.cic}
	p := e.calls[circuit]
	if iam, ok := signal.(*isup.IAM); ok && p == nil {
		if p = e.seize(circuit, iam); iam.Continuity == isup.ContinuityNotRequired {
			p.offer()
		}
		return
	}
	if p == nil {
		e.net.check(fmt.Errorf("%s on idle circuit %v", signal.SignalName(), circuit))
		return
	}

	switch signal := signal.(type) {
	case *isup.COT:
		if signal.Passed {
			p.offer()
		}
	case *isup.IDR:
		p.send(&isup.IRS{McidIncluded: true, Calling: p.iam.Calling})
	case *isup.ANM:
		p.talk(callerClears)
	case *isup.REL:
		p.send(&isup.RLC{})
		if !p.releasing {
			p.count("by the far end", signal.Cause)
			delete(e.calls, circuit)
		}
	case *isup.RLC:
		delete(e.calls, circuit)
	}
}

func (p *party) send(signal fsm.Signal) {
	p.net.send(p.circuit.peer, leg{p.node, p.circuit.cic}, signal)
}

// later runs f unless the call is over by then.
func (p *party) later(d time.Duration, f func()) {
	p.net.after(d, func() {
		if p.calls[p.circuit] == p && !p.releasing {
			f()
		}
	})
}

func (p *party) offer() {
	switch p.fate {
	case calleeSilent:
	case calleeBusy:
		p.release(causeBusy)
	default:
		if p.identify {
			p.send(&isup.IDR{McidWanted: true})
		}
		p.later(checkTime, func() { p.send(isup.NewACM()) })
		p.later(ringTime, func() {
			p.send(&isup.ANM{})
			p.talk(calleeClears)
		})
	}
}

// talk holds an answered call, and then clears it if that is this party's part.
func (p *party) talk(part fate) {
	if p.answered = true; p.fate == part || p.fate == bothClear {
		p.later(talkTime, func() { p.release(isup.CauseNormalClearing) })
	}
}

func (p *party) release(cause isup.IsupCause) {
	p.releasing = true
	p.count("by the caller", cause)
	p.send(&isup.REL{Cause: cause})
}

// count notes how the call ended. Only the callers' counts are shown.
func (p *party) count(by string, cause isup.IsupCause) {
	stage := "not answered"
	if p.answered {
		stage = "answered"
	}
	p.endings[fmt.Sprintf("%s, released %s with cause %d", stage, by, cause)]++
}
