//go:build linux

package live

import (
	"encoding/binary"
	"net"
	"slices"
	"sync"

	"github.com/sigtab/sigtab/models/exchange"
)

const (
	national   = 0x80
	management = 0
	linkTest   = 1
	sltm, slta = 0x11, 0x21
	tra        = 0x17
	spare      = 2 // octets at the end of a frame, where its check sequence would be
)

// signallingLink is as much of MTP2 and MTP3 as libss7 needs, over a socket that loses nothing.
type signallingLink struct {
	conn      net.Conn
	own, peer uint32

	mu       sync.Mutex
	bsn, fsn byte
}

func (l *signallingLink) write(body []byte, message bool) {
	const indicatorBit, sequenceMask, longest = 0x80, 0x7f, 63
	l.mu.Lock()
	defer l.mu.Unlock()
	if message {
		l.fsn = (l.fsn + 1) & sequenceMask
	}
	header := []byte{l.bsn | indicatorBit, l.fsn | indicatorBit, byte(min(len(body), longest))}
	_, _ = l.conn.Write(slices.Concat(header, body, make([]byte, spare))) // if libss7 has gone, its counters tell
}

func (l *signallingLink) send(service, sls byte, data []byte) {
	l.write(mtp3(service, l.own, l.peer, sls, data), true)
}

func mtp3(service byte, from, to uint32, sls byte, data []byte) []byte {
	return append(binary.LittleEndian.AppendUint32([]byte{national | service}, uint32(sls)<<28|from<<14|to), data...)
}

// serve reads frames until the socket is closed. It aligns the link by repeating each status that libss7 sends.
func (l *signallingLink) serve(transfer func(exchange.Message)) {
	l.bsn, l.fsn = 0x7f, 0x7f
	aligned := false
	for {
		frame := make([]byte, 512)
		size, err := l.conn.Read(frame)
		if err != nil || size < 3+spare {
			return
		}
		body := frame[3 : size-spare]
		switch {
		case len(body) > 2:
			l.mu.Lock()
			l.bsn = frame[1] & 0x7f
			l.mu.Unlock()
			l.write(nil, false)
			l.take(body, transfer)
		case len(body) > 0:
			l.write(body, false)
		case !aligned:
			aligned = true
			l.write(nil, false)
		}
	}
}

func (l *signallingLink) take(body []byte, transfer func(exchange.Message)) {
	const pointCodeMask = 1<<14 - 1
	service, label, data := body[0]&0x0f, binary.LittleEndian.Uint32(body[1:]), body[5:]
	switch {
	case service == linkTest && data[0] == sltm:
		l.send(linkTest, 0, slices.Concat([]byte{slta}, data[1:]))
		l.send(linkTest, 0, data)
	case service == management && data[0] == tra:
		l.send(management, 0, data)
	case service == byte(exchange.ISUP):
		transfer(exchange.Message{Protocol: exchange.ISUP, From: label >> 14 & pointCodeMask, To: label & pointCodeMask, Data: data})
	}
}
