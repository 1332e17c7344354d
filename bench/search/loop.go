package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// loop edits a copy of isn under check --watch, as an engineer would, and times the answers from the save.
func (b *bench) loop() {
	dir := filepath.Join(b.dir, "isn")
	b.fail(os.CopyFS(dir, os.DirFS("../spec/isn")))
	path := filepath.Join(dir, "incoming.md")
	right, err := os.ReadFile(path)
	b.fail(err)
	const action = "stop T8; "
	at := bytes.LastIndex(right, []byte(action))
	if at < 0 {
		b.fail(errors.New("incoming.md has no stop T8 to drop"))
	}
	full := b.checkOnce(dir)
	if b.err != nil {
		return
	}
	w := b.watch(dir)
	defer w.stop()
	w.until("PASS: ")

	start := w.save(path, append([]byte("Some prose.\n\n"), right...))
	searched := w.until("searched")
	b.say(fmt.Sprintf("isn after a change of prose: %s, in %.2f s (target: none searched)", searched, time.Since(start).Seconds()))

	start = w.save(path, append(right[:at:at], right[at+len(action):]...))
	w.until("FAIL ")
	seconds := time.Since(start).Seconds()
	b.say(fmt.Sprintf("isn without one stop T8: first failure %.2f s after the save, a full check %.2f s: 1/%.0f (target 1/10)",
		seconds, full.seconds, full.seconds/seconds))
}

// watcher is a running check --watch.
type watcher struct {
	*bench
	lines *bufio.Scanner
	stop  func()
}

func (b *bench) watch(path string) *watcher {
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Minute)
	cmd := exec.CommandContext(ctx, b.sigtab, "check", "--watch", path)
	out, err := cmd.StdoutPipe()
	b.fail(err)
	b.fail(cmd.Start())
	return &watcher{b, bufio.NewScanner(out), func() {
		cancel()
		_ = cmd.Wait() // it was killed
	}}
}

func (w *watcher) save(path string, text []byte) time.Time {
	w.fail(os.WriteFile(path+"~", text, 0o600))
	w.fail(os.Rename(path+"~", path))
	return time.Now()
}

// until returns the next line that has the text.
func (w *watcher) until(text string) string {
	for w.err == nil && w.lines.Scan() {
		if strings.Contains(w.lines.Text(), text) {
			return w.lines.Text()
		}
	}
	w.fail(fmt.Errorf("check --watch never printed %q", text))
	return ""
}
