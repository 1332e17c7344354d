package resolve

import (
	"fmt"

	"github.com/sigtab/sigtab/internal/lang/model"
)

var tooLongToTime = "a duration in a timed system may be " + model.FormatDuration(model.LongestTimed) + " at most"

// delays gives each link the delay in its row, or else that of the setting.
func (r *resolver) delays(sys *model.System, rows []row, settings map[string]cell) {
	var usual model.Span
	setting, hasUsual := settings["delay"]
	if hasUsual {
		usual = delay(sys, setting)
	}
	for i, link := range sys.Links {
		c := r.cell(rows[i], "Delay")
		switch {
		case !c.blank():
			link.Delay = delay(sys, c)
		case hasUsual:
			link.Delay = usual
		case sys.Timed:
			r.diags.Add(link.Pos, fmt.Sprintf(
				"system %s is timed, so this link needs a delay such as 0s..200ms: give it in the column Delay, or for all links in the setting delay", sys.Name))
		}
	}
}

func delay(sys *model.System, c cell) model.Span {
	least, most, ok := c.r.durationRange(c)
	switch {
	case !ok || !sys.Timed:
	case most == 0:
		c.fail(0, "the longest delay must be above zero, or signals could go to and fro while time stands still")
	case most > model.LongestTimed:
		c.fail(0, tooLongToTime)
	}
	return model.Span{Least: least, Most: most}
}

// checkTime reports the claims and timers that do not go with the system's setting "timers".
func (r *resolver) checkTime(sys *model.System) {
	for _, p := range sys.Properties {
		switch {
		case sys.Timed && p.Kind == model.AlwaysReachable:
			r.diags.Add(p.Pos, fmt.Sprintf("system %s is timed, so it cannot have the claim %s: always reachable knows no time; use leads to", sys.Name, p.Name))
		case p.Within == nil:
		case !sys.Timed:
			r.diags.Add(p.Pos, fmt.Sprintf("the claim %s says within, so system %s needs the setting timers = timed", p.Name, sys.Name))
		case *p.Within > model.LongestTimed:
			r.diags.Add(p.Pos, tooLongToTime)
		}
	}
	seen := map[*model.Machine]bool{}
	for _, inst := range sys.Instances {
		if !sys.Timed || inst.Machine == nil || seen[inst.Machine] {
			continue
		}
		seen[inst.Machine] = true
		for _, t := range inst.Machine.Timers {
			if t.Max > model.LongestTimed {
				r.diags.Add(t.Pos, fmt.Sprintf("%s, and system %s is timed", tooLongToTime, sys.Name))
			}
		}
	}
}
