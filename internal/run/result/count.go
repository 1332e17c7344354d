package result

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"math/big"
)

// A symbolic search may count more than 64 bits hold. States and Transitions are then as large as they can be,
// and JSON has the exact numbers in their place.

// SetStates sets the number of states, however large.
func (s *System) SetStates(n *big.Int) { s.States, s.manyStates = narrow(n) }

// SetTransitions sets the number of transitions, however large.
func (s *System) SetTransitions(n *big.Int) { s.Transitions, s.manyTransitions = narrow(n) }

// ExactStates returns the number of states, however large.
func (s *System) ExactStates() *big.Int { return widen(s.States, s.manyStates) }

func narrow(n *big.Int) (small uint64, large *big.Int) {
	if n.IsUint64() {
		return n.Uint64(), nil
	}
	return math.MaxUint64, n
}

func widen(small uint64, large *big.Int) *big.Int {
	if large != nil {
		return new(big.Int).Set(large)
	}
	return new(big.Int).SetUint64(small)
}

// systemFields is a System without its methods.
type systemFields System

// exactSystem hides the first fields of a System behind its own, so that the keys keep their order.
type exactSystem struct {
	Name string `json:"name"`
	Spec string `json:"spec"`
	Place
	States      *big.Int `json:"states"`
	Transitions *big.Int `json:"transitions"`
	systemFields
}

// MarshalJSON writes the counts exactly.
func (s *System) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // that is for the caller's encoder to decide
	err := encoder.Encode(exactSystem{s.Name, s.Spec, s.Place, s.ExactStates(), widen(s.Transitions, s.manyTransitions), systemFields(*s)})
	return text.Bytes(), err
}

// UnmarshalJSON reads counts of any size.
func (s *System) UnmarshalJSON(text []byte) error {
	exact := exactSystem{States: new(big.Int), Transitions: new(big.Int)}
	if err := json.Unmarshal(text, &exact); err != nil {
		return err
	}
	if exact.States == nil || exact.Transitions == nil || exact.States.Sign() < 0 || exact.Transitions.Sign() < 0 {
		return errors.New("states and transitions must be whole numbers, not below zero")
	}
	*s = System(exact.systemFields)
	s.Name = exact.Name
	s.Spec = exact.Spec
	s.Place = exact.Place
	s.SetStates(exact.States)
	s.SetTransitions(exact.Transitions)
	return nil
}
