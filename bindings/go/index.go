package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// Index is the order-preserving suffix tree of a sequence, which may be closed afterwards. Any
// number of goroutines may use it at once.
type Index struct{ handle *handle }

// NewIndex builds an index in O(n log n).
func NewIndex(ctx context.Context, s *Sequence, options ...Option) (*Index, error) {
	var out *C.opsq_index
	// A call that ends just as it is cancelled, or as the progress function panics, leaves an index.
	defer func() { C.opsq_index_free(out) }()
	if err := s.with(ctx, options, progress, func(j *job, sequence *C.opsq_sequence) error {
		return j.run(func() C.opsq_status { return C.opsq_index_new(sequence, j.monitor, &out) })
	}); err != nil {
		return nil, err
	}
	index := &Index{newHandle(unsafe.Pointer(out), func(p unsafe.Pointer) { C.opsq_index_free((*C.opsq_index)(p)) })}
	out = nil
	return index, nil
}

// Close frees the index, once the calls under way have ended. It always returns nil.
func (x *Index) Close() error {
	x.owner().close()
	return nil
}

func (x *Index) owner() *handle {
	if x == nil {
		return nil
	}
	return x.handle
}

// A negative position turns into a huge one, which the library finds out of range.
func (x *Index) ask(call func(*C.opsq_index) C.opsq_status) error {
	return x.owner().use(func(p unsafe.Pointer) error { return check(call((*C.opsq_index)(p))) })
}

// LCE returns the length of the longest order-isomorphic windows at two positions, in constant time.
func (x *Index) LCE(first, second int) (int, error) {
	var length C.size_t
	err := x.ask(func(index *C.opsq_index) C.opsq_status {
		return C.opsq_index_lce(index, C.size_t(first), C.size_t(second), &length)
	})
	return int(length), err
}

// Isomorphic reports whether two windows are order-isomorphic, in constant time. A window with a
// gap matches none.
func (x *Index) Isomorphic(first, second, length int) (bool, error) {
	var alike C.bool
	err := x.ask(func(index *C.opsq_index) C.opsq_status {
		return C.opsq_index_isomorphic(index, C.size_t(first), C.size_t(second), C.size_t(length), &alike)
	})
	return bool(alike), err
}

// Fingerprint names the shape of the 1<<level values at start. Within one index and level, two
// windows have the same name exactly when they are order-isomorphic.
func (x *Index) Fingerprint(start, level int) (uint64, error) {
	if level < 0 || level > 63 {
		return 0, ErrOutOfRange
	}
	var name C.uint64_t
	err := x.ask(func(index *C.opsq_index) C.opsq_status {
		return C.opsq_index_fingerprint(index, C.size_t(start), C.uint32_t(level), &name)
	})
	return uint64(name), err
}

// Code says how the value at start+offset stands among the offset values from start.
func (x *Index) Code(start, offset int) (Code, error) {
	var code C.opsq_code
	err := x.ask(func(index *C.opsq_index) C.opsq_status {
		return C.opsq_index_code(index, C.size_t(start), C.size_t(offset), &code)
	})
	return Code{int(code.less), int(code.equal)}, err
}

// Find returns the starts of the windows that are order-isomorphic to pattern, ascending.
func (x *Index) Find(ctx context.Context, pattern *Sequence, options ...Option) (starts []int, err error) {
	total, err := x.Count(ctx, pattern)
	if err != nil {
		return nil, err
	}
	err = withPattern(ctx, x.owner(), lookUp, pattern, options, func(j *job, fill filler) error {
		starts, err = list[int](j, total, fill)
		return err
	})
	return starts, err
}

// Count returns the number of windows that Find would, without listing them.
func (x *Index) Count(ctx context.Context, pattern *Sequence, options ...Option) (int, error) {
	return countPattern(ctx, x.owner(), lookUp, pattern, options)
}

// Motifs says which of the frequent shapes are listed. An extension adds one value on either side.
type Motifs uint32

const (
	// Maximal motifs have no frequent extension.
	Maximal Motifs = C.OPSQ_MOTIFS_MAXIMAL
	// Closed motifs have no extension that occurs as often as they do.
	Closed Motifs = C.OPSQ_MOTIFS_CLOSED
)

// Motifs returns the shapes that occur at least minCount times, in ascending (Start, Length).
func (x *Index) Motifs(ctx context.Context, minCount int, which Motifs, options ...Option) (motifs []Motif, err error) {
	if minCount < 0 {
		return nil, ErrMinCount
	}
	err = withJob(ctx, x.owner(), options, progress, func(j *job, index unsafe.Pointer) error {
		motifs, err = list[Motif](j, 4096, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			return C.opsq_index_motifs((*C.opsq_index)(index), C.size_t(minCount), C.uint32_t(which), j.monitor, (*C.opsq_motif)(buffer), capacity, out)
		})
		return err
	})
	return motifs, err
}
