package golang

import (
	"maps"
	"slices"
	"strings"
)

// helpers holds the functions that steps call. A package gets its own copy of those that it uses, which keeps them out
// of the runtime's API. One that fails sets a flag and gives a harmless value, and the row undoes its work at the end.
var helpers = map[string]string{
	"need": `// need returns an optional's value, and fails if there is none.
func need[T comparable](failed *bool, o fsm.Optional[T]) T {
	if !o.Present() {
		*failed = true
	}
	return o.Value()
}`,
	"within": `// within returns n, and fails if that is outside lo..hi.
func within(failed *bool, n, lo, hi int64) int64 {
	if n < lo || n > hi {
		*failed = true
		return lo
	}
	return n
}`,
	"lasting": `// lasting returns d, and fails if that is outside least..most.
func lasting(failed *bool, d, least, most time.Duration) time.Duration {
	if d < least || d > most {
		*failed = true
		return least
	}
	return d
}`,
	"modulo": `// modulo returns a remainder that is never negative, and fails if the divisor is under 1.
func modulo(failed *bool, n, divisor int64) int64 {
	if divisor < 1 {
		*failed = true
		return 0
	}
	return (n%divisor + divisor) % divisor
}`,
	"either": `// either returns a if the condition holds, and b if not.
func either[T comparable](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}`,
	"widen": `// widen lets optional numbers of different types be compared.
func widen[N uint8 | int8 | uint16 | int16 | uint32 | int32 | int64](o fsm.Optional[N]) fsm.Optional[int64] {
	if n, ok := o.Get(); ok {
		return fsm.Some(int64(n))
	}
	return fsm.Optional[int64]{}
}`,
	"several": `// several reports whether more than one guard holds.
func several(guards ...bool) bool {
	found := false
	for _, holds := range guards {
		if holds && found {
			return true
		}
		found = found || holds
	}
	return false
}`,
}

// lowerCaseNames returns the names that generated functions rely on, and that a user's name must not hide.
func lowerCaseNames() []string {
	fixed := strings.Fields("fsm checks strconv testing time tables m in out part")
	return slices.Concat(fixed, Models, slices.Collect(maps.Keys(helpers)))
}

func (f *file) helper(name string) string {
	if _, known := f.pkg.helpers[name]; !known {
		f.pkg.helpers[name] = false
	}
	return name
}

// newHelpers returns the helpers that have been used and that no file has yet.
func (p *goPackage) newHelpers() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p.helpers)), func(name string) bool { return p.helpers[name] })
}

func (f *file) declareHelpers(names []string) {
	for _, name := range names {
		if strings.Contains(helpers[name], "fsm.") {
			f.fsm("")
		}
		if strings.Contains(helpers[name], "time.") {
			f.qualified("time", "")
		}
		f.line(helpers[name], "\n")
		f.pkg.helpers[name] = true
	}
}
