package fsm

// timerHeap is a binary heap of timers by deadline, in which each timer knows its place.
type timerHeap[K comparable, M Machine[M]] struct {
	timers []*timer[K, M]
}

// first returns the timer that runs out next, or nil.
func (h *timerHeap[K, M]) first() *timer[K, M] {
	if len(h.timers) == 0 {
		return nil
	}
	return h.timers[0]
}

func (h *timerHeap[K, M]) push(t *timer[K, M]) {
	h.timers = append(h.timers, nil)
	h.settle(t, len(h.timers)-1)
}

func (h *timerHeap[K, M]) remove(t *timer[K, M]) {
	end := len(h.timers) - 1
	last := h.timers[end]
	h.timers[end] = nil
	h.timers = h.timers[:end]
	if last != t {
		h.settle(last, int(t.place))
	}
}

// settle moves a vacant place up or down to where the timer belongs, and puts the timer there.
func (h *timerHeap[K, M]) settle(t *timer[K, M], vacant int) {
	for vacant > 0 {
		parent := (vacant - 1) / 2
		if h.timers[parent].deadline <= t.deadline {
			break
		}
		h.put(h.timers[parent], vacant)
		vacant = parent
	}
	for child := 2*vacant + 1; child < len(h.timers); child = 2*vacant + 1 {
		if child+1 < len(h.timers) && h.timers[child+1].deadline < h.timers[child].deadline {
			child++
		}
		if t.deadline <= h.timers[child].deadline {
			break
		}
		h.put(h.timers[child], vacant)
		vacant = child
	}
	h.put(t, vacant)
}

func (h *timerHeap[K, M]) put(t *timer[K, M], place int) {
	h.timers[place] = t
	t.place = int32(place)
}
