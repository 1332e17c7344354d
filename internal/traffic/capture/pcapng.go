package capture

import (
	"bufio"
	"encoding/binary"
	"io"
	"iter"
	"math/bits"
	"slices"
	"time"
)

const (
	blockSection    = 0x0a0d0d0a
	blockInterface  = 1
	blockObsolete   = 2
	blockSimple     = 3
	blockStatistics = 5
	blockEnhanced   = 6
	sectionMagic    = 0x1a2b3c4d

	optionDropCount      = 4 // of a packet
	optionInterfaceDrops = 5 // of statistics, like the next
	optionSystemDrops    = 7
	optionResolution     = 9
	optionTimeOffset     = 14
)

// numberedBlocks hold no packet, yet Wireshark lists them as frames: journal entries, system calls and custom blocks.
var numberedBlocks = []uint32{9, 0x204, 0x216, 0x221, 0xbad, 0x40000bad}

type pcapngFile struct {
	in         *bufio.Reader
	order      binary.ByteOrder
	interfaces []pcapngInterface
}

type pcapngInterface struct {
	link      uint16
	snapshot  uint32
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
			return f.simplePacket(body, p)
		case blockStatistics:
			if len(body) > 12 && f.reportsDrops(body[12:], optionInterfaceDrops, optionSystemDrops) {
				*p = packet{time: p.time, record: statisticsRecord, dropped: true}
				return nil
			}
		default:
			if slices.Contains(numberedBlocks, kind) {
				*p = packet{time: p.time, record: otherRecord}
				return nil
			}
		}
	}
}

func (f *pcapngFile) simplePacket(body []byte, p *packet) error {
	if len(body) < 4 || len(f.interfaces) == 0 {
		return errDamaged
	}
	iface := f.interfaces[0]
	original := f.order.Uint32(body)
	size := min(original, uint32(len(body)-4))
	if iface.snapshot != 0 {
		size = min(size, iface.snapshot)
	}
	*p = packet{time: time.Unix(0, 0), link: iface.link, missing: shortfall(original, size), data: body[4:][:size]}
	return nil
}

// options yields the code and value of each option. One that overruns its block is the last, and has a nil value.
func (f *pcapngFile) options(list []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(list) >= 4 {
			code := f.order.Uint16(list)
			end := 4 + int(f.order.Uint16(list[2:]))
			if end > len(list) {
				yield(code, nil)
				return
			}
			if !yield(code, list[4:end]) {
				return
			}
			list = skipPadded(list, end)
		}
	}
}

func (f *pcapngFile) reportsDrops(options []byte, codes ...uint16) bool {
	for code, value := range f.options(options) {
		if slices.Contains(codes, code) && len(value) == 8 && f.order.Uint64(value) > 0 {
			return true
		}
	}
	return false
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
	iface := pcapngInterface{link: f.order.Uint16(body), snapshot: f.order.Uint32(body[4:]), perSecond: 1e6}
	for code, value := range f.options(body[8:]) {
		switch {
		case value == nil:
			return errDamaged
		case code == optionResolution && len(value) == 1:
			iface.perSecond = ticksPerSecond(value[0])
		case code == optionTimeOffset && len(value) == 8:
			iface.offset = int64(f.order.Uint64(value))
		}
	}
	if iface.perSecond == 0 {
		return errDamaged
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
		time:    time.Unix(int64(ticks/iface.perSecond)+iface.offset, int64(nanoseconds)),
		link:    iface.link,
		iface:   id,
		missing: shortfall(f.order.Uint32(body[16:]), size),
		dropped: f.reportsDrops(skipPadded(body, 20+int(size)), optionDropCount),
		data:    body[20:][:size],
	}
	return nil
}

// skipPadded drops n bytes and the padding up to a multiple of four, which the last item of a list may lack.
func skipPadded(data []byte, n int) []byte { return data[min((n+3)&^3, len(data)):] }
