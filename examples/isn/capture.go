package main

import (
	"bufio"
	"encoding/binary"
	"io"
	"time"

	"github.com/sigtab/sigtab/models/isupwire"
)

// capture writes messages as a pcap file of MTP3 frames.
type capture struct {
	out *bufio.Writer // it keeps its first error, for write and flush to return
}

func newCapture(w io.Writer) *capture {
	const magic, version, snapLength, linkMTP3 = 0xa1b2c3d4, 4<<16 | 2, 1 << 18, 141
	c := &capture{out: bufio.NewWriter(w)}
	c.words(magic, version, 0, 0, snapLength, linkMTP3)
	return c
}

func (c *capture) write(at time.Time, protocol isupwire.Protocol, from, to uint32, message []byte) error {
	const serviceISUP, serviceBICC, mtp3Header = 5, 13, 5
	service := byte(serviceISUP)
	if protocol == isupwire.BICC {
		service = serviceBICC
	}
	size := uint32(mtp3Header + len(message))
	linkSelection := uint32(message[0] & 15) // the low bits of the CIC

	c.words(uint32(at.Unix()), uint32(at.Nanosecond()/1000), size, size)
	_ = c.out.WriteByte(service)
	c.words(linkSelection<<28 | from<<14 | to)
	_, err := c.out.Write(message)
	return err
}

func (c *capture) words(words ...uint32) {
	for _, word := range words {
		_, _ = c.out.Write(binary.LittleEndian.AppendUint32(c.out.AvailableBuffer(), word))
	}
}

func (c *capture) flush() error { return c.out.Flush() }
