package model

import "time"

// DurationType is the built-in duration. Its bound leaves room to multiply by a thousand.
var DurationType = &Type{Kind: Int, Name: "duration", Duration: true, Hi: int64(1000 * time.Hour), Size: 1}

// NewDurations returns the type least..most.
func NewDurations(least, most time.Duration) *Type {
	return &Type{Kind: Int, Duration: true, Lo: int64(least), Hi: int64(most), Size: 1}
}
