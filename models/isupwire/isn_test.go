package isupwire_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
	"github.com/sigtab/sigtab/models/isupwire"
)

// throughISN gives ISUP messages to an incoming ISN, and returns what it sends on either leg, from the type on.
func throughISN(t *testing.T, typeA bool, messages ...string) (sent []string) {
	var host *fsm.Host[int, isn.IncomingISN]
	host, err := fsm.NewHost(fsm.Config[int, isn.IncomingISN]{
		New:   func(int) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{TypeA: typeA}) },
		Fault: func(_ int, err error) { t.Error(err) },
		Output: func(key int, port fsm.Port[isn.IncomingISN], signal fsm.Signal) {
			switch signal.(type) {
			case *isn.RouteRequest:
				assert.NoError(t, host.Deliver(key, port, isn.NewBiccRoute()))
			case *isup.ReserveBearer:
				assert.NoError(t, host.Deliver(key, port, &isup.BearerReserved{}))
			}
			if port == isn.IncomingISNPortIsup || port == isn.IncomingISNPortBicc {
				sent = append(sent, fmt.Sprintf("%s % x", port, encode(t, isupwire.ISUP, 1, signal)[2:]))
			}
		},
	})
	require.NoError(t, err)
	for _, text := range messages {
		require.NoError(t, host.Deliver(1, isn.IncomingISNPortIsup, decode[fsm.Signal](t, text)))
	}
	require.NoError(t, host.Shutdown(t.Context()))
	return sent
}

func TestAnISNObeysCompatibilityInstructions(t *testing.T) {
	const iam, bat = "01 00 20 01 0a 00 02 05 03 03 10 21 ", "78 09 85 81 c0 00 00 01 82 83 02 "
	with := func(indicators string) string { return iam + "39 02 f4 " + indicators + " f4 02 aa bb 00" }
	intact := func(indicators string) []string {
		return []string{"bicc " + iam + "39 02 f4 " + indicators + " " + bat + "f4 02 aa bb 00"}
	}
	const without = "bicc " + iam + bat + "00"
	for name, c := range map[string]struct {
		typeA    bool
		messages []string
		want     []string
	}{
		"no instructions":           {true, []string{iam + "f4 02 aa bb 00"}, []string{"bicc " + iam + bat + "f4 02 aa bb 00"}},
		"pass on":                   {true, []string{with("81")}, intact("81")},
		"release, but in transit":   {false, []string{with("82")}, intact("82")},
		"release at type A":         {true, []string{with("82")}, []string{"isup 0c 02 00 03 83 e3 f4"}},
		"release at every exchange": {false, []string{with("83")}, []string{"isup 0c 02 00 03 83 e3 f4"}},
		"discard it":                {false, []string{with("91")}, []string{without}},
		"discard it, and notify":    {false, []string{with("95")}, []string{"isup 2f 02 00 03 83 e3 f4", without}},
		"discard the message":       {false, []string{with("8d")}, []string{"isup 2f 02 00 03 83 ee f4"}},
		"a message in transit":      {false, []string{iam + "00", laterMessage}, []string{without, "bicc " + laterMessage}},
		"a message without any":     {false, []string{iam + "00", "f7 00"}, []string{without, "isup 2f 02 00 03 83 e1 f7"}},
	} {
		assert.Equal(t, c.want, throughISN(t, c.typeA, c.messages...), name)
	}
}
