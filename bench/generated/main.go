// Generated measures generated Go, each time beside something else in the same run.
//
//	go -C bench run ./generated [-calls N] [step] [host] [snapshot]
package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"time"
)

func main() {
	parts := map[string]func(){"step": compareSteps, "host": compareHosts, "snapshot": compareSnapshots}
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"step", "host", "snapshot"}
	}
	for _, name := range names {
		if parts[name] == nil {
			check(fmt.Errorf("there is no benchmark %s; there are step, host and snapshot", name))
		}
		parts[name]()
	}
}

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// medians runs the contenders in turn, so that a busy moment falls on them alike, and returns their median seconds.
func medians(rounds int, contenders ...func()) []float64 {
	times := make([][]float64, len(contenders))
	for range rounds {
		for i, run := range contenders {
			start := time.Now()
			run()
			times[i] = append(times[i], time.Since(start).Seconds())
		}
	}
	middle := make([]float64, len(times))
	for i := range times {
		slices.Sort(times[i])
		middle[i] = times[i][rounds/2]
	}
	return middle
}
