package capture

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"time"
)

const (
	pcapMicroseconds = 0xa1b2c3d4
	pcapNanoseconds  = 0xa1b23c4d

	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockObsolete  = 2
	blockSimple    = 3
	blockEnhanced  = 6
	sectionMagic   = 0x1a2b3c4d

	optionResolution = 9
	optionTimeOffset = 14

	// bufferSize also bounds a packet, so that a lying length allocates nothing. Capturing tools stop at 256 KiB.
	bufferSize = 1 << 19
)

var errDamaged = errors.New("damaged capture")

// packet is a captured frame. Its data is valid until the next one is read.
type packet struct {
	time  time.Time
	link  uint16
	iface uint32
	cut   bool
	data  []byte
}

type packetSource interface {
	// next returns io.EOF only where a file may end.
	next(p *packet) error
}

// Unzip returns the content of r, which may be gzipped.
func Unzip(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReaderSize(r, bufferSize)
	head, err := in.Peek(2)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !bytes.Equal(head, []byte{0x1f, 0x8b}) {
		return in, nil
	}
	unzipped, err := gzip.NewReader(in)
	if err != nil {
		return nil, fmt.Errorf("damaged gzip header: %w", err)
	}
	return bufio.NewReaderSize(unzipped, bufferSize), nil
}

// openFile consumes nothing if it returns ErrFormat.
func openFile(in *bufio.Reader) (packetSource, error) {
	head, _ := in.Peek(24)
	if len(head) < 24 {
		return nil, ErrFormat
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		file := &pcapFile{in: in, order: order, link: uint16(order.Uint32(head[20:])), tick: 1}
		switch order.Uint32(head) {
		case blockSection:
			if order.Uint32(head[8:]) == sectionMagic {
				return &pcapngFile{in: in, order: order}, nil
			}
		case pcapMicroseconds:
			file.tick = 1000
			fallthrough
		case pcapNanoseconds:
			_, err := in.Discard(len(head))
			return file, err
		}
	}
	return nil, ErrFormat
}

// peek returns the next n bytes, and io.EOF only if there are none at all.
func peek(in *bufio.Reader, n int) ([]byte, error) {
	data, err := in.Peek(n)
	if len(data) > 0 && errors.Is(err, io.EOF) {
		err = errDamaged
	}
	return data, err
}

// take consumes n bytes and returns them without copying.
func take(in *bufio.Reader, n int) ([]byte, error) {
	data, err := peek(in, n)
	if err == nil {
		_, err = in.Discard(n)
	}
	return data, err
}

type pcapFile struct {
	in    *bufio.Reader
	order binary.ByteOrder
	link  uint16
	tick  int64 // nanoseconds
}

func (f *pcapFile) next(p *packet) error {
	head, err := peek(f.in, 16)
	if err != nil {
		return err
	}
	size := f.order.Uint32(head[8:])
	if size > bufferSize {
		return errDamaged
	}
	record, err := take(f.in, 16+int(size))
	if err != nil {
		return err
	}
	*p = packet{
		time: time.Unix(int64(f.order.Uint32(record)), int64(f.order.Uint32(record[4:]))*f.tick),
		link: f.link,
		cut:  f.order.Uint32(record[12:]) > size,
		data: record[16:],
	}
	return nil
}

type pcapngFile struct {
	in         *bufio.Reader
	order      binary.ByteOrder
	interfaces []pcapngInterface
}

type pcapngInterface struct {
	link      uint16
	perSecond uint64
	offset    int64
}

func (f *pcapngFile) next(p *packet) error {
	for {
		kind, body, err := f.block()
		if err != nil {
			return err
		}
		switch kind {
		case blockSection:
			f.interfaces = nil
		case blockInterface:
			if err := f.addInterface(body); err != nil {
				return err
			}
		case blockEnhanced, blockObsolete:
			return f.timedPacket(kind, body, p)
		case blockSimple:
			if len(body) < 4 || len(f.interfaces) == 0 {
				return errDamaged
			}
			size, room := f.order.Uint32(body), uint32(len(body)-4)
			*p = packet{time: time.Unix(0, 0), link: f.interfaces[0].link, cut: size > room, data: body[4:][:min(size, room)]}
			return nil
		}
	}
}

// block reads a block. Of one too large to be a packet it returns nothing.
func (f *pcapngFile) block() (kind uint32, body []byte, err error) {
	head, err := peek(f.in, 12)
	if err != nil {
		return 0, nil, err
	}
	kind = f.order.Uint32(head)
	if kind == blockSection {
		f.order = binary.LittleEndian
		if binary.BigEndian.Uint32(head[8:]) == sectionMagic {
			f.order = binary.BigEndian
		}
	}
	size := f.order.Uint32(head[4:])
	if size < 12 || size%4 != 0 {
		return 0, nil, errDamaged
	}
	if size > bufferSize {
		if _, err := io.CopyN(io.Discard, f.in, int64(size)); err != nil {
			return 0, nil, errDamaged
		}
		return kind, nil, nil
	}
	block, err := take(f.in, int(size))
	if err != nil {
		return 0, nil, err
	}
	if f.order.Uint32(block[size-4:]) != size {
		return 0, nil, errDamaged
	}
	return kind, block[8 : size-4], nil
}

func (f *pcapngFile) addInterface(body []byte) error {
	if len(body) < 8 {
		return errDamaged
	}
	iface := pcapngInterface{link: f.order.Uint16(body), perSecond: 1e6}
	for options := body[8:]; len(options) >= 4; {
		code, size := f.order.Uint16(options), int(f.order.Uint16(options[2:]))
		if 4+size > len(options) {
			return errDamaged
		}
		switch {
		case code == optionResolution && size == 1:
			if iface.perSecond = ticksPerSecond(options[4]); iface.perSecond == 0 {
				return errDamaged
			}
		case code == optionTimeOffset && size == 8:
			iface.offset = int64(f.order.Uint64(options[4:]))
		}
		options = skipPadded(options, 4+size)
	}
	f.interfaces = append(f.interfaces, iface)
	return nil
}

// ticksPerSecond returns 0 for a resolution too fine to count in.
func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7f)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (f *pcapngFile) timedPacket(kind uint32, body []byte, p *packet) error {
	if len(body) < 20 {
		return errDamaged
	}
	id, size := f.order.Uint32(body), f.order.Uint32(body[12:])
	if kind == blockObsolete {
		id = uint32(f.order.Uint16(body))
	}
	if id >= uint32(len(f.interfaces)) || size > uint32(len(body)-20) {
		return errDamaged
	}
	iface := f.interfaces[id]
	ticks := uint64(f.order.Uint32(body[4:]))<<32 | uint64(f.order.Uint32(body[8:]))
	high, low := bits.Mul64(ticks%iface.perSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, iface.perSecond)
	*p = packet{
		time:  time.Unix(int64(ticks/iface.perSecond)+iface.offset, int64(nanoseconds)),
		link:  iface.link,
		iface: id,
		cut:   f.order.Uint32(body[16:]) > size,
		data:  body[20:][:size],
	}
	return nil
}

// skipPadded drops n bytes and the padding up to a multiple of four, which the last item of a list may lack.
func skipPadded(data []byte, n int) []byte { return data[min((n+3)&^3, len(data)):] }
