package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/sigtab/sigtab/internal/lang/source"
)

// writable finds out, before any long search, that results would have nowhere to go or would destroy tables.
// An empty path is an output that was not asked for.
func writable(paths ...string) error {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder", path)
		}
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
		if source.Disk.HoldsTables(path) {
			return fmt.Errorf("cannot write %s: that would overwrite a file of tables", path)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
