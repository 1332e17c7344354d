package isupwire

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/internal/parts"
	"github.com/sigtab/sigtab/models/isup"
)

// The blank says: BAT ASE, release the call if that is unknown, not segmented, no addresses.
var applicationTransport = &parts.Slot{Code: 0x78, Name: "application transport", Blank: "\x85\x81\xc0\x00\x00", Repeats: true}

// As parts, BAT ASE elements start with two octets: 1 if their length took a second octet that it did not need,
// and their compatibility information.
var (
	batAction     = &parts.Slot{Code: 0x01, Name: "action indicator", Blank: "\x00\x83\x00"}
	batBncID      = &parts.Slot{Code: 0x02, Name: "backbone network connection identifier", Blank: "\x00\x83"}
	batAddress    = &parts.Slot{Code: 0x03, Name: "interworking function address", Blank: "\x00\x83"}
	batCodecs     = &parts.Slot{Code: 0x04, Name: "codec list", Blank: "\x00\x85"}
	batCodec      = &parts.Slot{Code: 0x05, Name: "single codec", Blank: "\x00\x85"}
	batTunnel     = &parts.Slot{Code: 0x08, Name: "bearer control information", Blank: "\x00\x83"}
	batTunnelling = &parts.Slot{Code: 0x09, Name: "bearer control tunnelling", Blank: "\x00\x83\x00"}
)

const batHead = 2

var batActions = &parts.Enum[isup.BatAction]{Octet: batHead, Mask: 0xff, Other: isup.BatActionOther, Codes: []byte{
	isup.BatActionConnectBackward: 1, isup.BatActionConnectForward: 2,
	isup.BatActionForwardNoNotification: 3, isup.BatActionForwardNotification: 4,
	isup.BatActionForwardNoNotificationCodec: 5, isup.BatActionForwardNotificationCodec: 6,
	isup.BatActionUseIdle: 7, isup.BatActionConnected: 8, isup.BatActionSwitched: 9, isup.BatActionSelectedCodec: 10,
	isup.BatActionOther: 0, // no indication
}}

// The third octet of an application transport parameter says which segment it is.
const (
	batContext  = 0x85
	newSequence = 0x40
	toFollow    = 0x3f
)

// moveBat moves the first application transport parameter that holds a BAT ASE, or a segment of one.
func moveBat(l *parts.List, field *fsm.Optional[isup.Bat]) {
	if !l.Decoding {
		parts.Optional(l, applicationTransport, field, putBat)
		return
	}
	i := slices.IndexFunc(l.Parts, func(p parts.Part) bool {
		return p.Code == applicationTransport.Code && isBat(p.Value)
	})
	if i < 0 {
		return
	}
	if l.Parts[i].Value[2]&(newSequence|toFollow) != newSequence {
		*field = fsm.Some(readSegment(l.Parts[i].Value))
		l.Parts[i] = parts.Part{Code: applicationTransport.Code, Kind: parts.Residue, Value: []byte(applicationTransport.Blank)}
		return
	}
	if p := l.OpenAt(i, applicationTransport); p != nil {
		bat, err := takeBat(p)
		l.Fail(applicationTransport, err)
		*field = fsm.Some(bat)
	}
}

func isBat(value []byte) bool { return len(value) > 2 && value[0] == batContext }

// batContent returns what follows the parameter's header.
func batContent(value []byte) (content []byte, ok bool) {
	content = value[3:]
	if value[2]&0x80 == 0 && len(content) > 0 {
		content = content[1:] // the segmentation local reference
	}
	for range 2 { // the originating and the destination address
		if _, content, ok = parts.Cut(content); !ok {
			return nil, false
		}
	}
	return content, true
}

// readSegment reads as much as it can, since only the BCF, which gets every segment, can tell what is damaged.
func readSegment(value []byte) isup.Bat {
	bat := isup.Bat{Segment: fsm.Some(isup.Octets(value))}
	if value[2]&newSequence == 0 {
		return bat
	}
	content, _ := batContent(value)
	whole, _ := splitBat(content)
	moveBatFields(&parts.List{Decoding: true, Parts: whole}, &bat)
	return bat
}

func takeBat(p *parts.Part) (bat isup.Bat, err error) {
	content, ok := batContent(p.Value)
	if !ok {
		return bat, parts.ErrShort
	}
	p.Value = p.Value[:len(p.Value)-len(content)]

	elements := &parts.List{Decoding: true}
	if elements.Parts, err = splitBat(content); err != nil {
		return bat, err
	}
	moveBatFields(elements, &bat)
	bat.Rest = parts.Rest[isup.Octets](elements)
	return bat, elements.Err
}

var errForeignSegment = errors.New("the segment is not of a BAT ASE")

func putBat(_ *parts.List, p *parts.Part, bat *isup.Bat) error {
	if segment, ok := bat.Segment.Get(); ok {
		p.Value = []byte(segment)
		if !isBat(p.Value) {
			return errForeignSegment
		}
		return nil
	}
	elements := parts.Restore(bat.Rest)
	moveBatFields(&elements, bat)
	if elements.Err != nil {
		return elements.Err
	}
	for _, e := range elements.Parts {
		size := len(e.Value) - 1
		switch {
		case e.Kind != parts.Whole:
			continue
		case len(e.Value) < batHead:
			return fmt.Errorf("element %#02x: %w", e.Code, parts.ErrShort)
		case size > 0x7f || e.Value[0] != 0:
			p.Value = append(p.Value, e.Code, byte(size&0x7f), 0x80|byte(size>>7))
		default:
			p.Value = append(p.Value, e.Code, 0x80|byte(size))
		}
		p.Value = append(p.Value, e.Value[1:]...)
	}
	return nil
}

func moveBatFields(l *parts.List, bat *isup.Bat) {
	parts.Optional(l, batAction, &bat.Action, batActions.Move)
	parts.Optional(l, batBncID, &bat.BncID, parts.Content)
	parts.Optional(l, batAddress, &bat.Address, parts.Content)
	parts.Optional(l, batCodecs, &bat.Codecs, parts.Content)
	parts.Optional(l, batCodec, &bat.Codec, parts.Content)
	parts.Optional(l, batTunnel, &bat.Tunnel, parts.Content)

	// An element that says "no indication" stays whole, as false stands for its absence too.
	if i := l.Index(batTunnelling.Code, parts.Whole); l.Decoding && i >= 0 {
		bat.Tunnelling = len(l.Parts[i].Value) > batHead && l.Parts[i].Value[batHead]&1 != 0
	}
	if !bat.Tunnelling {
		return
	}
	if p := l.Open(batTunnelling); p != nil && l.Decoding {
		p.Value[batHead] &^= 1
	} else if p != nil {
		p.Value[batHead] |= 1
	}
}

var errBatLength = errors.New("the length of a BAT ASE element does not fit")

// splitBat returns, even with an error, the elements that came before it.
func splitBat(b []byte) ([]parts.Part, error) {
	var elements []parts.Part
	for len(b) > 0 {
		width := parts.Extended(b[1:])
		if width == 0 || width > 2 {
			return elements, errBatLength
		}
		size, content := int(b[1]&0x7f), b[1+width:]
		if width == 2 {
			size |= int(b[2]&0x7f) << 7
		}
		if size == 0 || size > len(content) {
			return elements, errBatLength
		}
		value := bytes.Clone(b[width : 1+width+size])
		value[0] = 0
		if width == 2 && size <= 0x7f {
			value[0] = 1
		}
		elements, b = append(elements, parts.Part{Code: b[0], Value: value}), content[size:]
	}
	return elements, nil
}
