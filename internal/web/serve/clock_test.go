package serve

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/scenario"
)

func TestTheSimulatorHasAClock(t *testing.T) {
	s, _ := start(t, Config{Path: "../../../checks/testdata/timed/invite-lingers.md"})
	await(t, s, `"fail"`)
	run := &scenario.Scenario{Version: scenario.Version, System: "Call", Until: "3s"}
	simulate := func() (answer simulated) {
		status, text := ask(t, s, "POST", "simulate", string(run.Marshal()))
		require.Equal(t, http.StatusOK, status, text)
		require.NoError(t, json.Unmarshal([]byte(text), &answer))
		return answer
	}
	first := simulate().Offers[0]
	require.Equal(t, scenario.Time("3s"), first.At)

	run.Steps = append(run.Steps, first)
	calling := simulate()
	require.Contains(t, calling.HTML, "a step is due by 4s")
	for _, offered := range calling.Offers {
		require.Empty(t, offered.Timer, "the request arrives before any timer can expire")
	}

	run.Until = "4.5s"
	require.Contains(t, simulate().HTML, "time cannot pass to 4.5s")
}
