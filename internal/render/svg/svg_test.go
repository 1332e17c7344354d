package svg

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTextStaysText(t *testing.T) {
	const text = `</text><script>a && "b" < 'c'</script>]]>`
	var c Canvas
	c.In(Group{Class: text, Link: text, Tip: text + "\x00\x1b\uffff"}, func() { c.Text("", Point{}, text) })
	var parsed struct {
		Label string `xml:"aria-label,attr"`
		A     struct {
			Class string `xml:"class,attr"`
			Href  string `xml:"href,attr"`
			Title string `xml:"title"`
			Text  string `xml:"text"`
		} `xml:"a"`
	}
	require.NoError(t, xml.Unmarshal([]byte(c.Picture(text, 10, 10).File()), &parsed))
	assert.Equal(t, []string{text, text, text, text + "   ", text}, []string{parsed.Label, parsed.A.Class, parsed.A.Href, parsed.A.Title, parsed.A.Text})
}

func TestWrap(t *testing.T) {
	for text, want := range map[string]string{
		"":                                 "",
		"one two":                          "one two",
		"one\ntwo":                         "one|two",
		"through := true and false":        "through := true|and false",
		"free and kept(unknown)":           "free and|kept(unknown)",
		"MaintenanceAlert(side = isup)":    "MaintenanceAlert|(side = isup)",
		"a_name_that_is_wider_than_a_line": "a_name_that_is_wider_than_a_line",
	} {
		assert.Equal(t, want, strings.Join(Wrap(text, 100), "|"))
	}
}

func TestWidth(t *testing.T) {
	assert.Equal(t, 22, Width("IAM"))
	assert.Equal(t, 24, Width("i", "信号"), "the widest line")
	assert.Equal(t, Width("senal"), Width("sen\u0303al"), "a combining mark takes no room")
}

func TestHeadPointsAlongTheArrow(t *testing.T) {
	var c Canvas
	c.Head(Point{0, 10}, Point{50, 10})
	c.Head(Point{7, 7}, Point{7, 7})
	assert.Equal(t, `<path class="head" d="M50 10L41 14L41 6Z"/>`, c.body.String())
}
