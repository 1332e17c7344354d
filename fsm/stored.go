package fsm

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"
)

// Stored is an instance in a snapshot, under the names that its tables had then. Config.Migrate may change any of it.
// Values are JSON, as in the file, and no map is nil.
type Stored struct {
	Machine            string
	Key                json.RawMessage
	State              string
	Options, Variables map[string]json.RawMessage
	Timers             map[string]time.Duration // the time left
	Saved              []StoredSignal
	Data               []byte // from Config.Data
}

// StoredSignal is a saved signal in a snapshot.
type StoredSignal struct {
	Port, Signal string
	Fields       map[string]json.RawMessage
}

// storedLine is a line of a snapshot, split into its parts. All but data may share memory with the line.
type storedLine struct {
	machine                 string
	key, options, variables []byte // JSON
	state                   []byte
	timers                  []storedTimer
	saved                   []savedLine
	excess                  int
	data                    []byte
}

type storedTimer struct {
	name []byte
	left time.Duration
}

type savedLine struct{ port, signal, fields []byte }

func (l *storedLine) parse(machine string, line []byte) error {
	*l = storedLine{machine: machine, timers: l.timers[:0], saved: l.saved[:0]}
	s := scanner{data: line}
	if err := s.object(func(name []byte) error { return l.parseMember(&s, name) }); err != nil {
		return err
	}
	if !s.atEnd() {
		return errNotObject
	}
	return nil
}

func (l *storedLine) parseMember(s *scanner, name []byte) error {
	optional := string(name) == "timers" || string(name) == "saved" || string(name) == "data"
	if optional && s.takeNull() {
		return nil
	}
	var err error
	switch string(name) {
	case "key":
		l.key = s.raw()
	case "state":
		l.state, err = s.name()
	case "options":
		l.options = s.raw()
	case "variables":
		l.variables = s.raw()
	case "timers":
		err = s.object(func(timer []byte) error { return l.parseTimer(s, timer) })
	case "saved":
		err = s.array(func() error { return l.parseSaved(s) })
	case "excess":
		l.excess, err = strconv.Atoi(string(s.raw()))
	case "data":
		var encoded []byte
		if encoded, err = s.name(); err == nil {
			l.data, err = base64.StdEncoding.AppendDecode(nil, encoded)
		}
	default:
		return fmt.Errorf("unknown field %q", name)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// name reads a string that must be there.
func (s *scanner) name() ([]byte, error) {
	start := s.at
	text, ok := s.text()
	if !ok {
		return nil, s.misfit(start, "string")
	}
	return text, nil
}

func (l *storedLine) parseTimer(s *scanner, name []byte) error {
	text, err := s.name()
	if err != nil {
		return err
	}
	left, err := time.ParseDuration(string(text))
	if err != nil {
		return fmt.Errorf("timer %s cannot have %q left", name, text)
	}
	l.timers = append(l.timers, storedTimer{name, left})
	return nil
}

func (l *storedLine) parseSaved(s *scanner) error {
	var saved savedLine
	err := s.object(func(name []byte) (err error) {
		switch string(name) {
		case "port":
			saved.port, err = s.name()
		case "signal":
			saved.signal, err = s.name()
		case "fields":
			saved.fields = s.raw()
		default:
			err = fmt.Errorf("unknown field %q", name)
		}
		return err
	})
	l.saved = append(l.saved, saved)
	return err
}

// migrate lets the product's hook rewrite the line.
func (l *storedLine) migrate(hook func(*Stored) error) error {
	var failure error
	split := func(object []byte) map[string]json.RawMessage {
		members := map[string]json.RawMessage{}
		s := scanner{data: bytes.Clone(object)}
		failure = errors.Join(failure, s.object(func(name []byte) error {
			members[string(name)] = slices.Clip(s.raw())
			return nil
		}))
		return members
	}
	stored := Stored{
		Machine: l.machine, Key: bytes.Clone(l.key), State: string(l.state), Data: l.data,
		Options: split(l.options), Variables: split(l.variables), Timers: map[string]time.Duration{},
	}
	for _, t := range l.timers {
		stored.Timers[string(t.name)] = t.left
	}
	for _, s := range l.saved {
		stored.Saved = append(stored.Saved, StoredSignal{string(s.port), string(s.signal), split(s.fields)})
	}
	if failure != nil {
		return failure
	}
	if err := hook(&stored); err != nil {
		return fmt.Errorf("Config.Migrate: %w", err)
	}

	*l = storedLine{
		machine: stored.Machine, key: stored.Key, state: []byte(stored.State), data: stored.Data, excess: l.excess,
		options: joinMembers(stored.Options), variables: joinMembers(stored.Variables),
	}
	for _, name := range slices.Sorted(maps.Keys(stored.Timers)) {
		l.timers = append(l.timers, storedTimer{[]byte(name), stored.Timers[name]})
	}
	for _, s := range stored.Saved {
		l.saved = append(l.saved, savedLine{[]byte(s.Port), []byte(s.Signal), joinMembers(s.Fields)})
	}
	return nil
}

// joinMembers writes an object. A nil value is left out, so that to rename a member that is not there does nothing.
func joinMembers(members map[string]json.RawMessage) []byte {
	b := []byte{'{'}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if members[name] == nil {
			continue
		}
		if len(b) > 1 {
			b = append(b, ',')
		}
		b = append(b, quote(name)...)
		b = append(b, ':')
		b = append(b, members[name]...)
	}
	return append(b, '}')
}
