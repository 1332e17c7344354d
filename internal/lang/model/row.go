package model

import (
	"slices"
	"strconv"
	"strings"
)

// Row is a row of a transition table.
type Row struct {
	Origin
	Index int
	Text  RowText

	States   []*State // the states covered, also when written with *
	AnyState bool     // written as * or * except

	Inputs      []*Input // empty if AnySignal or Spontaneous
	AnySignal   bool
	Spontaneous bool
	Name        string // of a none row, if it has one
	Priority    bool

	Guard *Expr // nil if empty or else
	Else  bool

	// Choices are the row's uses of "any". A step gives a value to each, laid end to end.
	Choices []*Choice
	Actions []*Action
	Save    bool
	Ignore  bool
	Next    *State // nil to stay
}

// RowText is a row's cells as written, for display.
type RowText struct {
	State, Input, Guard, Actions, Next string
}

// SignalName is what generated code and traces call a none row: its name, or else its place among all of the machine's
// rows. Named rows are counted too, so that naming one renumbers no other.
func (r *Row) SignalName() string {
	if r.Name != "" {
		return r.Name
	}
	return "Row" + strconv.Itoa(r.Index+1)
}

// NoneText is a none row's input, for display.
func (r *Row) NoneText() string { return strings.TrimSpace("none " + r.Name) }

// Combinations is the number of ways to give values to the row's choices, with DefaultTokens. See Offer.
func (r *Row) Combinations() uint64 { return Offer(r.Choices).Combinations() }

// ChoiceNames gives each choice a name of its own, by numbering the repeats. Traces use these names.
func (r *Row) ChoiceNames() (names []string) {
	for _, c := range r.Choices {
		name := c.Name
		for n := 2; slices.Contains(names, name); n++ {
			name = c.Name + strconv.Itoa(n)
		}
		names = append(names, name)
	}
	return names
}

// AppendCombination appends the values of the nth combination to v.
func (r *Row) AppendCombination(v Value, n uint64) Value {
	return Offer(r.Choices).AppendCombination(v, n)
}

// Dispatch says which rows compete for each state and input of a machine.
type Dispatch struct {
	named       map[[2]int]group
	wildcard    []group
	spontaneous [][]*Row
}

// group holds the rows that name a state apart from those that cover it by *.
type group struct{ byName, byStar []*Row }

func (g group) with(row *Row) group {
	if row.AnyState {
		g.byStar = append(g.byStar, row)
	} else {
		g.byName = append(g.byName, row)
	}
	return g
}

func (g group) rows() []*Row {
	if len(g.byName) > 0 {
		return g.byName
	}
	return g.byStar
}

// NewDispatch indexes m's rows.
func NewDispatch(m *Machine) *Dispatch {
	d := &Dispatch{
		named:       map[[2]int]group{},
		wildcard:    make([]group, len(m.States)),
		spontaneous: make([][]*Row, len(m.States)),
	}
	for _, row := range m.Rows {
		for _, state := range row.States {
			s := state.Index
			switch {
			case row.Spontaneous:
				d.spontaneous[s] = append(d.spontaneous[s], row)
			case row.AnySignal:
				d.wildcard[s] = d.wildcard[s].with(row)
			}
			for _, in := range row.Inputs {
				key := [2]int{s, in.Index}
				d.named[key] = d.named[key].with(row)
			}
		}
	}
	return d
}

// Candidates returns the rows whose guards decide what the input does in the state with that index.
func (d *Dispatch) Candidates(state int, in *Input) []*Row {
	if rows := d.named[[2]int{state, in.Index}].rows(); len(rows) > 0 || in.Timer != nil {
		return rows
	}
	return d.wildcard[state].rows()
}

// Spontaneous returns the none rows that cover the state with that index.
func (d *Dispatch) Spontaneous(state int) []*Row { return d.spontaneous[state] }
