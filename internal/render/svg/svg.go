// Package svg draws the shapes and text that sigtab's pictures are made of. All text is escaped here.
package svg

import (
	_ "embed"
	"fmt"
	"html"
	"strings"
)

// Style is the style sheet that gives the pictures' classes their look. A page includes it once.
//
//go:embed svg.css
var Style string

// Point is a position in pixels, with y growing downwards.
type Point struct{ X, Y int }

// Canvas collects the elements of a picture, each on top of those before.
type Canvas struct{ body strings.Builder }

// Append draws another canvas, moved by offset.
func (c *Canvas) Append(other *Canvas, offset Point) {
	if offset == (Point{}) {
		c.body.WriteString(other.body.String())
		return
	}
	fmt.Fprintf(&c.body, "<g transform=\"translate(%d %d)\">\n%s</g>\n", offset.X, offset.Y, other.body.String())
}

// Group says how a set of elements is styled, where a click on it leads and what hovering over it shows.
type Group struct{ Class, Link, Tip string }

// In wraps whatever draw adds to the canvas in a group.
func (c *Canvas) In(g Group, draw func()) {
	tag, link := "g", ""
	if g.Link != "" {
		tag, link = "a", attribute("href", g.Link)
	}
	fmt.Fprintf(&c.body, "<%s%s%s>", tag, attribute("class", g.Class), link)
	if g.Tip != "" {
		fmt.Fprintf(&c.body, "<title>%s</title>", escape(g.Tip))
	}
	draw()
	fmt.Fprintf(&c.body, "</%s>\n", tag)
}

// Rect draws a rectangle from its top left corner.
func (c *Canvas) Rect(class string, at Point, width, height, radius int) {
	fmt.Fprintf(&c.body, `<rect%s x="%d" y="%d" width="%d" height="%d" rx="%d"/>`,
		attribute("class", class), at.X, at.Y, width, height, radius)
}

// Circle draws a circle.
func (c *Canvas) Circle(class string, centre Point, radius int) {
	fmt.Fprintf(&c.body, `<circle%s cx="%d" cy="%d" r="%d"/>`, attribute("class", class), centre.X, centre.Y, radius)
}

// Path draws SVG path data.
func (c *Canvas) Path(class, data string) {
	fmt.Fprintf(&c.body, `<path%s d="%s"/>`, attribute("class", class), data)
}

// Line joins the points with straight lines.
func (c *Canvas) Line(class string, points ...Point) { c.Path(class, through(points)) }

// Polygon joins the points, and the last to the first.
func (c *Canvas) Polygon(class string, points ...Point) { c.Path(class, through(points)+"Z") }

// Cross draws an x.
func (c *Canvas) Cross(centre Point, radius int) {
	c.Path("line", fmt.Sprintf("M%d %dl%d %[3]dm0 -%[3]dl-%[3]d %[3]d", centre.X-radius, centre.Y-radius, 2*radius))
}

// Hourglass draws the symbol for a timer.
func (c *Canvas) Hourglass(centre Point) {
	c.Path("shape", fmt.Sprintf("M%d %dh10l-10 14h10Z", centre.X-5, centre.Y-7))
}

// Head draws the head of an arrow that comes from one point and ends at tip.
func (c *Canvas) Head(from, tip Point) {
	dx, dy := tip.X-from.X, tip.Y-from.Y
	length := max(abs(dx), abs(dy)) + min(abs(dx), abs(dy))/3 // near enough, and the same on every processor
	if length == 0 {
		return
	}
	corner := func(side int) Point {
		return Point{tip.X - (9*dx+side*dy)/length, tip.Y - (9*dy-side*dx)/length}
	}
	c.Polygon("head", tip, corner(4), corner(-4))
}

// Text writes lines downwards from at. The classes "middle" and "end" align them; otherwise they start at at.X.
func (c *Canvas) Text(class string, at Point, lines ...string) {
	for i, line := range lines {
		fmt.Fprintf(&c.body, `<text%s x="%d" y="%d">%s</text>`,
			attribute("class", class), at.X, at.Y+i*LineHeight+11, escape(line))
	}
}

// Picture is a finished drawing.
type Picture struct {
	Width, Height int
	title, body   string
}

// Picture finishes the drawing. The title is what a screen reader says.
func (c *Canvas) Picture(title string, width, height int) Picture {
	return Picture{Width: width, Height: height, title: title, body: c.body.String()}
}

// Inline gives the picture as an element for a page that includes Style.
func (p Picture) Inline() string { return p.element("") }

// File gives the picture as a document of its own.
func (p Picture) File() string {
	return p.element("<style>\n" + Style + "</style>\n" + `<rect width="100%" height="100%" fill="#fff"/>` + "\n")
}

func (p Picture) element(first string) string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" class="picture" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"%s>`+"\n%s%s</svg>\n",
		p.Width, p.Height, attribute("aria-label", p.title), first, p.body)
}

func through(points []Point) string {
	var b strings.Builder
	command := 'M'
	for _, p := range points {
		fmt.Fprintf(&b, "%c%d %d", command, p.X, p.Y)
		command = 'L'
	}
	return b.String()
}

func attribute(name, value string) string {
	if value == "" {
		return ""
	}
	return " " + name + `="` + escape(value) + `"`
}

// escape also drops the control characters that XML forbids.
func escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text))
}

func abs(n int) int { return max(n, -n) }
