package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

const firstRelease = "11d93fa"

var snapshotCalls = flag.Int("calls", 1_000_000, "calls in the snapshot benchmark")

//go:embed handover/main.go
var handoverSource []byte

func compareSnapshots() {
	folder := must(os.MkdirTemp("", "sigtab-bench"))
	err := compareSnapshotsIn(folder)
	check(errors.Join(err, os.RemoveAll(folder)))
}

// compareSnapshotsIn runs the program in handover, built against the first release and against this tree.
func compareSnapshotsIn(folder string) error {
	released, current := filepath.Join(folder, "released"), filepath.Join(folder, "current")
	if err := buildReleased(filepath.Join(folder, "source"), released); err != nil {
		return fmt.Errorf("building commit %s, which a shallow clone lacks: %w", firstRelease, err)
	}
	if _, err := command(".", "go", "build", "-o", current, "./generated/handover"); err != nil {
		return err
	}
	fmt.Printf("%-22s %10s %10s %14s %14s\n", fmt.Sprint(*snapshotCalls, " calls"), firstRelease, "now", "times as fast", "by CPU time")
	for _, half := range []string{"snapshot", "restore"} {
		before, err := timeHandover(released, half)
		if err != nil {
			return err
		}
		now, err := timeHandover(current, half)
		if err != nil {
			return err
		}
		fmt.Printf("%-22s %8.2f s %8.2f s %14.1f %14.1f\n", half, before.wall, now.wall, before.wall/now.wall, before.cpu/now.cpu)
	}
	fmt.Println()
	return nil
}

func buildReleased(source, program string) error {
	if err := os.MkdirAll(filepath.Join(source, "handover"), 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(source, "handover", "main.go"), handoverSource, 0o666); err != nil {
		return err
	}
	archive := source + ".tar"
	if _, err := command("..", "git", "archive", "-o", archive, firstRelease, "go.mod", "go.sum", "fsm", "models"); err != nil {
		return err
	}
	if _, err := command(source, "tar", "-xf", archive); err != nil {
		return err
	}
	_, err := command(source, "go", "build", "-o", program, "./handover")
	return err
}

type seconds struct{ wall, cpu float64 }

func timeHandover(program, half string) (seconds, error) {
	var took seconds
	output, err := command(".", program, half, strconv.Itoa(*snapshotCalls), program+".jsonl")
	if err == nil {
		_, err = fmt.Sscan(output, &took.wall, &took.cpu)
	}
	return took, err
}

func command(folder, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir = folder
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, strings.Join(args, " "), err)
	}
	return string(output), nil
}
