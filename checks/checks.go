// Package checks runs the explorers that sigtab gen writes as tests, so that the code that ships is the code that is
// checked. Generated files call it; there is no need to do so by hand.
package checks

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sigtab/sigtab/checks/internal/native"
	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/step"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

// Machine is a generated machine or observer.
type Machine native.Machine

// Generated returns the Machine for the type M.
func Generated[M fsm.Machine[M]]() Machine { return Machine(native.Of[M]()) }

// Spec joins tables to the code that was generated from them.
type Spec struct {
	// Path is a file or folder in Files or, if there are no Files, the name of an embedded spec.
	Path string
	// Files holds the lines of each Markdown file.
	Files map[string][]string
	// Machines must have every product that the systems use. Environments and observers that it lacks are interpreted.
	Machines []Machine

	once        sync.Once
	spec        *model.Spec
	diagnostics diag.List
}

// Explore visits every state of a system, with the generated code taking each step of a product, and logs "N states".
// It fails the test unless sigtab check would pass the system.
func (s *Spec) Explore(t *testing.T, system string) {
	t.Helper()
	sys, supplier, err := s.system(system)
	if err != nil {
		t.Fatal(err)
	}
	ctx := t.Context()
	if deadline, ok := t.Deadline(); ok {
		// Stop in time to say what is known.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/20*19)
		defer cancel()
	}
	checked, err := prove.System(ctx, sys, supplier, prove.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if checked.Complete {
		t.Logf("%d states", checked.States)
	}
	if checked.Outcome() != result.Pass {
		var verdicts strings.Builder
		chart.System(&verdicts, checked, nil)
		t.Error("\n" + verdicts.String())
	}
}

func (s *Spec) load() {
	if len(s.Files) == 0 {
		s.spec, s.diagnostics = source.Embedded(s.Path)
		return
	}
	files := fstest.MapFS{}
	for path, lines := range s.Files {
		files[path] = &fstest.MapFile{Data: []byte(strings.Join(lines, "\n"))}
	}
	s.spec, s.diagnostics = source.FS(files, s.Path)
}

func (s *Spec) system(name string) (*model.System, step.Supplier, error) {
	if s.once.Do(s.load); s.spec == nil {
		return nil, nil, errors.New(s.diagnostics.String())
	}
	i := slices.IndexFunc(s.spec.Systems, func(sys *model.System) bool { return sys.Name == name })
	if i < 0 {
		return nil, nil, fmt.Errorf("%s has no system %s; run sigtab gen again", s.Path, name)
	}
	var machines []native.Machine
	for _, m := range s.Machines {
		if !isShippedStandIn(s.spec.Systems[i], native.Machine(m).Name()) {
			machines = append(machines, native.Machine(m))
		}
	}
	supplier, err := native.Supplier(s.spec.Systems[i], machines)
	if err != nil {
		return nil, nil, fmt.Errorf("%w; run sigtab gen again", err)
	}
	return s.spec.Systems[i], supplier, nil
}

// isShippedStandIn reports whether the system's machine of this name is an environment or observer of an embedded spec.
// Those are always interpreted: code that an earlier sigtab generated for one is of that sigtab's tables.
func isShippedStandIn(sys *model.System, name string) bool {
	return slices.ContainsFunc(sys.Instances, func(inst *model.Instance) bool {
		m := inst.Machine
		return m.Name == name && !inst.Implicit && m.Role != model.Product && m.Spec.Embedded
	})
}
