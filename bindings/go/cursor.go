package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// A cursorKind holds the C functions that read results of type T. cgo cannot pass them as values.
type cursorKind[T, Cursor any] struct {
	open func(*C.opsq_sequence, *C.opsq_query, *Cursor) C.opsq_status
	next func(cursor Cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status
	free func(Cursor)
}

var squareCursor = cursorKind[Square, *C.opsq_cursor]{
	func(s *C.opsq_sequence, q *C.opsq_query, out **C.opsq_cursor) C.opsq_status {
		return C.opsq_cursor_new(s, q, out)
	},
	func(c *C.opsq_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_cursor_next(c, (*C.opsq_square)(buffer), capacity, out)
	},
	func(c *C.opsq_cursor) { C.opsq_cursor_free(c) },
}

var spanCursor = cursorKind[Span, *C.opsq_span_cursor]{
	func(s *C.opsq_sequence, q *C.opsq_query, out **C.opsq_span_cursor) C.opsq_status {
		return C.opsq_span_cursor_new(s, q, out)
	},
	func(c *C.opsq_span_cursor, buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_span_cursor_next(c, (*C.opsq_span)(buffer), capacity, out)
	},
	func(c *C.opsq_span_cursor) { C.opsq_span_cursor_free(c) },
}

// with runs work on a fresh cursor.
func (k cursorKind[T, Cursor]) with(ctx context.Context, s *Sequence, options []Option, work func(*job, Cursor, filler) error) error {
	return s.with(ctx, options, func(j *job, sequence *C.opsq_sequence) error {
		var cursor Cursor
		if err := check(k.open(sequence, j.query, &cursor)); err != nil {
			return err
		}
		defer k.free(cursor)
		return work(j, cursor, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			return k.next(cursor, buffer, capacity, out)
		})
	})
}

func (k cursorKind[T, Cursor]) iterate(ctx context.Context, s *Sequence, options []Option) func(yield func(T, error) bool) {
	return func(yield func(T, error) bool) {
		if err := k.with(ctx, s, options, func(j *job, _ Cursor, fill filler) error { return drain(j, fill, yield) }); err != nil {
			var none T
			yield(none, err)
		}
	}
}

func (k cursorKind[T, Cursor]) collect(ctx context.Context, s *Sequence, options []Option) (items []T, err error) {
	k.iterate(ctx, s, options)(func(item T, failure error) bool {
		items, err = append(items, item), failure
		return true
	})
	if err != nil {
		return nil, err
	}
	return items, nil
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
