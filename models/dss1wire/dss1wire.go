// Package dss1wire turns Q.931 and Q.932 messages into the signals of package dss1, and back.
//
// Nothing is lost: whatever decodes encodes back to the same octets. What a signal's fields do not say is in its Rest,
// which only this package can read. A signal's Slot is not on the wire: it decodes as 0, and is ignored when encoding.
package dss1wire

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
)

const protocolDiscriminator = 0x08

// CallReference says which call a message is about.
type CallReference struct {
	// Value has 7 bits if Size is 1, and 15 if it is 2. The global call reference is 0.
	Value uint16
	// Size is 1 on a basic access and 2 on a primary rate access. The dummy call reference has 0.
	Size uint8
	// ToOrigin is the flag: the message goes to the side that chose the value.
	ToOrigin bool
}

// Reply returns the reference that the other side uses for the same call.
func (r CallReference) Reply() CallReference {
	r.ToOrigin = !r.ToOrigin && r.Size > 0
	return r
}

// ErrUnknownMessage is what Decode's error wraps for a message type that has no signal.
var ErrUnknownMessage = errors.New("unknown message type")

var errTruncated = errors.New("the message ends too early")

// Decode reads one message, from its protocol discriminator to its last octet. The signal shares no memory with octets.
// Even with an error, the reference is right if the message has a valid one.
func Decode(octets []byte) (ref CallReference, signal fsm.Signal, err error) {
	if ref, octets, err = cutHeader(octets); err != nil {
		return ref, nil, fmt.Errorf("Q.931: %w", err)
	}
	m := byCode[octets[0]]
	if m == nil {
		return ref, nil, fmt.Errorf("Q.931: %w %#02x", ErrUnknownMessage, octets[0])
	}
	if signal, err = m.decode(bytes.Clone(octets[1:])); err != nil {
		return ref, nil, fmt.Errorf("Q.931 %s: %w", m.name, err)
	}
	return ref, signal, nil
}

// cutHeader returns the call reference, and the message from its type on.
func cutHeader(octets []byte) (ref CallReference, message []byte, err error) {
	if len(octets) == 0 {
		return ref, nil, errTruncated
	}
	if octets[0] != protocolDiscriminator {
		return ref, nil, fmt.Errorf("the protocol discriminator is %#02x", octets[0])
	}
	value, message, ok := parts.Cut(octets[1:])
	switch {
	case !ok:
		return ref, nil, errTruncated
	case len(value) > 2:
		return ref, nil, fmt.Errorf("the call reference has %d octets", len(value))
	case len(value) > 0:
		ref = CallReference{Value: uint16(value[0] & 0x7f), Size: uint8(len(value)), ToOrigin: value[0]&0x80 != 0}
	}
	if len(value) == 2 {
		ref.Value = ref.Value<<8 | uint16(value[1])
	}
	if len(message) == 0 {
		return ref, nil, errTruncated
	}
	return ref, message, nil
}

// Append appends the message for one of package dss1's signals to dst. With an error, it returns dst as it was.
func Append(dst []byte, ref CallReference, signal fsm.Signal) ([]byte, error) {
	var flag byte
	if ref.ToOrigin {
		flag = 0x80
	}
	out := append(dst, protocolDiscriminator, ref.Size) //nolint:gocritic // dst is kept for errors
	switch {
	case ref == CallReference{}:
	case ref.Size == 1 && ref.Value < 1<<7:
		out = append(out, flag|byte(ref.Value))
	case ref.Size == 2 && ref.Value < 1<<15:
		out = append(out, flag|byte(ref.Value>>8), byte(ref.Value))
	default:
		return dst, fmt.Errorf("Q.931: there is no call reference %+v", ref)
	}

	err := parts.Check(signal)
	if err != nil {
		return dst, fmt.Errorf("Q.931: %w", err)
	}
	if m := byName[signal.SignalName()]; m != nil {
		out, err = m.append(out, signal)
	} else {
		err = parts.ErrForeignSignal
	}
	if err != nil {
		return dst, fmt.Errorf("Q.931 %s: %w", signal.SignalName(), err)
	}
	return out, nil
}
