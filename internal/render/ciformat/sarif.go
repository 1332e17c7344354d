package ciformat

import (
	"encoding/json"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
)

// These are the few parts of SARIF 2.1.0 that are used.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver struct {
				Name    string      `json:"name"`
				Version string      `json:"version"`
				Rules   []sarifRule `json:"rules"`
			} `json:"driver"`
		} `json:"tool"`
		Results []sarifResult `json:"results"`
	}
	sarifRule struct {
		ID          string    `json:"id"`
		Description sarifText `json:"shortDescription"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifResult struct {
		Rule      string          `json:"ruleId"`
		Level     string          `json:"level"`
		Message   sarifText       `json:"message"`
		Locations []sarifLocation `json:"locations"`
		CodeFlows []sarifCodeFlow `json:"codeFlows,omitempty"`
	}
	sarifCodeFlow struct {
		ThreadFlows []sarifThreadFlow `json:"threadFlows"`
	}
	sarifThreadFlow struct {
		Locations []sarifStep `json:"locations"`
	}
	sarifStep struct {
		Location sarifLocation `json:"location"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region struct {
				Line   int `json:"startLine,omitempty"`
				Column int `json:"startColumn,omitempty"`
			} `json:"region,omitzero"`
		} `json:"physicalLocation"`
		Message sarifText `json:"message,omitzero"`
	}
)

// SARIF writes a result for each warning and for each check that did not pass, with its counterexample as a code flow.
func SARIF(w io.Writer, report *result.Report, strict bool, version string) error {
	run := sarifRun{Results: []sarifResult{}}
	run.Tool.Driver.Name, run.Tool.Driver.Version, run.Tool.Driver.Rules = "sigtab", version, []sarifRule{}
	for _, sys := range report.Systems {
		for i := range sys.Checks {
			if check := &sys.Checks[i]; check.Outcome() != result.Pass {
				run.add(failure(sys, check), "The check "+check.Name+" must pass.")
			}
		}
		if sys.Stopped != "" {
			run.add(newResult("sigtab/incomplete", "error", "In system "+sys.Name+", "+sys.Stopped.Explanation(), sys.Place, 0), "A search must be complete.")
		}
	}
	level := "warning"
	if strict {
		level = "error"
	}
	for _, warning := range report.Warnings {
		run.add(newResult("sigtab/warning", level, warning.Message, warning.Place, warning.Column), "Something in a table is suspect.")
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

func (run *sarifRun) add(r sarifResult, rule string) {
	run.Results = append(run.Results, r)
	if rules := &run.Tool.Driver.Rules; !slices.ContainsFunc(*rules, func(known sarifRule) bool { return known.ID == r.Rule }) {
		*rules = append(*rules, sarifRule{r.Rule, sarifText{rule}})
	}
}

func newResult(rule, level, message string, place result.Place, column int) sarifResult {
	return sarifResult{Rule: rule, Level: level, Message: plain(message), Locations: []sarifLocation{locate(place, column)}}
}

// plain keeps SARIF from reading links into the text.
func plain(text string) sarifText {
	return sarifText{strings.ReplaceAll(text, "](", "] (")}
}

// failure stands at the claim. A built-in check has no row, so it stands at the last row that ran, or else at the system.
func failure(sys *result.System, check *result.Check) sarifResult {
	place := sys.Place
	var flow sarifThreadFlow
	if check.Trace != nil {
		for _, st := range check.Trace.Steps {
			at := sys.Place
			if st.File != "" {
				at, place = st.Place, st.Place
			}
			location := locate(at, 0)
			location.Message = plain(chart.Event(st))
			flow.Locations = append(flow.Locations, sarifStep{location})
		}
	}
	if check.File != "" {
		place = check.Place
	}
	r := newResult(check.Name, "error", headline(sys, check), place, 0)
	if flow.Locations != nil {
		r.CodeFlows = []sarifCodeFlow{{[]sarifThreadFlow{flow}}}
	}
	return r
}

// locate prefers a relative path, which is what services match against a repository.
func locate(place result.Place, column int) (l sarifLocation) {
	path := place.File
	if here, err := os.Getwd(); err == nil && filepath.IsAbs(path) {
		if relative, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(relative) {
			path = relative
		}
	}
	address := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		address.Scheme, address.Path = "file", "/"+strings.TrimPrefix(address.Path, "/")
	}
	l.Physical.Artifact.URI = address.String()
	l.Physical.Region.Line, l.Physical.Region.Column = place.Line, column
	return l
}
