package opsquares

/*
#include <opsquares.h>
#include <unistd.h>

static uint64_t physical_memory(void) {
#ifdef _SC_PHYS_PAGES
	long pages = sysconf(_SC_PHYS_PAGES);
	if (pages > 0) return (uint64_t)pages * sysconf(_SC_PAGESIZE);
#endif
	return PTRDIFF_MAX;
}
*/
import "C"

import (
	"context"
	"fmt"
	"math"
	"unsafe"
)

// Find returns every square, in ascending (Start, Arm). Repetitive input can have about n²/4 of
// them: a result that is larger than the machine's memory is [ErrOutOfMemory].
func (s *Sequence) Find(ctx context.Context, options ...Option) (squares []Square, err error) {
	err = s.withCursor(ctx, options, func(j *job, cursor *C.opsq_cursor) error {
		var total C.uint64_t
		if err := j.run(func() C.opsq_status { return C.opsq_cursor_remaining(cursor, &total) }); err != nil {
			return err
		}
		// Go ends the process when an allocation fails.
		if total >= C.physical_memory()/C.sizeof_opsq_square || total >= math.MaxInt/C.sizeof_opsq_square {
			return fmt.Errorf("%w for %d squares; use FindSpans, or iterate with Squares", ErrOutOfMemory, total)
		}
		// With room for one more, the cursor sees its end and completes the progress.
		squares, err = list[Square](j, int(total)+1, squareReader(cursor))
		return err
	})
	return squares, err
}

// FindSpans returns every span, in ascending (Start, Arm). A ramp of n values has only n/2.
func (s *Sequence) FindSpans(ctx context.Context, options ...Option) (spans []Span, err error) {
	s.Spans(ctx, options...)(func(span Span, failure error) bool {
		spans, err = append(spans, span), failure
		return true
	})
	if err != nil {
		return nil, err
	}
	return spans, nil
}

// Squares iterates over the squares as they are found. It ends after it yields an error.
// From Go 1.23 on, range over it.
func (s *Sequence) Squares(ctx context.Context, options ...Option) func(yield func(Square, error) bool) {
	return func(yield func(Square, error) bool) {
		if err := s.withCursor(ctx, options, func(j *job, cursor *C.opsq_cursor) error {
			return drain(j, squareReader(cursor), yield)
		}); err != nil {
			yield(Square{}, err)
		}
	}
}

// Spans is like [Sequence.Squares], for spans.
func (s *Sequence) Spans(ctx context.Context, options ...Option) func(yield func(Span, error) bool) {
	return func(yield func(Span, error) bool) {
		if err := s.with(ctx, options, func(j *job, sequence *C.opsq_sequence) error {
			var cursor *C.opsq_span_cursor
			if err := check(C.opsq_span_cursor_new(sequence, j.query, &cursor)); err != nil {
				return err
			}
			defer C.opsq_span_cursor_free(cursor)
			return drain(j, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
				return C.opsq_span_cursor_next(cursor, (*C.opsq_span)(buffer), capacity, out)
			}, yield)
		}); err != nil {
			yield(Span{}, err)
		}
	}
}

// Count returns the number of squares.
func (s *Sequence) Count(ctx context.Context, options ...Option) (uint64, error) {
	var count C.uint64_t
	err := s.with(ctx, options, func(j *job, sequence *C.opsq_sequence) error {
		return j.run(func() C.opsq_status { return C.opsq_count(sequence, j.query, &count) })
	})
	return uint64(count), err
}

// Longest returns the leftmost square of greatest arm. An Arm of 0 says that there is none.
func (s *Sequence) Longest(ctx context.Context, options ...Option) (Square, error) {
	var square C.opsq_square
	err := s.with(ctx, options, func(j *job, sequence *C.opsq_sequence) error {
		return j.run(func() C.opsq_status { return C.opsq_longest(sequence, j.query, &square) })
	})
	return Square{int(square.start), int(square.arm)}, err
}

func (s *Sequence) withCursor(ctx context.Context, options []Option, work func(*job, *C.opsq_cursor) error) error {
	return s.with(ctx, options, func(j *job, sequence *C.opsq_sequence) error {
		var cursor *C.opsq_cursor
		if err := check(C.opsq_cursor_new(sequence, j.query, &cursor)); err != nil {
			return err
		}
		defer C.opsq_cursor_free(cursor)
		return work(j, cursor)
	})
}

func squareReader(cursor *C.opsq_cursor) filler {
	return func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_cursor_next(cursor, (*C.opsq_square)(buffer), capacity, out)
	}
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
