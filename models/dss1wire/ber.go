package dss1wire

import "errors"

const (
	tagInteger     = 0x02
	tagNull        = 0x05
	tagConstructed = 0x20
	tagLongForm    = 0x1f

	indefiniteLength = 0x80
)

var errBER = errors.New("a BER length does not fit")

// tlv is a BER value. Of a tag of several octets, only the first is kept.
type tlv struct {
	tag     byte
	content []byte
}

// cutTLV splits off the value that starts b, having checked every length within it.
// An element has 255 octets at most, which bounds the recursion.
func cutTLV(b []byte) (v tlv, after []byte, err error) {
	if len(b) < 2 {
		return v, nil, errBER
	}
	v.tag, b = b[0], b[1:]
	for more := v.tag&tagLongForm == tagLongForm; more && len(b) > 0; b = b[1:] {
		more = b[0]&0x80 != 0
	}
	if len(b) == 0 {
		return v, nil, errBER
	}
	if b[0] == indefiniteLength && v.tag&tagConstructed != 0 {
		v.content, after, err = cutIndefinite(b[1:])
		return v, after, err
	}

	size, b, ok := cutLength(b)
	if !ok {
		return v, nil, errBER
	}
	v.content = b[:size]
	if v.tag&tagConstructed != 0 {
		err = checkTLVs(v.content)
	}
	return v, b[size:], err
}

func cutLength(b []byte) (size int, after []byte, ok bool) {
	if b[0] < indefiniteLength {
		return int(b[0]), b[1:], int(b[0]) < len(b)
	}
	width := int(b[0] - indefiniteLength)
	if width == 0 || width >= len(b) {
		return 0, nil, false
	}
	after = b[1+width:]
	for _, octet := range b[1 : 1+width] {
		if size = size<<8 | int(octet); size > len(after) {
			return 0, nil, false
		}
	}
	return size, after, true
}

func cutIndefinite(b []byte) (content, after []byte, err error) {
	for after = b; len(after) < 2 || after[0] != 0 || after[1] != 0; {
		if _, after, err = cutTLV(after); err != nil {
			return nil, nil, err
		}
	}
	return b[:len(b)-len(after)], after[2:], nil
}

func checkTLVs(b []byte) (err error) {
	for len(b) > 0 && err == nil {
		_, b, err = cutTLV(b)
	}
	return err
}

// integer returns the number in one or two octets.
func (v tlv) integer() (n int16, ok bool) {
	switch len(v.content) {
	case 1:
		return int16(int8(v.content[0])), true
	case 2:
		return int16(v.content[0])<<8 | int16(v.content[1]), true
	}
	return 0, false
}

func appendInteger(dst []byte, tag byte, n int16) []byte {
	if n == int16(int8(n)) {
		return append(dst, tag, 1, byte(n))
	}
	return append(dst, tag, 2, byte(n>>8), byte(n))
}

// appendTLV appends a value. The caller refuses the result if it is too long for an element.
func appendTLV(dst []byte, v tlv) []byte {
	dst = append(dst, v.tag)
	if len(v.content) >= indefiniteLength {
		dst = append(dst, indefiniteLength+1)
	}
	return append(append(dst, byte(len(v.content))), v.content...)
}
