package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

const (
	maxWorkers = 1024
	// logEvery spaces out progress where it cannot be overwritten.
	logEvery = 10 * time.Second
)

// searchFlags are the limits of every command that searches.
type searchFlags struct {
	workers   int
	maxStates uint64
	maxMemory byteSize
	timeout   time.Duration
	engine    string
}

func (f *searchFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&f.workers, "workers", 0, "search with `N` threads (default: one for each processor)")
	flags.Uint64Var(&f.maxStates, "max-states", 0, "give up on a system that has more than `N` states")
	flags.Var(&f.maxMemory, "max-memory", "give up on a system that needs more than `SIZE`, such as 6GiB (default: most of what is available)")
	flags.DurationVar(&f.timeout, "timeout", 0, "give up after this `TIME` in all, such as 90s")
	flags.StringVar(&f.engine, "engine", "", "search untimed systems with this `ENGINE`: auto, explicit or symbolic (default: each system's setting, or auto)")
}

// begin returns the context and options for searching. Call end when done.
func (f *searchFlags) begin(cmd *cobra.Command) (ctx context.Context, options prove.Options, end func(), err error) {
	switch changed := cmd.Flags().Changed; {
	case changed("workers") && (f.workers < 1 || f.workers > maxWorkers):
		return nil, options, nil, fmt.Errorf("--workers must be from 1 to %d", maxWorkers)
	case changed("max-states") && f.maxStates == 0:
		return nil, options, nil, errors.New("--max-states must be at least 1")
	case changed("timeout") && f.timeout <= 0:
		return nil, options, nil, errors.New("--timeout must be more than zero")
	case changed("engine") && !slices.Contains([]model.Engine{model.Auto, model.Explicit, model.Symbolic}, model.Engine(f.engine)):
		return nil, options, nil, errors.New("--engine must be auto, explicit or symbolic")
	}
	ctx, end = cmd.Context(), func() {}
	if f.timeout > 0 {
		ctx, end = context.WithTimeout(ctx, f.timeout)
	}
	status := newStatusLine(cmd.ErrOrStderr())
	options = prove.Options{Workers: f.workers, MaxStates: f.maxStates, MaxMemory: uint64(f.maxMemory), Engine: model.Engine(f.engine)}
	options.Progress = func(p prove.Progress) {
		if p.Done {
			status.clear()
		} else {
			status.show(fmt.Sprintf("%s: %s so far, depth %d, %.0f s", p.System, chart.Count(p.States, "state"), p.Depth, p.Elapsed.Seconds()))
		}
	}
	return ctx, options, end, nil
}

// statusLine shows progress: in place on a terminal, and now and then in a log.
type statusLine struct {
	w        io.Writer
	terminal bool
	width    int
	logged   time.Time
}

func newStatusLine(w io.Writer) *statusLine {
	file, ok := w.(*os.File)
	return &statusLine{w: w, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

func (s *statusLine) show(text string) {
	if s.terminal {
		s.width = max(s.width, len(text))
		fmt.Fprintf(s.w, "\r%-*s", s.width, text)
	} else if time.Since(s.logged) >= logEvery {
		s.logged = time.Now()
		fmt.Fprintln(s.w, text)
	}
}

func (s *statusLine) clear() {
	if s.width > 0 {
		fmt.Fprintf(s.w, "\r%*s\r", s.width, "")
		s.width = 0
	}
}

// byteSize is a flag such as 512MB or 6GiB.
type byteSize uint64

func (b *byteSize) Type() string { return "size" }

func (b *byteSize) String() string { return strconv.FormatUint(uint64(*b), 10) }

func (b *byteSize) Set(text string) error {
	number := strings.TrimRight(text, "BKMGTbkmgtiI ")
	units := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
		"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}
	amount, err := strconv.ParseFloat(number, 64)
	size := amount * units[strings.ToLower(strings.TrimSpace(text[len(number):]))]
	if err != nil || math.IsNaN(size) || size < 1 || size >= 1<<63 {
		return errors.New("write a size such as 512MiB or 6GB")
	}
	*b = byteSize(size)
	return nil
}
