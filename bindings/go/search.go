package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// Find returns every square, in ascending (Start, Arm). Repetitive input can have about n²/4 of
// them: a result that cannot fit in the memory that the process may use is [ErrOutOfMemory].
func (s *Sequence) Find(ctx context.Context, options ...Option) (squares []Square, err error) {
	err = squareCursor.with(ctx, s.owner(), options, func(j *job, cursor *C.opsq_cursor, fill filler) error {
		var total C.uint64_t
		if err := j.run(func() C.opsq_status { return C.opsq_cursor_remaining(cursor, &total) }); err != nil {
			return err
		}
		squares, err = collectCounted[Square](j, uint64(total), fill)
		return err
	})
	return squares, err
}

// FindSpans returns every span, in ascending (Start, Arm). A ramp of n values has only n/2.
func (s *Sequence) FindSpans(ctx context.Context, options ...Option) ([]Span, error) {
	return spanCursor.collect(ctx, s.owner(), options)
}

// Squares iterates over the squares as they are found. It ends after it yields an error.
// From Go 1.23 on, range over it.
func (s *Sequence) Squares(ctx context.Context, options ...Option) func(yield func(Square, error) bool) {
	return squareCursor.iterate(ctx, s.owner(), options)
}

// Spans is like [Sequence.Squares], for spans.
func (s *Sequence) Spans(ctx context.Context, options ...Option) func(yield func(Span, error) bool) {
	return spanCursor.iterate(ctx, s.owner(), options)
}

// FindRuns returns one row for each flawless stretch, of both kinds, in ascending (Start, Period).
// [WithKinds], [MinPeriod], [MaxPeriod], [MinCopies] and [MinLength] filter them.
func (s *Sequence) FindRuns(ctx context.Context, options ...Option) ([]Run, error) {
	return runCursor.collect(ctx, s.owner(), options)
}

// Runs is like [Sequence.Squares], for runs.
func (s *Sequence) Runs(ctx context.Context, options ...Option) func(yield func(Run, error) bool) {
	return runCursor.iterate(ctx, s.owner(), options)
}

// CountByArm returns the number of squares of each arm, from arm 0 to the greatest that has one.
func (s *Sequence) CountByArm(ctx context.Context, options ...Option) (counts []uint64, err error) {
	err = s.with(ctx, options, forSquares, func(j *job, sequence *C.opsq_sequence) error {
		counts, err = list[uint64](j, 4096, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			return C.opsq_count_by_arm(sequence, j.query, (*C.uint64_t)(buffer), capacity, out)
		})
		return err
	})
	return counts, err
}

// Matches returns the starts of the windows that are order-isomorphic to pattern, ascending. It is
// one scan; for many questions, see [Index].
func (s *Sequence) Matches(ctx context.Context, pattern *Sequence, options ...Option) (starts []int, err error) {
	err = withPattern(ctx, s.owner(), scan, pattern, options, func(j *job, fill filler) error {
		starts, err = list[int](j, 4096, fill)
		return err
	})
	return starts, err
}

// CountMatches returns the number of windows that Matches would, without listing them.
func (s *Sequence) CountMatches(ctx context.Context, pattern *Sequence, options ...Option) (int, error) {
	return countPattern(ctx, s.owner(), scan, pattern, options)
}

// Count returns the number of squares.
func (s *Sequence) Count(ctx context.Context, options ...Option) (uint64, error) {
	var count C.uint64_t
	err := s.with(ctx, options, forSquares, func(j *job, sequence *C.opsq_sequence) error {
		return j.run(func() C.opsq_status { return C.opsq_count(sequence, j.query, &count) })
	})
	return uint64(count), err
}

// Longest returns the leftmost square of greatest arm. An Arm of 0 says that there is none.
func (s *Sequence) Longest(ctx context.Context, options ...Option) (Square, error) {
	var square C.opsq_square
	err := s.with(ctx, options, forSquares, func(j *job, sequence *C.opsq_sequence) error {
		return j.run(func() C.opsq_status { return C.opsq_longest(sequence, j.query, &square) })
	})
	return Square{int(square.start), int(square.arm)}, err
}
