// Package syntax parses the text of cells. Positions are byte offsets into that text.
//
// The parser is recursive descent, with a method for each rule of the grammar. Of its primitives, peek and sees only
// look; accept consumes the next token if it matches, and says whether it did; expect fails if it does not.
//
// Rules return no errors. After the first mistake the parser sees only the end of the cell, so each rule runs out
// with a partial tree, which Parse discards. Few words are reserved, so where a keyword could also be a name the
// parser backtracks (see try). If no reading fits, the mistake furthest into the cell is the one reported.
package syntax

// Error is a mistake in a cell.
type Error struct {
	At      int
	Message string
}

// Name is a name and where it stands.
type Name struct {
	At   int
	Text string
	// Subscript is set if the name is that of a family, and brackets follow it.
	Subscript *Subscript
}

// Subscript picks one member of a family, as in x[i + 1], or ranges over several: x[1..4], x[Leg], x[i in 1..4].
// It is also the head of a quantifier.
type Subscript struct {
	At       int
	Index    Name  // empty unless it begins with "name in"
	From, To *Expr // without To, From is one value or the name of a type
}

// Form tells expressions apart.
type Form uint8

// The forms, with the fields of Expr that each uses.
const (
	Number     Form = iota // Value
	Truth                  // Value
	Token                  // Value: 1 for #1
	Ident                  // Name
	Select                 // Args[0].Name
	Index                  // Args[0][Args[1]]
	Apply                  // Name(Args, Fields); a record's only argument is the one that it copies
	List                   // [Args]
	Fill                   // [all Args[0]]
	Any                    // any, or any in (Args)
	If                     // if Args[0] then Args[1] else Args[2]
	In                     // Args[0] in (the rest)
	Unary                  // Name is "not" or "-"
	Binary                 // Name is the operator
	Duration               // Value, in nanoseconds
	Quantifier             // Name is "all", "some" or "count", with a Subscript; Args[0] is the condition
)

// Expr is an expression.
type Expr struct {
	Form   Form
	At     int
	Name   Name
	Value  int64
	Args   []*Expr
	Fields []Binding
}

// Binding is "name = value".
type Binding struct {
	Name  Name
	Value *Expr
}

// Verb tells actions apart.
type Verb uint8

// The actions, with the fields of Action that each uses.
const (
	Assign Verb = iota // Target := Expr
	Send               // Name is the port, and Expr applies the signal
	Start              // Name; Expr if it gives a duration
	Stop               // Name
	Call               // Expr applies the procedure
	Branch             // Expr, Then, Else
)

// Action is an action.
type Action struct {
	Verb         Verb
	At, End      int
	TargetEnd    int
	Name         Name
	Target, Expr *Expr
	Then, Else   []*Action
}

// Type is a type's name, a range, an optional (Elem) or an array (Elem and Index).
type Type struct {
	At          int
	Name        string
	Lo, Hi      int64
	Duration    bool // Lo and Hi are nanoseconds
	Elem, Index *Type
}

// Field declares a field or an argument.
type Field struct {
	Name    Name
	Type    *Type
	Default *Expr
}

// States is a State cell: the names, or with Star every state but those.
type States struct {
	Star  bool
	Names []Name
}

// Path is "first.second", or just Second.
type Path struct{ First, Second Name }

// Inputs is a machine's Input cell. A lone "none" is listed like a timer.
type Inputs struct {
	Star, Priority bool
	Paths          []Path
	RowName        Name // of "none NAME", which has no Paths
}

// Happening is what an instance does in an event.
type Happening uint8

// The happenings.
const (
	Sends Happening = iota + 1
	Receives
	Expires
	Starts
	Stops
)

// Event is a signal sent or received, or a timer's expiry, start or stop.
type Event struct {
	Instance  Name
	Happening Happening
	What      Path
	Where     *Expr
}

// History is a condition on the events seen: one Event, or "and", "or" or "not" of Args.
type History struct {
	Event    *Event
	Operator string
	Args     []*History
}

// ClaimForm tells claims apart.
type ClaimForm uint8

// The claims.
const (
	Always ClaimForm = iota
	Never
	Reachable
	AlwaysReachable
	LeadsTo
	Ordering
	ReachableEvent // Events
)

// Claim is a Claim cell. An ordering claim reads "Events only after After since Since".
type Claim struct {
	Form          ClaimForm
	P, Q          *Expr
	Events, Since []*Event
	After         *History
	Within        *Expr
}
