package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"time"
)

const (
	pcapMicroseconds = 0xa1b2c3d4
	pcapNanoseconds  = 0xa1b23c4d
	pcapModified     = 0xa1b2cd34

	fileHeaderSize = 24

	// bufferSize also bounds a packet, so that a lying length allocates nothing. Capturing tools stop at 256 KiB.
	bufferSize = 1 << 19
)

var errDamaged = errors.New("damaged capture")

// packet is a captured frame. Its data is valid until the next one is read.
type packet struct {
	time    time.Time
	record  recordKind
	link    uint16
	iface   uint32
	missing int  // octets beyond the snapshot length
	dropped bool // the capturing tool says that it lost packets before this record
	data    []byte
}

type recordKind uint8

const (
	packetRecord     recordKind = iota
	otherRecord                 // Wireshark gives it a frame number all the same
	statisticsRecord            // it has no frame number
)

type packetSource interface {
	// next returns io.EOF only where a file may end.
	next(p *packet) error
}

// openFile consumes nothing if it returns ErrFormat.
func openFile(in *bufio.Reader) (packetSource, error) {
	head, _ := in.Peek(fileHeaderSize)
	if len(head) < fileHeaderSize {
		return nil, ErrFormat
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		file := &pcapFile{in: in, order: order, link: uint16(order.Uint32(head[20:])), tick: time.Microsecond}
		switch order.Uint32(head) {
		case blockSection:
			if order.Uint32(head[8:]) == sectionMagic {
				return &pcapngFile{in: in, order: order}, nil
			}
		case pcapMicroseconds: // Red Hat 6.1 and Nokia lengthened the records and kept the magic number
			return file, file.start(16, 24, 20)
		case pcapModified: // and so did SuSE 6.3
			return file, file.start(24, 28)
		case pcapNanoseconds:
			file.tick = time.Nanosecond
			return file, file.start(16)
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
	in     *bufio.Reader
	order  binary.ByteOrder
	link   uint16
	tick   time.Duration
	header int // the size of a record's header
}

// start skips the file's header, and takes the first size of record header by which the most records make sense.
func (f *pcapFile) start(sizes ...int) error {
	const sampleSize = 1 << 14
	if _, err := f.in.Discard(fileHeaderSize); err != nil {
		return err
	}
	sample, _ := f.in.Peek(sampleSize) // next meets any error again
	most := -1
	for _, size := range sizes {
		if count := f.soundRecords(sample, size); count > most {
			most = count
			f.header = size
		}
	}
	return nil
}

// soundRecords counts the records up to the first that cannot be one. Ending exactly with the sample counts as another.
func (f *pcapFile) soundRecords(sample []byte, header int) (count int) {
	for len(sample) >= header {
		size := f.order.Uint32(sample[8:])
		original := f.order.Uint32(sample[12:])
		if size == 0 || size > original || original > bufferSize || int(size) > len(sample)-header {
			return count
		}
		sample = sample[header+int(size):]
		count++
	}
	if len(sample) == 0 {
		count++
	}
	return count
}

func (f *pcapFile) next(p *packet) error {
	head, err := peek(f.in, f.header)
	if err != nil {
		return err
	}
	size := f.order.Uint32(head[8:])
	if size > bufferSize {
		return errDamaged
	}
	record, err := take(f.in, f.header+int(size))
	if err != nil {
		return err
	}
	*p = packet{
		time:    time.Unix(int64(f.order.Uint32(record)), int64(f.order.Uint32(record[4:]))*int64(f.tick)),
		link:    f.link,
		missing: shortfall(f.order.Uint32(record[12:]), size),
		data:    record[f.header:],
	}
	return nil
}

// shortfall is how many of a packet's octets were not kept.
func shortfall(original, kept uint32) int { return int(min(original-min(original, kept), bufferSize)) }
