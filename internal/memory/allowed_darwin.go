package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

// Allowed returns the bytes that this process can use: three quarters of the machine's memory.
func Allowed() uint64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.MaxInt64
	}
	return total / 4 * 3
}
