// Package capture reads ISUP, BICC and Q.931 messages out of packet captures, and writes them into one.
//
// It parses the carriers itself: gopacket's file readers import its layers package, whose tables are built at start-up,
// and it has no MTP, SIGTRAN or LAPD.
package capture

import (
	"errors"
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

// Message is one call control message.
type Message struct {
	Frame    int // counted from 1, as in Wireshark; for a fragmented message, the frame that completed it
	Time     time.Time
	Protocol Protocol
	// From and To are point codes, or User and Network.
	From, To uint32
	// Realm keeps apart links whose ends are named alike: it is the network indicator, or for Q.931 the capture's interface.
	Realm uint32
	// TEI is the terminal that a Q.931 message is from or for.
	TEI uint8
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
}

var (
	otherTraffic   = Omission{Reason: "packets that are not SCTP"}
	otherPayload   = Omission{Reason: "SCTP payloads that are not M3UA, M2PA or M2UA"}
	otherUserPart  = Omission{Reason: "MTP3 messages that are not ISUP or BICC"}
	otherLayer3    = Omission{Reason: "LAPD frames that are not Q.931"}
	linkControl    = Omission{Reason: "link control and management"}
	retransmission = Omission{Reason: "retransmissions"}
	badChecksum    = Omission{Reason: "frames with a wrong check sequence"}
	malformed      = Omission{Reason: "frames that are cut short or malformed", Blind: true}
	lostFragments  = Omission{Reason: "fragments of messages that were never completed", Blind: true}
	unreadCarrier  = Omission{Reason: "IUA or SCTP I-DATA, which are not read", Blind: true}
	damagedFile    = Omission{Reason: "the rest of the file, which is cut short or damaged", Blind: true}
)

// ErrFormat says that the input is not a capture.
var ErrFormat = errors.New("not a pcap or pcapng file")

// The link types of tcpdump.org that are read.
const (
	linkNull       = 0
	linkEthernet   = 1
	linkRaw        = 101
	linkLoop       = 108
	linkCooked     = 113
	linkMTP2Header = 139
	linkMTP2       = 140
	linkMTP3       = 141
	linkLinuxLAPD  = 177
	linkLAPD       = 203
	linkIPv4       = 228
	linkIPv6       = 229
	linkSCTP       = 248
	linkUpperPDU   = 252 // only written
	linkCooked2    = 276
)

// MTP3's service indicators.
const (
	serviceISUP = 5
	serviceBICC = 13
)
