package diagram

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// DOT gives a Graphviz graph with a cluster for each machine. Rest states have a double border.
func DOT(machines []*model.Machine) []byte {
	var b bytes.Buffer
	b.WriteString("digraph {\n")
	b.WriteString("  graph [fontname=Helvetica];\n  node [fontname=Helvetica, shape=box, style=rounded];\n")
	b.WriteString("  edge [fontname=Helvetica, fontsize=10];\n")
	for i, m := range machines {
		id := func(state int) string { return dotString(m.Name + "." + m.States[state].Name) }
		fmt.Fprintf(&b, "\n  subgraph cluster_%d {\n    label=%s;\n", i, dotString(m.Name))
		fmt.Fprintf(&b, "    %s [shape=point];\n", dotString(m.Name))
		for s, state := range m.States {
			border := ""
			if state.Rest {
				border = ", peripheries=2"
			}
			fmt.Fprintf(&b, "    %s [label=%s%s];\n", id(s), dotString(state.Name), border)
		}
		fmt.Fprintf(&b, "    %s -> %s;\n", dotString(m.Name), id(0))
		for _, t := range transitions(m) {
			fmt.Fprintf(&b, "    %s -> %s [label=%s, labeltooltip=%s];\n",
				id(t.from), id(t.to), dotString(joined(label(t.causes, noLink))), dotString(describe(t.causes)))
		}
		b.WriteString("  }\n")
	}
	b.WriteString("}\n")
	return b.Bytes()
}

func noLink(*model.Row) string { return "" }

func joined(text []phrase) string {
	var lines []string
	for _, p := range text {
		lines = append(lines, p.text)
	}
	return strings.Join(lines, "\n")
}

func dotString(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;").Replace(text) + `"`
}

// Mermaid gives a state diagram with a composite state for each machine. Rest states have a thick border.
func Mermaid(machines []*model.Machine) []byte {
	var b bytes.Buffer
	var resting []string
	b.WriteString("stateDiagram-v2\n")
	for i, m := range machines {
		// Names only ever appear as quoted text, since a state may be called "state" or "note".
		id := func(state int) string { return fmt.Sprintf("m%ds%d", i, state) }
		fmt.Fprintf(&b, "  state \"%s\" as m%d {\n", mermaidText(m.Name), i)
		// Mermaid prints the label of an arrow that ends where it starts over other labels.
		moves, stays := splitStays(m, transitions(m))
		for s, state := range m.States {
			fmt.Fprintf(&b, "    state \"%s\" as %s\n", mermaidText(state.Name), id(s))
			if len(stays[s]) > 0 {
				fmt.Fprintf(&b, "    %s: %s\n", id(s), mermaidText(joined(stays[s])))
			}
			if state.Rest {
				resting = append(resting, id(s))
			}
		}
		fmt.Fprintf(&b, "    [*] --> %s\n", id(0))
		for _, t := range moves {
			fmt.Fprintf(&b, "    %s --> %s: %s\n", id(t.from), id(t.to), mermaidText(joined(label(t.causes, noLink))))
		}
		b.WriteString("  }\n")
	}
	if len(resting) > 0 {
		fmt.Fprintf(&b, "  classDef rest stroke-width:3px\n  class %s rest\n", strings.Join(resting, ","))
	}
	return b.Bytes()
}

// mermaidText writes as a character code whatever Mermaid, or the Markdown and HTML within it, might act on.
// That includes the d of "direction", a keyword that Mermaid finds anywhere in a line.
func mermaidText(text string) string {
	var b strings.Builder
	for i, r := range text {
		plain := unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,()[]=/+-…", r) ||
			r == '_' && i > 0 && unicode.IsLetter(rune(text[i-1]))
		if plain && !strings.HasPrefix(strings.ToLower(text[i:]), "direction ") {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return strings.ReplaceAll(b.String(), "#10;", "<br>")
}
