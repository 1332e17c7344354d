package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// firstRelease has the tables that isn-anytime was written against.
const firstRelease = "11d93fa"

const isnAnytime = `| Import |
| --- |
| isn |

## System Anytime

| Setting | Value |
| --- | --- |
| like | EndToEnd |
| timers | anytime |
`

// symbolic sets systems that are too large to list against the explicit search of chain-4. They are checked with no flag.
func (b *bench) symbolic() {
	unit := b.check("chain-4.md")
	report := func(name string, m measurement, target int) {
		b.say(fmt.Sprintf("%s: %s states, %.2f s against the explicit chain-4's %.2f s: %.1f times the time (target %d), %.1f times the processor time; %.0f MiB at peak",
			name, m.count, m.seconds, unit.seconds, m.seconds/unit.seconds, target, m.cpuSeconds/unit.cpuSeconds, m.peak/(1<<20)))
	}
	chain := b.read("chain-30.md")
	report("chain-30", b.checkAuto("chain-30.md"), 3)
	b.write("shuffled.md", shuffled(chain))
	report("chain-30, its instances and links shuffled", b.checkAuto("shuffled.md"), 3)
	for _, claim := range []string{"caller in Clearing leads to caller in Idle", "x[30] in Clearing or x[1] in Busy leads to x[2] in Idle or x[2] in Busy"} {
		b.write("live.md", chain+"| Live | "+claim+" |\n")
		report("chain-30 with `"+claim+"`", b.checkAuto("live.md"), 10)
	}

	root, err := filepath.Abs("..")
	b.fail(err)
	b.command("git", "-C", root, "archive", "-o", filepath.Join(b.dir, "released.tar"), firstRelease, "spec")
	b.command("tar", "-xf", "released.tar")
	b.write("spec/isn-anytime.md", isnAnytime)
	// With timers at any moment, its small wait queues can block each other, so it has counterexamples to draw.
	b.mayFail = true
	report("isn-anytime", b.checkOnce("--max-memory", "4GiB", "spec/isn-anytime.md"), 30)
	b.mayFail = false
}

// reduced races sigtab, with no flag, against SPIN as its users run it.
func (b *bench) reduced() {
	for _, name := range []string{"chain-4", "wide"} {
		spin := b.spin(name+"-reduced.pml", reducing)
		ours := b.checkAuto(name + ".md")
		b.say(fmt.Sprintf("%s: SPIN with partial-order reduction stores %d of %d states in %.2f s, after %.2f s to compile; sigtab %.2f s: %.1f times as fast (target 1)",
			name, spin.states, ours.states, spin.seconds, spin.buildSeconds, ours.seconds, spin.seconds/ours.seconds))
	}
}

// choice measures what it costs not to know the better engine.
func (b *bench) choice() {
	for _, name := range []string{"chain-4", "window-9", "wide", "counters"} {
		auto := b.checkAuto(name + ".md")
		explicit := b.check(name + ".md")
		better := explicit
		if auto.engine == "symbolic" { // otherwise that search may take minutes
			better = b.median("--engine", "symbolic", name+".md")
		}
		best := min(better.seconds, explicit.seconds)
		b.say(fmt.Sprintf("%s: auto takes the %s search, in %.2f s; the better engine alone %.2f s (target %.2f s)", name, auto.engine, auto.seconds, best, 1.5*best+0.5))
	}
}

// shuffled returns chain-30 with its system written out, under names and in an order that say nothing of the links.
func shuffled(chain string) string {
	const transits = 30
	random := rand.New(rand.NewPCG(1, 1))
	instances := []string{"| caller | Caller |\n", "| callee | Callee |\n"}
	var links []string
	from := "caller.out"
	for _, n := range random.Perm(transits) {
		instances = append(instances, fmt.Sprintf("| t%d | Transit |\n", n))
		links = append(links, fmt.Sprintf("| %s | t%d.up | 6 |\n", from, n))
		from = fmt.Sprintf("t%d.down", n)
	}
	links = append(links, "| "+from+" | callee.up | 6 |\n")
	table := func(header string, rows []string) string {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		return header + strings.Join(rows, "") + "\n"
	}
	machines, _, _ := strings.Cut(chain, "## System")
	return machines + "## System Chain\n\n" +
		table("| Instance | Machine |\n|-|-|\n", instances) +
		table("| Link | Peer | Capacity |\n|-|-|-|\n", links) +
		"| Property | Claim |\n|-|-|\n| CallConnects | reachable caller in Talking and callee in Talking |\n"
}

func (b *bench) read(name string) string {
	text, err := os.ReadFile(filepath.Join(b.dir, name))
	b.fail(err)
	return string(text)
}

func (b *bench) write(name, text string) {
	b.fail(os.WriteFile(filepath.Join(b.dir, name), []byte(text), 0o600))
}
