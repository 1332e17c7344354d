package suite

import (
	"bytes"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/atomicfile"
	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/testkit/tshark"
	"github.com/sigtab/sigtab/internal/traffic/conform"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// The traces name every row, and conform; the saved runs replay; and Wireshark reads each run's capture.
func TestShippedSpecs(t *testing.T) {
	names := []string{"isup", "mcid"}
	if testenv.Deep() {
		names = load.EmbeddedNames()
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			spec, _ := load.Embedded(name)
			if len(spec.Machines) == 0 {
				t.Skip("it only joins other specs")
			}
			s, err := Build(t.Context(), spec, explore.Options{})
			require.NoError(t, err)
			files, err := s.Files()
			require.NoError(t, err)
			assert.Less(t, len(s.Tests), len(s.Rows())/2)

			var traces []byte
			for name, data := range files {
				if strings.HasSuffix(name, ".jsonl") {
					traces = append(traces, data...)
				}
			}
			for _, row := range s.Rows() {
				assert.True(t, bytes.Contains(traces, []byte(`"row":"`+row.Pos.Row()+`"`)), row.Pos.Row())
			}
			report, err := conform.Check(t.Context(), name, bytes.NewReader(traces), conform.Options{Specs: []*model.Spec{spec}, MaxFindings: 1})
			require.NoError(t, err)
			assert.Equal(t, result.Pass, report.Outcome, "%+v", report)

			var captures []string
			for i, test := range s.Tests {
				saved, err := scenario.Read(name, bytes.NewReader(files[testName(i)+".run.json"]))
				require.NoError(t, err)
				run, err := saved.Replay(t.Context(), test.Sim)
				require.NoError(t, err)
				captures = append(captures, filepath.Join(t.TempDir(), "run.pcap"))
				require.NoError(t, atomicfile.Stream(captures[i], func(w io.Writer) error {
					_, err := onwire.WriteRun(w, test.Sim.System, run)
					return err
				}))
			}
			all := filepath.Join(t.TempDir(), "all.pcapng")
			require.NoError(t, exec.Command(testenv.Tool(t, "mergecap"), append([]string{"-a", "-w", all}, captures...)...).Run())
			const knownTypes = "!(isup.message_type == 254)" // an OtherMessage is unknown on purpose
			assert.NotEmpty(t, tshark.Read(t, all, nil, "-Y", knownTypes, "-o", "q932.facility_encoding:Dissect facility as ETSI"))
		})
	}
}
