// Search races sigtab's searches against SPIN and against each other, whole process, and prints the ratios.
//
//	go -C bench run ./search [-only NAMES] [-runs N] PATH-OF-SIGTAB
package main

import (
	"flag"
	"fmt"
	"log"
	"math/big"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const models = "../checks/testdata/bench"

func main() {
	log.SetFlags(0)
	only := flag.String("only", "", "run only these parts: spin, shapes, liveness, counters, timed, symbolic, reduced, choice, edit, loop, large")
	runs := flag.Int("runs", 5, "take the median of this many runs; SPIN and chain-5 run once")
	flag.Parse()
	if flag.NArg() != 1 || *runs < 1 {
		log.Fatal("usage: search [-only NAMES] [-runs N] PATH-OF-SIGTAB")
	}
	if err := run(flag.Arg(0), *only, *runs); err != nil {
		log.Fatal(err)
	}
}

func run(sigtab, only string, runs int) (err error) {
	b := &bench{runs: runs}
	if b.sigtab, err = filepath.Abs(sigtab); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "sigtab-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	if err := os.CopyFS(b.dir, os.DirFS(models)); err != nil {
		return err
	}
	fmt.Printf("search: %d processors, %s/%s\n", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH)
	for _, part := range []struct {
		name string
		run  func()
	}{
		{"spin", b.race}, {"shapes", b.shapes}, {"liveness", b.liveness}, {"counters", b.counters}, {"timed", b.timed},
		{"symbolic", b.symbolic}, {"reduced", b.reduced}, {"choice", b.choice}, {"edit", b.editToVerdict}, {"loop", b.loop}, {"large", b.large},
	} {
		if b.err == nil && (only == "" || slices.Contains(strings.Split(only, ","), part.name)) {
			part.run()
		}
	}
	return b.err
}

func (b *bench) race() {
	for _, name := range []string{"chain-4", "window-9"} {
		spin := b.spin(name+".pml", parallel)
		all, one := b.check(name+".md"), b.check("--workers", "1", name+".md")
		two := all
		if runtime.NumCPU() != 2 {
			two = b.check("--workers", "2", name+".md")
		}
		b.sameStates(spin.states, all.states)
		b.say(fmt.Sprintf("%s: %d states; SPIN %.2f s, sigtab %.2f s: %.1f times as fast (target 10)", name, all.states, spin.seconds, all.seconds, spin.seconds/all.seconds))
		b.say(fmt.Sprintf("%s: %.1f bytes a state at peak (target 32)", name, all.bytesPerState()))
		b.say(fmt.Sprintf("%s: one worker %.2f s, two %.2f s: %.2f times as fast (target 1.6)", name, one.seconds, two.seconds, one.seconds/two.seconds))
	}
}

func (b *bench) shapes() {
	spin, ours := b.spin("wide.pml", parallel), b.check("wide.md")
	b.sameStates(spin.states, ours.states)
	b.say(fmt.Sprintf("wide: %d states; SPIN %.2f s, sigtab %.2f s: %.1f times as fast; %.1f bytes a state",
		ours.states, spin.seconds, ours.seconds, spin.seconds/ours.seconds, ours.bytesPerState()))
}

func (b *bench) liveness() {
	chain := b.read("chain-4.md")
	plain := b.check("chain-4.md")
	for _, claim := range []string{"caller in Clearing leads to caller in Idle", "x[4] in Clearing or x[1] in Busy leads to x[2] in Idle or x[2] in Busy"} {
		b.write("live.md", chain+"| Live | "+claim+" |\n")
		live := b.check("live.md")
		b.say(fmt.Sprintf("chain-4 with `%s`: %.2f s against %.2f s: %.1f times the cost (target 4)", claim, live.seconds, plain.seconds, live.seconds/plain.seconds))
	}
}

func (b *bench) counters() {
	m := b.check("counters.md")
	b.say(fmt.Sprintf("counters: %d local states of one machine, %.2f s, %.1f bytes a state", m.states, m.seconds, m.bytesPerState()))
}

func (b *bench) editToVerdict() {
	const withinSpin = 5_000_000
	largest := system{States: new(big.Int)}
	for _, sys := range b.systems() {
		if sys.States.Cmp(largest.States) > 0 && sys.States.Cmp(big.NewInt(withinSpin)) <= 0 {
			largest = sys
		}
	}
	b.command(b.sigtab, "export", "--to", "promela", "--system", largest.Name, "--out", "largest.pml", largest.Spec)
	spin, ours := b.spin("largest.pml", exported), b.median("--system", largest.Name, largest.Spec)
	b.sameStates(spin.states, ours.states)
	total := spin.seconds + spin.buildSeconds
	b.say(fmt.Sprintf("edit to verdict, %s/%s: %d states; SPIN %.2f s to generate and compile and %.2f s to run, sigtab %.2f s: 1/%.0f (target 1/10)",
		largest.Spec, largest.Name, ours.states, spin.buildSeconds, spin.seconds, ours.seconds, total/ours.seconds))
}

func (b *bench) large() {
	small := b.check("chain-4.md")
	big := b.checkOnce("--engine", "explicit", "--max-memory", "6GiB", "chain-5.md")
	b.say(fmt.Sprintf("chain-5: %d states, %.1f s, %.2f GiB at peak (target 6); %.2f of chain-4's states a second (target 0.5)",
		big.states, big.seconds, big.peak/(1<<30), float64(big.states)/big.seconds/(float64(small.states)/small.seconds)))
}
