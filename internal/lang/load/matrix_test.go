package load_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/load"
)

const matrixDeclarations = `
| Signal | Fields |
| - | - |
| Go | n: 0..3 |
| Idle | |

## Machine M

| Port | Receives | Sends |
| - | - | - |
| p | Go, Idle | Go |

| Timer | Duration |
| - | - |
| T | 1s |

| State | Number |
| - | - |
| Idle | |
| WaitAck | 7 |

| Procedure | Arguments | Actions |
| - | - | - |
| a | | start T |
| b | n: 0..3 | - |

| Event | Input | Guard | Actions |
| - | - | - | - |
| GO+ | p.Go | Go.n > 0 | stop T |
| ANY | p.Idle | | |
| ANY | T | | |

`

// matrices are written with ¦ between lines, and each row that they come to as "state|input|guard|actions|next".
var matrices = []struct{ name, matrix, rows string }{
	{"events down", "Event | Idle | WaitAck ¦ Go | a / WaitAck | - ¦ T | | Idle", "Idle|p.Go||call a|WaitAck ¦ WaitAck|T|||Idle"},
	{"states down", "State | Go | T ¦ Idle | a / WaitAck | - ¦ WaitAck | | Idle", "Idle|p.Go||call a|WaitAck ¦ WaitAck|T|||Idle"},
	{"the states decide, not the corner", "State | Idle | WaitAck ¦ Idle | save | ¦ Go | | ignore", "Idle|p.Idle||save| ¦ WaitAck|p.Go||ignore|"},
	{"an empty corner", " | p.Go ¦ Wait-Ack | → Idle", "WaitAck|p.Go|||Idle"},
	{"numbers and footnotes", "State/Event | 0 Idle | 7 ¦ Go | a,b(1)/7r | 0¹", "Idle|p.Go||call a; call b(1)|WaitAck ¦ WaitAck|p.Go|||Idle"},
	{"numbers above names", " | 1 | 7 ¦ Events | Idle | Wait ack ¦ T | | 1", "WaitAck|T|||Idle"},
	{"declared events", "Event | Idle | WaitAck ¦ GO+ | a -> 7 | ignore ¦ ANY | - | Idle",
		"Idle|p.Go|Go.n > 0|stop T; call a|WaitAck ¦ WaitAck|p.Go|Go.n > 0|ignore| ¦ WaitAck|p.Idle|||Idle ¦ WaitAck|T|||Idle"},
	{"guards", "Event | Idle ¦ GO+ | [Go.n /= 2] 7 ¦ Go [Go.n = 0] | send p.Go(n = 1)<br>WaitAck ¦ T | [active(T)] a /<br>[else] / -",
		"Idle|p.Go|(Go.n > 0) and (Go.n /= 2)|stop T|WaitAck ¦ Idle|p.Go|Go.n = 0|send p.Go(n = 1)|WaitAck ¦ Idle|T|active(T)|call a| ¦ Idle|T|else||"},
	{"/= is no slash", "Event | * | Remarks ¦ Go | if Go.n /= 1 then stop T end | any text", "*|p.Go||if Go.n /= 1 then stop T end|"},
	{"the usual headers", "Current state | Event | Condition | Action | Next State | Remarks ¦ Idle | T | else | stop T | WaitAck | x", "Idle|T|else|stop T|WaitAck"},
}

func withMatrix(matrix string) fstest.MapFS {
	header, body, _ := strings.Cut(matrix, " ¦ ")
	text := "| " + header + " |\n|" + strings.Repeat(" - |", 1+strings.Count(header, "|")) + "\n| " + strings.ReplaceAll(body, " ¦ ", " |\n| ") + " |\n"
	return fstest.MapFS{"m.md": {Data: []byte(matrixDeclarations + text)}}
}

func TestMatricesBecomeRows(t *testing.T) {
	for _, c := range matrices {
		t.Run(c.name, func(t *testing.T) {
			spec, diags := load.FS(withMatrix(c.matrix), "m.md")
			require.NotNil(t, spec, diags.String())
			var rows []string
			for _, row := range spec.Machines[0].Rows {
				rows = append(rows, strings.Join([]string{row.Text.State, row.Text.Input, row.Text.Guard, row.Text.Actions, row.Text.Next}, "|"))
			}
			assert.Equal(t, c.rows, strings.Join(rows, " ¦ "))
		})
	}
}

func FuzzMatrix(f *testing.F) {
	for _, c := range matrices {
		f.Add(c.matrix)
	}
	f.Fuzz(func(t *testing.T, matrix string) {
		spec, diags := load.FS(withMatrix(matrix), "m.md")
		require.Equal(t, diags.HasErrors(), spec == nil)
	})
}
