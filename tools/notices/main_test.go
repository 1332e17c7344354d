package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestNoticesOfLinkedPackages(t *testing.T) {
	root := t.TempDir()
	for _, name := range []string{"LICENSE", "NOTICE", "license.go", "used/COPYING", "used/inner/code.go", "unused/LICENSE"} {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte("text of "+name), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	lib := library{root, []string{filepath.Join(root, "used", "inner")}}
	text, err := lib.notices("lib")
	if err != nil || strings.Count(text, "text of") != 3 || !strings.Contains(text, "text of used/COPYING") {
		t.Errorf("got %v and:\n%s", err, text)
	}

	if err := os.Remove(filepath.Join(root, "LICENSE")); err != nil {
		t.Fatal(err)
	}
	if _, err := lib.notices("lib"); err == nil {
		t.Error("a library without a licence was accepted")
	}
}
