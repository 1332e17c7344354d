package main

import (
	"context"
	"errors"
	"fmt"

	looplab "github.com/looplab/fsm"
	"github.com/qmuntal/stateless"
)

// transition is a row of Transit for a library. The event already tells the guards apart, which spares the library that.
type transition struct {
	event    event
	from, to state
	action   func()
}

type event struct {
	message
	otherOwed bool
}

func (n *node) eventFor(m message) event { return event{m, m.signal == rlc && *n.owed(1 - m.port)} }

func (n *node) transitions() []transition {
	on := func(p port, s signal) event { return event{message: message{port: p, signal: s}} }
	all := []transition{
		{event{message: message{up, iam, true}}, idle, waitCOT, func() { n.seize(true) }},
		{on(up, iam), idle, busy, func() { n.seize(false) }},
		{on(up, cot), waitCOT, busy, n.connect},
		{on(up, t8), waitCOT, clearing, n.giveUp},
		{on(down, acm), busy, busy, func() { n.send(up, acm) }},
		{on(down, anm), busy, busy, func() { n.send(up, anm) }},
		{event{message: message{up, iam, true}}, clearing, clearing, n.refuse},
		{on(up, iam), clearing, clearing, n.refuse},
		{on(up, cot), clearing, clearing, func() {}},
		{on(down, acm), clearing, clearing, func() {}},
		{on(down, anm), clearing, clearing, func() {}},
	}
	for _, p := range []port{up, down} {
		all = append(all,
			transition{on(p, rel), waitCOT, clearing, func() { n.release(p) }},
			transition{on(p, rel), busy, clearing, func() { n.release(p) }},
			transition{on(p, rel), clearing, clearing, func() { n.send(p, rlc) }},
			transition{on(p, rlc), clearing, idle, func() { *n.owed(p) = false }},
			transition{event{on(p, rlc).message, true}, clearing, clearing, func() { *n.owed(p) = false }})
	}
	return all
}

func (n *node) player(fire func(event) error) player {
	return func() (effects int) {
		for _, m := range script {
			check(fire(n.eventFor(m)))
			effects += n.takeEffects()
		}
		return effects
	}
}

func statelessPlayer() player {
	n, machine := &node{}, stateless.NewStateMachineWithMode(idle, stateless.FiringImmediate)
	for _, t := range n.transitions() {
		action := func(context.Context, ...any) error {
			t.action()
			return nil
		}
		if t.from == t.to {
			machine.Configure(t.from).InternalTransition(t.event, action)
		} else {
			machine.Configure(t.from).Permit(t.event, t.to).OnExitWith(t.event, action)
		}
	}
	return n.player(func(e event) error { return machine.Fire(e) })
}

func looplabPlayer() player {
	n, names, callbacks := &node{}, map[event]string{}, looplab.Callbacks{}
	actions := map[[2]string]func(){}
	var events looplab.Events
	for _, t := range n.transitions() {
		name, from := fmt.Sprint(t.event), fmt.Sprint(t.from)
		names[t.event], actions[[2]string{name, from}] = name, t.action
		events = append(events, looplab.EventDesc{Name: name, Src: []string{from}, Dst: fmt.Sprint(t.to)})
	}
	callbacks["before_event"] = func(_ context.Context, e *looplab.Event) { actions[[2]string{e.Event, e.Src}]() }
	machine := looplab.NewFSM(fmt.Sprint(idle), events, callbacks)
	return n.player(func(e event) error {
		err := machine.Event(context.Background(), names[e])
		if _, stayed := errors.AsType[looplab.NoTransitionError](err); stayed {
			return nil
		}
		return err
	})
}
