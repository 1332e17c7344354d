// Package spec holds the tables that ship with sigtab.
package spec

import (
	"embed"
	"io/fs"
)

//go:embed *
var files embed.FS

// FS returns the tables. Each top-level folder is a spec of that name.
func FS() fs.FS { return files }
