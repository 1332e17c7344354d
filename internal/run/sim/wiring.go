package sim

import (
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
)

// Wiring says where a system's signals go and who watches them.
type Wiring struct {
	Queues []model.Queue
	// From and To give the index of the queue that leaves and enters a linked port.
	From, To map[model.End]int
	watchers map[event][]Sighting
}

// event is something that an observer can see.
type event struct {
	instance *model.Instance
	port     *model.Port
	signal   *model.Signal
	timer    *model.Timer
	sent     bool
	ofTimer  model.TimerEvent
}

// Sighting is an event as the input of an observer.
type Sighting struct {
	Observer *model.Instance
	Input    *model.Input
	Fields   model.Value
}

// NewWiring indexes the system's links and observers.
func NewWiring(sys *model.System) *Wiring {
	w := &Wiring{Queues: sys.Queues(), From: map[model.End]int{}, To: map[model.End]int{}, watchers: map[event][]Sighting{}}
	for _, q := range w.Queues {
		w.From[q.From] = q.Index
		w.To[q.To] = q.Index
	}
	for _, inst := range sys.Instances {
		for _, in := range inst.Machine.Inputs {
			if in.Subject != nil {
				e := event{inst.Subjects[in.Subject.Index], in.Port, in.Signal, in.Timer, in.Sent, in.TimerEvent}
				w.watchers[e] = append(w.watchers[e], Sighting{Observer: inst, Input: in})
			}
		}
	}
	return w
}

// Sightings returns what observers see of a step: its input (nil for a none row), each signal sent,
// and then the timers' events, which come from step.TimerEvents.
func (w *Wiring) Sightings(inst *model.Instance, in *model.Input, fields model.Value, sends []step.Send, timers []step.TimerChange) []Sighting {
	var all []Sighting
	add := func(e event, fields model.Value) {
		for _, seen := range w.watchers[e] {
			seen.Fields = fields
			all = append(all, seen)
		}
	}
	if in != nil {
		add(event{instance: inst, port: in.Port, signal: in.Signal, timer: in.Timer}, fields)
	}
	for _, send := range sends {
		add(event{instance: inst, port: send.Port, signal: send.Signal, sent: true}, send.Fields)
	}
	for _, change := range timers {
		e := event{instance: inst, timer: change.Timer, ofTimer: model.Stops}
		if change.Start {
			e.ofTimer = model.Starts
		}
		add(e, nil)
	}
	return all
}
