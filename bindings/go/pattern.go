package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// A finder lists a pattern's starts in a sequence or an index.
type finder func(source unsafe.Pointer, pattern *C.opsq_sequence, monitor *C.opsq_monitor) filler

func scan(source unsafe.Pointer, pattern *C.opsq_sequence, monitor *C.opsq_monitor) filler {
	return func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_match((*C.opsq_sequence)(source), pattern, monitor, (*C.size_t)(buffer), capacity, out)
	}
}

func lookUp(source unsafe.Pointer, pattern *C.opsq_sequence, monitor *C.opsq_monitor) filler {
	return func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_index_find((*C.opsq_index)(source), pattern, monitor, (*C.size_t)(buffer), capacity, out)
	}
}

func withPattern(ctx context.Context, h *handle, find finder, pattern *Sequence, options []Option, work func(*job, filler) error) error {
	return pattern.with(ctx, options, progress, func(j *job, shape *C.opsq_sequence) error {
		return h.use(func(source unsafe.Pointer) error { return work(j, find(source, shape, j.monitor)) })
	})
}

func countPattern(ctx context.Context, h *handle, find finder, pattern *Sequence, options []Option) (int, error) {
	var total C.size_t
	err := withPattern(ctx, h, find, pattern, options, func(j *job, fill filler) error {
		return j.run(func() C.opsq_status { return fill(nil, 0, &total) })
	})
	return int(total), err
}
