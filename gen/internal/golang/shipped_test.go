package golang_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

// TestShippedSpecsCompiledWhole searches and walks every shipped system with all its machines and observers compiled.
func TestShippedSpecsCompiledWhole(t *testing.T) {
	if !testenv.Deep() {
		t.Skip("it takes minutes; set SIGTAB_DEEP=1")
	}
	dir := newModule(t, "example.com/shipped")
	for _, name := range source.EmbeddedNames() {
		t.Run(name, func(t *testing.T) {
			files := generateWhole(t, name, name)
			require.NoError(t, files.Write(filepath.Join(dir, name)))
			output, err := goCommand(t, dir, "test", "-v", "-vet=all", "-timeout=0", "./"+name)
			require.NoError(t, err, output)
			for _, sys := range load(t, name).Systems {
				require.Regexp(t, `(?i)--- PASS: TestExplore`+sys.Name+` `, output)
				for _, inst := range sys.Instances {
					if !inst.Implicit {
						require.Regexp(t, `(?i)Generated\[(\w+\.)?`+inst.Machine.Name+`\d*\]`, string(files["explore_sigtab_test.go"]))
					}
				}
			}
		})
	}
}
