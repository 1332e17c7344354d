package resolve

import (
	"fmt"
	"strconv"

	"github.com/sigtab/sigtab/internal/lang/diag"
	"github.com/sigtab/sigtab/internal/lang/model"
)

// tokensSetting returns how many values each opaque type has in a system with these settings.
func tokensSetting(settings map[string]cell) int {
	c, ok := settings["tokens"]
	if !ok {
		return model.DefaultTokens
	}
	tokens, err := strconv.Atoi(c.Text)
	if err != nil || tokens < model.DefaultTokens || tokens > model.MaxTokens {
		c.fail(0, fmt.Sprintf("expected a number of tokens from %d to %d", model.DefaultTokens, model.MaxTokens))
		return model.DefaultTokens
	}
	return tokens
}

// checkTokens sees that a system has every token that is written for it, and that its tokens make no row too wide.
// It needs a model without holes.
func (r *resolver) checkTokens(sys *model.System) {
	need := func(pos diag.Pos, who string, highest int) {
		if highest > sys.Tokens {
			r.diags.Add(pos, fmt.Sprintf("%s uses #%d, but System %s has %d tokens; give it the setting tokens, with %d or more",
				who, highest, sys.Name, sys.Tokens, highest))
		}
	}
	for _, inst := range sys.Instances {
		highest := inst.Machine.HighestToken()
		for _, a := range inst.Arguments {
			if a.Choice != nil {
				highest = max(highest, a.Choice.HighestToken())
			}
		}
		need(inst.Pos, inst.Name, highest)
		for _, row := range inst.Machine.Rows {
			if row.Offer(sys.Tokens).Combinations() > maxCombinations {
				r.diags.Add(row.Pos, fmt.Sprintf("with the %d tokens of System %s, this row's uses of any make more than %d steps; narrow them with any in (...)",
					sys.Tokens, sys.Name, maxCombinations))
			}
		}
	}
	for _, p := range sys.Properties {
		need(p.Pos, p.Name, max(p.P.HighestToken(), p.Q.HighestToken()))
	}
}

// mostTokens returns the most tokens that m meets in this spec's systems, or needs in another's.
func (r *resolver) mostTokens(m *model.Machine) int {
	most := m.HighestToken()
	for _, sys := range r.spec.Systems {
		most = max(most, sys.Tokens)
	}
	return most
}
