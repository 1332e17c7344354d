//go:build !linux && !darwin && !windows

package memory

import "math"

// Allowed returns the bytes that this process can use. On this system that is not known.
func Allowed() uint64 { return math.MaxInt64 }
