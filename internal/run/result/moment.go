package result

import (
	"math"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// Moment is a time in a run of a timed system, in seconds from its start.
type Moment float64

// MomentOf returns the moment at which that much time has passed.
func MomentOf(passed time.Duration) *Moment {
	return new(Moment(float64(passed) / float64(time.Second)))
}

func (m Moment) String() string {
	return model.FormatSeconds(time.Duration(math.Round(float64(m) * float64(time.Second))))
}
