// Package isupwire turns ISUP (Q.763) and BICC (Q.1902.3) messages into the signals of package isup, and back.
//
// Nothing is lost: whatever decodes encodes back to the same octets. What a signal's fields do not say is in its Rest,
// which only this package can read. Rest may be dropped, or copied to a signal of another type.
// Only an OtherMessage's differs: it is the octets that follow the message type.
// The fields that a signal declares after Rest are copies from it: a value replaces what Rest says, and absence leaves it.
package isupwire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

// Protocol is a user part. Its value is its service indicator in MTP3 and M3UA.
type Protocol uint8

// The protocols. They differ in the size of the CIC: two octets in ISUP, four in BICC.
const (
	ISUP Protocol = 5
	BICC Protocol = 13
)

func (p Protocol) String() string {
	switch p {
	case ISUP:
		return "ISUP"
	case BICC:
		return "BICC"
	}
	return fmt.Sprintf("service indicator %d", uint8(p))
}

var errProtocol = errors.New("neither ISUP nor BICC")

// Decode reads one message, from its CIC to its last octet. ISUP's CIC includes its four spare bits.
// A message type without a signal of its own gives an *isup.OtherMessage. The signal shares no memory with octets.
// Even with an error, cic is right if the message is long enough to have one.
func (p Protocol) Decode(octets []byte) (cic uint32, signal fsm.Signal, err error) {
	switch {
	case p != ISUP && p != BICC:
		return 0, nil, fmt.Errorf("%s: %w", p, errProtocol)
	case p == ISUP && len(octets) >= 2:
		cic, octets = uint32(binary.LittleEndian.Uint16(octets)), octets[2:]
	case p == BICC && len(octets) >= 4:
		cic, octets = binary.LittleEndian.Uint32(octets), octets[4:]
	default:
		return 0, nil, fmt.Errorf("%s: the message ends within its CIC", p)
	}
	if len(octets) == 0 {
		return cic, nil, fmt.Errorf("%s: the message ends before its type", p)
	}

	code, body := octets[0], bytes.Clone(octets[1:])
	m := byCode[code]
	if m == nil {
		if signal, err = decodeOther(code, body); err != nil {
			return cic, nil, fmt.Errorf("%s message type %#02x: %w", p, code, err)
		}
		return cic, signal, nil
	}
	if signal, err = m.decode(body); err != nil {
		return cic, nil, fmt.Errorf("%s %s: %w", p, m.name, err)
	}
	return cic, signal, nil
}

// Append appends the message for one of package isup's signals to dst. With an error, it returns dst as it was.
func (p Protocol) Append(dst []byte, cic uint32, signal fsm.Signal) ([]byte, error) {
	var out []byte
	switch {
	case p != ISUP && p != BICC:
		return dst, fmt.Errorf("%s: %w", p, errProtocol)
	case p == BICC:
		out = binary.LittleEndian.AppendUint32(dst, cic)
	case cic > 0xffff:
		return dst, fmt.Errorf("ISUP: CIC %d does not fit in two octets", cic)
	default:
		out = binary.LittleEndian.AppendUint16(dst, uint16(cic))
	}

	err := parts.Check(signal)
	if err != nil {
		return dst, fmt.Errorf("%s: %w", p, err)
	}
	if other, ok := signal.(*isup.OtherMessage); ok {
		out, err = appendOther(out, other)
	} else if m := byName[signal.SignalName()]; m != nil {
		out, err = m.append(out, signal)
	} else {
		err = parts.ErrForeignSignal
	}
	if err != nil {
		return dst, fmt.Errorf("%s %s: %w", p, signal.SignalName(), err)
	}
	return out, nil
}
