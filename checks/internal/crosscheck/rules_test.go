package crosscheck

import (
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/run/step"
)

// rules is the section "Steps" of docs/semantics.md. With the explorer and the simulator it shares
// only the running of one machine's rows, which generated Go does a second time.
type rules struct {
	system   *model.System
	queues   []model.Queue
	machines []step.Stepper

	fired    map[*model.Row]bool
	heldBack map[string]bool // by the sending port: the queues whose capacity bounds the verdicts
}

type move struct {
	duty    string
	started []string // the duties of the timers that it starts
	idle    bool     // it does not rescue a state from deadlock
	faults  []model.Builtin
	next    *sim.State
}

func (m move) String() string {
	if m.next == nil {
		return fmt.Sprint(m.duty, " fails ", m.faults)
	}
	return fmt.Sprintf("%s %v %t %v %x", m.duty, m.started, m.idle, m.faults, m.next.Key())
}

// started names the duties of the timers that some changes start.
func started(inst *model.Instance, changes []step.TimerChange) []string {
	var duties []string
	for _, change := range changes {
		if change.Start {
			duties = append(duties, duty(inst, nil, inst.Machine.TimerInput(change.Timer)))
		}
	}
	return duties
}

func newRules(system *model.System) *rules {
	r := &rules{system: system, queues: system.Queues(), fired: map[*model.Row]bool{}, heldBack: map[string]bool{}}
	for _, inst := range system.Instances {
		r.machines = append(r.machines, interp.New(inst.Machine))
	}
	return r
}

func copyOf(s *sim.State) *sim.State {
	return &sim.State{Locals: slices.Clone(s.Locals), Queues: slices.Clone(s.Queues), Losses: slices.Clone(s.Losses), Copies: slices.Clone(s.Copies)}
}

func (r *rules) initial() []*sim.State {
	states := []*sim.State{{Queues: make([][]sim.Message, len(r.queues))}}
	for _, link := range r.system.Links {
		states[0].Losses = append(states[0].Losses, link.Losses)
		states[0].Copies = append(states[0].Copies, link.Copies)
	}
	for _, inst := range r.system.Instances {
		var longer []*sim.State
		for _, state := range states {
			for _, parameters := range settings(inst.Arguments, state) {
				next := copyOf(state)
				next.Locals = append(next.Locals, slices.Clone(r.machines[inst.Index].Initial(parameters)))
				longer = append(longer, next)
			}
		}
		states = longer
	}
	return states
}

func settings(arguments []model.Argument, earlier *sim.State) []model.Value {
	if len(arguments) == 0 {
		return []model.Value{nil}
	}
	var all []model.Value
	for _, rest := range settings(arguments[1:], earlier) {
		arg := arguments[0]
		if arg.Choice == nil {
			all = append(all, slices.Concat(arg.Parameter.Of(earlier.Locals[arg.Instance.Index]), rest))
			continue
		}
		for n := range arg.Choice.Count() {
			all = append(all, append(arg.Choice.AppendNth(nil, n), rest...))
		}
	}
	return all
}

func stateOf(inst *model.Instance, s *sim.State) *model.State {
	return inst.Machine.States[s.Locals[inst.Index][0]]
}

func (r *rules) atRest(s *sim.State) bool {
	return len(slices.Concat(s.Queues...)) == 0 &&
		!slices.ContainsFunc(r.system.Instances, func(inst *model.Instance) bool { return !stateOf(inst, s).Rest })
}

// duty names what fairness owes a step to, or is empty. A none row has no input.
func duty(inst *model.Instance, before *sim.State, in *model.Input) string {
	switch {
	case in != nil && in.Timer != nil:
		return inst.Name + " timer " + in.Timer.Name
	case in != nil:
		return inst.Name + " port " + in.Port.Name
	case !stateOf(inst, before).Rest:
		return inst.Name + " none"
	}
	return ""
}

func (r *rules) moves(s *sim.State) []move {
	var all []move
	for _, inst := range r.system.Instances {
		all = append(all, r.receptions(inst, s)...)
	}
	quiet := len(all) == 0
	for _, inst := range r.system.Instances {
		for _, in := range inst.Machine.Inputs {
			if in.Subject == nil && in.Timer != nil && s.Locals[inst.Index][in.Timer.Offset] == 1 && (quiet || !r.system.QuietTimers) {
				all = append(all, r.run(inst, copyOf(s), step.Trigger{Input: in})...)
			}
		}
		for _, row := range inst.Machine.Rows {
			for n := uint64(0); row.Spontaneous && slices.Contains(row.States, stateOf(inst, s)) && n < row.Offer(r.system.Tokens).Combinations(); n++ {
				all = append(all, r.run(inst, copyOf(s), step.Trigger{Row: row, Args: row.Offer(r.system.Tokens).AppendCombination(nil, n)})...)
			}
		}
	}
	for _, q := range r.queues {
		for i := 0; i < len(s.Queues[q.Index]) && q.Link.Lossy && (q.Link.Losses == 0 || s.Losses[q.Link.Index] > 0); i++ {
			next := taking(s, q, i)
			next.Losses[q.Link.Index] = max(next.Losses[q.Link.Index]-1, 0)
			all = append(all, move{idle: true, next: next})
		}
		for i := 0; i < len(s.Queues[q.Index]) && q.Link.Duplicates && (q.Link.Copies == 0 || s.Copies[q.Link.Index] > 0); i++ {
			if len(s.Queues[q.Index]) == q.Link.Capacity {
				r.heldBack[q.From.String()] = true
				continue
			}
			next := copyOf(s)
			next.Queues[q.Index] = slices.Concat(s.Queues[q.Index][:i+1], s.Queues[q.Index][i:])
			next.Copies[q.Link.Index] = max(next.Copies[q.Link.Index]-1, 0)
			all = append(all, move{idle: true, next: next})
		}
	}
	return all
}

func taking(s *sim.State, q model.Queue, i int) *sim.State {
	next := copyOf(s)
	next.Queues[q.Index] = slices.Delete(slices.Clone(s.Queues[q.Index]), i, i+1)
	return next
}

func (r *rules) receptions(inst *model.Instance, s *sim.State) []move {
	trigger := func(q model.Queue, m sim.Message) step.Trigger {
		return step.Trigger{Input: inst.Machine.SignalInput(q.To.Port, m.Signal), Args: m.Fields}
	}
	var all []move
	for _, q := range r.queues {
		if q.To.Instance != inst {
			continue
		}
		oldest := func(urgent bool) int {
			return slices.IndexFunc(s.Queues[q.Index], func(m sim.Message) bool {
				out := r.offer(inst, s, trigger(q, m))
				return out.Result != step.Saved && (!urgent || out.Row != nil && out.Row.Priority)
			})
		}
		for i, m := range s.Queues[q.Index] {
			if i == oldest(false) || i == oldest(true) || q.Link.Reorders && r.offer(inst, s, trigger(q, m)).Result != step.Saved {
				all = append(all, r.run(inst, taking(s, q, i), trigger(q, m))...)
			}
		}
	}
	return all
}

func (r *rules) offer(inst *model.Instance, s *sim.State, trigger step.Trigger) step.Outcome {
	var out step.Outcome
	r.machines[inst.Index].Step(s.Locals[inst.Index], trigger, &out)
	return out
}

// run returns the one move that the trigger makes in next, or none if it is not possible.
func (r *rules) run(inst *model.Instance, next *sim.State, trigger step.Trigger) []move {
	out := r.offer(inst, next, trigger)
	if out.Result == step.Disabled {
		return nil
	}
	m := move{duty: duty(inst, next, trigger.Input), started: started(inst, out.Timers)}
	fault := out.Result.Fault()
	for _, send := range out.Sends {
		for _, q := range r.queues {
			if q.From == (model.End{Instance: inst, Port: send.Port}) {
				next.Queues[q.Index] = append(slices.Clone(next.Queues[q.Index]), sim.Message{Signal: send.Signal, Fields: slices.Clone(send.Fields)})
			}
		}
	}
	held := false
	for _, q := range r.queues {
		if overfull := len(next.Queues[q.Index]) > q.Link.Capacity; overfull && q.Link.Wait {
			held, r.heldBack[q.From.String()] = true, true
		} else if overfull {
			fault = model.Overflow
			if _, expected := r.system.ExpectedFailures[fault]; expected {
				r.heldBack[q.From.String()] = true
			}
			next.Queues[q.Index] = next.Queues[q.Index][:q.Link.Capacity]
		}
		if q.Link.Reorders {
			next.Queues[q.Index] = slices.SortedFunc(slices.Values(next.Queues[q.Index]), sim.CompareMessages)
		}
	}
	if held {
		return nil
	}
	if out.Row != nil {
		r.fired[out.Row] = true
	}
	if fault != "" {
		m.faults = []model.Builtin{fault}
		if _, expected := r.system.ExpectedFailures[fault]; !expected {
			return []move{m}
		}
	}
	var timers []step.Trigger
	switch {
	case out.Result == step.Done:
		timers = timerEvents(inst.Machine, next.Locals[inst.Index], trigger, out.Timers)
		next.Locals[inst.Index] = slices.Clone(out.Next)
	case trigger.Input == nil:
		m.idle = true
	case trigger.Input.Timer != nil:
		next.Locals[inst.Index] = slices.Clone(next.Locals[inst.Index])
		next.Locals[inst.Index][trigger.Input.Timer.Offset] = 0
	}
	m.faults = append(m.faults, r.show(inst, next, trigger, out.Sends, timers)...)
	m.next = next
	return []move{m}
}

// show lets the observers see a step's input, each signal sent, and then the timers' events.
func (r *rules) show(inst *model.Instance, next *sim.State, trigger step.Trigger, sends []step.Send, timers []step.Trigger) (faults []model.Builtin) {
	var events []step.Trigger
	if trigger.Input != nil {
		events = append(events, trigger)
	}
	for _, send := range sends {
		events = append(events, step.Trigger{Input: &model.Input{Port: send.Port, Signal: send.Signal, Sent: true}, Args: send.Fields})
	}
	for _, e := range append(events, timers...) {
		for _, observer := range r.system.Instances {
			for _, in := range observer.Machine.Inputs {
				if in.Subject == nil || observer.Subjects[in.Subject.Index] != inst ||
					in.Port != e.Input.Port || in.Signal != e.Input.Signal || in.Timer != e.Input.Timer || in.Sent != e.Input.Sent ||
					in.TimerEvent != e.Input.TimerEvent {
					continue
				}
				if out := r.offer(observer, next, step.Trigger{Input: in, Args: e.Args}); out.Result == step.Done {
					next.Locals[observer.Index] = slices.Clone(out.Next)
				} else if out.Result != step.Unexpected {
					faults = append(faults, out.Result.Fault())
					if observer.Implicit {
						next.Locals[observer.Index] = slices.Clone(next.Locals[observer.Index])
						next.Locals[observer.Index][0] = int64(observer.Machine.Unevaluable.Index)
					}
				}
			}
		}
	}
	return faults
}

// world is a state as claims see it.
type world struct {
	*rules
	state *sim.State
}

func (w world) Local(inst *model.Instance) model.Value { return w.state.Locals[inst.Index] }

func (w world) Empty(end model.End) bool {
	return !slices.ContainsFunc(w.queues, func(q model.Queue) bool { return q.To == end && len(w.state.Queues[q.Index]) > 0 })
}
