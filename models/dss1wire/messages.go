package dss1wire

import (
	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/dss1"
	"github.com/sigtab/sigtab/models/internal/parts"
)

// message is a message type that has a signal.
type message struct {
	code   byte
	name   string
	decode func(body []byte) (fsm.Signal, error)
	append func(dst []byte, signal fsm.Signal) ([]byte, error)
}

// coder is one message while its fields are moved, in either direction.
type coder struct {
	parts.List
	rest *fsm.Optional[dss1.Q931Octets]
}

func (c *coder) start(rest *fsm.Optional[dss1.Q931Octets]) *parts.List {
	if c.rest = rest; !c.Decoding {
		c.List = parts.Restore(*rest)
	}
	return &c.List
}

// define ties signal S to a message type. move starts the coder, and then moves each field.
func define[S any, P parts.Signal[S]](code byte, move func(*coder, P)) *message {
	m := &message{code: code, name: P(new(S)).SignalName()}
	m.decode = func(body []byte) (fsm.Signal, error) {
		found, err := split(body)
		if err != nil {
			return nil, err
		}
		c, signal := &coder{List: parts.List{Decoding: true, Parts: found}}, P(new(S))
		move(c, signal)
		*c.rest = parts.Rest[dss1.Q931Octets](&c.List)
		return signal, c.Err
	}
	m.append = func(dst []byte, signal fsm.Signal) ([]byte, error) {
		s, ok := signal.(P)
		if !ok {
			return nil, parts.ErrForeignSignal
		}
		c := &coder{}
		if move(c, s); c.Err != nil {
			return nil, c.Err
		}
		return join(append(dst, code), c.Parts)
	}
	return m
}

var byCode, byName = func() (byCode [256]*message, byName map[string]*message) {
	byName = map[string]*message{}
	for _, m := range messages {
		byCode[m.code], byName[m.name] = m, m
	}
	return byCode, byName
}()

var messages = []*message{
	define(0x01, func(c *coder, s *dss1.ALERTING) { c.start(&s.Rest) }),
	define(0x02, func(c *coder, s *dss1.CALLPROCEEDING) { c.start(&s.Rest) }),
	define(0x03, func(c *coder, s *dss1.PROGRESS) { c.start(&s.Rest).OpenUsual(progressIndicator, false) }),
	define(0x05, func(c *coder, s *dss1.SETUP) {
		l := c.start(&s.Rest)
		l.OpenUsual(bearerCapability, false)
		moveUnlessFaulty(l, callingNumber, &s.Calling, moveNumber)
		moveCalled(l, &s.Called, &s.SendingComplete)
	}),
	define(0x07, func(c *coder, s *dss1.CONNECT) { c.start(&s.Rest) }),
	define(0x0d, func(c *coder, s *dss1.SETUPACKNOWLEDGE) { c.start(&s.Rest) }),
	define(0x0f, func(c *coder, s *dss1.CONNECTACKNOWLEDGE) { c.start(&s.Rest) }),
	define(0x20, func(c *coder, s *dss1.USERINFORMATION) { c.start(&s.Rest) }),
	define(0x21, func(c *coder, s *dss1.SUSPENDREJECT) { parts.Required(c.start(&s.Rest), cause, &s.Cause, moveCause) }),
	define(0x22, func(c *coder, s *dss1.RESUMEREJECT) { parts.Required(c.start(&s.Rest), cause, &s.Cause, moveCause) }),
	define(0x24, func(c *coder, s *dss1.HOLD) { c.start(&s.Rest) }),
	define(0x25, func(c *coder, s *dss1.SUSPEND) { c.start(&s.Rest) }),
	define(0x26, func(c *coder, s *dss1.RESUME) { c.start(&s.Rest) }),
	define(0x28, func(c *coder, s *dss1.HOLDACKNOWLEDGE) { c.start(&s.Rest) }),
	define(0x2d, func(c *coder, s *dss1.SUSPENDACKNOWLEDGE) { c.start(&s.Rest) }),
	define(0x2e, func(c *coder, s *dss1.RESUMEACKNOWLEDGE) { c.start(&s.Rest) }),
	define(0x30, func(c *coder, s *dss1.HOLDREJECT) { parts.Required(c.start(&s.Rest), cause, &s.Cause, moveCause) }),
	define(0x31, func(c *coder, s *dss1.RETRIEVE) { c.start(&s.Rest) }),
	define(0x33, func(c *coder, s *dss1.RETRIEVEACKNOWLEDGE) { c.start(&s.Rest) }),
	define(0x37, func(c *coder, s *dss1.RETRIEVEREJECT) { parts.Required(c.start(&s.Rest), cause, &s.Cause, moveCause) }),
	define(0x45, func(c *coder, s *dss1.DISCONNECT) { moveFirstCause(c.start(&s.Rest), &s.Cause) }),
	define(0x46, func(c *coder, s *dss1.RESTART) { c.start(&s.Rest).OpenUsual(restartIndicator, false) }),
	define(0x4d, func(c *coder, s *dss1.RELEASE) { moveUnlessFaulty(c.start(&s.Rest), cause, &s.Cause, moveCause) }),
	define(0x4e, func(c *coder, s *dss1.RESTARTACKNOWLEDGE) { c.start(&s.Rest).OpenUsual(restartIndicator, false) }),
	define(0x5a, func(c *coder, s *dss1.RELEASECOMPLETE) {
		moveUnlessFaulty(c.start(&s.Rest), cause, &s.Cause, moveCause)
	}),
	define(0x62, func(c *coder, s *dss1.FACILITY) { moveFacility(c.start(&s.Rest), &s.Component) }),
	define(0x64, func(c *coder, s *dss1.REGISTER) { c.start(&s.Rest) }),
	define(0x6e, func(c *coder, s *dss1.NOTIFY) {
		parts.Required(c.start(&s.Rest), notificationIndicator, &s.Notification, notifications.Move)
	}),
	define(0x75, func(c *coder, s *dss1.STATUSENQUIRY) { c.start(&s.Rest) }),
	define(0x7b, func(c *coder, s *dss1.INFORMATION) { moveCalled(c.start(&s.Rest), &s.Called, &s.SendingComplete) }),
	define(0x7d, func(c *coder, s *dss1.STATUS) {
		l := c.start(&s.Rest)
		parts.Required(l, cause, &s.Cause, moveCause)
		parts.Required(l, callState, &s.CallState, parts.Number(0x3f))
	}),
}
