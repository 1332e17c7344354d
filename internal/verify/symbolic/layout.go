package symbolic

import (
	"cmp"
	"slices"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// noLevel is the level of a budget that a link does not have.
const noLevel = 0

// layout gives each part of a state its level.
type layout struct {
	levels         int
	instances      []int
	queues         []int
	losses, copies []int // by link
}

// seat is a part of a state, and how far from the top it belongs.
type seat struct {
	// The machines are at whole places. Parts at the same place go by rank, and then by name.
	place float64
	rank  int
	name  string
	level *int
}

// newLayout puts the machines in an order, from the top down, and the other parts near them.
func newLayout(sys *model.System, order []*model.Instance) *layout {
	l := &layout{
		instances: make([]int, len(sys.Instances)),
		queues:    make([]int, 2*len(sys.Links)),
		losses:    make([]int, len(sys.Links)),
		copies:    make([]int, len(sys.Links)),
	}
	placeOf := func(inst *model.Instance) int { return slices.Index(order, inst) }
	var seats []seat
	for _, inst := range sys.Instances {
		s := seat{place: float64(placeOf(inst)), name: inst.Name, level: &l.instances[inst.Index]}
		if inst.Machine.Role == model.Observer {
			s.place = observerPlace(inst, placeOf)
		}
		seats = append(seats, s)
	}
	for _, q := range sys.Queues() {
		from := placeOf(q.From.Instance)
		to := placeOf(q.To.Instance)
		s := seat{place: queuePlace(q, from, to), name: q.To.String(), level: &l.queues[q.Index]}
		// Of a link's two queues, each is nearer to its receiver.
		s.rank = 2 * cmp.Compare(to, from)
		if q.Index%2 == 0 && q.Link.Lossy && q.Link.Losses > 0 {
			seats = append(seats, seat{s.place, 1, s.name + " losses", &l.losses[q.Link.Index]})
		}
		if q.Index%2 == 0 && q.Link.Duplicates && q.Link.Copies > 0 {
			seats = append(seats, seat{s.place, 1, s.name + " copies", &l.copies[q.Link.Index]})
		}
		if len(q.From.Port.Sends) == 0 {
			s.place = float64(len(order)) // always empty, so out of the way
		}
		seats = append(seats, s)
	}
	slices.SortStableFunc(seats, func(a, b seat) int {
		return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.rank, b.rank), cmp.Compare(a.name, b.name))
	})
	l.levels = len(seats)
	for i, s := range seats {
		*s.level = l.levels - i
	}
	return l
}

// queuePlace puts a queue between its ends. If other machines lie between those, it goes next to the simpler one.
func queuePlace(q model.Queue, from, to int) float64 {
	upper := float64(min(from, to))
	lower := float64(max(from, to))
	near := 0.5 / max(lower-upper, 1)
	lighter := from
	if len(q.From.Instance.Machine.Rows) > len(q.To.Instance.Machine.Rows) {
		lighter = to
	}
	if float64(lighter) == upper {
		return upper + near
	}
	return lower - near
}

// watchedBy lists the instances whose events an observer sees.
func watchedBy(observer *model.Instance) (watched []*model.Instance) {
	for _, in := range observer.Machine.Inputs {
		if in.Subject != nil && !slices.Contains(watched, observer.Subjects[in.Subject.Index]) {
			watched = append(watched, observer.Subjects[in.Subject.Index])
		}
	}
	return watched
}

// observerPlace puts an observer just below the instances that it watches, so that what it is shown need not be guessed.
func observerPlace(observer *model.Instance, placeOf func(*model.Instance) int) float64 {
	var places []int
	for _, inst := range watchedBy(observer) {
		places = append(places, placeOf(inst))
	}
	if len(places) == 0 {
		return -1
	}
	return float64(slices.Max(places)) + 0.001
}
