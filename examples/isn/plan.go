package main

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// fate is what becomes of a call.
type fate uint8

const (
	callerClears fate = iota
	calleeClears
	bothClear
	callerGivesUp
	calleeBusy
	calleeSilent // until T7 expires
	noRoute
	bearerFails
	incomingCheckFails
	outgoingCheckFails
	fates
)

// plan is the options of one call. Every party works it out from the called number.
type plan struct {
	fate             fate
	continuity       isup.Continuity
	setup            isup.BearerSetup
	timing           isn.IamTiming
	supportsFallback bool
	identify         bool // the called exchange asks who is calling
}

func planFor(called fsm.Optional[isup.Digits]) plan {
	seed, _ := strconv.ParseUint(string(called.Value()), 10, 64) // any other number has plan 0
	random := rand.New(rand.NewPCG(seed, 0))
	p := plan{
		continuity:       isup.Continuity(random.IntN(3)),
		setup:            isup.BearerSetup(random.IntN(6)),
		timing:           isn.IamTiming(random.IntN(3)),
		supportsFallback: random.IntN(2) == 0,
		identify:         random.IntN(8) == 0,
	}
	// Half of the calls are plain; the others take the fates in turn.
	if seed%2 == 1 {
		p.fate = fate(seed / 2 % uint64(fates))
	}
	switch p.fate {
	case incomingCheckFails:
		p.continuity = isup.ContinuityThisCircuit
	case outgoingCheckFails:
		p.timing = isn.IamTimingEarlyWithCheck
	}
	return p
}

// initialAddress returns the IAM of call number n.
func initialAddress(n int) *isup.IAM {
	number := func(prefix int) fsm.Optional[isup.Digits] {
		return fsm.Some(isup.Digits(fmt.Sprintf("%d%06d", prefix, n)))
	}
	iam := &isup.IAM{Called: number(999), Calling: number(998)}
	iam.Continuity = planFor(iam.Called).continuity
	switch n % 7 {
	case 1:
		iam.Category = isup.CategoryIeps
	case 2:
		iam.Medium, iam.MediumPrime = isup.MediumPreferred, fsm.Some(isup.MediumSpeech)
		iam.Service, iam.ServicePrime = fsm.Some[isup.Octets]("\x80\x90\xa3"), fsm.Some[isup.Octets]("\x91\x90\xa5")
	case 3:
		iam.Gvns = fsm.Some(isup.ForwardGvns{Provider: fsm.Some[isup.Digits]("12"), UserGroup: fsm.Some[isup.Digits]("345")})
	case 4:
		// A parameter that neither node knows. One of type A discards it, and says so with a CFN.
		group := isup.UnknownGroup{Instruction: isup.InstructionDiscardParameter, Notify: true}
		iam.Unknown = fsm.Some(isup.UnknownParameters{Transit: fsm.Some(group)})
	}
	return iam
}
