package conform

import (
	"encoding/binary"
	"iter"
	"strings"
	"time"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/traffic/capture"
	"github.com/sigtab/sigtab/internal/traffic/onwire"
	"github.com/sigtab/sigtab/models/dss1wire"
)

// maxHistory is how many of a call's last messages are kept for its chart.
const maxHistory = 40

// history keeps a call's messages as octets, since few are ever looked at again.
type history struct {
	log   []byte // for each message its frame, time, side, length and data
	count int    // those dropped included
}

// The offsets within an entry of the log. Numbers are little-endian.
const (
	frameAt  = 0
	timeAt   = frameAt + 8
	sideAt   = timeAt + 8
	lengthAt = sideAt + 1
	dataAt   = lengthAt + 4
)

func (h *history) clear() {
	h.log = h.log[:0]
	h.count = 0
}

// whole reports whether no message has been dropped.
func (h *history) whole() bool { return h.count <= maxHistory }

// entrySize is the size of the log's first entry.
func entrySize(log []byte) int { return dataAt + int(binary.LittleEndian.Uint32(log[lengthAt:])) }

func (h *history) add(m *message) {
	h.count++
	if !h.whole() {
		h.log = h.log[entrySize(h.log):]
	}
	h.log = binary.LittleEndian.AppendUint64(h.log, uint64(m.frame))
	h.log = binary.LittleEndian.AppendUint64(h.log, uint64(m.time.UnixNano()))
	h.log = append(h.log, byte(m.side))
	h.log = binary.LittleEndian.AppendUint32(h.log, uint32(len(m.data)))
	h.log = append(h.log, m.data...)
}

// latest returns the last n of a list, or all if there are fewer.
func latest[T any](list []T, n int) []T { return list[max(0, len(list)-n):] }

// messages decodes the call's messages again.
func (c *circuit) messages() iter.Seq[*message] {
	return func(yield func(*message) bool) {
		for log := c.history.log; len(log) > 0; log = log[entrySize(log):] {
			m := &message{
				frame: int(binary.LittleEndian.Uint64(log[frameAt:])),
				time:  time.Unix(0, int64(binary.LittleEndian.Uint64(log[timeAt:]))),
				side:  int(log[sideAt]),
				data:  log[dataAt:entrySize(log)],
			}
			// Only what decoded was kept.
			if c.link.protocol == capture.Q931 {
				_, m.signal, _ = dss1wire.Decode(m.data)
			} else {
				_, m.signal, _ = onwire.UserPart(c.link.protocol).Decode(m.data)
			}
			m.kind = c.link.kinds[m.signal.SignalName()]
			if !yield(m) {
				return
			}
		}
	}
}

func (t *traffic) events(c *circuit) (events []Event) {
	for m := range c.messages() {
		events = append(events, t.event(c.link, m))
	}
	return events
}

// event describes a message. Raw octets are always left out, as they may hold numbers too.
func (t *traffic) event(l *link, m *message) Event {
	var texts []string
	fields := onwire.AppendFields(nil, m.kind.signal, m.signal, func(text string) int64 {
		texts = append(texts, text)
		return int64(len(texts) - 1)
	})
	text := fieldText{func(opaque *model.Type, n int64) string {
		if strings.HasSuffix(opaque.Name, "Digits") {
			return t.number(texts[n])
		}
		return ""
	}}
	return Event{
		Frame: m.frame, Time: m.time.UTC(), From: l.sideName(m.side), To: l.sideName(1 - m.side),
		Name: m.kind.signal.Name, Fields: text.fields(m.kind.signal.Type, fields),
	}
}
