package explore

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/sigtab/sigtab/internal/run/sim"
)

// service is what a step does for fairness: it fulfils a duty, and settles those of the timers that it restarts.
type service struct {
	duty     sim.Duty
	restarts []sim.Duty
}

func (s service) settles(duty sim.Duty) bool {
	return s.duty == duty || slices.Contains(s.restarts, duty)
}

// services numbers the services, so that an edge needs only 16 bits for its own. One that restarts nothing
// has the number of its duty. Workers share it; all may be read only while none runs.
type services struct {
	mu      sync.Mutex
	all     []service
	numbers map[string]uint16
	tooMany bool // some service got the number of its bare duty, so "leads to" cannot be judged
}

func newServices(duties sim.Duties) *services {
	s := &services{all: make([]service, duties.Count), numbers: map[string]uint16{}}
	for duty := range s.all {
		s.all[duty].duty = sim.Duty(duty)
	}
	return s
}

func (s *services) number(duty sim.Duty, restarts []sim.Duty) uint16 {
	if len(restarts) == 0 {
		return uint16(duty)
	}
	key := fmt.Sprint(duty, restarts)
	s.mu.Lock()
	defer s.mu.Unlock()
	if number, known := s.numbers[key]; known {
		return number
	}
	if len(s.all) > math.MaxUint16 {
		s.tooMany = true
		return uint16(duty)
	}
	s.numbers[key] = uint16(len(s.all))
	s.all = append(s.all, service{duty, restarts})
	return s.numbers[key]
}
