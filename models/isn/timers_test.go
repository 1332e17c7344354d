package isn_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// The checker has no clock, so no claim can tell a restarted timer from one left running.

func TestIncomingSamRestartsT7(t *testing.T) {
	m, err := isn.NewIncomingISN(isn.IncomingISNOptions{})
	require.NoError(t, err)
	var out isn.IncomingISNOutput
	require.NoError(t, m.Receive(isn.IncomingISNPortIsup, &isup.IAM{}, &out))
	require.NoError(t, m.Receive(isn.IncomingISNPortRouting, isn.NewBiccRoute(), &out))
	require.NoError(t, m.Receive(isn.IncomingISNPortBcf, &isup.BearerReserved{}, &out))
	require.NoError(t, m.Receive(isn.IncomingISNPortIsup, &isup.SAM{}, &out))
	require.Equal(t, []fsm.TimerChange[isn.IncomingISN]{{Timer: isn.IncomingISNTimerT7, Start: true}}, out.Timers())
}

func TestOutgoingSamRestartsT7(t *testing.T) {
	m, err := isn.NewOutgoingISN(isn.OutgoingISNOptions{})
	require.NoError(t, err)
	iam := &isup.IAM{}
	iam.Bat = fsm.Some(isup.Bat{Action: fsm.Some(isup.BatActionConnectBackward)})
	var out isn.OutgoingISNOutput
	require.NoError(t, m.Receive(isn.OutgoingISNPortBicc, iam, &out))
	require.NoError(t, m.Receive(isn.OutgoingISNPortRouting, isn.NewIsupRoute(), &out))
	require.NoError(t, m.Receive(isn.OutgoingISNPortBicc, &isup.SAM{}, &out))
	require.Equal(t, []fsm.TimerChange[isn.OutgoingISN]{{Timer: isn.OutgoingISNTimerT7, Start: true}}, out.Timers())
}
