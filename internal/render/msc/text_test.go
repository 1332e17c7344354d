package msc

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// awkward has every kind of event, two signals that cross, and text that is markup or a keyword in either format.
var awkward = &Chart{Title: "It's <b>%date()", Lanes: []Lane{{"in", "Node"}, {"far_", "Peer"}}, Events: []Event{
	{Kind: State, Text: "Idle"},
	{Kind: Send, Message: 1, Peer: 1, Text: "IAM(n = #1)", Margin: "0.5s"},
	{Kind: Send, Message: 2, Lane: 1, Text: "REL"},
	{Kind: Receive, Message: 1, Lane: 1},
	{Kind: Lose, Message: 2},
	{Kind: Start, Text: "T1(2s)"},
	{Kind: Action, Text: "a__b := 1\n!include x\n"},
	{Kind: Loop},
	{Kind: Expire, Text: "T1"},
	{Kind: Send, Message: 3, Peer: Outside, Text: "out.Alarm"},
	{Kind: Send, Message: 4, Peer: 1, Text: "RSC"},
	{Kind: Stop, Text: "T2"},
	{Kind: Remark, Text: "don't"},
}}

func TestPlantUML(t *testing.T) {
	assert.Equal(t, `@startuml
title It<U+0027>s <U+003C>b<U+003E><U+0025>date()
hide footbox
participant "in: Node" as p0
participant "far_: Peer" as p1
hnote over p0 : Idle
== 0.5s ==
p0 -> p1 : IAM(n = #1)
p1 ->x p0 : REL
rnote over p1 : takes IAM(n = #1)
rnote over p0 : starts T1(2s)
rnote over p0 : a_<U+005F>b := 1\n<U+0021>include x
loop for ever
rnote over p0 : T1 expires
p0 ->] : out.Alarm
p0 --> p1 : RSC
rnote over p0 : stops T2
note across : don<U+0027>t
end
@enduml
`, awkward.PlantUML())
}

func TestZ120(t *testing.T) {
	assert.Equal(t, `msc It_s__b__date___0;
in_0: instance process Node;
far__0: instance process Peer;
in_0: condition Idle;
text '0.5s';
in_0: out IAM,1 to far__0 comment '(n = #1)';
far__0: out REL,2 to lost in_0;
far__0: in IAM,1 from in_0;
in_0: starttimer T1 comment '(2s)';
in_0: action 'a__b := 1; !include x';
all: loop <inf> begin;
in_0: timeout T1;
in_0: out out.Alarm,3 to env;
in_0: out RSC,4 to lost far__0;
in_0: stoptimer T2;
text 'don''t';
loop end;
in_0: endinstance;
far__0: endinstance;
endmsc;
`, awkward.Z120())
}
