package explore

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/engine"
)

// Options limit a search.
type Options = engine.Options

// nowhere is the index of no state.
const nowhere = engine.Nowhere

// System checks one system, whose machines are run by the supplier. When the context ends, so does the search,
// and the result says what is known. An error means that sigtab cannot do the job, never that a check failed.
func System(ctx context.Context, sys *model.System, supplier step.Supplier, options Options) (*result.System, error) {
	if sys.Timed {
		return nil, fmt.Errorf("%s: system %s is timed, and this search knows no time", sys.Pos, sys.Name)
	}
	start := time.Now()
	s := newSearch(sys, supplier, options.WithDefaults())
	if s.space.duties.Count > math.MaxUint16 {
		return nil, fmt.Errorf("%s: system %s has more than %d queues, timers and instances", sys.Pos, sys.Name, math.MaxUint16)
	}
	defer s.free()

	end := s.Watch(ctx, sys.Name, func() engine.Progress {
		return engine.Progress{States: s.stored.Load(), Depth: int(s.depth.Load())}
	})
	defer end()

	complete := s.run()
	if s.space.services.tooMany {
		return nil, fmt.Errorf("%s: the steps of system %s restart too many different sets of timers", sys.Pos, sys.Name)
	}
	out, err := s.conclude(complete)
	if err == nil {
		out.Seconds = time.Since(start).Round(time.Millisecond).Seconds()
	}
	return out, err
}
