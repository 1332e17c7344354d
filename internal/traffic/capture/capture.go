// Package capture reads ISUP, BICC and Q.931 messages out of packet captures, and writes them into one.
//
// A frame goes from the file (pcap.go, pcapng.go) through its carriers (link.go, ip.go, transport.go, tunnel.go, sctp.go,
// sigtran.go, mtp2.go, mtp3.go, lapd.go, exported.go). Its sequence number is followed (numbering.go), and its messages
// wait in a queue (queue.go) until later frames have had the chance to show where they belong.
//
// Invariants:
//   - Every frame gives a message or an Omission. An Omission is Blind unless the traffic is known to be harmless.
//   - A frame that is known to be missing or unreadable, and may have been one of a link that is read, gives a Gap.
//   - The messages of one direction of a tap keep the order of their sequence numbers, or else of the file.
//   - Memory is bounded, whatever the file says.
//
// It parses the carriers itself: gopacket's file readers import its layers package, whose tables are built at start-up,
// and it has no MTP, SIGTRAN or LAPD.
package capture

import (
	"errors"
	"fmt"
	"time"
)

// Protocol is a call control protocol.
type Protocol uint8

// The protocols.
const (
	ISUP Protocol = iota
	BICC
	Q931
	// Text is only written: it stands for a signal that has no encoding, and its Data is a line for people to read.
	Text
)

func (p Protocol) String() string { return [...]string{"ISUP", "BICC", "Q.931", "text"}[p] }

// The two sides of a Q.931 link, as a Message's From and To.
const (
	User    = 0
	Network = 1
)

// Kind says what a Message stands for.
type Kind uint8

// The kinds.
const (
	// Whole is a call control message.
	Whole Kind = iota
	// Cut is the start of one, or less.
	Cut
	// DataLinkLost says that the data link of a TEI was released or set up anew. BroadcastTEI stands for all of them.
	DataLinkLost
	// Gap says that the Tap has missed frames at some time after Since.
	Gap
	// Disorder says that the Tap has shown some frames late, though it has missed none, at some time after Since.
	Disorder
)

// Tap names a source of frames: one direction of an SCTP association, or an interface or one of its links.
type Tap uint32

// AnyTap is the Tap of a Gap that cannot be placed.
const AnyTap Tap = 0

// Moment is a place in a capture.
type Moment struct {
	Frame int
	Time  time.Time
}

// Precedes reports whether other comes later, in the file or by the clock.
func (m Moment) Precedes(other Moment) bool {
	return m.Frame < other.Frame || m.Time.Before(other.Time)
}

// Realm keeps apart links whose ends are named alike.
type Realm struct {
	// Number is the network indicator, or for Q.931 the interface.
	Number uint32
	// Scope is 0, or else one more than M3UA's network appearance, or a hash of the hosts that speak IUA.
	Scope uint32
}

// Message is one call control message, or news of the link or the tap that carries such messages.
type Message struct {
	Frame    int // counted from 1, as in Wireshark; for a fragmented message, the frame that completed it
	Time     time.Time
	Kind     Kind
	Protocol Protocol
	// TEI is the terminal that a Q.931 message is from or for.
	TEI uint8
	// Numbered says that the carrier's sequence numbers show this to be no copy of another message on the same Tap.
	Numbered bool
	// Doubtful says that the capture leaves open where the message belongs, in time or among the links.
	Doubtful bool
	// SidesAssumed says that the carrier does not tell User from Network, so that they may be the other way round.
	SidesAssumed bool
	// From and To are point codes, or User and Network.
	From, To uint32
	Realm    Realm
	Tap      Tap
	Since    Moment
	// Data starts with the circuit identification code, or with Q.931's protocol discriminator.
	Data []byte
}

// BroadcastTEI addresses every terminal on a bus.
const BroadcastTEI = 127

// Omission is the reason why a part of a capture gave no message.
type Omission struct {
	Reason string
	// Blind says that call control may have been in it.
	Blind bool
}

// Tally counts the omissions of one kind.
type Tally struct {
	Omission
	Count      int
	FirstFrame int
	// Example names the first of them, if the Reason covers many protocols.
	Example string
}

var (
	otherTraffic   = Omission{Reason: "packets of protocols that carry no call control"}
	plainSIP       = Omission{Reason: "SIP messages without ISUP or QSIG"}
	otherPayload   = Omission{Reason: "SCTP payloads of protocols that carry no call control"}
	otherUserPart  = Omission{Reason: "MTP3 messages that are not call control"}
	otherLayer3    = Omission{Reason: "LAPD frames that are not call control"}
	linkControl    = Omission{Reason: "link control and management"}
	notAPacket     = Omission{Reason: "records that are not packets"}
	retransmission = Omission{Reason: "retransmissions, and frames that were captured twice"}
	badChecksum    = Omission{Reason: "frames with a wrong check sequence, which hid no message"}

	lostToChecksum = Omission{Reason: "frames with a wrong check sequence, which may have held a message", Blind: true}
	malformed      = Omission{Reason: "frames that are cut short or malformed", Blind: true}
	lostFragments  = Omission{Reason: "fragments of messages that were never completed", Blind: true}
	missingNumbers = Omission{Reason: "gaps in the sequence numbers, where the capture lacks frames", Blind: true}
	tooLate        = Omission{Reason: "frames that came too late to be put in their place", Blind: true}
	unordered      = Omission{Reason: "messages of one direction whose time stamps and places in the file disagree", Blind: true}
	mixedLabels    = Omission{Reason: "messages of a source whose point codes seem to have more than one size", Blind: true}
	droppedByTool  = Omission{Reason: "records that say that the capturing tool dropped packets", Blind: true}
	opaqueSIP      = Omission{Reason: "SIP messages with ISUP or QSIG in their bodies, or not wholly readable", Blind: true}
	unreadCarrier  = Omission{Reason: "traffic that is not read, and may carry call control", Blind: true}
	damagedFile    = Omission{Reason: "the rest of the file, which is cut short or damaged", Blind: true}
)

// unread counts a frame of a protocol that is neither read nor known to be harmless. Format names it by its number.
func (r *Reader) unread(format string, number int) {
	if tally := r.count(unreadCarrier, r.frame); tally.Count == 1 {
		tally.Example = fmt.Sprintf(format, number)
	}
}

// ErrFormat says that the input is not a capture.
var ErrFormat = errors.New("not a pcap or pcapng file")
