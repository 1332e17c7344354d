// Notices prints the licence texts of Go and of each module that a program links, for the GOOS and GOARCH that are set.
// It fails if one of them has none.
//
//	notices PACKAGE
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// library is a module, or Go itself.
type library struct {
	root     string
	packages []string // the folders of those that are linked
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: notices PACKAGE")
	}
	libraries, err := linkedBy(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	text := "This program contains the software below, under the terms that follow each name.\n"
	for _, name := range slices.Sorted(maps.Keys(libraries)) {
		notices, err := libraries[name].notices(name)
		if err != nil {
			log.Fatalf("%s: %v", name, err)
		}
		text += notices
	}
	if _, err := fmt.Print(text); err != nil {
		log.Fatal(err)
	}
}

// linkedBy returns the libraries in a program, by name and version.
func linkedBy(program string) (map[string]library, error) {
	version, err := goCommand("env", "GOVERSION")
	if err != nil {
		return nil, err
	}
	listing, err := goCommand("list", "-deps", "-json=Dir,Root,Standard,Module", program)
	if err != nil {
		return nil, err
	}
	libraries := map[string]library{}
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var pkg struct {
			Dir, Root string
			Standard  bool
			Module    struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := decoder.Decode(&pkg); err != nil {
			return nil, err
		}
		if pkg.Module.Main {
			continue
		}
		name := pkg.Module.Path + " " + pkg.Module.Version
		root := pkg.Module.Dir
		if pkg.Standard {
			name = "Go " + strings.TrimPrefix(strings.TrimSpace(string(version)), "go")
			root = pkg.Root
		}
		libraries[name] = library{root, append(libraries[name].packages, pkg.Dir)}
	}
	return libraries, nil
}

func goCommand(args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Stderr = os.Stderr
	return cmd.Output()
}

var (
	licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|unlicense)`)
	noticeName  = regexp.MustCompile(`(?i)^(notice|patents|copyright)`)
)

// notices returns the legal texts in the linked packages' folders and in those above them, since code that a library
// has taken from elsewhere keeps its own.
func (l library) notices(name string) (string, error) {
	folders := map[string]bool{l.root: true}
	for _, folder := range l.packages {
		for ; len(folder) > len(l.root); folder = filepath.Dir(folder) {
			folders[folder] = true
		}
	}
	var text strings.Builder
	licensed := false
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return "", err
		}
		for _, entry := range entries {
			isLicence := licenceName.MatchString(entry.Name())
			isLegal := isLicence || noticeName.MatchString(entry.Name())
			if !isLegal || entry.IsDir() || filepath.Ext(entry.Name()) == ".go" {
				continue
			}
			path := filepath.Join(folder, entry.Name())
			content, err := os.ReadFile(path)
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&text, "\n==== %s: %s ====\n\n%s", name, filepath.ToSlash(path[len(l.root)+1:]), content)
			licensed = licensed || isLicence && folder == l.root
		}
	}
	if !licensed {
		return "", errors.New("no licence in " + l.root)
	}
	return text.String(), nil
}
