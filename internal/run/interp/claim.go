package interp

import (
	"errors"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// World is the state of a system, as far as claims can see it.
type World interface {
	Local(*model.Instance) model.Value
	Empty(model.End) bool
}

// Evaluate computes part of a claim. It fails where the range check would in a row.
func Evaluate(e *model.Expr, w World) (model.Value, error) {
	ev := evaluator{world: w}
	v := ev.value(e)
	if ev.failure != "" {
		return nil, errors.New(ev.failure)
	}
	return v, nil
}

// Holds evaluates a claim's P or Q.
func Holds(e *model.Expr, w World) (bool, error) {
	v, err := Evaluate(e, w)
	return err == nil && v[0] != 0, err
}
