package model

import "github.com/sigtab/sigtab/internal/lang/diag"

// Op is what an expression does. Every conversion is explicit, so only OpMod, OpIndex, OpUnwrap and OpNarrow can fail.
type Op uint8

// The operations, with the fields of Expr that each uses.
const (
	OpConst    Op = iota // Value; Constant if it was given by name
	OpVariable           // Variable: a variable or parameter; in a claim, of Instance
	OpArgument           // Variable: an argument of the enclosing procedure or condition
	OpInput              // the signal that the row received, as a record
	OpChoice             // Choice: one of the row's Choices
	OpActive             // Timer; in a claim, of Instance
	OpInState            // Instance is in one of States (claims only)
	OpEmpty              // nothing is queued for Port of Instance (claims only)

	OpField     // Field of Args[0]
	OpIndex     // Args[0][Args[1]]; fails if the index is outside the array
	OpRecord    // Args has an expression for every field, in order
	OpArray     // Args has an expression for every element
	OpWrap      // Args[0] as an optional that is present
	OpUnwrap    // the value in the optional Args[0]; fails if it is absent
	OpPresent   // whether the optional Args[0] is present
	OpNarrow    // the number Args[0]; fails if it is outside Type
	OpIf        // Args[1] if Args[0], else Args[2]
	OpCondition // Condition applied to Args; in claims, conditions are written out instead

	OpNot
	OpAnd // this and the next two evaluate Args[1] only if Args[0] does not decide
	OpOr
	OpImplies

	OpEqual // both sides have the same layout: the Same type, but for the bounds of numbers
	OpNotEqual
	OpLess
	OpLessEqual
	OpGreater
	OpGreaterEqual
	OpIn // whether Args[0] equals one of the rest, evaluated in order until one does

	OpNegate
	OpAdd
	OpSubtract
	OpMultiply
	OpMod // never negative; fails if Args[1] is under 1
)

// Expr is a typed expression. Where a value is assigned, passed or made part of a record, array or optional,
// its Type is the Same as its destination's, or a range within the destination's.
type Expr struct {
	Op   Op
	Type *Type
	Pos  diag.Pos
	Args []*Expr

	Value     Value
	Constant  *Constant
	Variable  *Variable
	Choice    *Choice
	Timer     *Timer
	Field     *Field
	Condition *Condition
	Instance  *Instance
	States    []*State
	Port      *Port

	// Implied marks a comparison that nobody wrote: one that only makes a claim evaluate an argument.
	Implied bool
}

// Walk calls visit for e and everything in it, parents first. It does not enter the bodies of conditions.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// ActionKind tells the actions apart.
type ActionKind uint8

// The actions, with the fields of Action that each uses.
const (
	Assign ActionKind = iota // Target := Expr; Target is a variable under any OpField, OpIndex and OpUnwrap
	Send                     // Port, Signal, and Expr of the signal's type
	Start                    // Timer; Expr, if it names a duration, whose Type lies within the timer's range
	Stop                     // Timer
	Call                     // Procedure, Args
	If                       // Expr, Then, Else
)

// Action is one action of a row or procedure.
type Action struct {
	Kind ActionKind
	Pos  diag.Pos
	Text string // as written

	Target     *Expr
	Expr       *Expr
	Port       *Port
	Signal     *Signal
	Timer      *Timer
	Procedure  *Procedure
	Args       []*Expr
	Then, Else []*Action
}

// WalkActions calls visit for each action, those within an if included. It does not enter procedures.
func WalkActions(actions []*Action, visit func(*Action)) {
	for _, a := range actions {
		visit(a)
		WalkActions(a.Then, visit)
		WalkActions(a.Else, visit)
	}
}
