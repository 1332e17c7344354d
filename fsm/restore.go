package fsm

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"reflect"
	"slices"
	"time"
)

// ErrSnapshot means that a snapshot is damaged, or does not fit the machine or the host.
var ErrSnapshot = errors.New("snapshot refused")

// Restore adds a snapshot's instances to the host: all of them or, with an error that gives the reason, none.
// Timers resume with the time they had left. The tables may have gained states, timers, values, variables and optional
// fields since the snapshot was taken, but must still have everything that it names.
func (h *Host[K, M]) Restore(r io.Reader) error {
	images, err := h.readSnapshot(bufio.NewReader(r))
	if err == nil {
		err = h.install(images)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrSnapshot, err)
	}
	return nil
}

func (h *Host[K, M]) readSnapshot(r *bufio.Reader) ([]image[K, M], error) {
	line, err := r.ReadSlice('\n')
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull) {
		return nil, err
	}
	var header snapshotHeader
	switch {
	case json.Unmarshal(line, &header) != nil || header.Format != snapshotFormat:
		return nil, errors.New("it does not begin as a snapshot does")
	case header.Version != snapshotVersion:
		return nil, fmt.Errorf("it is of version %d, and this program reads version %d", header.Version, snapshotVersion)
	case header.Machine != h.definition.Name:
		return nil, fmt.Errorf("it is of the machine %q, not %s", header.Machine, h.definition.Name)
	case header.Instances > h.config.MaxInstances:
		return nil, fmt.Errorf("it holds %d: %w", header.Instances, ErrTooManyInstances)
	}

	// Damage can look like any misfit, so a misfit is reported only once the checksum has been found right.
	var images []image[K, M]
	var misfit error
	checksum := crc32.ChecksumIEEE(line)
	for i := range max(header.Instances, 0) {
		if line, err = r.ReadBytes('\n'); errors.Is(err, io.EOF) {
			return nil, errors.New("it is cut short")
		} else if err != nil {
			return nil, err
		}
		checksum = crc32.Update(checksum, crc32.IEEETable, line)
		if misfit == nil {
			in, err := h.decodeInstance(line)
			if images = append(images, in); err != nil {
				misfit = fmt.Errorf("line %d: %w", i+2, err)
			}
		}
	}
	want := trailer(checksum)
	rest, err := io.ReadAll(io.LimitReader(r, int64(len(want))+1))
	if err != nil {
		return nil, err
	}
	if string(rest) != want {
		return nil, errors.New("it is damaged or cut short: it does not end with its checksum")
	}
	return images, misfit
}

func (h *Host[K, M]) decodeInstance(line []byte) (in image[K, M], err error) {
	var stored snapshotInstance
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&stored); err != nil {
		return in, err
	}
	if in.key, err = decodeKey[K](stored.Key); err != nil {
		return in, err
	}

	var m M
	parts := h.definition.Parts(&m)
	if err := decodeRecord(stored.Options, parts.Options, false); err != nil {
		return in, fmt.Errorf("options: %w", err)
	}
	m = h.definition.Initial(&m)
	if err := decodeRecord(stored.Variables, parts.Variables, true); err != nil {
		return in, fmt.Errorf("variables: %w", err)
	}
	state := slices.Index(h.definition.States, stored.State)
	if state < 0 {
		return in, fmt.Errorf("the tables have no state %q", stored.State)
	}
	*parts.State = uint16(state + 1)

	for _, name := range slices.Sorted(maps.Keys(stored.Timers)) {
		id := slices.IndexFunc(h.definition.Timers, func(t TimerDefinition) bool { return t.Name == name })
		if id < 0 {
			return in, fmt.Errorf("the tables have no timer %q", name)
		}
		left, err := time.ParseDuration(stored.Timers[name])
		if err != nil || left < 0 {
			return in, fmt.Errorf("timer %s cannot have %q left", name, stored.Timers[name])
		}
		parts.Running[id] = true
		in.timers = append(in.timers, timeLeft[M]{Timer[M](id), left})
	}
	if len(stored.Saved) > h.config.MaxQueue {
		return in, fmt.Errorf("%d saved signals: %w", len(stored.Saved), ErrQueueFull)
	}
	for _, signal := range stored.Saved {
		message, err := h.decodeSignal(signal)
		if err != nil {
			return in, fmt.Errorf("saved signal %q: %w", signal.Port+"."+signal.Signal, err)
		}
		in.saved = append(in.saved, message)
	}
	in.packed = string(h.packer.pack(nil, &m))
	return in, nil
}

// decodeKey refuses a key of another shape than K's, which encoding/json would read in part.
func decodeKey[K comparable](data json.RawMessage) (key K, err error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if string(data) == "null" || decoder.Decode(&key) != nil || !reflect.ValueOf(&key).Elem().Comparable() {
		return key, fmt.Errorf("the key %.40s is not a %T", data, key)
	}
	return key, nil
}

func (h *Host[K, M]) decodeSignal(stored snapshotSignal) (Message[M], error) {
	for i, port := range h.definition.Ports {
		for _, kind := range port.Receives {
			if port.Name == stored.Port && kind.SignalName() == stored.Signal {
				signal, _ := reflect.TypeAssert[Signal](reflect.New(reflect.TypeOf(kind).Elem()))
				return Message[M]{Port[M](i), signal}, decodeRecord(stored.Fields, signal, false)
			}
		}
	}
	return Message[M]{}, errors.New("the tables have no such input")
}

func (h *Host[K, M]) install(images []image[K, M]) error {
	logging := h.logging()
	h.mu.Lock()
	if err := h.checkRoom(images); err != nil {
		h.mu.Unlock()
		return err
	}
	turns := make([]turn[K, M], len(images))
	type running struct {
		owner *instance[K, M]
		timeLeft[M]
	}
	var timers []running
	for i, in := range images {
		t := &turns[i]
		*t = h.begin(in.key, logging)
		h.packer.unpack(&h.machine, in.packed)
		t.create(restored, &h.machine)
		t.instance.packed, t.instance.saved = in.packed, in.saved
		h.stats.Saved += len(in.saved)
		for _, left := range in.timers {
			timers = append(timers, running{t.instance, left})
		}
	}
	slices.SortStableFunc(timers, func(a, b running) int { return cmp.Compare(a.left, b.left) })
	now, ring := h.timers.now(), h.timers.restoredRing()
	for _, t := range timers {
		h.timers.insert(ring, t.owner, t.id, now, t.left)
	}
	// Changed tables may take a signal that the old ones saved.
	for i := range turns {
		h.packer.unpack(&h.machine, turns[i].instance.packed)
		turns[i].takeSaved()
		turns[i].store()
	}
	for i := range turns {
		turns[i].finish()
		h.mu.Lock()
	}
	h.mu.Unlock()
	return nil
}

func (h *Host[K, M]) checkRoom(images []image[K, M]) error {
	if h.closed {
		return ErrClosed
	}
	if len(h.instances)+len(images) > h.config.MaxInstances {
		return ErrTooManyInstances
	}
	seen := make(map[K]bool, len(images))
	for _, in := range images {
		if seen[in.key] || h.instances[in.key] != nil {
			return fmt.Errorf("the key %v would have two instances", in.key)
		}
		seen[in.key] = true
	}
	return nil
}
