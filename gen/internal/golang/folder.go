package golang

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Change is a file that a folder lacks, has in another form, or should no longer have.
type Change struct {
	Path    string
	Problem string // missing, out of date or obsolete
}

// Changes compares the folder with the files. Files that sigtab did not generate are left out, unless one is in the way.
func (files Files) Changes(dir string) ([]Change, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var changes []Change
	missing := maps.Clone(files)
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(dir, entry.Name())
		if !strings.HasSuffix(name, sourceSuffix) && !strings.HasSuffix(name, testSuffix) {
			continue
		}
		var found []byte
		if entry.Type().IsRegular() {
			if found, err = os.ReadFile(path); err != nil {
				return nil, err
			}
		}
		found = bytes.ReplaceAll(found, []byte("\r\n"), []byte("\n")) // as git may check it out
		wanted, generated := files[name], bytes.HasPrefix(found, []byte(header))
		switch delete(missing, name); {
		case wanted != nil && !generated:
			return nil, fmt.Errorf("%s is in the way, and sigtab did not generate it", path)
		case wanted == nil && generated:
			changes = append(changes, Change{path, "obsolete"})
		case wanted != nil && !bytes.Equal(wanted, found):
			changes = append(changes, Change{path, "out of date"})
		}
	}
	for name := range missing {
		changes = append(changes, Change{filepath.Join(dir, name), "missing"})
	}
	slices.SortFunc(changes, func(a, b Change) int { return strings.Compare(a.Path, b.Path) })
	return changes, nil
}

// Write brings the folder up to date, and makes it if need be. If it fails, the folder is as it was.
func (files Files) Write(dir string) (err error) {
	changes, err := files.Changes(dir)
	if err != nil || len(changes) == 0 {
		return err
	}
	var undo []func() error
	defer func() {
		if err != nil {
			for _, step := range slices.Backward(undo) {
				_ = step() // the first error is the one to report
			}
			if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
				err = pathErr.Err // a temporary file's name would only puzzle the user
			}
			err = fmt.Errorf("cannot write %s: %w", dir, err)
		}
	}()
	for _, folder := range missingFolders(dir) {
		if err := os.Mkdir(folder, 0o777); err != nil {
			return err
		}
		undo = append(undo, func() error { return os.Remove(folder) })
	}

	// All that needs room on the disk is done before any file is replaced. The go command ignores this folder.
	stage, err := os.MkdirTemp(dir, ".sigtab")
	if err != nil {
		return err
	}
	undo = append(undo, func() error { return os.RemoveAll(stage) })
	var moves [][2]string
	for _, change := range changes {
		name := filepath.Base(change.Path)
		staged := filepath.Join(stage, name)
		if change.Problem != "missing" {
			moves = append(moves, [2]string{change.Path, staged + ".old"})
		}
		if files[name] != nil {
			moves = append(moves, [2]string{staged, change.Path})
			if err := os.WriteFile(staged, files[name], 0o666); err != nil {
				return err
			}
		}
	}
	for _, move := range moves {
		if err := os.Rename(move[0], move[1]); err != nil {
			return err
		}
		undo = append(undo, func() error { return os.Rename(move[1], move[0]) })
	}
	_ = os.RemoveAll(stage) // the package is whole, whatever becomes of this
	return nil
}

// missingFolders returns dir and its parents, outermost first, as far as they do not exist.
func missingFolders(dir string) []string {
	dir = filepath.Clean(dir)
	if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
		return nil
	}
	return append(missingFolders(filepath.Dir(dir)), dir)
}
