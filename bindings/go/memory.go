package opsquares

// #include <opsquares.h>
import "C"

import (
	"fmt"
	"math"
	"runtime"
	"unsafe"
)

// checkRoom refuses a result that cannot fit, since Go ends the process when an allocation fails.
func checkRoom[T any](count uint64, advice string) error {
	// The heap grows by arenas of 64 MiB, and reserves one more to align them.
	const small, margin = 1 << 20, 160 << 20
	var item T
	size := uint64(unsafe.Sizeof(item))
	if count < small/size {
		return nil
	}
	if count < math.MaxInt/size/2 {
		needed, available := count*size, uint64(C.opsq_available_memory())
		if needed+needed/16+margin <= available || needed <= idleHeap()/4 {
			return nil
		}
	}
	return fmt.Errorf("%w for %d results, which need %d MiB%s", ErrOutOfMemory, count, count/(small/size), advice)
}

// idleHeap is what the heap holds and does not use. It may lie in pieces.
func idleHeap() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapIdle
}

func roomFor[T any](count uint64, advice string) ([]T, error) {
	if err := checkRoom[T](count, advice); err != nil {
		return nil, err
	}
	return make([]T, count), nil
}
