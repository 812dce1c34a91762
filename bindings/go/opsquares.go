// Package opsquares finds order-preserving squares: two adjacent windows of a series whose values
// rank alike, ties included.
//
// [FindRepeats], [FindRuns] and [Find] are one call on a slice. A [Sequence] serves several searches,
// gaps and DNA, a [Collection] many series, and a [Stream] values as they arrive. An [Index] compares
// any two windows. Positions start at 0. A NaN is a gap, and no square covers a gap.
package opsquares

// #cgo pkg-config: opsquares
// #include <opsquares.h>
import "C"

import "context"

// The library writes results in place, so the next types have the layouts of C's.

// Square is the windows values[Start:Start+Arm] and values[Start+Arm:Start+2*Arm].
type Square struct{ Start, Arm int }

// Span is Count squares of one arm and kind, at consecutive starts from Start. It is maximal.
type Span struct {
	Start, Arm, Count int
	Kind              Kinds
}

// Run is a flawless stretch: in the Length values from Start, one increasing map takes each value to the one
// Period later. Its Kind is [Exact] if that map changes nothing.
type Run struct {
	Start, Period, Length int
	Kind                  Kinds
}

// SeriesSquare is a [Square] in one series of a [Collection]. Start counts within that series.
type SeriesSquare struct{ Series, Start, Arm int }

// SeriesRun is a [Run] in one series of a [Collection].
type SeriesRun struct {
	Series, Start, Period, Length int
	Kind                          Kinds
}

// Motif is a shape of Length values that occurs Count times, first at Start.
type Motif struct{ Start, Length, Count int }

// Code says how many earlier values are less than a value, and how many equal it.
type Code struct{ Less, Equal int }

// Version returns the version of the loaded library.
func Version() string { return C.GoString(C.opsq_version()) }

// Backend names the vector instructions in use, such as "avx2".
func Backend() string { return C.GoString(C.opsq_backend()) }

// Find is [Sequence.Find] on a slice.
func Find[T Number](ctx context.Context, values []T, options ...Option) ([]Square, error) {
	return once(ctx, values, options, (*Sequence).Find)
}

// FindSpans is [Sequence.FindSpans] on a slice.
func FindSpans[T Number](ctx context.Context, values []T, options ...Option) ([]Span, error) {
	return once(ctx, values, options, (*Sequence).FindSpans)
}

// FindRuns is [Sequence.FindRuns] on a slice.
func FindRuns[T Number](ctx context.Context, values []T, options ...Option) ([]Run, error) {
	return once(ctx, values, options, (*Sequence).FindRuns)
}

// CountByArm is [Sequence.CountByArm] on a slice.
func CountByArm[T Number](ctx context.Context, values []T, options ...Option) ([]uint64, error) {
	return once(ctx, values, options, (*Sequence).CountByArm)
}

// Matches is [Sequence.Matches] on two slices.
func Matches[T, P Number](ctx context.Context, values []T, pattern []P, options ...Option) ([]int, error) {
	shape, err := NewSequence(pattern)
	if err != nil {
		return nil, err
	}
	defer shape.Close()
	return once(ctx, values, options, func(s *Sequence, ctx context.Context, options ...Option) ([]int, error) {
		return s.Matches(ctx, shape, only(options, ^threads)...)
	})
}

// Count is [Sequence.Count] on a slice.
func Count[T Number](ctx context.Context, values []T, options ...Option) (uint64, error) {
	return once(ctx, values, options, (*Sequence).Count)
}

// Longest is [Sequence.Longest] on a slice.
func Longest[T Number](ctx context.Context, values []T, options ...Option) (Square, error) {
	return once(ctx, values, options, (*Sequence).Longest)
}

func once[T Number, R any](ctx context.Context, values []T, options []Option,
	search func(*Sequence, context.Context, ...Option) (R, error)) (result R, err error) {
	sequence, err := NewSequenceContext(ctx, values, nil, only(options, threads)...)
	if err != nil {
		return result, err
	}
	defer sequence.Close()
	return search(sequence, ctx, options...)
}
