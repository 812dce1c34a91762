package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// A cursorKind holds the C functions that read results of type T. cgo cannot pass them as values.
type cursorKind[T, Cursor any] struct {
	open func(source unsafe.Pointer, query *C.opsq_query, out *Cursor) C.opsq_status
	next func(cursor Cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status
	free func(Cursor)
	// The options that have a meaning for these results.
	taken setting
}

var squareCursor = cursorKind[Square, *C.opsq_cursor]{
	func(source unsafe.Pointer, q *C.opsq_query, out **C.opsq_cursor) C.opsq_status {
		return C.opsq_cursor_new((*C.opsq_sequence)(source), q, out)
	},
	func(c *C.opsq_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_cursor_next(c, (*C.opsq_square)(buffer), capacity, out)
	},
	func(c *C.opsq_cursor) { C.opsq_cursor_free(c) },
	forSquares,
}

var spanCursor = cursorKind[Span, *C.opsq_span_cursor]{
	func(source unsafe.Pointer, q *C.opsq_query, out **C.opsq_span_cursor) C.opsq_status {
		return C.opsq_span_cursor_new((*C.opsq_sequence)(source), q, out)
	},
	func(c *C.opsq_span_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_span_cursor_next(c, (*C.opsq_span)(buffer), capacity, out)
	},
	func(c *C.opsq_span_cursor) { C.opsq_span_cursor_free(c) },
	forSquares,
}

var runCursor = cursorKind[Run, *C.opsq_run_cursor]{
	func(source unsafe.Pointer, q *C.opsq_query, out **C.opsq_run_cursor) C.opsq_status {
		return C.opsq_run_cursor_new((*C.opsq_sequence)(source), q, out)
	},
	func(c *C.opsq_run_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_run_cursor_next(c, (*C.opsq_run)(buffer), capacity, out)
	},
	func(c *C.opsq_run_cursor) { C.opsq_run_cursor_free(c) },
	forRuns,
}

var seriesCursor = cursorKind[SeriesSquare, *C.opsq_series_cursor]{
	func(source unsafe.Pointer, q *C.opsq_query, out **C.opsq_series_cursor) C.opsq_status {
		return C.opsq_series_cursor_new((*C.opsq_collection)(source), q, out)
	},
	func(c *C.opsq_series_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_series_cursor_next(c, (*C.opsq_series_square)(buffer), capacity, out)
	},
	func(c *C.opsq_series_cursor) { C.opsq_series_cursor_free(c) },
	forSquares,
}

var seriesRunCursor = cursorKind[SeriesRun, *C.opsq_series_run_cursor]{
	func(source unsafe.Pointer, q *C.opsq_query, out **C.opsq_series_run_cursor) C.opsq_status {
		return C.opsq_series_run_cursor_new((*C.opsq_collection)(source), q, out)
	},
	func(c *C.opsq_series_run_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_series_run_cursor_next(c, (*C.opsq_series_run)(buffer), capacity, out)
	},
	func(c *C.opsq_series_run_cursor) { C.opsq_series_run_cursor_free(c) },
	forRuns,
}

// with runs work on a fresh cursor over the sequence or collection behind h.
func (k cursorKind[T, Cursor]) with(ctx context.Context, h *handle, options []Option, work func(*job, Cursor, filler) error) error {
	return withJob(ctx, h, options, k.taken, func(j *job, source unsafe.Pointer) error {
		var cursor Cursor
		if err := check(k.open(source, j.query, &cursor)); err != nil {
			return err
		}
		defer k.free(cursor)
		return work(j, cursor, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			return k.next(cursor, buffer, capacity, out)
		})
	})
}

func (k cursorKind[T, Cursor]) iterate(ctx context.Context, h *handle, options []Option) func(yield func(T, error) bool) {
	return func(yield func(T, error) bool) {
		if err := k.with(ctx, h, options, func(j *job, _ Cursor, fill filler) error { return drain(j, fill, yield) }); err != nil {
			var none T
			yield(none, err)
		}
	}
}

// collect reads results whose number is not known, straight into a slice that doubles.
func (k cursorKind[T, Cursor]) collect(ctx context.Context, h *handle, options []Option) (items []T, err error) {
	err = k.with(ctx, h, options, func(j *job, _ Cursor, fill filler) error {
		for len(items) == cap(items) {
			larger, err := roomFor[T](2*uint64(len(items))+64, "; iterate instead")
			if err != nil {
				return err
			}
			rest := larger[copy(larger, items):]
			var filled C.size_t
			if err := j.run(func() C.opsq_status { return fill(first(rest), C.size_t(len(rest)), &filled) }); err != nil {
				return err
			}
			items = larger[:len(items)+int(filled)]
		}
		return nil
	})
	if err != nil || len(items) == 0 {
		return nil, err
	}
	return items, nil
}

// collectCounted reads a known number of squares.
func collectCounted[T any](j *job, total uint64, fill filler) ([]T, error) {
	if err := checkRoom[T](total, "; iterate with Squares, or use FindSpans or FindRuns"); err != nil {
		return nil, err
	}
	// With room for one more, the cursor sees its end and completes the progress.
	return list[T](j, int(total)+1, fill)
}

// drain pulls from a cursor, so yield runs between calls into the library and may panic.
func drain[T any](j *job, fill filler, yield func(T, error) bool) error {
	batch := make([]T, 256)
	for {
		var filled C.size_t
		if err := j.run(func() C.opsq_status { return fill(first(batch), C.size_t(len(batch)), &filled) }); err != nil {
			return err
		}
		for _, item := range batch[:filled] {
			if !yield(item, nil) {
				return nil
			}
		}
		if int(filled) < len(batch) {
			return nil
		}
		if len(batch) < 16384 {
			batch = make([]T, 4*len(batch))
		}
	}
}
