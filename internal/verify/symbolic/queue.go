package symbolic

import (
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/symbolic/mdd"
)

// emptyQueue is the number of the contents that have no message.
const emptyQueue = 0

// queue is one direction of a link. Its level holds the number of its contents: a list of messages' numbers,
// oldest first or, if the link reorders, sorted.
//
// Whether a message can be taken depends on the receiver's state and on the messages before it. An offer is a message
// together with all that can matter of those, so a receiving step depends on one local state and one offer.
type queue struct {
	model.Queue
	level    int
	receiver *instance

	messages numbering
	contents numbering
	longest  int // of the contents that have a number

	offers    numbering
	index     *mdd.Index  // of the contents, by their offers
	offering  [][]uint32  // by offer: the contents that have been found to make it
	offered   []offerList // by contents; empty until asked for
	learnt    []bitSet    // by offer: the local states whose answer to it is known
	maySave   []bool      // by the receiver's input
	mayRush   []bool      // by the receiver's input: some row gives it priority
	anyRushes bool        // the receiver has a row with priority
}

// offer is a message that the receiver might take.
type offer struct {
	message int64
	// overtakes is set if a message that is never saved comes first, so that this one needs priority.
	overtakes bool
	// passed has the messages that come first, sorted. If it overtakes, only those that may have priority are listed.
	passed []int64
}

// offerList is what some contents offer, and from which positions. No offer comes twice.
type offerList struct {
	offers    []uint32
	positions []int
}

func newQueue(q model.Queue, level int, receiver *instance) *queue {
	machine := receiver.Machine
	made := &queue{Queue: q, level: level, receiver: receiver}
	made.number(nil)
	made.index = &mdd.Index{KeysOf: made.offersIn, ValuesOf: func(offer uint32) []uint32 { return made.offering[offer] }}
	made.maySave = make([]bool, len(machine.Inputs))
	made.mayRush = make([]bool, len(machine.Inputs))
	for _, row := range machine.Rows {
		made.anyRushes = made.anyRushes || row.Priority
		inputs := row.Inputs
		if row.AnySignal {
			inputs = machine.Inputs
		}
		for _, in := range inputs {
			made.maySave[in.Index] = made.maySave[in.Index] || row.Save
			made.mayRush[in.Index] = made.mayRush[in.Index] || row.Priority
		}
	}
	return made
}

func (q *queue) number(messages []int64) uint32 {
	if q.Link.Reorders {
		slices.Sort(messages)
	}
	q.longest = max(q.longest, len(messages))
	return q.contents.number(messages)
}

func (q *queue) trigger(message int64) step.Trigger {
	in, fields := q.messages.input(q.receiver.Machine, message)
	return step.Trigger{Input: in, Args: fields}
}

func (q *queue) numberOffer(o offer) uint32 {
	v := model.Value{o.message, 0}
	if o.overtakes {
		v[1] = 1
	}
	number := q.offers.number(append(v, o.passed...))
	if int(number) == len(q.learnt) {
		q.learnt = append(q.learnt, nil)
		q.offering = append(q.offering, nil)
	}
	return number
}

func (q *queue) offer(number uint32) offer {
	v := q.offers.value(number)
	return offer{message: v[0], overtakes: v[1] == 1, passed: v[2:]}
}

func (q *queue) offersIn(contents uint32) []uint32 {
	for int(contents) >= len(q.offered) {
		q.offered = append(q.offered, offerList{})
	}
	if q.offered[contents].offers == nil && contents != emptyQueue {
		q.offered[contents] = q.findOffers(q.contents.value(contents))
		for _, offer := range q.offered[contents].offers {
			q.offering[offer] = append(q.offering[offer], contents)
		}
	}
	return q.offered[contents].offers
}

func (q *queue) findOffers(messages []int64) (list offerList) {
	add := func(o offer, position int) {
		list.offers = append(list.offers, q.numberOffer(o))
		list.positions = append(list.positions, position)
	}
	var next offer
	neverRushes := func(message int64) bool { return !q.mayRush[q.trigger(message).Input.Index] }
	for position, message := range messages {
		if slices.Contains(messages[:position], message) {
			continue // if the receiver would take this one, it takes the earlier one instead
		}
		if q.Link.Reorders {
			add(offer{message: message}, position)
			continue
		}
		input := q.trigger(message).Input.Index
		// A receiver that looks for priority also comes across the signals that it saves, and that fires their rows.
		if !next.overtakes || q.mayRush[input] || q.anyRushes && q.maySave[input] {
			next.message = message
			add(next, position)
		}
		next.overtakes = next.overtakes || !q.maySave[input]
		if next.overtakes && !q.anyRushes {
			break
		}
		next.passed = append(next.passed, message)
		slices.Sort(next.passed)
		if next.overtakes {
			next.passed = slices.DeleteFunc(next.passed, neverRushes)
		}
	}
	return list
}

// without returns the messages that are left when an offer is taken, or false if the contents do not make it.
func (q *queue) without(contents, offer uint32) ([]int64, bool) {
	if offer == noOffer {
		return q.contents.value(contents), true
	}
	i := slices.Index(q.offersIn(contents), offer)
	if i < 0 {
		return nil, false
	}
	position := q.offered[contents].positions[i]
	return slices.Delete(q.contents.value(contents), position, position+1), true
}

// afterFault returns all that contents can become by losing a message, or by gaining a copy of one.
// Equal neighbours give the same, which counts once.
func (q *queue) afterFault(contents uint32, copying bool) (results []uint32) {
	messages := q.contents.value(contents)
	for position, message := range messages {
		switch {
		case position > 0 && messages[position-1] == message:
		case !copying:
			results = append(results, q.number(slices.Concat(messages[:position], messages[position+1:])))
		case len(messages) < q.Link.Capacity:
			results = append(results, q.number(slices.Concat(messages[:position+1], messages[position:])))
		}
	}
	return results
}
