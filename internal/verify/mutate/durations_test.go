package mutate

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWrongDurations(t *testing.T) {
	results := tryFile(t, "durations.md", "[timer ", Options{})
	for id, killer := range map[string]string{
		"[timer Patience] take the wrong unit: 1000 times too short": "Patient",
		"[timer Patience] take the wrong unit: 60 times too long":    "Ends",
		"[timer Patience] swap its duration with that of Pause":      "Patient",
		"[timer Pause] take the wrong unit: 1000 times too long":     "Ends",
		"[timer Pause] swap its duration with that of Spare":         "Ends",
	} {
		r := results["Asker "+id]
		require.Equal(t, ByClaim, r.Kill, id)
		require.Equal(t, killer, r.KilledBy[0].Name, id)
	}
	require.Equal(t, Survived, results["Asker [timer Pause] take the wrong unit: 1000 times too short"].Status, "no claim needs the pause")
	require.Equal(t, Indistinct, results["Asker [timer Spare] take the wrong unit: 60 times too short"].Status, "it is never started")
	require.Empty(t, tryFile(t, "timers.md", "[timer ", Options{}), "no system there is timed")
}
