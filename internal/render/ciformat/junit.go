// Package ciformat writes a report in the formats that CI services read.
package ciformat

import (
	"encoding/xml"
	"io"
	"strings"

	"github.com/sigtab/sigtab/internal/render/chart"
	"github.com/sigtab/sigtab/internal/run/result"
)

type junitCounts struct {
	Name     string  `xml:"name,attr"`
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Time     float64 `xml:"time,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit writes a suite for each system and a test for each check. What is unknown is an error, not a skipped
// test, since services show those as green. If strict, each warning is a failed test.
func JUnit(w io.Writer, report *result.Report, strict bool) error {
	all := junitSuites{junitCounts: junitCounts{Name: "sigtab"}}
	for _, sys := range report.Systems {
		suite := junitSuite{junitCounts: junitCounts{Name: sys.Spec + "." + sys.Name, Time: sys.Seconds}}
		for i := range sys.Checks {
			check := &sys.Checks[i]
			test := junitCase{Name: check.Name, File: check.File, Line: check.Line}
			switch problem := (&junitProblem{headline(sys, check), details(check)}); check.Outcome() {
			case result.Fail:
				test.Failure = problem
			case result.Unknown:
				test.Error = problem
			}
			suite.add(test)
		}
		if sys.Stopped != "" {
			suite.add(junitCase{Name: "complete search", Error: &junitProblem{Message: sys.Stopped.Explanation()}})
		}
		all.add(suite)
	}
	if strict && len(report.Warnings) > 0 {
		suite := junitSuite{junitCounts: junitCounts{Name: "warnings"}}
		for _, warning := range report.Warnings {
			suite.add(junitCase{Name: warning.Diagnostic().String(), File: warning.File, Line: warning.Line, Failure: &junitProblem{Message: warning.Message}})
		}
		all.add(suite)
	}

	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}

func (s *junitSuite) add(test junitCase) {
	test.Class = s.Name
	s.Cases, s.Tests = append(s.Cases, test), s.Tests+1
	if test.Failure != nil {
		s.Failures++
	} else if test.Error != nil {
		s.Errors++
	}
}

func (s *junitSuites) add(suite junitSuite) {
	s.Suites, s.Time = append(s.Suites, suite), s.Time+suite.Time
	s.Tests, s.Failures, s.Errors = s.Tests+suite.Tests, s.Failures+suite.Failures, s.Errors+suite.Errors
}

// headline says in one sentence why a check did not pass.
func headline(sys *result.System, check *result.Check) string {
	what, reason := " fails in system ", check.Reason
	switch check.Verdict {
	case result.Pass:
		what, reason = " holds in system ", "the table expects it to fail"
	case result.Unknown:
		if what = " is undecided in system "; reason == "" {
			reason = sys.Stopped.Explanation()
		}
	}
	return check.Name + what + sys.Name + ": " + reason
}

func details(check *result.Check) string {
	if check.Trace == nil || check.Outcome() == result.Pass {
		return ""
	}
	var text strings.Builder
	chart.Trace(&text, check.Trace)
	return text.String()
}
