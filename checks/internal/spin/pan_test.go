package spin

import (
	"bufio"
	"bytes"
	"fmt"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/promela"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

// verifier is SPIN's program for one system.
type verifier struct {
	t        *testing.T
	dir      string
	liveness bool
	wide     bool // a calculation could outgrow Promela's numbers
	// checks has what follows "check__" for each built-in check and then each claim.
	checks []string
}

var declaredCheck = regexp.MustCompile(`(?m)^hidden byte check__(\w+)`)

// build compiles the verifier for a system.
func build(t *testing.T, sys *model.System, liveness bool) *verifier {
	t.Helper()
	text, err := promela.Render(sys)
	require.NoError(t, err)
	v := &verifier{t: t, dir: t.TempDir(), liveness: liveness, wide: bytes.Contains(text, []byte("Promela's numbers are small"))}
	require.NoError(t, os.WriteFile(filepath.Join(v.dir, "model.pml"), text, 0o600))
	for _, match := range declaredCheck.FindAllSubmatch(text, -1) {
		v.checks = append(v.checks, string(match[1]))
	}

	spin := []string{"spin", "-o2", "-DWITNESS"}
	cc := []string{compiler(t), "-w", "-DNOREDUCE", "-DNOFAIR", "-DVECTORSZ=8192", "-DMEMLIM=6000", "-o", "pan", "pan.c"}
	if liveness {
		spin = append(spin, "-DLIVENESS")
	} else {
		cc = append(cc, "-DSAFETY", "-DNOCOMP")
	}
	for _, command := range [][]string{append(spin, "-a", "model.pml"), cc} {
		cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
		cmd.Dir = v.dir
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", out)
		require.NotRegexp(t, `(?i)\b(error|warning)[:,]`, string(out))
	}
	return v
}

// compiler prefers tcc, because for most systems gcc takes longer to compile the verifier than the search takes.
func compiler(t *testing.T) string {
	if path, err := exec.LookPath("tcc"); err == nil {
		return path
	}
	return testenv.Tool(t, "gcc")
}

// search is what a run of the verifier found.
type search struct {
	finished bool
	states   uint64 // without those that the tables do not have
	violated map[string]bool
	cycle    bool
}

// safety checks every assertion in every state.
func (v *verifier) safety(states uint64) search {
	if v.liveness {
		s := v.run(states, "-c0", "-N", "safety")
		s.states -= 2
		return s
	}
	s := v.run(states, "-c0")
	s.states--
	return s
}

// leadsTo looks for a fair run that breaks the claim.
func (v *verifier) leadsTo(name string, states uint64) search {
	return v.run(8*states, "-a", "-A", "-N", "leads__"+name)
}

var (
	storedStates = regexp.MustCompile(`^\s*([\d.e+]+) states, stored`)
	harmless     = regexp.MustCompile(`wrote|elapsed|rate|formula|resizing`)
	exhausted    = regexp.MustCompile(`depth too small|MEMLIM|out of memory`)
)

// run searches with room for about so many states.
func (v *verifier) run(states uint64, flags ...string) search {
	v.t.Helper()
	depth := min(10_000+8*states, 30_000_000)
	flags = append(flags, "-n", fmt.Sprintf("-m%d", depth), fmt.Sprintf("-w%d", max(12, bits.Len64(states))))
	cmd := exec.CommandContext(v.t.Context(), "./pan", flags...)
	cmd.Dir = v.dir
	out, err := cmd.StdoutPipe()
	require.NoError(v.t, err)
	require.NoError(v.t, cmd.Start())

	s := search{finished: true, violated: map[string]bool{}}
	for lines := bufio.NewScanner(out); lines.Scan(); {
		line := lines.Text()
		_, failure, _ := strings.Cut(line, ": ")
		switch {
		case strings.HasPrefix(failure, "assertion violated "):
			s.violated[strings.Fields(failure)[2]] = true
		case strings.HasPrefix(failure, "acceptance cycle"):
			s.cycle = true
		case exhausted.MatchString(line):
			s.finished = false
		case storedStates.MatchString(line):
			count, err := strconv.ParseFloat(storedStates.FindStringSubmatch(line)[1], 64)
			require.NoError(v.t, err)
			s.states = uint64(count)
		case strings.HasPrefix(line, "pan:") && !harmless.MatchString(line):
			v.t.Errorf("SPIN says: %s", line)
		}
	}
	if err := cmd.Wait(); s.finished {
		require.NoError(v.t, err)
		require.NotZero(v.t, s.states, "SPIN did not say how many states it stored")
	}
	return s
}
