// Package testenv finds what tests need from outside the repository.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Deep reports whether the long tests were asked for, with SIGTAB_DEEP=1.
func Deep() bool { return os.Getenv("SIGTAB_DEEP") == "1" }

// Tool returns the path of a program. If it is missing the test is skipped, but in CI it fails.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("CI needs %s: %v", name, err)
	} else if err != nil {
		t.Skipf("%s is not installed", name)
	}
	return path
}

// Shared returns the path of a file or folder under ../shared, or under $SIGTAB_SHARED if that is set.
// If it is missing the test is skipped.
func Shared(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("SIGTAB_SHARED")
	if folder == "" {
		_, here, _, _ := runtime.Caller(0)
		folder = filepath.Join(here, "../../../../../shared")
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("%s is absent", path)
	}
	return path
}
