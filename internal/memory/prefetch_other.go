//go:build !amd64

package memory

// PrefetchForWrite is only a hint, which this architecture does without.
func PrefetchForWrite(_, _ []uint32) {}
