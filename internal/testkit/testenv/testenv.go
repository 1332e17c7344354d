// Package testenv decides which tests run, and finds what they need from outside the repository.
// Whatever was asked for and is missing fails a test. Any other gap skips it, with a reason that says how to fill it.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Deep reports whether the tests of make deep were asked for, with SIGTAB_DEEP=1.
func Deep() bool { return os.Getenv("SIGTAB_DEEP") == "1" }

// Long skips a test that is too slow for make test, unless SIGTAB_LONG=1 or Deep asks for it.
// The test's name must begin with TestLong, since that is how make test-long finds it.
func Long(t testing.TB) {
	t.Helper()
	if !strings.HasPrefix(t.Name(), "TestLong") {
		t.Fatal("make test-long would never run this test: its name must begin with TestLong")
	}
	if os.Getenv("SIGTAB_LONG") != "1" && !Deep() {
		t.Skip("it is slow; make test-long runs it")
	}
}

// Missing skips a test because a program or library is not installed. In CI it fails the test.
func Missing(t testing.TB, name string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI=true requires it", name)
	}
	t.Skipf("%s is not installed", name)
}

// Tool returns the path of a program, or calls Missing.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Shared returns the path of a file or folder under $SIGTAB_SHARED. If that is not set, the test is skipped.
func Shared(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("SIGTAB_SHARED")
	if folder == "" {
		t.Skip("SIGTAB_SHARED is not set; docs/development.md says how to get the public captures")
	}
	if !filepath.IsAbs(folder) {
		t.Fatalf("SIGTAB_SHARED must be an absolute path, since each package's tests run in its own folder; it is %s", folder)
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("SIGTAB_SHARED is set, but: %v", err)
	}
	return path
}
