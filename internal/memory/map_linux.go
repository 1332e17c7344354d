// The race detector does not see atomic operations on mapped memory.
//go:build !race

package memory

import "golang.org/x/sys/unix"

const (
	canMap   = true
	hugePage = 2 << 20
)

// remap grows a mapping, or makes one if old is nil.
func remap(old []byte, size int) (mapping []byte, err error) {
	size = (size + hugePage - 1) &^ (hugePage - 1)
	switch {
	case size == len(old):
		return old, nil
	case old == nil:
		mapping, err = unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	default:
		mapping, err = unix.Mremap(old, size, unix.MREMAP_MAYMOVE)
	}
	if err == nil {
		_ = unix.Madvise(mapping, unix.MADV_HUGEPAGE) // only a hint
	}
	return mapping, err
}

func unmap(mapping []byte) {
	_ = unix.Munmap(mapping) // fails only for a slice that remap did not return
}
