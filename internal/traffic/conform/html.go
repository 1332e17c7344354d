package conform

import (
	_ "embed"
	"html/template"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/render/msc"
	"github.com/sigtab/sigtab/internal/render/page"
)

//go:embed report.html
var pageTemplate string

// HTML returns the report as one self-contained page.
func (r *Report) HTML() ([]byte, error) {
	layout, err := template.New("report").Funcs(template.FuncMap{
		"summary": r.summary, "totals": r.totals, "overflow": r.overflow, "place": r.place, "skipped": r.skippedText,
		"label": Skipped.label, "warning": Warning.text,
		"states": Violation.stateText, "allowed": Violation.allowedText, "chart": Violation.figure,
	}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var body strings.Builder
	if err := layout.Execute(&body, r); err != nil {
		return nil, err
	}
	return page.HTML(r.File+": conformance", template.HTML(body.String())), nil
}

func (v Violation) figure() template.HTML {
	c := &msc.Chart{Title: v.Circuit}
	lanes := v.lanes()
	for _, name := range lanes {
		c.Lanes = append(c.Lanes, msc.Lane{Name: name})
	}
	for i, e := range v.Call {
		event := msc.Event{
			Kind: msc.Send, Lane: slices.Index(lanes, e.From), Peer: slices.Index(lanes, e.To), Message: i,
			Text: e.String(), Margin: v.margin(e), Bad: i == v.offending(),
		}
		if e.From == e.To {
			event.Kind = msc.Action
			c.Events = append(c.Events, event)
		} else {
			c.Events = append(c.Events, event, msc.Event{Kind: msc.Receive, Lane: event.Peer, Message: i, Bad: event.Bad})
		}
	}
	return page.Figure(c.Draw())
}
