package fsm_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/fsm/internal/line"
	"github.com/sigtab/sigtab/models/isup"
)

func TestStepAllocatesNothing(t *testing.T) {
	m, err := newLine(0)
	require.NoError(t, err)
	var out line.LineOutput
	results := make([]error, 0, 8)
	require.Zero(t, testing.AllocsPerRun(100, func() {
		results = append(results[:0],
			m.Receive(user, &line.Setup{Number: "12", Route: fsm.Some(line.Route{Hops: 2})}, &out),
			m.Receive(user, &line.Info{}, &out),
			m.Receive(net, &line.Answer{}, &out),
			m.Receive(net, &line.Answer{}, &out),
			m.Receive(net, &line.Info{Units: 9}, &out),
			m.Expire(line.LineTimerT1, &out),
			m.Expire(line.LineTimerT2, &out),
			m.Receive(user, &line.Clear{}, &out))
	}))
	require.Equal(t, []error{nil, fsm.ErrSaved, nil, fsm.ErrUnexpected, fsm.ErrRange, fsm.ErrInvalid, nil, nil}, results)
}

func TestRefusedStepChangesNothing(t *testing.T) {
	talking, err := newLine(0)
	require.NoError(t, err)
	var out line.LineOutput
	require.NoError(t, talking.Receive(user, &line.Setup{Number: "12"}, &out))
	require.NoError(t, talking.Receive(net, &line.Answer{}, &out))
	require.NoError(t, talking.Receive(net, &line.Info{Units: 6}, &out))

	for name, c := range map[string]struct {
		port   linePort
		signal fsm.Signal
		want   error
	}{
		"no row":             {net, &line.Answer{}, fsm.ErrUnexpected},
		"fails after a send": {net, &line.Info{Units: 3}, fsm.ErrRange},
		"wrong port":         {net, &line.Clear{}, fsm.ErrInvalid},
		"no such port":       {99, &line.Clear{}, fsm.ErrInvalid},
		"foreign signal":     {user, &isup.RLC{}, fsm.ErrInvalid},
		"nil":                {user, nil, fsm.ErrInvalid},
		"nil pointer":        {user, (*line.Info)(nil), fsm.ErrInvalid},
		"number":             {user, &line.Info{Units: 10}, fsm.ErrInvalid},
		"enumeration":        {user, &line.Setup{Class: 2}, fsm.ErrInvalid},
		"inner field":        {user, &line.Setup{Route: fsm.Some(line.Route{Hops: -4})}, fsm.ErrInvalid},
		"choice not listed":  {line.LinePortNone, &line.LineRow8{Units: 2}, fsm.ErrInvalid},
	} {
		m := talking
		require.ErrorIs(t, m.Receive(c.port, c.signal, &out), c.want, name)
		require.Equal(t, talking, m, name)
		require.Empty(t, out.Sent(), name)
		require.Empty(t, out.Timers(), name)

		r := newRig(t, lineConfig{})
		r.talk(1)
		r.give(1, net, &line.Info{Units: 6})
		r.take()
		require.ErrorIs(t, r.Deliver(1, c.port, c.signal), c.want, name)
		m, _ = r.Machine(1)
		require.Equal(t, talking, m, name)
		r.expect()
	}

	m := talking
	require.ErrorIs(t, m.Expire(line.LineTimerT2, &out), fsm.ErrUnexpected)
	require.ErrorIs(t, m.Expire(99, &out), fsm.ErrInvalid)
	require.Equal(t, talking, m)
}

func TestOnlyTheConstructorMakesAMachine(t *testing.T) {
	m, err := line.NewLine(line.LineOptions{Limit: 0})
	require.ErrorIs(t, err, fsm.ErrInvalid)
	require.ErrorIs(t, m.Receive(user, &line.Clear{}, new(line.LineOutput)), fsm.ErrInvalid)
}
