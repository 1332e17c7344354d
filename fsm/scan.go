package fsm

import (
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"
)

var errNotObject = errors.New("not an object")

// scanner reads JSON from one line. What its methods return may be part of that line.
type scanner struct {
	data []byte
	at   int
}

// peek skips white space, and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if c := s.data[s.at]; c > ' ' || c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return c
		}
	}
	return 0
}

func (s *scanner) atEnd() bool {
	s.peek()
	return s.at == len(s.data)
}

// take consumes c if it is next.
func (s *scanner) take(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.at++
	return true
}

// takeExactly consumes text if it is next, with no white space before it.
func (s *scanner) takeExactly(text string) bool {
	end := s.at + len(text)
	if end > len(s.data) || string(s.data[s.at:end]) != text {
		return false
	}
	s.at = end
	return true
}

func (s *scanner) takeNull() bool { return s.peek() == 'n' && s.takeExactly("null") }

// text reads a string.
func (s *scanner) text() (text []byte, ok bool) {
	if s.peek() != '"' {
		return nil, false
	}
	start := s.at + 1
	for i, c := range s.data[start:] {
		if c == '"' {
			s.at = start + i + 1
			return s.data[start : start+i], true
		}
		if c == '\\' || c < ' ' || c >= utf8.RuneSelf {
			break
		}
	}
	var unescaped string
	err := json.Unmarshal(s.raw(), &unescaped)
	return []byte(unescaped), err == nil
}

// raw skips a value and returns it. It finds only where the value ends: whoever reads the value checks it.
func (s *scanner) raw() []byte {
	s.peek()
	data, start := s.data, s.at
	depth := 0
	i := start
scan:
	for ; i < len(data); i++ {
		switch data[i] {
		case '"':
			i = closingQuote(data, i+1)
		case '{', '[':
			depth++
		case '}', ']':
			if depth == 0 {
				break scan
			}
			depth--
		case ',', ':', ' ', '\t', '\r', '\n':
			if depth == 0 {
				break scan
			}
		}
	}
	s.at = min(i, len(data))
	return data[start:s.at]
}

func closingQuote(data []byte, i int) int {
	for ; i < len(data) && data[i] != '"'; i++ {
		if data[i] == '\\' {
			i++
		}
	}
	return i
}

// label reads a member's name and its colon.
func (s *scanner) label() ([]byte, error) {
	name, ok := s.text()
	if !ok || !s.take(':') {
		return nil, errNotObject
	}
	return name, nil
}

// object reads an object. For each name, member must read the value.
func (s *scanner) object(member func(name []byte) error) error {
	if !s.take('{') {
		return errNotObject
	}
	for count := 0; !s.take('}'); count++ {
		if count > 0 && !s.take(',') {
			return errNotObject
		}
		name, err := s.label()
		if err != nil {
			return err
		}
		if err := member(name); err != nil {
			return err
		}
	}
	return nil
}

// array reads an array, each of whose values element must read.
func (s *scanner) array(element func() error) error {
	if !s.take('[') {
		return errors.New("not an array")
	}
	for count := 0; !s.take(']'); count++ {
		if count > 0 && !s.take(',') {
			return errors.New("not an array")
		}
		if err := element(); err != nil {
			return err
		}
	}
	return nil
}

// misfit describes the value that begins at start.
func (s *scanner) misfit(start int, wanted string) error {
	s.at = start
	return fmt.Errorf("%.40s is not a %s", s.raw(), wanted)
}
