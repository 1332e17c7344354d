package promela

import (
	"fmt"
	"slices"
	"time"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

// Nanoseconds would not fit in Promela's numbers, so durations are written in milliseconds. They are only added,
// multiplied by numbers and compared, so that changes no result.
const millisecond = int64(time.Millisecond)

// scaled returns the whole milliseconds of a range of durations, and any other type as it is.
func scaled(t *model.Type) *model.Type {
	if !t.Duration {
		return t
	}
	return model.NewRange((t.Lo+millisecond-1)/millisecond, t.Hi/millisecond)
}

// scaledValue returns v with its durations in milliseconds.
func scaledValue(t *model.Type, v model.Value) model.Value {
	v = slices.Clone(v)
	eachDuration(t, v, func(n *int64) { *n /= millisecond })
	return v
}

// wholeMilliseconds refuses a value that scaledValue would round.
func (s *system) wholeMilliseconds(pos diag.Pos, t *model.Type, v model.Value) {
	eachDuration(t, v, func(n *int64) {
		if s.err == nil && *n%millisecond != 0 {
			s.err = fmt.Errorf("%s: Promela counts whole milliseconds, so it cannot hold %s", pos, model.FormatDuration(time.Duration(*n)))
		}
	})
}

func eachDuration(t *model.Type, v model.Value, visit func(*int64)) {
	switch {
	case t.Duration:
		visit(&v[0])
	case t.Kind == model.Optional:
		eachDuration(t.Elem, v[1:], visit)
	case t.Kind == model.Array:
		for i := range t.Len() {
			eachDuration(t.Elem, v[i*t.Elem.Size:], visit)
		}
	case t.Kind == model.Record:
		for _, f := range t.Fields {
			eachDuration(f.Type, v[f.Offset:], visit)
		}
	}
}
