package fsm

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"time"
)

// A snapshot is JSON Lines: a header, a line for each instance, and a trailer. docs/embedding.md describes it.
const (
	snapshotFormat  = "sigtab snapshot"
	snapshotVersion = 1
)

type snapshotHeader struct {
	Format    string `json:"format"`
	Version   int    `json:"version"`
	Machine   string `json:"machine"`
	Instances int    `json:"instances"`
}

type snapshotInstance struct {
	Key       json.RawMessage   `json:"key"`
	State     string            `json:"state"`
	Options   json.RawMessage   `json:"options"`
	Variables json.RawMessage   `json:"variables"`
	Timers    map[string]string `json:"timers,omitempty"` // the time left
	Saved     []snapshotSignal  `json:"saved,omitempty"`
}

type snapshotSignal struct {
	Port   string          `json:"port"`
	Signal string          `json:"signal"`
	Fields json.RawMessage `json:"fields"`
}

// trailer is the last line of a snapshot whose other lines have that checksum.
func trailer(checksum uint32) string { return fmt.Sprintf("{\"crc32\":%d}\n", checksum) }

// image is an instance outside a host.
type image[K comparable, M Machine[M]] struct {
	key        K
	encodedKey []byte
	packed     string
	timers     []timeLeft[M]
	saved      []Message[M]
}

type timeLeft[M Machine[M]] struct {
	id   Timer[M]
	left time.Duration
}

// Snapshot writes every instance as it was at one moment, with its saved signals and the time that its timers had left.
// The host carries on meanwhile. Signals already sent are no part of it; to hand calls over, call Shutdown first.
func (h *Host[K, M]) Snapshot(w io.Writer) error {
	if err := h.writeSnapshot(w, h.images()); err != nil {
		return fmt.Errorf("snapshot of %s: %w", h.definition.Name, err)
	}
	return nil
}

func (h *Host[K, M]) images() []image[K, M] {
	h.mu.Lock()
	defer h.mu.Unlock()
	now := h.timers.now()
	images := make([]image[K, M], 0, len(h.instances))
	timers := make([]timeLeft[M], 0, h.timers.running)
	for key, in := range h.instances {
		first := len(timers)
		for t := in.timers; t != nil; t = t.sibling {
			timers = append(timers, timeLeft[M]{t.id, max(t.deadline-now, 0)})
		}
		images = append(images, image[K, M]{key: key, packed: in.packed, timers: timers[first:], saved: slices.Clone(in.saved)})
	}
	return images
}

func (h *Host[K, M]) writeSnapshot(w io.Writer, images []image[K, M]) (err error) {
	for i := range images {
		if images[i].encodedKey, err = encodeKey(images[i].key); err != nil {
			return err
		}
	}
	slices.SortFunc(images, func(a, b image[K, M]) int { return bytes.Compare(a.encodedKey, b.encodedKey) })

	buffered, checksum := bufio.NewWriter(w), crc32.NewIEEE()
	encoder := json.NewEncoder(io.MultiWriter(buffered, checksum))
	if err := encoder.Encode(snapshotHeader{snapshotFormat, snapshotVersion, h.definition.Name, len(images)}); err != nil {
		return err
	}
	var m M
	for _, in := range images {
		h.packer.unpack(&m, in.packed)
		parts := h.definition.Parts(&m)
		line := snapshotInstance{
			Key: in.encodedKey, State: h.stateName(&m), Timers: map[string]string{},
			Options: encodeAll(parts.Options), Variables: encodeAll(parts.Variables),
		}
		for _, t := range in.timers {
			line.Timers[t.id.String()] = t.left.String()
		}
		for _, s := range in.saved {
			line.Saved = append(line.Saved, snapshotSignal{s.Port.String(), s.Signal.SignalName(), encodeFields(s.Signal)})
		}
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	if _, err := buffered.WriteString(trailer(checksum.Sum32())); err != nil {
		return err
	}
	return buffered.Flush()
}

// encodeKey refuses a key that would come back as another, such as a struct with unexported fields.
func encodeKey[K comparable](key K) ([]byte, error) {
	data, err := json.Marshal(key)
	if err != nil {
		return nil, fmt.Errorf("key %v: %w", key, err)
	}
	var back K
	if json.Unmarshal(data, &back) != nil || back != key {
		return nil, fmt.Errorf("key %v does not survive encoding/json, which writes it as %s", key, data)
	}
	return data, nil
}
