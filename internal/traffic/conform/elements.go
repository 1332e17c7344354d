package conform

import (
	"errors"
	"iter"
	"slices"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/dss1wire"
)

const (
	channelIdentification = 0x18
	restartIndicator      = 0x79
)

// elements yields where each information element of a Q.931 message starts and ends, up to the first shift to another
// codeset. The last may lack some of its octets.
func elements(data []byte) iter.Seq2[int, int] {
	const singleOctet, shift = 0x80, 0x90
	return func(yield func(start, end int) bool) {
		if len(data) < 2 {
			return
		}
		for start := 3 + int(data[1]); start < len(data) && data[start]&0xf0 != shift; {
			end := start + 1
			if data[start] < singleOctet && end < len(data) {
				end = min(end+1+int(data[end]), len(data))
			}
			if !yield(start, end) {
				return
			}
			start = end
		}
	}
}

// element returns the content of the first element with this identifier, or nil.
func element(data []byte, identifier byte) []byte {
	for start, end := range elements(data) {
		if data[start] == identifier && end > start+1 {
			return data[start+2 : end]
		}
	}
	return nil
}

// decodeQ931 acts on a message that has one faulty element which it can do without, as Q.931 5.8.7.2 has its receiver do.
// That element is then dropped from the message's data. So are octets that trail the message and make no element.
func decodeQ931(m *message) (reference dss1wire.CallReference, signal fsm.Signal, err error) {
	reference, signal, err = dss1wire.Decode(m.data)
	switch {
	case m.cut:
		return reference, nil, errCut
	case err == nil || errors.Is(err, dss1wire.ErrUnknownMessage):
		return reference, signal, err
	}
	for start, end := range elements(m.data) {
		mended := slices.Concat(m.data[:start], m.data[end:])
		if _, signal, failure := dss1wire.Decode(mended); failure == nil {
			m.data = mended
			return reference, signal, nil
		}
	}
	return reference, nil, err
}

// channels is a set of B channels, with a bit for each number. It is empty if they are not known.
type channels uint32

// channelsOf reads a message's channel identification (Q.931 4.5.13). It knows neither other interfaces nor slot maps.
func channelsOf(data []byte) (set channels) {
	const otherInterface, primaryRate, selection, asIndicated, slotMap = 0x40, 0x20, 0x03, 1, 0x10
	content := element(data, channelIdentification)
	switch {
	case len(content) == 0 || content[0]&otherInterface != 0:
		return 0
	case content[0]&primaryRate == 0:
		return [...]channels{1: 1 << 1, 2: 1 << 2, 3: 0}[content[0]&selection]
	case content[0]&selection != asIndicated || len(content) < 3 || content[1]&slotMap != 0:
		return 0
	}
	for _, number := range content[2:] {
		set |= 1 << (number & 0x7f)
	}
	return set
}

// restartScope returns the channels that a RESTART or its acknowledgement names, or says that it is for all of them.
func restartScope(data []byte) (set channels, all bool) {
	const singleInterface, allInterfaces = 6, 7
	indicator := element(data, restartIndicator)
	if len(indicator) == 0 {
		return 0, false
	}
	class := indicator[0] & 7
	return channelsOf(data), class == allInterfaces || class == singleInterface && element(data, channelIdentification) == nil
}
