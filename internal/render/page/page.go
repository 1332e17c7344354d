// Package page is the frame and the look that sigtab's HTML pages share.
package page

import (
	_ "embed"
	"fmt"
	"html"
	"html/template"

	"github.com/sigtab/sigtab/internal/render/svg"
)

//go:embed page.css
var style string

// HTML returns a whole page, which loads nothing from anywhere else.
func HTML(title string, body template.HTML) []byte {
	return fmt.Appendf(nil, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>%s</title>
<style>
%s%s</style>
</head>
<body>
%s
</body>
</html>
`, html.EscapeString(title), style, svg.Style, body)
}

// Figure makes a picture part of a page. A wide one shrinks a little, and then scrolls.
func Figure(p svg.Picture) template.HTML {
	return template.HTML(fmt.Sprintf(`<figure style="--width: %dpx">%s</figure>`, p.Width, p.Inline()))
}
