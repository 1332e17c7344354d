package parts

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/sigtab/sigtab/fsm"
)

// Signal is the pointer to a generated signal S.
type Signal[S any] interface {
	*S
	fsm.Signal
}

// ErrForeignSignal is the error for a signal that a protocol has no message for.
var ErrForeignSignal = errors.New("not a signal of this protocol")

// Check refuses a signal that is nil, or has a field outside its type.
func Check(signal fsm.Signal) error {
	if v := reflect.ValueOf(signal); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("no signal: %w", fsm.ErrInvalid)
	}
	if !signal.Valid() {
		return fmt.Errorf("%s: %w", signal.SignalName(), fsm.ErrInvalid)
	}
	return nil
}
