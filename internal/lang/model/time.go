package model

import (
	"fmt"
	"strings"
	"time"
)

// LongestTimed bounds each duration in a timed system, so that the times of a long run still fit a time.Duration.
const LongestTimed = 1000 * time.Hour

// Span is a range of durations, with both ends included.
type Span struct{ Least, Most time.Duration }

func (s Span) String() string {
	if s.Least == s.Most {
		return FormatDuration(s.Least)
	}
	return FormatDuration(s.Least) + ".." + FormatDuration(s.Most)
}

// FormatDuration writes a duration exactly, as a table would: one number and one unit.
func FormatDuration(d time.Duration) string {
	switch {
	case d == 0:
		return "0s"
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0 && d > time.Minute:
		return fmt.Sprintf("%dmin", d/time.Minute)
	case d < time.Second:
		return decimal(fmt.Sprintf("%d.%06d", d/time.Millisecond, d%time.Millisecond)) + "ms"
	}
	return FormatSeconds(d)
}

// FormatSeconds writes a duration exactly, in seconds. That suits a column of times.
func FormatSeconds(d time.Duration) string {
	return decimal(fmt.Sprintf("%d.%09d", d/time.Second, d%time.Second)) + "s"
}

// decimal drops the zeros that end a fraction.
func decimal(number string) string { return strings.TrimSuffix(strings.TrimRight(number, "0"), ".") }

// TimersSetting returns the value of the system's setting "timers".
func (s *System) TimersSetting() string {
	switch {
	case s.Timed:
		return "timed"
	case s.QuietTimers:
		return "quiet"
	}
	return "anytime"
}
