package msc

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/internal/run/interp"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/run/sim"
	"github.com/sigtab/sigtab/internal/testkit/specgen"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

func lineLink(p result.Place) string { return fmt.Sprint("#", p.Line) }

func load(t *testing.T, path string) *model.Spec {
	spec, diagnostics := source.Load(source.Disk, path, nil)
	require.NotNil(t, spec, diagnostics.String())
	return spec
}

func TestRunBecomesEventsThatLinkToRows(t *testing.T) {
	simulator := sim.New(load(t, "../../run/scenario/testdata/line.md").Systems[0], interp.New)
	saved, err := scenario.ReadFile("../../run/scenario/testdata/version-1.run.json")
	require.NoError(t, err)
	run, err := saved.Replay(t.Context(), simulator)
	require.NoError(t, err)
	chart := FromTrace("Line", result.Describe(simulator, run), lineLink)

	kinds := []string{"send", "receive", "lose", "state", "action", "start", "stop", "expire"}
	var got []string
	for _, e := range chart.Events {
		got = append(got, strings.Join(strings.Fields(fmt.Sprintln(e.Step, chart.Lanes[e.Lane].Name, kinds[e.Kind], e.Text, e.Link)), " "))
	}
	assert.Equal(t, []string{
		"user state Null", "net state Ready",
		"1 user action digit := 1 #38", "user send SETUP(from = Party(digit = 1)) #38", "user start T303 #38", "user state Calling #38",
		"2 user expire T303 #39", "user send SETUP(from = Party(digit = 1)) #39", "user start T303 #39",
		"3 net lose",
		"4 net receive #56", "net send CONNECT #56",
		"5 user receive #41", "user stop T303 #41", "user state Active #41",
	}, got)
}

// linked is the part of a picture that leads to one address.
type linked struct {
	Href  string   `xml:"href,attr"`
	Texts []string `xml:"text"`
	Paths []struct {
		Class string `xml:"class,attr"`
		Data  string `xml:"d,attr"`
	} `xml:"path"`
}

func parse(t *testing.T, c *Chart) []linked {
	var picture struct {
		Links []linked `xml:"a"`
	}
	require.NoError(t, xml.Unmarshal([]byte(c.Draw().File()), &picture))
	return picture.Links
}

// arrowEnds gives the first and last point of an arrow, if the part is one.
func arrowEnds(t *testing.T, part linked) (from, to [2]int, ok bool) {
	if len(part.Paths) == 0 || part.Paths[0].Class != "target" {
		return from, to, false
	}
	data := part.Paths[0].Data
	_, err := fmt.Sscanf(data, "M%d %d", &from[0], &from[1])
	require.NoError(t, err)
	_, err = fmt.Sscanf(data[strings.LastIndex(data, "L"):], "L%d %d", &to[0], &to[1])
	require.NoError(t, err)
	return from, to, true
}

func TestLabelLeadsToSenderAndArrowToReceiver(t *testing.T) {
	parts := parse(t, &Chart{Lanes: []Lane{{Name: "a"}, {Name: "b"}}, Events: []Event{
		{Kind: Send, Lane: 0, Peer: 1, Message: 1, Text: "IAM", Link: "#sent"},
		{Kind: Receive, Lane: 1, Message: 1, Link: "#taken"},
	}})
	require.Len(t, parts, 2)
	from, to, _ := arrowEnds(t, parts[0])
	assert.Equal(t, "#taken", parts[0].Href)
	assert.True(t, from[0] < to[0] && from[1] == to[1], "a signal that is taken at once runs level: %v to %v", from, to)
	assert.Equal(t, linked{Href: "#sent", Texts: []string{"IAM"}}, parts[1])
}

func TestEverySignalHasAnArrowThatNeverRunsBackInTime(t *testing.T) {
	arrows, loops := 0, 0
	for seed := range 40 {
		path, err := specgen.Specs().Example(seed).Write(t.TempDir())
		require.NoError(t, err)
		found, err := explore.System(t.Context(), load(t, path).Systems[0], interp.New, explore.Options{Workers: 1, MaxStates: 2000})
		require.NoError(t, err)
		for _, check := range found.Checks {
			if check.Trace == nil {
				continue
			}
			chart, missing := FromTrace(check.Name, check.Trace, lineLink), 0
			for _, st := range check.Trace.Steps {
				missing += len(st.Sends)
			}
			for _, part := range parse(t, chart) {
				if from, to, ok := arrowEnds(t, part); ok {
					assert.LessOrEqual(t, from[1], to[1], "seed %d, %s", seed, check.Name)
					missing, arrows = missing-1, arrows+1
				}
			}
			assert.Zero(t, missing, "seed %d, %s", seed, check.Name)
			if loop := check.Trace.Loop; loop != nil && *loop < len(check.Trace.Steps) {
				assert.Contains(t, chart.Draw().Inline(), "loop &lt;inf&gt;")
				loops++
			}
		}
	}
	assert.True(t, arrows > 100 && loops > 0, "only %d arrows and %d loops", arrows, loops)
}
