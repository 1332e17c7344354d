package fsm

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"time"
	"unsafe"
)

// A snapshot is JSON Lines: a header, a line for each instance, and a trailer. docs/embedding.md describes it.
const (
	snapshotFormat  = "sigtab snapshot"
	snapshotVersion = 1

	snapshotChunk = 64 << 10 // bytes to a Write or a Read
)

type snapshotHeader struct {
	Format    string `json:"format"`
	Version   int    `json:"version"`
	Machine   string `json:"machine"`
	Instances int    `json:"instances"`
}

// trailer is the last line of a snapshot whose other lines have that checksum.
func trailer(checksum uint32) string { return fmt.Sprintf("{\"crc32\":%d}\n", checksum) }

// Snapshot writes every instance as it was at one moment, with its saved signals, the time that its timers had left,
// and Config.Data. The host carries on meanwhile. Signals already sent are no part of it; to hand calls over, call
// Shutdown first. A host that is shut down takes no more answers once it has taken a snapshot.
func (h *Host[K, M]) Snapshot(w io.Writer) error {
	h.seal()
	var err error
	panicked := h.guard(func() { err = h.newLineCodec().writeSnapshot(w, h.capture()) })
	if failure := cmp.Or(panicked, err); failure != nil {
		return fmt.Errorf("snapshot of %s: %w", h.definition.Name, failure)
	}
	return nil
}

// capture is a host's instances at one moment.
type capture[K comparable, M Machine[M]] struct {
	images []image[K]
	timers []timeLeft[M]
	saved  []Message[M]
	data   map[K][]byte // of instances that the product has yet to be told of
	keys   []byte       // as JSON, end to end
}

// image is an instance in a capture.
type image[K comparable] struct {
	key                       K
	unannounced               bool
	packed                    string
	timers, saved, encodedKey span
}

// span is a part of one of a capture's slices.
type span struct{ from, to int }

type timeLeft[M Machine[M]] struct {
	id   Timer[M]
	left time.Duration
}

func (h *Host[K, M]) capture() *capture[K, M] {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.timers.frozen {
		h.timers.readClock()
	}
	c := &capture[K, M]{
		images: make([]image[K], 0, len(h.instances)),
		timers: make([]timeLeft[M], 0, h.timers.running),
		saved:  make([]Message[M], 0, h.stats.Saved),
		data:   maps.Clone(h.restoredData),
	}
	// With the instances in a slice, the processor can fetch several at once.
	for _, in := range slices.AppendSeq(make([]*instance[K, M], 0, len(h.instances)), maps.Values(h.instances)) {
		firstTimer, firstSaved := len(c.timers), len(c.saved)
		for t := in.timers; t != nil; t = t.sibling {
			c.timers = append(c.timers, timeLeft[M]{t.id, max(t.deadline-h.timers.now, 0)})
		}
		c.saved = append(c.saved, in.saved...)
		c.images = append(c.images, image[K]{
			key: in.key, unannounced: in.unannounced, packed: in.packed,
			timers: span{firstTimer, len(c.timers)}, saved: span{firstSaved, len(c.saved)},
		})
	}
	return c
}

func (c *capture[K, M]) encodedKey(i int) []byte {
	key := c.images[i].encodedKey
	return c.keys[key.from:key.to]
}

// sortByKey encodes the keys, and returns the images' numbers in the order of those, so that equal hosts write equal files.
func (c *capture[K, M]) sortByKey(keys *keyCodec[K]) ([]ranked, error) {
	order := make([]ranked, len(c.images))
	for i := range c.images {
		start := len(c.keys)
		var err error
		if c.keys, err = keys.append(c.keys, c.images[i].key); err != nil {
			return nil, err
		}
		c.images[i].encodedKey = span{start, len(c.keys)}
		var prefix [8]byte
		copy(prefix[:], c.keys[start:])
		order[i] = ranked{binary.BigEndian.Uint64(prefix[:]), i}
	}
	order = sortByRank(order)
	for start := 0; start < len(order); {
		end := start + 1
		for end < len(order) && order[end].rank == order[start].rank {
			end++
		}
		slices.SortFunc(order[start:end], func(a, b ranked) int { return bytes.Compare(c.encodedKey(a.index), c.encodedKey(b.index)) })
		start = end
	}
	return order, nil
}

// ranked stands for an element of a slice while that is sorted.
type ranked struct {
	rank  uint64
	index int
}

// sortByRank is a stable radix sort, which for millions of elements is several times as fast as slices.SortFunc.
// It overwrites its argument.
func sortByRank(elements []ranked) []ranked {
	var varying uint64
	for _, e := range elements {
		varying |= e.rank ^ elements[0].rank
	}
	sorted := make([]ranked, len(elements))
	for shift := 0; shift < 64; shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		var places [256]int
		for _, e := range elements {
			places[byte(e.rank>>shift)]++
		}
		place := 0
		for digit, count := range places {
			places[digit] = place
			place += count
		}
		for _, e := range elements {
			digit := byte(e.rank >> shift)
			sorted[places[digit]] = e
			places[digit]++
		}
		elements, sorted = sorted, elements
	}
	return elements
}

// lineCodec writes and reads the lines of a snapshot, each by way of its own machine.
type lineCodec[K comparable, M Machine[M]] struct {
	host           *Host[K, M]
	keys           *keyCodec[K]
	states, timers names
	layouts        map[reflect.Type]*layout

	machine                *M
	parts                  Parts // of machine
	options, variables     *layout
	optionsAt, variablesAt unsafe.Pointer
}

func (h *Host[K, M]) newLineCodec() *lineCodec[K, M] {
	c := &lineCodec[K, M]{host: h, keys: newKeyCodec[K](), machine: new(M)}
	c.parts = h.definition.Parts(c.machine)
	c.layouts = map[reflect.Type]*layout{}
	c.options, c.optionsAt = c.open(c.parts.Options)
	c.variables, c.variablesAt = c.open(c.parts.Variables)
	for _, state := range h.definition.States {
		c.states.add(state)
	}
	for _, t := range h.definition.Timers {
		c.timers.add(t.Name)
	}
	return c
}

// open returns the layout, with the machine's defaults, and the address of the struct that r points to.
func (c *lineCodec[K, M]) open(r Record) (*layout, unsafe.Pointer) {
	t := reflect.TypeOf(r).Elem()
	if c.layouts[t] == nil {
		c.layouts[t] = newLayout(t, c.host.definition.Defaults)
	}
	return c.layouts[t], addressOf(r)
}

func (c *lineCodec[K, M]) writeSnapshot(w io.Writer, from *capture[K, M]) error {
	order, err := from.sortByKey(c.keys)
	if err != nil {
		return err
	}
	b, err := json.Marshal(snapshotHeader{snapshotFormat, snapshotVersion, c.host.definition.Name, len(order)})
	if err != nil {
		return err
	}
	b = append(b, '\n')
	var checksum uint32
	for _, next := range order {
		if b, err = c.appendLine(b, from, next.index); err != nil {
			return err
		}
		if len(b) >= snapshotChunk {
			checksum = crc32.Update(checksum, crc32.IEEETable, b)
			if err := writeAll(w, b); err != nil {
				return err
			}
			b = b[:0]
		}
	}
	checksum = crc32.Update(checksum, crc32.IEEETable, b)
	return writeAll(w, append(b, trailer(checksum)...))
}

func writeAll(w io.Writer, b []byte) error {
	n, err := w.Write(b)
	if err == nil && n < len(b) {
		return io.ErrShortWrite
	}
	return err
}

func (c *lineCodec[K, M]) appendLine(b []byte, from *capture[K, M], i int) ([]byte, error) {
	in := &from.images[i]
	c.host.packer.unpack(c.machine, in.packed)
	b = append(b, `{"key":`...)
	b = append(b, from.encodedKey(i)...)
	b = append(b, `,"state":`...)
	b = append(b, c.states.quoted[*c.parts.State-1]...)
	b = append(b, `,"options":`...)
	b = c.options.appendRecord(b, c.optionsAt, true)
	b = append(b, `,"variables":`...)
	b = c.variables.appendRecord(b, c.variablesAt, true)
	b = c.appendTimers(b, from.timers[in.timers.from:in.timers.to])
	b = c.appendSaved(b, from.saved[in.saved.from:in.saved.to])

	var data []byte
	if in.unannounced {
		data = from.data[in.key]
	} else if c.host.config.Data != nil {
		var err error
		if data, err = c.host.config.Data(in.key); err != nil {
			return nil, fmt.Errorf("data of key %v: %w", in.key, err)
		}
	}
	if len(data) > 0 {
		b = append(b, `,"data":"`...)
		b = base64.StdEncoding.AppendEncode(b, data)
		b = append(b, '"')
	}
	return append(b, "}\n"...), nil
}

func (c *lineCodec[K, M]) appendTimers(b []byte, timers []timeLeft[M]) []byte {
	if len(timers) == 0 {
		return b
	}
	slices.SortFunc(timers, func(x, y timeLeft[M]) int { return cmp.Compare(c.timers.quoted[x.id], c.timers.quoted[y.id]) })
	before := `,"timers":{`
	for _, t := range timers {
		b = append(b, before...)
		b = append(b, c.timers.quoted[t.id]...)
		b = append(b, `:"`...)
		b = append(b, t.left.String()...)
		b = append(b, '"')
		before = ","
	}
	return append(b, '}')
}

func (c *lineCodec[K, M]) appendSaved(b []byte, saved []Message[M]) []byte {
	if len(saved) == 0 {
		return b
	}
	before := `,"saved":[`
	for _, message := range saved {
		b = fmt.Appendf(b, `%s{"port":%s,"signal":%s,"fields":%s}`,
			before, quote(message.Port.String()), quote(message.Signal.SignalName()), encodeFields(message.Signal))
		before = ","
	}
	b = append(b, ']')
	// Answers may have taken the instance past the limit, and a host with the same limit must still restore it.
	if excess := len(saved) - c.host.config.MaxQueue; excess > 0 {
		b = append(b, `,"excess":`...)
		b = strconv.AppendInt(b, int64(excess), 10)
	}
	return b
}
