// Package recheck checks tables again and again as they are edited, and gives each verdict as early as it can.
//
// A result is used again only if the system's fingerprint is the same, and only if every row, machine and position
// that it mentions has one counterpart in the new tables. In any doubt the system is searched. So a result that is
// reused differs from that of a search in nothing but its seconds.
package recheck

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/engine"
	"github.com/sigtab/sigtab/internal/verify/offers"
	"github.com/sigtab/sigtab/internal/verify/prove"
)

const (
	// versionsKept is how many results a system keeps, so that taking an edit back costs no search either.
	versionsKept = 4
	// sampleStates limits the search that tells roughly how large a new system is.
	sampleStates = 4000
)

// Checker remembers what it has found. It serves one goroutine.
type Checker struct {
	options   prove.Options
	histories map[identity]*history
}

// identity names a system across edits.
type identity struct{ spec, system string }

type history struct {
	states   uint64    // when it was last searched to the end; 0 if it never was
	versions []version // newest first
}

type version struct {
	fingerprint *fingerprint
	result      *result.System
}

// New returns a Checker whose searches all have these options. With FailFast, a check ends at its first failure.
func New(options prove.Options) *Checker {
	return &Checker{options: options, histories: map[identity]*history{}}
}

// Verdict is the result of one job.
type Verdict struct {
	Job    int // its position
	System *result.System
	Reused bool
}

// task is a job that needs a search.
type task struct {
	job         int
	history     *history
	fingerprint *fingerprint
	// states is the system's size as far as it is known. Of two that filled a sample, the deeper is likely the smaller.
	states uint64
	depth  int
	// suspect is set if a sample has shown a failure.
	suspect bool
}

// round is one check of all jobs.
type round struct {
	*Checker
	jobs   []Job
	parts  []result.Part
	each   func(Verdict)
	failed bool
}

// Check returns a part for each job, in their order. It calls each with every verdict as soon as that is known:
// first those that are reused, and then the others from the smallest system up.
func (c *Checker) Check(ctx context.Context, jobs []Job, each func(Verdict)) ([]result.Part, error) {
	r := &round{Checker: c, jobs: jobs, parts: make([]result.Part, len(jobs)), each: each}
	tasks := r.reuse()
	if err := r.sample(ctx, tasks); err != nil {
		return nil, err
	}
	slices.SortStableFunc(tasks, func(a, b *task) int {
		if a.suspect != b.suspect {
			if a.suspect {
				return -1
			}
			return 1
		}
		return cmp.Or(cmp.Compare(a.states, b.states), cmp.Compare(b.depth, a.depth))
	})
	for _, t := range tasks {
		if r.parts[t.job].System != nil || r.over() {
			continue
		}
		checked, err := offers.Search(ctx, jobs[t.job].System, c.options)
		if err != nil {
			return nil, err
		}
		r.keep(ctx, t, checked)
	}
	r.leaveRest()
	return r.parts, nil
}

func (r *round) over() bool { return r.options.FailFast && r.failed }

// reuse settles the jobs that have not changed, and returns the others.
func (r *round) reuse() []*task {
	var tasks []*task
	current := map[identity]*history{}
	for i, job := range r.jobs {
		id := identity{job.Spec.Path, job.System.Name}
		current[id] = cmp.Or(r.histories[id], &history{})
		t := &task{job: i, history: current[id], fingerprint: fingerprintOf(job.System), states: current[id].states}
		at := slices.IndexFunc(t.history.versions, func(v version) bool { return v.fingerprint.matches(t.fingerprint) })
		var reused *result.System
		if at >= 0 {
			old := t.history.versions[at]
			t.history.versions = slices.Delete(t.history.versions, at, at+1)
			reused = rebind(old.result, old.fingerprint, t.fingerprint, job.System)
		}
		if reused == nil {
			tasks = append(tasks, t)
			continue
		}
		t.remember(reused)
		r.settle(Verdict{Job: i, System: reused, Reused: true})
	}
	r.histories = current
	return tasks
}

// sample begins the search of each system whose size is not known. A small one is done with that.
func (r *round) sample(ctx context.Context, tasks []*task) error {
	limited := r.options.MaxStates != 0 && r.options.MaxStates <= sampleStates
	if len(tasks) == 1 || limited {
		return nil
	}
	options := r.options
	options.MaxStates = sampleStates
	for _, t := range tasks {
		if t.states != 0 || r.over() || ctx.Err() != nil {
			continue
		}
		checked, err := offers.Search(ctx, r.jobs[t.job].System, options)
		if err != nil {
			return err
		}
		if checked.Complete && checked.Stopped == "" || checked.Stopped == result.FirstFailure {
			r.keep(ctx, t, checked)
			continue
		}
		t.states = sampleStates
		t.depth = checked.Depth
		t.suspect = checked.Outcome() == result.Fail
	}
	return nil
}

// keep settles a job that was searched.
func (r *round) keep(ctx context.Context, t *task, checked *result.System) {
	if ctx.Err() == nil && repeatable(checked) {
		t.remember(checked)
	}
	r.settle(Verdict{Job: t.job, System: checked})
}

// repeatable reports whether another search would give the same, as it might not after time or memory ran out.
func repeatable(checked *result.System) bool {
	lostTrace := func(c result.Check) bool { return strings.HasPrefix(c.Reason, result.MaxMemory.Explanation()) }
	limits := []result.Limit{"", result.MaxStates, result.FirstFailure}
	return slices.Contains(limits, checked.Stopped) && !slices.ContainsFunc(checked.Checks, lostTrace)
}

func (t *task) remember(checked *result.System) {
	h := t.history
	h.versions = slices.Insert(h.versions, 0, version{t.fingerprint, checked})
	h.versions = h.versions[:min(len(h.versions), versionsKept)]
	if checked.Stopped != result.FirstFailure {
		h.states = checked.States
	}
}

func (r *round) settle(v Verdict) {
	r.parts[v.Job] = r.jobs[v.Job].Part(v.System)
	r.failed = r.failed || v.System.Outcome() == result.Fail
	r.each(v)
}

// leaveRest gives the systems that were not searched a result in which all is unknown.
func (r *round) leaveRest() {
	for i, job := range r.jobs {
		if r.parts[i].System != nil {
			continue
		}
		unsearched := engine.NewResult(job.System)
		unsearched.Stopped = result.FirstFailure
		nothing := engine.NothingFound(engine.PredicateP(len(job.System.Properties)))
		unsearched.Checks, _ = engine.Outcome{System: job.System, Found: nothing}.Verdicts()
		r.parts[i] = job.Part(unsearched)
		for other := range r.parts {
			r.parts[other].Skip(job.System)
		}
	}
}
