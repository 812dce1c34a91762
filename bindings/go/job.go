package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"time"
	"unsafe"
)

// A job ties the library's calls to a context and a progress function.
type job struct {
	ctx      context.Context
	progress func(float64)
	monitor  *C.opsq_monitor
	query    *C.opsq_query
}

// withJob runs work on the object behind h.
func withJob(ctx context.Context, h *handle, options []Option, taken setting, work func(*job, unsafe.Pointer) error) error {
	return newJob(ctx, options, taken, func(j *job) error {
		return h.use(func(object unsafe.Pointer) error { return work(j, object) })
	})
}

// newJob runs work with the query and the monitor that options describe.
func newJob(ctx context.Context, options []Option, taken setting, work func(*job) error) error {
	return withQuery(options, taken, func(query *C.opsq_query) error {
		var monitor *C.opsq_monitor
		if err := check(C.opsq_monitor_new(&monitor)); err != nil {
			return err
		}
		defer C.opsq_monitor_free(monitor)
		if err := check(C.opsq_query_set_monitor(query, monitor)); err != nil {
			return err
		}
		return work(&job{ctx, valueOf[func(float64)](options, progress, nil), monitor, query})
	})
}

// run makes one call that may be long. It returns only after the call has, even in a panic.
func (j *job) run(call func() C.opsq_status) error {
	if err := j.ctx.Err(); err != nil {
		return err
	}
	if j.ctx.Done() == nil && j.progress == nil {
		return check(call())
	}
	var status C.opsq_status
	finished := make(chan struct{})
	go func() {
		status = call()
		close(finished)
	}()
	defer func() {
		select {
		case <-finished:
		default:
			C.opsq_monitor_cancel(j.monitor)
			<-finished
		}
	}()
	ticker := time.NewTicker(50 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-j.ctx.Done():
			return j.ctx.Err()
		case <-ticker.C:
			j.report()
		case <-finished:
			j.report()
			return check(status)
		}
	}
}

func (j *job) report() {
	if j.progress != nil {
		j.progress(float64(C.opsq_monitor_progress(j.monitor)))
	}
}

// A filler writes up to capacity items to buffer, and their number to out.
type filler func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status

// list makes a call that lists, and again if there are more than capacity items.
func list[T any](j *job, capacity int, call filler) ([]T, error) {
	items, err := roomFor[T](uint64(capacity), "")
	if err != nil {
		return nil, err
	}
	var total C.size_t
	if err := j.run(func() C.opsq_status { return call(first(items), C.size_t(capacity), &total) }); err != nil {
		return nil, err
	}
	if int(total) > capacity {
		return list[T](j, int(total), call)
	}
	if int(total) < capacity/2 {
		return append([]T{}, items[:total]...), nil
	}
	return items[:total], nil
}
