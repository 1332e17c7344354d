package exchange_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/fsm"
	"github.com/sigtab/sigtab/models/exchange"
	"github.com/sigtab/sigtab/models/isn"
	"github.com/sigtab/sigtab/models/isup"
)

// The node under test has the lowest point code, so it controls the odd circuits and hunts from the bottom.
const ownCode, isupCode, biccCode = 1, 2, 3

var (
	isupPeer = exchange.Peer{Protocol: exchange.ISUP, PointCode: isupCode}
	biccPeer = exchange.Peer{Protocol: exchange.BICC, PointCode: biccCode}
	sides    = map[string]exchange.Peer{"isup": isupPeer, "bicc": biccPeer}
)

// TestQ784 plays each basic call test, and then again with a hand-over before every input.
// docs/node.md describes the files.
func TestQ784(t *testing.T) {
	for _, path := range scripts(t) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			newPlayer(t, false).play(path)
			if !t.Failed() {
				newPlayer(t, true).play(path)
			}
		})
	}
}

func TestTheManualAccountsForEveryQ784Test(t *testing.T) {
	manual, err := os.ReadFile("../../docs/node.md")
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(manual), "| Not passed")
	section, _, _ = strings.Cut(section, "\n\n")
	numbers := map[string]bool{}
	for _, row := range strings.Split(section, "\n")[2:] {
		for number := range strings.SplitSeq(strings.Split(row, "|")[1], ",") {
			numbers[strings.TrimSpace(number)] = true
		}
	}
	played := scripts(t)
	for _, path := range played {
		numbers[strings.TrimSuffix(filepath.Base(path), ".txt")] = true
	}
	assert.Len(t, numbers, 127)
	assert.Contains(t, string(manual), fmt.Sprintf("%d of the 127", len(played)))
}

func scripts(t testing.TB) []string {
	paths, err := filepath.Glob("testdata/q784/*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	return paths
}

// player is the neighbours, the operator, the router and the bearer of one script.
type player struct {
	t         *testing.T
	handsOver bool
	config    exchange.Config
	node      *exchange.Node
	clock     *fsm.FakeClock

	digits         int
	watched, muted []string
	checks         map[uint32]exchange.Ref // the checks that are running, by CIC

	// These hold lines by their first word. Order counts only among those of one link.
	want, got map[string][]string
}

func newPlayer(t *testing.T, handsOver bool) *player {
	p := &player{
		t: t, handsOver: handsOver, clock: fsm.NewFakeClock(time.Time{}),
		checks: map[uint32]exchange.Ref{}, want: map[string][]string{}, got: map[string][]string{},
	}
	p.config = exchange.Config{
		PointCode: ownCode,
		Neighbours: []exchange.Neighbour{
			{Peer: isupPeer, Circuits: exchange.Range(1, 4), Timing: isn.IamTimingWithheld},
			{Peer: biccPeer, Circuits: exchange.Range(1, 4), Setup: isup.BearerSetupBackward},
		},
		Send: func(m exchange.Message) {
			assert.Equal(t, sides[strings.ToLower(m.Protocol.String())].PointCode, m.To)
			p.saw(strings.ToLower(m.Protocol.String()), fmt.Sprintf("out % x", m.Data))
		},
		Alert:  func(a exchange.Alert) { p.saw("alert", fmt.Sprint(a.Reason, " ", a.Circuit.CIC)) },
		Router: p, Bearer: p, Clock: p.clock, Timers: map[string]time.Duration{},
	}
	return p
}

func (p *player) elapsed() time.Duration { return p.clock.Now().Sub(time.Time{}) }

func (p *player) saw(link, what string) {
	p.got[link] = append(p.got[link], fmt.Sprint(p.elapsed(), " ", what))
}

func (p *player) Route(request exchange.Request) exchange.Route {
	if len(request.Called) < p.digits {
		return exchange.Route{NeedDigits: true}
	}
	if request.From.Peer == isupPeer {
		return exchange.Route{To: []uint32{biccCode}}
	}
	return exchange.Route{To: []uint32{isupCode}}
}

func (p *player) Order(n *exchange.Node, ref exchange.Ref, order fsm.Signal) {
	name := order.SignalName()
	if slices.Contains(p.watched, name) {
		p.saw("order", name)
	}
	_, checking := p.checks[ref.Circuit.CIC]
	switch {
	case name == "StartCheck" && slices.Contains(p.muted, name):
		p.checks[ref.Circuit.CIC] = ref
	case name == "StopCheck" && checking:
		p.endCheck(ref.Circuit.CIC, false)
	case !slices.Contains(p.muted, name):
		exchange.Wired{}.Order(n, ref, order)
	}
}

func (p *player) endCheck(cic uint32, passed bool) {
	ref, checking := p.checks[cic]
	assert.True(p.t, checking, "no check is running on circuit %d", cic)
	delete(p.checks, cic)
	assert.NoError(p.t, p.node.Report(ref, &isn.CheckResult{Passed: passed}))
}

// lines returns the words of each line of a script that has any.
func lines(t testing.TB, path string) (all [][]string) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	for line := range strings.Lines(string(text)) {
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(line); len(words) > 0 {
			all = append(all, words)
		}
	}
	return all
}

func (p *player) play(path string) {
	for _, words := range lines(p.t, path) {
		if words[0] == "set" {
			p.set(words[1], words[2:])
			continue
		}
		if p.node == nil {
			var err error
			p.node, err = exchange.New(p.config)
			require.NoError(p.t, err)
		}
		at := p.duration(words[0])
		link, rest := words[1], words[2:]
		switch {
		case link == "end":
			p.clock.Advance(at - p.elapsed())
		case link == "do":
			p.reach(at)
			require.NoError(p.t, p.do(rest[0], rest[1:]))
		case rest[0] == "in":
			p.reach(at)
			require.NoError(p.t, p.node.Receive(message(p.t, link, rest[1:])))
		default:
			p.want[link] = append(p.want[link], fmt.Sprint(at, " ", strings.Join(rest, " ")))
		}
	}
	for _, link := range []string{"isup", "bicc", "order", "alert"} {
		assert.Equal(p.t, strings.Join(p.want[link], "\n"), strings.Join(p.got[link], "\n"), "%s; hands over: %v", link, p.handsOver)
	}
	requireIdle(p.t, p.node)
}

func requireIdle(t testing.TB, n *exchange.Node) {
	t.Helper()
	stats := n.Stats()
	require.Zero(t, stats.Calls+stats.Circuits, "still held: %+v", stats)
	require.Zero(t, stats.Faults+stats.Unsendable, "%+v", stats)
}

func message(t testing.TB, link string, octets []string) exchange.Message {
	data, err := hex.DecodeString(strings.ReplaceAll(strings.Join(octets, ""), " ", ""))
	require.NoError(t, err)
	return exchange.Message{Protocol: sides[link].Protocol, From: sides[link].PointCode, To: ownCode, Data: data}
}

// reach moves on to the time of an input. Each output that the script has given so far must have come by then.
func (p *player) reach(at time.Duration) {
	p.clock.Advance(at - p.elapsed())
	for link, lines := range p.want {
		assert.Len(p.t, p.got[link], len(lines), "%s, before an input at %v", link, at)
	}
	if p.handsOver {
		p.node = handOver(p.t, p.node, p.config)
	}
}

func handOver(t testing.TB, old *exchange.Node, config exchange.Config) *exchange.Node {
	require.Zero(t, old.Stats().Faults)
	var snapshot bytes.Buffer
	require.NoError(t, old.Shutdown(t.Context()))
	require.NoError(t, old.Snapshot(&snapshot))
	next, err := exchange.Restore(config, &snapshot)
	require.NoError(t, err)
	return next
}

func (p *player) set(name string, values []string) {
	neighbour := &p.config.Neighbours[0]
	flags := map[string]*bool{
		"type-a": &p.config.TypeA, "echo": &p.config.EchoControl, "answer-timer": &p.config.AnswerTimer, "suspend-timer": &p.config.SuspendTimer,
		"q767": &neighbour.Q767, "satellite": &neighbour.Satellite, "no-fallback": &neighbour.NoFallback,
	}
	switch name {
	case "circuits":
		neighbour.Circuits = exchange.Range(p.number(values[0]), p.number(values[1]))
	case "delay":
		neighbour.Delay = p.duration(values[0])
	case "timing":
		neighbour.Timing = map[string]isn.IamTiming{"early": isn.IamTimingEarly, "early_with_check": isn.IamTimingEarlyWithCheck}[values[0]]
	case "timer":
		p.config.Timers[values[0]] = p.duration(values[1])
	case "digits":
		p.digits = int(p.number(values[0]))
	case "watch":
		p.watched = values
	case "mute":
		p.muted = values
	default:
		require.Contains(p.t, flags, name)
		*flags[name] = true
	}
}

func (p *player) do(command string, values []string) error {
	if command == "unavailable" {
		return p.node.UserPartUnavailable(isupPeer)
	}
	c := exchange.Circuit{Peer: isupPeer, CIC: p.number(values[0])}
	switch command {
	case "block":
		return p.node.Block(c)
	case "unblock":
		return p.node.Unblock(c)
	case "reset":
		return p.node.Reset(c)
	case "test":
		return p.node.Test(c)
	case "reset-group":
		return p.node.ResetGroup(c, int(p.number(values[1])))
	case "block-group":
		return p.node.BlockGroup(c, int(p.number(values[1])), values[2] == "hardware")
	case "unblock-group":
		return p.node.UnblockGroup(c, int(p.number(values[1])), values[2] == "hardware")
	case "congestion":
		return p.node.SetCongestion(uint8(c.CIC))
	case "tone":
		p.endCheck(c.CIC, true)
		return nil
	}
	return fmt.Errorf("there is no command %s", command)
}

func (p *player) number(word string) uint32 {
	n, err := strconv.ParseUint(word, 10, 32)
	require.NoError(p.t, err)
	return uint32(n)
}

func (p *player) duration(word string) time.Duration {
	d, err := time.ParseDuration(word)
	require.NoError(p.t, err)
	return d
}
