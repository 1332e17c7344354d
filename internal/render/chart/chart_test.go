package chart

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sigtab/sigtab/internal/lang/text"
)

func TestLanesLineUpInAnyScript(t *testing.T) {
	const senal = "sen\u0303al"
	arrows := []Arrow{
		{"発信側", "交換機", "呼設定"},
		{senal, "発信側", senal},
		{"交換機", "交換機", "再試行"},
		{senal, "", "警報"},
	}
	l := NewLanes([]string{"発信側", "交換機", senal}, arrows)
	lines := []string{l.Heading(), l.Mark("交換機", StepMark)}
	for _, a := range arrows {
		lines = append(lines, l.Arrow(a))
	}
	assert.Equal(t, []string{
		"発信側      交換機      " + senal + "     ",
		"│           ●           │         ",
		"├─ 呼設定 ─▶│           │         ",
		"│◀────────────── " + senal + " ─┤         ",
		"│           ├─ 再試行 ─▶│         ",
		"│           │           ├─ 警報 ─▷",
	}, lines)
	for _, line := range lines {
		assert.Equal(t, l.Width(), text.Width(line), line)
	}
}

func TestWrapCountsColumns(t *testing.T) {
	assert.Equal(t, []string{"信号 信号", "    信号"}, wrap("信号 信号 信号", 10))
	accented := strings.Repeat("e\u0301", 4)
	assert.Equal(t, []string{accented + " " + accented}, wrap(accented+" "+accented, 10))
}
