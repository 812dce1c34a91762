// Package opsquares finds order-preserving squares: two adjacent windows of a series whose values
// rank alike, ties included.
//
// [Find] is one call on a slice. A [Sequence] serves several searches, gaps and DNA, and an [Index]
// compares any two windows. Positions start at 0. A NaN is a gap, and no square covers a gap.
package opsquares

// #cgo pkg-config: opsquares
// #include <opsquares.h>
import "C"

import "context"

// Number is any type that a series can be made of.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr | ~float32 | ~float64
}

// The library writes results in place, so the next three types have the layouts of C's.

// Square is the windows values[Start:Start+Arm] and values[Start+Arm:Start+2*Arm].
type Square struct{ Start, Arm int }

// Span is a maximal row of Count squares of one arm and kind, at consecutive starts from Start.
type Span struct {
	Start, Arm, Count int
	Kind              Kinds
}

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
	sequence, err := NewSequence(values)
	if err != nil {
		return result, err
	}
	defer sequence.Close()
	return search(sequence, ctx, options...)
}
