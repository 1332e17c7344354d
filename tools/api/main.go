// Api lists the public API of the module in the current folder, one promise to a line, or holds it to such a list.
// A change is compatible if every line is still there. The list is text, so the comparison needs no history, and
// outlives the formats of the compiler.
//
//	api        print the list
//	api FILE   fail unless every line of FILE is in it
//
// It stands in for golang.org/x/exp/apidiff, which recurses for ever on a constraint such as [M Machine[M]].
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) > 2 {
		log.Fatal("usage: api [FILE]")
	}
	current, err := list()
	if err != nil {
		log.Fatal(err)
	}
	if len(os.Args) == 1 {
		fmt.Println(strings.Join(current, "\n"))
		return
	}
	text, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	released := strings.Split(strings.TrimSpace(string(text)), "\n")
	if err := compare(released, current); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("All %d lines of the released API hold.\n", len(released))
}

// list returns the sorted lines for the packages that another module can import.
func list() ([]string, error) {
	mode := packages.NeedName | packages.NeedFiles | packages.NeedTypes | packages.NeedModule
	all, err := packages.Load(&packages.Config{Mode: mode}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(all) > 0 {
		return nil, errors.New("the module does not compile")
	}
	var lines []string
	for _, pkg := range all {
		if !isInternal(pkg.PkgPath) && pkg.Name != "main" && len(pkg.GoFiles) > 0 {
			lines = append(lines, describe(pkg.Module.Path, pkg.Types)...)
		}
	}
	if len(lines) == 0 {
		return nil, errors.New("there is no public package in this folder")
	}
	slices.Sort(lines)
	return slices.Compact(lines), nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// compare names each released line that is gone, with what the same name has instead. Current is sorted.
func compare(released, current []string) error {
	var breaks strings.Builder
	for _, line := range released {
		if _, found := slices.BinarySearch(current, line); found {
			continue
		}
		fmt.Fprintf(&breaks, "\n- %s", line)
		name, _, _ := strings.Cut(line, ": ")
		for _, now := range current {
			if strings.HasPrefix(now, name+": ") && !slices.Contains(released, now) {
				fmt.Fprintf(&breaks, "\n+ %s", now)
			}
		}
	}
	if breaks.Len() > 0 {
		return errors.New("these changes break programs written against the release:" + breaks.String())
	}
	return nil
}
