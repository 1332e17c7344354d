package specgen

import (
	"slices"
	"strconv"
)

// awkwardNames are legal in tables but mean something to the tables' own grammar, to Go, to generated code or to
// Promela. Some differ only in case or underscores.
var awkwardNames = []string{
	"send", "start", "stop", "call", "wait", "fail", "loss", "with", "end", "then", "to", "leads", "only", "after", "since",
	"where", "sends", "except", "Active", "present", "empty", "priority", "all", "yes", "quiet", "like",
	"type", "func", "range", "map", "chan", "go", "select", "struct", "var", "nil", "int", "string", "error", "len", "main",
	"init", "iota", "new", "append", "default", "return", "package", "_x", "x_", "Type", "TYPE", "a_b", "aB", "AB", "A_B", "ab",
	"String", "Valid", "SignalName", "State", "state", "Port", "Timer", "Output", "Options", "Variables", "Receive", "New",
	"m", "out", "fsm", "err", "s", "signal", "proctype", "mtype", "timeout", "do", "od", "skip", "byte", "run", "atomic",
	"año", "Ñu", "信号",
}

// clashes lists, by the prefix of a kind of name, the awkward names that would hide a built-in one.
var clashes = map[string][]string{
	"Claim": {"range"}, "v": {"all"}, "opt": {"all"}, "arg": {"all"}, "K": {"all"},
	"Rec": builtIn, "SIG": builtIn, "cond": builtIn, "fun": builtIn,
}

var builtIn = []string{"present", "empty", "all"}

// name returns a name that nothing else in the spec has.
func (g *generator) name(prefix string) string {
	name := ""
	if g.awkward && g.chance(60) {
		name = pick(g, awkwardNames)
	}
	for n := 1; name == "" || g.taken[name] || slices.Contains(clashes[prefix], name); n++ {
		name = prefix + strconv.Itoa(n)
	}
	g.taken[name] = true
	return name
}

func (g *generator) names(prefix string, n int) []string {
	var names []string
	for range n {
		names = append(names, g.name(prefix))
	}
	return names
}
