package fsm

import (
	"bufio"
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
	"unsafe"
)

// ErrSnapshot means that a snapshot is damaged, or does not fit the machine or the host.
var ErrSnapshot = errors.New("snapshot refused")

// leastLeft is the least that a restored timer runs on the system clock. It lets the Restore of the next host begin,
// which then holds back what this one's expiries send it.
const leastLeft = 20 * time.Millisecond

// Restore adds a snapshot's instances to the host: all of them or, with an error that gives the reason, none.
// Timers resume with the time they had left. The tables may have gained states, timers, values, variables, parameters,
// and fields that are optional or have a default, but must still have everything that the snapshot names once
// Config.Migrate has seen it.
func (h *Host[K, M]) Restore(r io.Reader) error {
	loader := &loader[K, M]{lineCodec: h.newLineCodec(), data: map[K][]byte{}}
	var err error
	panicked := h.guard(func() { err = loader.load(bufio.NewReaderSize(r, snapshotChunk)) })
	if failure := cmp.Or(panicked, err); failure != nil {
		return fmt.Errorf("%w: %w", ErrSnapshot, failure)
	}
	for _, key := range loader.toAnnounce {
		h.fault(key, h.takeTurn(func(t *turn[K, M]) error {
			t.begin(key)
			return nil
		}))
	}
	return nil
}

// loader builds a snapshot's instances outside the host, and then installs them in one turn.
type loader[K comparable, M Machine[M]] struct {
	*lineCodec[K, M]
	instances  []*instance[K, M]
	running    []*timer[K, M]
	timesLeft  []ranked // of running
	saved      int
	data       map[K][]byte
	toAnnounce []K

	// Scratch space for a line.
	line   storedLine
	key    K
	fresh  *M // from Config.New, if it has been asked
	buffer []byte
}

func (l *loader[K, M]) load(r *bufio.Reader) error {
	header, checksum, err := l.readHeader(r)
	if err != nil {
		return err
	}
	done := l.host.beginLoading()
	defer done()
	if err := l.readInstances(r, header, checksum); err != nil {
		return err
	}
	l.timesLeft = sortByRank(l.timesLeft)
	return l.host.takeTurn(l.install)
}

// beginLoading makes answers for unknown keys wait until done is called.
func (h *Host[K, M]) beginLoading() (done func()) {
	loaded := make(chan struct{})
	h.mu.Lock()
	defer h.mu.Unlock()
	h.loading = append(h.loading, loaded)
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.loading = slices.DeleteFunc(h.loading, func(c chan struct{}) bool { return c == loaded })
		close(loaded)
	}
}

func (l *loader[K, M]) readHeader(r *bufio.Reader) (header snapshotHeader, checksum uint32, err error) {
	line, err := r.ReadSlice('\n')
	switch {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull):
	case json.Unmarshal(line, &header) != nil || header.Format != snapshotFormat:
		err = errors.New("it does not begin as a snapshot does")
	case header.Version != snapshotVersion:
		err = fmt.Errorf("it is of version %d, and this program reads version %d", header.Version, snapshotVersion)
	case header.Instances > l.host.config.MaxInstances:
		err = fmt.Errorf("it holds %d: %w", header.Instances, ErrTooManyInstances)
	case l.host.config.Migrate == nil:
		err = l.checkMachine(header.Machine)
	default:
		err = nil
	}
	return header, crc32.ChecksumIEEE(line), err
}

func (l *loader[K, M]) checkMachine(name string) error {
	if name != l.host.definition.Name {
		return fmt.Errorf("it is of the machine %q, not %s", name, l.host.definition.Name)
	}
	return nil
}

func (l *loader[K, M]) readInstances(r *bufio.Reader, header snapshotHeader, checksum uint32) error {
	// Damage can look like any misfit, so a misfit is reported only once the checksum has been found right.
	var misfit error
	for i := range max(header.Instances, 0) {
		line, err := readLine(r)
		if errors.Is(err, io.EOF) {
			return errors.New("it is cut short")
		} else if err != nil {
			return err
		}
		checksum = crc32.Update(checksum, crc32.IEEETable, line)
		if misfit != nil {
			continue
		}
		if err := l.addInstance(header.Machine, line); err != nil {
			misfit = fmt.Errorf("line %d: %w", i+2, err)
		}
	}
	want := trailer(checksum)
	rest, err := io.ReadAll(io.LimitReader(r, int64(len(want))+1))
	if err != nil {
		return err
	}
	if string(rest) != want {
		return errors.New("it is damaged or cut short: it does not end with its checksum")
	}
	return misfit
}

// readLine returns a line that is valid until the next read.
func readLine(r *bufio.Reader) ([]byte, error) {
	line, err := r.ReadSlice('\n')
	if !errors.Is(err, bufio.ErrBufferFull) {
		return line, err
	}
	line = slices.Clone(line)
	rest, err := r.ReadBytes('\n')
	return append(line, rest...), err
}

func (l *loader[K, M]) addInstance(machine string, line []byte) error {
	h := l.host
	err := l.line.parse(machine, line)
	if err == nil && h.config.Migrate != nil {
		err = l.line.migrate(h.config.Migrate)
	}
	if err != nil {
		return err
	}
	if err := l.checkMachine(l.line.machine); err != nil {
		return err
	}
	if l.key, err = l.keys.decode(l.line.key); err != nil {
		return err
	}
	in := &instance[K, M]{key: l.key}
	if err := l.decodeMachine(); err != nil {
		return err
	}
	if err := l.addTimers(in); err != nil {
		return err
	}
	if err := l.addSaved(in); err != nil {
		return err
	}
	l.buffer = h.packer.pack(l.buffer[:0], l.machine)
	in.packed = string(l.buffer)
	l.instances = append(l.instances, in)

	// An instance needs a first turn only if someone is to hear of it, or that turn may run a row or free it.
	in.unannounced = h.tracer != nil || h.config.Restored != nil || len(in.saved) > 0 || h.isInitial(l.machine)
	if in.unannounced {
		l.toAnnounce = append(l.toAnnounce, in.key)
		if len(l.line.data) > 0 {
			l.data[in.key] = l.line.data
		}
	}
	return nil
}

func (l *loader[K, M]) decodeMachine() error {
	l.fresh = nil
	err := l.options.decodeWhole(l.line.options, l.optionsAt, l.optionFromNew)
	if err == nil && !l.parts.Options.Valid() {
		err = errOutOfRange
	}
	if err != nil {
		return fmt.Errorf("options: %w", err)
	}
	*l.machine = l.host.definition.Initial(l.machine)
	err = l.variables.decodeWhole(l.line.variables, l.variablesAt, keepValue)
	if err == nil && !l.parts.Variables.Valid() {
		err = errOutOfRange
	}
	if err != nil {
		return fmt.Errorf("variables: %w", err)
	}
	state, ok := l.states.numbers[string(l.line.state)]
	if !ok {
		return fmt.Errorf("the tables have no state %q", l.line.state)
	}
	*l.parts.State = uint16(state + 1)
	return nil
}

// optionFromNew gives a parameter that the snapshot lacks the value that a new instance of the key would have.
func (l *loader[K, M]) optionFromNew(field *fieldLayout, value unsafe.Pointer) error {
	if field.kind == optionalLayout {
		return useDefault(field, value)
	}
	if l.fresh == nil {
		fresh, err := l.host.newMachine(l.key)
		if err != nil {
			return fmt.Errorf("%s is missing, and Config.New fails: %w", field.name, err)
		}
		l.fresh = fresh
	}
	options := addressOf(l.host.definition.Parts(l.fresh).Options)
	l.buffer = field.appendValue(l.buffer[:0], unsafe.Add(options, field.offset))
	return field.decode(&scanner{data: l.buffer}, value)
}

func (l *loader[K, M]) addTimers(in *instance[K, M]) error {
	for _, stored := range l.line.timers {
		id, ok := l.timers.numbers[string(stored.name)]
		switch {
		case !ok:
			return fmt.Errorf("the tables have no timer %q", stored.name)
		case stored.left < 0:
			return fmt.Errorf("timer %s cannot have %q left", stored.name, stored.left)
		case l.parts.Running[id]:
			return fmt.Errorf("timer %s is given twice", stored.name)
		}
		l.parts.Running[id] = true
		l.timesLeft = append(l.timesLeft, ranked{uint64(stored.left), len(l.running)})
		l.running = append(l.running, in.addTimer(Timer[M](id)))
	}
	return nil
}

func (l *loader[K, M]) addSaved(in *instance[K, M]) error {
	if len(l.line.saved)-max(l.line.excess, 0) > l.host.config.MaxQueue {
		return fmt.Errorf("%d saved signals: %w", len(l.line.saved), ErrQueueFull)
	}
	for _, stored := range l.line.saved {
		message, err := l.decodeSignal(stored)
		if err != nil {
			return fmt.Errorf("saved signal %q: %w", string(stored.port)+"."+string(stored.signal), err)
		}
		in.saved = append(in.saved, message)
	}
	l.saved += len(in.saved)
	return nil
}

func (l *loader[K, M]) decodeSignal(stored savedLine) (Message[M], error) {
	for i, port := range l.host.definition.Ports {
		for _, kind := range port.Receives {
			if port.Name != string(stored.port) || kind.SignalName() != string(stored.signal) {
				continue
			}
			signal, _ := reflect.TypeAssert[Signal](reflect.New(reflect.TypeOf(kind).Elem()))
			fields, at := l.open(signal)
			err := fields.decodeWhole(stored.fields, at, useDefault)
			if err == nil && !signal.Valid() {
				err = errOutOfRange
			}
			return Message[M]{Port[M](i), signal}, err
		}
	}
	return Message[M]{}, errors.New("the tables have no such input")
}

func (l *loader[K, M]) install(*turn[K, M]) error {
	h := l.host
	if h.closing != nil {
		return ErrClosed
	}
	if len(h.instances)+len(l.instances) > h.config.MaxInstances {
		return ErrTooManyInstances
	}
	if len(h.instances) == 0 {
		h.instances = make(map[K]*instance[K, M], len(l.instances))
	}
	for i, in := range l.instances {
		if h.instances[in.key] != nil {
			for _, added := range l.instances[:i] {
				delete(h.instances, added.key)
			}
			return &twoInstancesError[K]{in.key}
		}
		h.instances[in.key] = in
	}
	h.stats.Saved += l.saved
	maps.Copy(l.data, h.restoredData)
	h.restoredData = l.data

	var least time.Duration
	if _, system := h.config.Clock.(systemClock); system {
		h.timers.readClock() // filling the map took a while
		least = leastLeft
	}
	ring := h.timers.restoredRing()
	for _, left := range l.timesLeft {
		h.timers.insert(ring, l.running[left.index], max(time.Duration(left.rank), least))
	}
	return nil
}

// twoInstancesError, like keyError, spells its key outside the host's lock.
type twoInstancesError[K comparable] struct{ key K }

func (e *twoInstancesError[K]) Error() string {
	return fmt.Sprintf("the key %v would have two instances", e.key)
}
