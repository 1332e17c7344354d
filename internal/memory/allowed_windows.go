package memory

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Allowed returns the bytes that this process can use: the physical memory that is available.
func Allowed() uint64 {
	var status struct {
		length, load     uint32
		total, available uint64
		_                [5]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return math.MaxInt64
	}
	return status.available
}
