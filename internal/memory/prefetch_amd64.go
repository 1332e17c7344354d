package memory

// PrefetchForWrite starts to take the cache lines of some items over from other processors, and does not wait.
// An atomic write waits for its line, so without this a run of them would wait for one line after another.
//
//go:noescape
func PrefetchForWrite(items, indexes []uint32)
