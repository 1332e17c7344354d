package isupwire

import (
	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

type slots = []*parts.Slot

var (
	optionsOnly = layout{optional: true}
	withCause   = layout{variable: slots{causeIndicators}, optional: true}
	groupOnly   = layout{variable: slots{rangeAndStatus}}
	groupByType = layout{fixed: slots{supervisionType}, variable: slots{rangeAndStatus}}
)

func withFixed(slot *parts.Slot) layout { return layout{fixed: slots{slot}, optional: true} }

var messages = []*message{
	define(0x01, layout{slots{natureOfConnection, forwardIndicators, callingCategory, mediumRequirement}, slots{calledNumber}, true},
		func(c *coder, s *isup.IAM) {
			l := c.start(&s.Rest, &s.Unknown)
			parts.Required(l, natureOfConnection, &s.Continuity, continuities.Move)
			l.Open(forwardIndicators)
			parts.Required(l, callingCategory, &s.Category, categories.Move)
			parts.Required(l, mediumRequirement, &s.Medium, media.Move)
			parts.Required(l, calledNumber, &s.Called, moveAddress)
			parts.Optional(l, callingNumber, &s.Calling, moveNumber)
			parts.Optional(l, userService, &s.Service, parts.Content)
			parts.Optional(l, userServicePrime, &s.ServicePrime, parts.Content)
			parts.Optional(l, mediumPrime, &s.MediumPrime, media.Move)
			parts.Optional(l, forwardGvns, &s.Gvns, moveForwardGvns)
			moveBat(l, &s.Bat)
			copyTransit(l, s)
		}),
	define(0x02, layout{variable: slots{subsequentNumber}, optional: true}, func(c *coder, s *isup.SAM) {
		parts.Required(c.start(&s.Rest, &s.Unknown), subsequentNumber, &s.Digits, moveAddress)
	}),
	define(0x03, withFixed(requestIndicators), func(c *coder, s *isup.INR) {
		parts.Required(c.start(&s.Rest, &s.Unknown), requestIndicators, &s.CallingWanted, moveBitA)
	}),
	define(0x04, withFixed(informationIndicators), func(c *coder, s *isup.INF) {
		l := c.start(&s.Rest, &s.Unknown)
		parts.Optional(l, callingNumber, &s.Calling, moveNumber)
		if p := l.Open(informationIndicators); p != nil && s.Calling.Present() {
			p.Value[0] ^= callingIncluded
		}
	}),
	define(0x05, layout{fixed: slots{continuityIndicators}}, func(c *coder, s *isup.COT) {
		parts.Required(c.start(&s.Rest, nil), continuityIndicators, &s.Passed, moveBitA)
	}),
	define(0x06, withFixed(backwardIndicators), func(c *coder, s *isup.ACM) {
		l := c.start(&s.Rest, &s.Unknown)
		parts.Required(l, backwardIndicators, &s.Status, calledStatuses.Move)
		parts.Optional(l, genericNotification, &s.Notification, moveNotification)
		parts.Optional(l, mediumUsed, &s.Used, media.Move)
	}),
	define(0x07, withFixed(backwardIndicators), func(c *coder, s *isup.CON) {
		l := c.start(&s.Rest, &s.Unknown)
		copyConnectStatus(l, &s.CalledStatus)
		moveAnswer(l, &s.Used, &s.Gvns)
	}),
	define(0x09, optionsOnly, func(c *coder, s *isup.ANM) {
		l := c.start(&s.Rest, &s.Unknown)
		moveAnswer(l, &s.Used, &s.Gvns)
		copyBackwardIndicators(l, s.Rest, &s.CalledStatus)
	}),
	define(0x0c, withCause, func(c *coder, s *isup.REL) {
		l := c.start(&s.Rest, &s.Unknown)
		moveCause(l, &s.Cause, &s.Location, &s.Diagnostic)
		copyCongestion(l, &s.Congestion)
	}),
	define(0x0d, withFixed(suspendIndicators), func(c *coder, s *isup.SUS) {
		parts.Required(c.start(&s.Rest, &s.Unknown), suspendIndicators, &s.ByNetwork, moveBitA)
	}),
	define(0x0e, withFixed(suspendIndicators), func(c *coder, s *isup.RES) {
		parts.Required(c.start(&s.Rest, &s.Unknown), suspendIndicators, &s.ByNetwork, moveBitA)
	}),
	define(0x10, optionsOnly, func(c *coder, s *isup.RLC) { copyCause(c.start(&s.Rest, nil), s) }),
	define[isup.CCR](0x11, layout{}, nil),
	define[isup.RSC](0x12, layout{}, nil),
	define[isup.BLO](0x13, layout{}, nil),
	define[isup.UBL](0x14, layout{}, nil),
	define[isup.BLA](0x15, layout{}, nil),
	define[isup.UBA](0x16, layout{}, nil),
	define(0x17, groupOnly, func(c *coder, s *isup.GRS) {
		parts.Required(c.start(&s.Rest, nil), rangeAndStatus, &s.Range, moveOctet)
	}),
	define(0x18, groupByType, func(c *coder, s *isup.CGB) {
		moveBlocking(c.start(&s.Rest, nil), &s.Hardware, &s.Range, &s.Status)
	}),
	define(0x19, groupByType, func(c *coder, s *isup.CGU) {
		moveBlocking(c.start(&s.Rest, nil), &s.Hardware, &s.Range, &s.Status)
	}),
	define(0x1a, groupByType, func(c *coder, s *isup.CGBA) {
		moveBlocking(c.start(&s.Rest, nil), &s.Hardware, &s.Range, &s.Status)
	}),
	define(0x1b, groupByType, func(c *coder, s *isup.CGUA) {
		moveBlocking(c.start(&s.Rest, nil), &s.Hardware, &s.Range, &s.Status)
	}),
	define[isup.LPA](0x24, layout{}, nil),
	define(0x29, groupOnly, func(c *coder, s *isup.GRA) { moveGroup(c.start(&s.Rest, nil), &s.Range, &s.Status) }),
	define(0x2a, groupOnly, func(c *coder, s *isup.CQM) {
		parts.Required(c.start(&s.Rest, nil), rangeAndStatus, &s.Range, moveOctet)
	}),
	define(0x2b, layout{variable: slots{rangeAndStatus, circuitStates}}, func(c *coder, s *isup.CQR) {
		l := c.start(&s.Rest, nil)
		parts.Required(l, rangeAndStatus, &s.Range, moveOctet)
		parts.Required(l, circuitStates, &s.States, movePerCircuit(0, int(s.Range)+1))
	}),
	define(0x2c, withFixed(eventInformation), func(c *coder, s *isup.CPG) {
		l := c.start(&s.Rest, &s.Unknown)
		parts.Required(l, eventInformation, &s.Event, events.Move)
		parts.Optional(l, genericNotification, &s.Notification, moveNotification)
		moveAnswer(l, &s.Used, &s.Gvns)
		copyBackwardIndicators(l, s.Rest, &s.CalledStatus)
	}),
	define[isup.UCIC](0x2e, layout{}, nil),
	define(0x2f, withCause, func(c *coder, s *isup.CFN) {
		moveCause(c.start(&s.Rest, nil), &s.Cause, &s.Location, &s.Diagnostic)
	}),
	define(0x36, optionsOnly, func(c *coder, s *isup.IDR) {
		moveMcid(c.start(&s.Rest, &s.Unknown), mcidRequest, &s.McidWanted, &s.HoldingWanted)
	}),
	define(0x37, optionsOnly, func(c *coder, s *isup.IRS) {
		l := c.start(&s.Rest, &s.Unknown)
		parts.Optional(l, callingNumber, &s.Calling, moveNumber)
		moveMcid(l, mcidResponse, &s.McidIncluded, &s.HoldingProvided)
	}),
	define(0x41, optionsOnly, func(c *coder, s *isup.APM) { moveBat(c.start(&s.Rest, &s.Unknown), &s.Bat) }),
}

func moveAnswer(l *parts.List, used *fsm.Optional[isup.Medium], access *fsm.Optional[isup.GvnsAccess]) {
	parts.Optional(l, mediumUsed, used, media.Move)
	parts.Optional(l, backwardGvns, access, gvnsAccesses.Move)
}
