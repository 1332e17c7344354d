package report

import (
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"strings"
	"unicode"

	"github.com/sigtab/sigtab/internal/render/msc"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/run/result"
)

// Chart draws a run, under links that save it in three formats. The files are in the links, so they need no server and no
// script. The drawing's rows lead to the report at that address.
func Chart(title string, trace *result.Trace, report string) template.HTML {
	plain := msc.FromTrace(title, trace, func(result.Place) string { return "" })
	for i := range plain.Events {
		plain.Events[i].Tip = "" // a contribution has no use for the paths of the author's files
	}
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, title)
	link := func(label, extension, text string) string {
		return fmt.Sprintf(`<a download="%s.%s" href="data:application/octet-stream;base64,%s">%s</a>`,
			html.EscapeString(name), extension, base64.StdEncoding.EncodeToString([]byte(text)), label)
	}
	linked := msc.FromTrace(title, trace, func(p result.Place) string { return report + "#" + Anchor(p.Pos()) })
	return template.HTML(fmt.Sprintf(`<div class="chart"><p class="save">Save as %s · %s · %s</p>%s</div>`,
		link("SVG", "svg", plain.Draw().File()), link("PlantUML", "puml", plain.PlantUML()), link("Z.120 text", "msc", plain.Z120()),
		page.Figure(linked.Draw())))
}
