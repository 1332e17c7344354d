// Sigtab proves the invariants of signalling state tables and generates Go from them.
package main

import (
	"os"

	"github.com/sigtab/sigtab/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
