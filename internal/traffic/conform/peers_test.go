package conform

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

// peer builds the driver of a GPL library, and returns a function that runs it as a process and checks what it recorded.
func peer(t *testing.T, library string) func(args ...string) *Report {
	t.Helper()
	compiler, program := testenv.Tool(t, "gcc"), filepath.Join(t.TempDir(), library)
	if exec.Command(compiler, "-E", "-include", "lib"+library+".h", "-x", "c", os.DevNull).Run() != nil {
		testenv.Tool(t, "lib"+library+"-dev") // no such program, so this skips or fails
	}
	out, err := exec.Command(compiler, "-o", program, "testdata/peers/lib"+library+".c", "-l"+library).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return func(args ...string) *Report {
		file, err := exec.CommandContext(t.Context(), program, args...).Output()
		require.NoError(t, err)
		return check(t, file, Options{})
	}
}

func conforms(t *testing.T, r *Report, names ...string) {
	t.Helper()
	assert.Equal(t, result.Pass, r.Outcome, textOf(r))
	assert.Equal(t, r.Messages, r.Judged)
	for _, name := range names {
		assert.NotZero(t, r.Counts[name], name)
	}
}

func TestLibss7(t *testing.T) {
	t.Parallel()
	run := peer(t, "ss7")
	conforms(t, run("itu", "1", "20000"), "IAM", "ACM", "CPG", "CON", "ANM", "SUS", "RES", "REL", "RLC", "RSC")

	shortTimers := run("timers", "1", "6000")
	conforms(t, shortTimers, "REL", "RSC")
	assert.True(t, slices.ContainsFunc(shortTimers.Warnings, func(w Warning) bool { return w.Timer == "T1" }))

	ansi := run("ansi", "1", "2000")
	assert.Equal(t, result.Unknown, ansi.Outcome, textOf(ansi))
}

func TestLibpri(t *testing.T) {
	t.Parallel()
	run := peer(t, "pri")
	for _, access := range []string{"pri", "bus"} {
		conforms(t, run(access, "prompt", "1", "20000"),
			"SETUP", "CONNECT", "HOLD_ACKNOWLEDGE", "HOLD_REJECT", "RETRIEVE_ACKNOWLEDGE", "RETRIEVE_REJECT", "FACILITY", "RELEASE_COMPLETE")
	}

	// docs/conform.md explains the two ways in which libpri departs from the tables.
	var cleared, aborted int
	late := run("bus", "late", "1", "20000")
	for _, v := range late.Violations {
		last := v.Call[len(v.Call)-1]
		switch {
		case v.Call[1].Name == "DISCONNECT" && v.Call[2].Name == "RELEASE_COMPLETE" && v.Call[2].From == last.From:
			cleared++
		case v.Call[0].From == "network" && last.From == "network" && v.Seen == "RELEASE_COMPLETE(cause = 102)":
			aborted++
		}
	}
	assert.NotZero(t, cleared)
	assert.NotZero(t, aborted)
	assert.Equal(t, late.ViolationCount, cleared+aborted, textOf(late))
}
