// Whole writes a package beside each table file that it is given, with environments and observers generated too.
// It serves tests of the generator that lie outside gen, and so cannot call golang.Whole.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/sigtab/sigtab/gen/internal/golang"
	"github.com/sigtab/sigtab/internal/lang/source"
)

func main() {
	for _, path := range os.Args[1:] {
		spec, diagnostics := source.Load(source.Disk, path, nil)
		if spec == nil {
			log.Fatal(diagnostics)
		}
		dir := filepath.Dir(path)
		files, err := golang.Whole(spec, golang.PackageName(filepath.Base(dir)))
		if err == nil {
			err = files.Write(dir)
		}
		if err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}
