package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// Collection is an immutable copy of many series, which are searched in one call. No result crosses
// from one to the next, and distinctness is judged within each. Any number of goroutines may use it.
type Collection struct {
	handle *handle
	length int
}

// NewCollection copies a list of series.
func NewCollection[T Number](series [][]T) (*Collection, error) {
	offsets := make([]int, len(series)+1)
	for index, one := range series {
		offsets[index+1] = offsets[index] + len(one)
	}
	values, err := roomFor[T](uint64(offsets[len(series)]), "")
	if err != nil {
		return nil, err
	}
	for index, one := range series {
		copy(values[offsets[index]:], one)
	}
	return NewCollectionFromOffsets(values, offsets)
}

// NewCollectionFromRows copies a matrix that is stored row by row. Each row is a series.
func NewCollectionFromRows[T Number](values []T, columns int) (*Collection, error) {
	if columns < 1 || len(values)%columns != 0 {
		return nil, ErrColumns
	}
	offsets := make([]int, len(values)/columns+1)
	for row := range offsets {
		offsets[row] = row * columns
	}
	return NewCollectionFromOffsets(values, offsets)
}

// NewCollectionFromOffsets is [Sequence.Split] on a slice.
func NewCollectionFromOffsets[T Number](values []T, offsets []int) (*Collection, error) {
	sequence, err := NewSequence(values)
	if err != nil {
		return nil, err
	}
	defer sequence.Close()
	return sequence.Split(offsets)
}

// Split cuts a copy of the sequence, with its gaps, into the series [offsets[i], offsets[i+1]). The
// offsets must rise from 0 to its length.
func (s *Sequence) Split(offsets []int) (*Collection, error) {
	var out *C.opsq_collection
	if err := s.owner().use(func(sequence unsafe.Pointer) error {
		return check(C.opsq_collection_new((*C.opsq_sequence)(sequence), (*C.size_t)(first(offsets)), C.size_t(len(offsets)-1), &out))
	}); err != nil {
		return nil, err
	}
	free := func(p unsafe.Pointer) { C.opsq_collection_free((*C.opsq_collection)(p)) }
	return &Collection{newHandle(unsafe.Pointer(out), free), len(offsets) - 1}, nil
}

// Len returns the number of series.
func (c *Collection) Len() int { return c.length }

// Close frees the collection, once the calls under way have ended. It always returns nil.
func (c *Collection) Close() error {
	c.owner().close()
	return nil
}

func (c *Collection) owner() *handle {
	if c == nil {
		return nil
	}
	return c.handle
}

// Counts returns the number of squares in each series.
func (c *Collection) Counts(ctx context.Context, options ...Option) (counts []uint64, err error) {
	err = withJob(ctx, c.owner(), options, forSquares, func(j *job, collection unsafe.Pointer) error {
		counts, err = list[uint64](j, c.length, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			return C.opsq_collection_counts((*C.opsq_collection)(collection), j.query, (*C.uint64_t)(buffer), capacity, out)
		})
		return err
	})
	return counts, err
}

// Find returns every square, in ascending (Series, Start, Arm).
func (c *Collection) Find(ctx context.Context, options ...Option) (squares []SeriesSquare, err error) {
	// Counting distinct squares first would double the time, and they are few.
	if valueOf(options, distinct, Occurrences) != Occurrences {
		return seriesCursor.collect(ctx, c.owner(), options)
	}
	counts, err := c.Counts(ctx, only(options, ^progress)...)
	if err != nil {
		return nil, err
	}
	var total uint64
	for _, count := range counts {
		total += count
	}
	err = seriesCursor.with(ctx, c.owner(), options, func(j *job, _ *C.opsq_series_cursor, fill filler) error {
		squares, err = collectCounted[SeriesSquare](j, total, fill)
		return err
	})
	return squares, err
}

// FindRuns returns every run, in ascending (Series, Start, Period).
func (c *Collection) FindRuns(ctx context.Context, options ...Option) ([]SeriesRun, error) {
	return seriesRunCursor.collect(ctx, c.owner(), options)
}

// Squares is like [Sequence.Squares].
func (c *Collection) Squares(ctx context.Context, options ...Option) func(yield func(SeriesSquare, error) bool) {
	return seriesCursor.iterate(ctx, c.owner(), options)
}

// Runs is like [Sequence.Runs].
func (c *Collection) Runs(ctx context.Context, options ...Option) func(yield func(SeriesRun, error) bool) {
	return seriesRunCursor.iterate(ctx, c.owner(), options)
}
