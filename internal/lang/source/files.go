package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/sigtab/sigtab/internal/lang/table"
	"github.com/sigtab/sigtab/spec"
)

// Files is a place to read specs from: the disk, or a file system.
type Files struct {
	fsys     fs.FS // nil for the disk
	embedded bool
}

// Disk reads paths as the user gives them.
var Disk = Files{}

var shipped = Files{spec.FS(), true}

// shippedPrefix makes positions in embedded specs read as they do in the repository.
const shippedPrefix = "spec/"

// In reads from a file system.
func In(fsys fs.FS) Files { return Files{fsys: fsys} }

func (f Files) stat(path string) (fs.FileInfo, error) {
	if f.fsys == nil {
		return os.Stat(path)
	}
	return fs.Stat(f.fsys, filepath.ToSlash(filepath.Clean(path)))
}

func (f Files) readDir(folder string) ([]fs.DirEntry, error) {
	if f.fsys == nil {
		return os.ReadDir(folder)
	}
	return fs.ReadDir(f.fsys, filepath.ToSlash(filepath.Clean(folder)))
}

func (f Files) exists(path string) bool {
	_, err := f.stat(path)
	return err == nil
}

func (f Files) isFolder(path string) bool {
	info, err := f.stat(path)
	return err == nil && info.IsDir()
}

// shown is a path as positions give it.
func (f Files) shown(path string) string {
	if f.embedded {
		return shippedPrefix + filepath.ToSlash(path)
	}
	return path
}

// identity is the same for all paths to one file.
func (f Files) identity(path string) string {
	if f.fsys != nil {
		return fmt.Sprint(f.embedded, filepath.Clean(path))
	}
	path = absolute(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// List returns the paths of a folder's files that have one of the extensions, in order of name.
// It passes over hidden files and the lock files of office programs.
func (f Files) List(folder string, extensions ...string) ([]string, error) {
	entries, err := f.readDir(folder)
	var paths []string
	for _, entry := range entries {
		name := entry.Name()
		if !entry.IsDir() && !IsHidden(name) && HasExtension(name, extensions...) {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	return paths, cause(err)
}

// IsHidden reports whether a file of that name is no part of its folder's spec.
func IsHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

// HasExtension reports whether a path ends in one of the extensions, in any letter case.
func HasExtension(path string, extensions ...string) bool {
	for _, extension := range extensions {
		if strings.EqualFold(filepath.Ext(path), extension) {
			return true
		}
	}
	return false
}

// Read returns a file's bytes. It refuses a large file without reading it all, and a pipe or device without opening it.
func (f Files) Read(path string) ([]byte, error) {
	info, err := f.stat(path)
	if err != nil {
		return nil, cause(err)
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("this is not a regular file")
	}
	tooLarge := fmt.Errorf("the file is larger than %d MiB", table.MaxFileSize>>20)
	if info.Size() > table.MaxFileSize {
		return nil, tooLarge
	}
	var file io.ReadCloser
	if f.fsys == nil {
		file, err = os.Open(path)
	} else {
		file, err = f.fsys.Open(filepath.ToSlash(filepath.Clean(path)))
	}
	if err != nil {
		return nil, cause(err)
	}
	defer func() { _ = file.Close() }() // only read from
	data, err := io.ReadAll(io.LimitReader(file, table.MaxFileSize+1))
	if len(data) > table.MaxFileSize {
		return nil, tooLarge
	}
	return data, cause(err)
}

// ReadText returns a file's decoded text.
func (f Files) ReadText(path string) (string, error) {
	data, err := f.Read(path)
	if err != nil {
		return "", err
	}
	return table.Decode(data)
}

// cause drops the operation and path from an error, since a diagnostic begins with its position.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// EmbeddedNames returns the names of the specs that ship with sigtab, in order.
func EmbeddedNames() []string {
	entries, _ := fs.ReadDir(shipped.fsys, ".")
	var names []string
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}
