package isupwire

import (
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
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
	mandatory []*parts.Slot
	rest      *fsm.Optional[isup.Octets]
}

// define ties signal S to a message type. If S has fields, move starts the coder and then moves each.
func define[S any, P parts.Signal[S]](code byte, format layout, move func(*coder, P)) *message {
	mandatory := slices.Concat(format.fixed, format.variable)
	m := &message{code: code, name: P(new(S)).SignalName()}
	m.decode = func(body []byte) (fsm.Signal, error) {
		found, err := format.split(body)
		if err != nil {
			return nil, err
		}
		signal := P(new(S))
		if move == nil {
			return signal, nil
		}
		c := &coder{List: parts.List{Decoding: true, Parts: found}}
		move(c, signal)
		*c.rest = parts.Rest[isup.Octets](&c.List)
		return signal, c.Err
	}
	m.append = func(dst []byte, signal fsm.Signal) ([]byte, error) {
		s, ok := signal.(P)
		if !ok {
			return nil, parts.ErrForeignSignal
		}
		c := &coder{mandatory: mandatory}
		if move != nil {
			move(c, s)
		}
		if c.Err != nil {
			return nil, c.Err
		}
		return format.join(append(dst, code), &c.List)
	}
	return m
}

// start deals with the fields that hold what the others leave. unknown is nil if the signal has no such field.
func (c *coder) start(rest *fsm.Optional[isup.Octets], unknown *fsm.Optional[isup.UnknownParameters]) *parts.List {
	c.rest = rest
	if !c.Decoding {
		c.List = parts.Restore(*rest)
		c.placeMandatory()
	}
	if unknown != nil {
		moveUnknown(&c.List, unknown)
	}
	return &c.List
}

// placeMandatory leaves the list with this message type's mandatory parameters, and no other type's.
func (c *coder) placeMandatory() {
	c.Parts = slices.DeleteFunc(c.Parts, func(p parts.Part) bool {
		return p.Kind == parts.Positional && !slices.ContainsFunc(c.mandatory, func(s *parts.Slot) bool { return s.Code == p.Code })
	})
	c.Parts = slices.Grow(c.Parts, len(c.mandatory)+2)
	for _, slot := range c.mandatory {
		if c.Index(slot.Code, parts.Positional) < 0 {
			c.Parts = append(c.Parts, parts.Part{Code: slot.Code, Kind: parts.Positional, Value: []byte(slot.Blank)})
		}
	}
}

var byCode, byName = func() (byCode [256]*message, byName map[string]*message) {
	byName = map[string]*message{}
	for _, m := range messages {
		byCode[m.code], byName[m.name] = m, m
	}
	return byCode, byName
}()
