package main

import "fmt"

// timed sets the timed search against the explicit one. It has one worker, so both measures of time are given.
func (b *bench) timed() {
	chain := b.check("chain-4.md")
	fischer := b.check("fischer-7.md")
	b.say(fmt.Sprintf("fischer-7: %d states, %.2f s against chain-4's %.2f s: %.1f times the time (target 4), %.1f times the processor time; %.0f MiB at peak",
		fischer.states, fischer.seconds, chain.seconds, fischer.seconds/chain.seconds, fischer.cpuSeconds/chain.cpuSeconds, fischer.peak/(1<<20)))
}
