// Package resolve turns documents into a typed model, and reports every mistake that it finds on the way.
//
// # Passes
//
// Resolve makes these passes. Each reads only what the earlier ones have finished, so a spec's sections and
// declarations may stand in any order.
//
//  1. Gather (gather.go). Each table is identified by its header. Afterwards every row is filed by its kind, under
//     the spec or under a section: a machine, observer or system. Cells are parsed later, by the pass that needs them.
//  2. Imports (imports.go). The caller resolves each imported spec. Afterwards the types, signals, constants and
//     machines of all direct and indirect imports are in scope.
//  3. Globals (globals.go, types.go). Types, records, signals and constants are all named, and then defined.
//     Afterwards each has its type and each constant its value.
//  4. Sections (declareSections). Afterwards every machine, observer and system has its name, but no contents.
//  5. Machines (machine.go). Declarations come first, then conditions and procedures, then rows, and last the rows
//     that its matrices stand for (matrix.go). Afterwards each machine's inputs are numbered and its local state is laid out.
//  6. Observers (machine.go, observer.go), which read the ports, timers and parameters of the machines that they
//     watch. An observer's claims are resolved once, about placeholders for the instances.
//  7. Systems (system.go). A system inherits the rows of the one that it is like, and resolves them anew: instances,
//     links, then claims. Afterwards each ordering claim is a "never" about an observer built for it (ordering.go),
//     and the declared observers' claims are copied in, about the actual instances.
//  8. Warnings (warn.go) of what is unused, unreachable or overlapping. This pass runs only if there are no errors,
//     so it alone may assume a complete model.
//
// Within a pass, definitions that can use one another (records, signals, constants, conditions and procedures) are
// resolved on first use, which also finds cycles (lazy.go). A machine thus lists each of its conditions and
// procedures after those that it uses.
//
// Families and quantifiers are written out as they are read (family.go, quantifier.go), so the model has none.
//
// # Expressions
//
// A scope says what the names in one cell can mean. Types are checked in both directions: scope.expr infers a type,
// taking the expected one only as a hint for overloaded names and for literals, and scope.value also converts the
// result to the type of its destination. In the model that comes out:
//
//   - Every expression has a type, and every conversion and range check is a node of its own (convert.go).
//   - The type of a number bounds its value, within ±syntax.MaxNumber, so arithmetic cannot overflow (arithmetic.go).
//   - Claims hold no calls: their conditions are inlined (apply.go).
//   - A product machine never makes up an opaque value (opaque.go).
//   - Nothing recurs, and the size with every call inlined is bounded (size.go), so a back end may expand freely.
//
// A cell's whole expression goes through scope.validated, which checks it for opaque values and for size.
//
// # Errors
//
// An error does not stop passes 1 to 7, and one mistake should give one message. The function that finds a mistake
// reports it and returns nil or false. Its callers pass that on in silence; operation, which builds most nodes,
// returns nil if an argument is nil. So nil means "already reported", and until pass 8 the model may have holes:
//
//   - A declaration with a mistake keeps its name but has no type, and its uses resolve to nil.
//   - Text that could not be read may have declared any of its words, so none of them is reported as unknown
//     (suppressUnknown). After a failed import, no name is.
//   - A section or port that is marked incomplete is not blamed for what it lacks.
//
// A model with holes must not be used, and Resolve returns no unit for it. A cell may be resolved more than once, as
// an inherited row is, so the same diagnostic may be listed twice; diag.List.Sorted drops the repeats.
package resolve
