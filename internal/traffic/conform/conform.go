package conform

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/tracefile"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/follow"
)

// Options adjust a check.
type Options struct {
	// Specs holds the machines that a trace names. If it is empty, the embedded specs do.
	// For a capture, its machines take the place of the embedded ones of the same names.
	Specs       []*model.Spec
	ShowNumbers bool
	// MaxFindings is how many violations, and how many warnings, are kept in full.
	MaxFindings int

	// learnt, if it is not nil, carries the automata of the link tables from one check to the next with the same Specs.
	learnt map[capture.Protocol][2]*follow.Automaton
}

// pollEvery is how many messages or lines pass between two looks at the context.
const pollEvery = 256

var (
	interrupted    = &Skipped{Reason: "the rest of the file, because the check was interrupted", Blind: true}
	afterViolation = &Skipped{Reason: "messages in a call that could no longer be followed"}
)

// Check tells a capture from a trace by its content, and checks it as it reads. Errors begin with name.
func Check(ctx context.Context, name string, r io.Reader, options Options) (*Report, error) {
	in, err := capture.Unzip(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f := &findings{Options: options, Report: &Report{
		File: name, Counts: map[string]int{}, Violations: []Violation{}, Warnings: []Warning{}, Skipped: []Skipped{},
	}}
	packets, err := capture.NewReader(in)
	switch {
	case err == nil:
		f.unit = "frame"
		if err = checkCapture(ctx, packets, f); err != nil {
			err = fmt.Errorf("%s: %w", name, err)
		}
	case !errors.Is(err, capture.ErrFormat):
		err = fmt.Errorf("%s: %w", name, err)
	default:
		f.unit = "line"
		err = checkTrace(ctx, tracefile.NewReader(name, in), f)
	}
	if errors.Is(err, tracefile.ErrFormat) {
		err = fmt.Errorf("%s: not a pcap or pcapng capture, nor a trace in JSON Lines", name)
	}
	if err != nil {
		return nil, err
	}
	f.conclude()
	return f.Report, nil
}

// findings is a report in the making.
type findings struct {
	Options
	*Report
}

// violate counts a violation, and has it described if there is room.
func (f *findings) violate(describe func() Violation) {
	f.ViolationCount++
	if len(f.Violations) < f.MaxFindings {
		f.Violations = append(f.Violations, describe())
	}
}

// Clocks and taps are not exact, so a timer may be out by one part in this many.
const timerSlack = 10

// unknownAge stands for how long a timer has run when its start or the time is not known. It is never out of range.
const unknownAge time.Duration = -1

func tooShort(t *model.Timer, ran time.Duration) bool {
	return ran >= 0 && ran < t.Min-t.Min/timerSlack
}

func tooLong(t *model.Timer, ran time.Duration) bool { return ran-t.Max > t.Max/timerSlack }

func (f *findings) warn(where Where, t *model.Timer, ran time.Duration) {
	f.WarningCount++
	if len(f.Warnings) < f.MaxFindings {
		f.Warnings = append(f.Warnings, timerWarning(where, t, ran))
	}
}

func timerWarning(where Where, t *model.Timer, ran time.Duration) Warning {
	ran = ran.Round(time.Millisecond)
	message := fmt.Sprintf("%s expired after %s, sooner than its minimum of %s", t.Name, ran, t.Min)
	if ran > t.Max {
		message = fmt.Sprintf("%s ran for %s, longer than its maximum of %s", t.Name, ran, t.Max)
	}
	return Warning{Where: where, Timer: t.Name, Message: message, Clause: t.Clause}
}

// embeddedSpecs loads each spec that ships with sigtab when it is first needed.
var embeddedSpecs = func() map[string]func() (*model.Spec, diag.List) {
	specs := map[string]func() (*model.Spec, diag.List){}
	for _, name := range load.EmbeddedNames() {
		specs[name] = sync.OnceValues(func() (*model.Spec, diag.List) { return load.Embedded(name) })
	}
	return specs
}()

// ownMachine returns the machine of this name in the user's specs, or nil.
func (o Options) ownMachine(name string) *model.Machine {
	for _, spec := range o.Specs {
		if m := machineIn(spec, name); m != nil {
			return m
		}
	}
	return nil
}

// captureMachine returns the user's machine of this name, or else the embedded one.
func (o Options) captureMachine(specName, name string) (*model.Machine, error) {
	if m := o.ownMachine(name); m != nil {
		return m, nil
	}
	return embeddedMachine(specName, name)
}

func embeddedMachine(specName, name string) (*model.Machine, error) {
	spec, diagnostics := embeddedSpecs[specName]()
	if spec == nil {
		return nil, fmt.Errorf("the embedded spec %s does not load:\n%s", specName, diagnostics)
	}
	if m := machineIn(spec, name); m != nil {
		return m, nil
	}
	return nil, fmt.Errorf("the embedded spec %s has no machine %s", specName, name)
}

func machineIn(spec *model.Spec, name string) *model.Machine {
	for _, part := range spec.Closure() {
		for _, m := range part.Machines {
			if m.Name == name && m.Role != model.Observer {
				return m
			}
		}
	}
	return nil
}
