package golang

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// writeRows writes what Output.Row tells of each row, except for where it is.
func (w *machineWriter) writeRows() {
	w.expand("var $rows = [...]fsm.Row{\n{},")
	for _, row := range w.m.Rows {
		fields := "Number: " + itoa(row.Index+1)
		if row.Clause != "" {
			fields += ", Clause: " + strconv.Quote(row.Clause)
		}
		if row.Priority {
			fields += ", Priority: true"
		}
		w.line("{", fields, "},")
	}
	w.line("}\n")
}

// writeSources writes the rows' line numbers, on one line of Go for each file or sheet.
// The texts are made when the program starts, so that Output.Row allocates nothing.
func (w *machineWriter) writeSources() {
	w.expand(`// $sources holds the file and line of each row, by its number.
var $sources = func() (sources [len($rows)]string) {`)
	for rest := w.m.Rows; len(rest) > 0; {
		first := rest[0]
		file := sourceFile(first.Origin)
		var lines []string
		for len(rest) > 0 && sourceFile(rest[0].Origin) == file {
			lines = append(lines, itoa(rest[0].Pos.Line))
			rest = rest[1:]
		}
		w.line("for i, line := range []int{", strings.Join(lines, ", "), "} {")
		w.line("sources[", itoa(first.Index+1), "+i] = ", strconv.Quote(file+":"), " + ", w.qualified("strconv", "Itoa"), "(line)")
		w.line("}")
	}
	w.line("return sources\n}()\n")
}

// cells gives a row as its table has it, for a comment.
func cells(row *model.Row) string {
	text := row.Text
	filled := slices.DeleteFunc([]string{text.State, text.Input, text.Guard, text.Actions, text.Next}, func(cell string) bool { return cell == "" })
	return sentence(strings.Join(filled, " | "))
}

// meaning returns words that name a row by its state, input and guard. No other row has a say in them, so they stay the
// same when rows come and go.
func meaning(row *model.Row) string {
	return stateWords(row) + " " + inputWords(row) + " " + guardWords(row)
}

func stateWords(row *model.Row) string {
	switch {
	case row.AnyState:
		return "any state"
	case len(row.States) > 1:
		return row.States[0].Name + " etc"
	}
	return row.States[0].Name
}

func inputWords(row *model.Row) string {
	switch {
	case row.Spontaneous:
		return row.NoneText()
	case row.AnySignal:
		return "any signal"
	case len(row.Inputs) > 1:
		return row.Inputs[0].String() + " etc"
	}
	return row.Inputs[0].String()
}

// mostGuardWords is how much of a guard goes into a name.
const mostGuardWords = 8

var operatorWords = strings.NewReplacer(
	"/=", " is not ", "≠", " is not ", "<=", " at most ", "≤", " at most ", ">=", " at least ", "≥", " at least ",
	"=", " is ", "<", " under ", ">", " over ", "+", " plus ", "-", " minus ", "*", " times ",
)

func guardWords(row *model.Row) string {
	switch {
	case row.Else:
		return "otherwise"
	case row.Guard == nil:
		return "always"
	}
	all := words(operatorWords.Replace(row.Text.Guard))
	if len(all) <= mostGuardWords {
		return "if " + strings.Join(all, " ")
	}
	// A checksum tells apart long guards that begin alike. A count would change when another such row is inserted.
	checksum := crc32.ChecksumIEEE([]byte(strings.Join(all, " "))) % 1000
	return fmt.Sprintf("if %s etc%03d", strings.Join(all[:mostGuardWords], " "), checksum)
}
