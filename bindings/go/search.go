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
)

// Find returns every square, in ascending (Start, Arm). Repetitive input can have about n²/4 of
// them: a result that is larger than the machine's memory is [ErrOutOfMemory].
func (s *Sequence) Find(ctx context.Context, options ...Option) (squares []Square, err error) {
	err = squareCursor.with(ctx, s, options, func(j *job, cursor *C.opsq_cursor, fill filler) error {
		var total C.uint64_t
		if err := j.run(func() C.opsq_status { return C.opsq_cursor_remaining(cursor, &total) }); err != nil {
			return err
		}
		// Go ends the process when an allocation fails.
		if total >= C.physical_memory()/C.sizeof_opsq_square || total >= math.MaxInt/C.sizeof_opsq_square {
			return fmt.Errorf("%w for %d squares; use FindSpans, or iterate with Squares", ErrOutOfMemory, total)
		}
		// With room for one more, the cursor sees its end and completes the progress.
		squares, err = list[Square](j, int(total)+1, fill)
		return err
	})
	return squares, err
}

// FindSpans returns every span, in ascending (Start, Arm). A ramp of n values has only n/2.
func (s *Sequence) FindSpans(ctx context.Context, options ...Option) ([]Span, error) {
	return spanCursor.collect(ctx, s, options)
}

// Squares iterates over the squares as they are found. It ends after it yields an error.
// From Go 1.23 on, range over it.
func (s *Sequence) Squares(ctx context.Context, options ...Option) func(yield func(Square, error) bool) {
	return squareCursor.iterate(ctx, s, options)
}

// Spans is like [Sequence.Squares], for spans.
func (s *Sequence) Spans(ctx context.Context, options ...Option) func(yield func(Span, error) bool) {
	return spanCursor.iterate(ctx, s, options)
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

