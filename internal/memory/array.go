// Package memory provides the explorer's big arrays, and says how much memory is used and allowed.
package memory

import (
	"runtime/metrics"
	"sync/atomic"
	"unsafe"
)

// mapFrom is the size in bytes from which an array is worth its own mapping.
const mapFrom = 1 << 20

// mapped is the bytes in all mappings, which the Go runtime does not count.
var mapped atomic.Int64

// Array is a growable array of items that hold no pointers. A large one lives outside the Go heap, where the system
// allows: there it gets huge pages, grows without being copied, and is given back the moment it is freed.
// The garbage collector does not see it, so its owner must call Free. No one may use Items during Grow or Free.
type Array[T comparable] struct {
	Items   []T
	mapping []byte // holds Items, or is nil if they are on the Go heap
}

// Grow lengthens the array to n items, if it is shorter. New items are zero, and the old ones may move.
func (a *Array[T]) Grow(n int) error {
	if n <= len(a.Items) {
		return nil
	}
	var item T
	size := n * int(unsafe.Sizeof(item))
	if size < mapFrom || !canMap {
		items := make([]T, n)
		copy(items, a.Items)
		a.Items = items
		return nil
	}
	mapping, err := remap(a.mapping, size)
	if err != nil {
		return err
	}
	items := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(mapping))), n)
	if a.mapping == nil {
		copy(items, a.Items)
	}
	mapped.Add(int64(len(mapping) - len(a.mapping)))
	a.Items = items
	a.mapping = mapping
	return nil
}

// Free empties the array. No slice of its Items may be used afterwards.
func (a *Array[T]) Free() {
	if a.mapping != nil {
		mapped.Add(-int64(len(a.mapping)))
		unmap(a.mapping)
	}
	*a = Array[T]{}
}

// Used returns the bytes that the process holds in the Go runtime and in arrays.
func Used() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64() + uint64(mapped.Load())
}
