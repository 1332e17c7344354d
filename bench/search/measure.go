package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// bench runs programs in its folder. After the first error it does nothing.
type bench struct {
	sigtab, dir string
	runs        int
	mayFail     bool // a check that fails is no error
	err         error
}

type measurement struct {
	output       []byte
	states       int
	count        *big.Int // the states, however many
	engine       string
	seconds      float64
	cpuSeconds   float64
	buildSeconds float64
	peak         float64 // bytes
}

func (m measurement) bytesPerState() float64 { return m.peak / float64(m.states) }

type system struct {
	Name, Spec, Engine, Stopped string
	States                      *big.Int
}

func (b *bench) fail(err error) { b.err = cmp.Or(b.err, err) }

// say prints a figure, unless something that it rests on failed.
func (b *bench) say(figure string) {
	if b.err == nil {
		fmt.Println(figure)
	}
}

// command runs a program that must succeed, so a search that was cut short gives no figure.
func (b *bench) command(program string, args ...string) (m measurement) {
	if b.err != nil {
		return m
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.dir, &stdout, &stderr
	start := time.Now()
	err := cmd.Run()
	if err != nil && (!b.mayFail || cmd.ProcessState.ExitCode() != 1) {
		b.fail(fmt.Errorf("%s: %w\n%.2000s%.2000s", cmd, err, stdout.Bytes(), stderr.Bytes()))
		return m
	}
	m.seconds, m.output = time.Since(start).Seconds(), stdout.Bytes()
	m.cpuSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	if m.peak = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss); runtime.GOOS != "darwin" {
		m.peak *= 1024
	}
	return m
}

func (b *bench) parse(m measurement) []system {
	var report struct{ Systems []system }
	b.fail(json.Unmarshal(m.output, &report))
	return report.Systems
}

// systems returns the shipped systems.
func (b *bench) systems() []system { return b.parse(b.command(b.sigtab, "check", "--json")) }

func (b *bench) checkOnce(args ...string) measurement {
	m := b.command(b.sigtab, append([]string{"check", "--json"}, args...)...)
	m.count = new(big.Int)
	for _, sys := range b.parse(m) {
		m.count.Add(m.count, sys.States)
		m.engine = cmp.Or(sys.Engine, "explicit")
		if sys.Stopped != "" {
			b.fail(fmt.Errorf("%s reached the limit %s", sys.Name, sys.Stopped))
		}
	}
	m.states = int(m.count.Int64())
	return m
}

// check times the explicit search, or the timed one for a timed system.
func (b *bench) check(args ...string) measurement {
	return b.median(append([]string{"--engine", "explicit"}, args...)...)
}

// checkAuto leaves the engine to sigtab.
func (b *bench) checkAuto(path string) measurement { return b.median(path) }

// median returns the run with the median time.
func (b *bench) median(args ...string) measurement {
	all := make([]measurement, b.runs)
	for i := range all {
		all[i] = b.checkOnce(args...)
	}
	slices.SortFunc(all, func(x, y measurement) int { return cmp.Compare(x.seconds, y.seconds) })
	return all[len(all)/2]
}

// mode has the options for spin, the compiler and pan.
type mode struct{ generate, compile, run string }

var (
	parallel = mode{"", "-DNOREDUCE -DBFS_PAR", "-w24 -u" + strconv.Itoa(max(runtime.NumCPU(), 2))}
	// SPIN cannot search sigtab's Promela breadth first, because of its hidden variables.
	exported = mode{"-o2", "-DNOREDUCE -DVECTORSZ=8192", "-n -c0 -w24 -m1000000"}
	reducing = mode{"", "-DVECTORSZ=2048", "-n -w24 -m10000000"}
)

var stored = regexp.MustCompile(`(\d+) states, stored`)

func (b *bench) spin(file string, options mode) measurement {
	generate := b.command("spin", strings.Fields(options.generate+" -a "+file)...)
	compile := b.command("gcc", strings.Fields("-O2 -w -DSAFETY -DNOFAIR -DNOBOUNDCHECK -DMEMLIM=8000 pan.c -o pan "+options.compile)...)
	m := b.command("./pan", strings.Fields(options.run)...)
	m.buildSeconds = generate.seconds + compile.seconds
	if found := stored.FindSubmatch(m.output); found != nil {
		m.states, _ = strconv.Atoi(string(found[1]))
	}
	return m
}

// sameStates allows for the slight miscount of SPIN's parallel search.
func (b *bench) sameStates(spin, ours int) {
	if max(spin-ours, ours-spin) > ours/100+1 {
		b.fail(fmt.Errorf("SPIN stored %d states and sigtab %d, so the two did not do the same job", spin, ours))
	}
}
