package fsm_test

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

type (
	isnConfig  = fsm.Config[int, isn.IncomingISN]
	isnPort    = fsm.Port[isn.IncomingISN]
	isnMessage = fsm.Message[isn.IncomingISN]
)

const (
	isupPort = isn.IncomingISNPortIsup
	biccPort = isn.IncomingISNPortBicc
)

func iam() *isup.IAM { return &isup.IAM{Called: fsm.Some[isup.Digits]("5551234")} }

// localAnswer is what routing or the BCF says to a signal, or nil.
func localAnswer(signal fsm.Signal) fsm.Signal {
	switch signal.(type) {
	case *isn.RouteRequest:
		return isn.NewBiccRoute()
	case *isup.ReserveBearer:
		return &isup.BearerReserved{}
	case *isn.DisconnectPath:
		return &isn.PathDisconnected{}
	case *isup.ReleaseBearer:
		return &isup.BearerReleased{}
	}
	return nil
}

// exchange is a host of incoming ISNs with the default limits, whose routing and BCF answer through plain Deliver.
type exchange struct {
	*fsm.Host[int, isn.IncomingISN]
	// schedule decides when and where an answer is given. If it is nil, Output gives it.
	schedule func(give func())
	answers  sync.WaitGroup
}

// newExchange calls the config's Output, if any, before it answers. No answer may be refused for the host's own reasons.
func newExchange(t testing.TB, config isnConfig) *exchange {
	t.Helper()
	x := &exchange{}
	watch := config.Output
	config.New = func(int) (isn.IncomingISN, error) { return isn.NewIncomingISN(isn.IncomingISNOptions{}) }
	config.Output = func(key int, port isnPort, signal fsm.Signal) {
		if watch != nil {
			watch(key, port, signal)
		}
		answer := localAnswer(signal)
		if answer == nil {
			return
		}
		x.answers.Add(1)
		give := func() {
			defer x.answers.Done()
			err := x.Deliver(key, port, answer)
			assert.False(t, errors.Is(err, fsm.ErrClosed) || errors.Is(err, fsm.ErrQueueFull), "%s: %v", answer.SignalName(), err)
		}
		if x.schedule == nil {
			give()
		} else {
			x.schedule(give)
		}
	}
	var err error
	x.Host, err = fsm.NewHost(config)
	require.NoError(t, err)
	return x
}

type movable interface {
	Snapshot(w io.Writer) error
	Restore(r io.Reader) error
}

func move(t testing.TB, from, to movable) {
	t.Helper()
	var snapshot bytes.Buffer
	require.NoError(t, from.Snapshot(&snapshot))
	require.NoError(t, to.Restore(&snapshot))
}
