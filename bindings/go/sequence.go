package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// Sequence is an immutable copy of a series. Any number of goroutines may use it at once.
type Sequence struct {
	handle *handle
	length int
}

// NewSequence copies values.
func NewSequence[T Number](values []T) (*Sequence, error) {
	return NewSequenceWithGaps(values, nil)
}

// NewSequenceWithGaps copies values, with a gap wherever gaps is true. A nil mask has no gaps.
func NewSequenceWithGaps[T Number](values []T, gaps []bool) (*Sequence, error) {
	return NewSequenceContext(context.Background(), values, gaps)
}

// NewSequenceContext is [NewSequenceWithGaps] that stops when ctx is done. Of the options it takes
// only [WithThreads].
func NewSequenceContext[T Number](ctx context.Context, values []T, gaps []bool, options ...Option) (*Sequence, error) {
	if gaps != nil && len(gaps) != len(values) {
		return nil, ErrMaskLength
	}
	var out *C.opsq_sequence
	create := func(query *C.opsq_query) C.opsq_status {
		return C.opsq_sequence_new(first(values), C.uint32_t(nativeOf[T]()), C.size_t(len(values)), (*C.uint8_t)(first(gaps)), query, &out)
	}
	if len(options) == 0 && len(values) < quickCopy && ctx.Err() == nil {
		status := create(nil)
		return wrapSequence(out, status)
	}
	err := newJob(ctx, options, threads, func(j *job) error {
		return j.run(func() C.opsq_status { return create(j.query) })
	})
	if err != nil {
		// The copy may have ended just as the context did.
		C.opsq_sequence_free(out)
		return nil, err
	}
	return wrapSequence(out, C.OPSQ_OK)
}

// A copy of fewer values ends too soon to be worth watching.
const quickCopy = 1 << 20

// NewDNASequence reads DNA, where A < C < G < T. Case is folded, U is T, and the other IUPAC
// nucleotide letters are gaps. Any other byte is a [*DNAError].
func NewDNASequence[Text ~string | ~[]byte](text Text) (*Sequence, error) {
	var out *C.opsq_sequence
	var bad C.size_t
	letters := []byte(text)
	status := C.opsq_sequence_from_dna((*C.char)(first(letters)), C.size_t(len(letters)), &bad, &out)
	if status == C.OPSQ_ERROR_INVALID_DNA {
		return nil, &DNAError{Position: int(bad), Byte: letters[bad]}
	}
	return wrapSequence(out, status)
}

// NewTextSequence reads a protein, or any other text. Each byte is a letter as it stands, and its
// repeats are [Exact] by default.
func NewTextSequence[Text ~string | ~[]byte](text Text) (*Sequence, error) {
	var out *C.opsq_sequence
	letters := []byte(text)
	status := C.opsq_sequence_from_text((*C.char)(first(letters)), C.size_t(len(letters)), &out)
	return wrapSequence(out, status)
}

func wrapSequence(pointer *C.opsq_sequence, status C.opsq_status) (*Sequence, error) {
	if err := check(status); err != nil {
		return nil, err
	}
	free := func(p unsafe.Pointer) { C.opsq_sequence_free((*C.opsq_sequence)(p)) }
	length := int(C.opsq_sequence_len(pointer))
	return &Sequence{newHandle(unsafe.Pointer(pointer), free), length}, nil
}

// Values returns the values of s again, as the type that it was made from, and where its gaps are.
// DNA comes as the bytes ACGT.
func Values[T Number](s *Sequence) (values []T, gaps []bool, err error) {
	err = s.owner().use(func(p unsafe.Pointer) (err error) {
		if values, err = roomFor[T](uint64(s.length), ""); err != nil {
			return err
		}
		if gaps, err = roomFor[bool](uint64(s.length), ""); err != nil {
			return err
		}
		return check(C.opsq_sequence_values((*C.opsq_sequence)(p), 0, C.size_t(s.length), C.uint32_t(nativeOf[T]()), first(values), (*C.uint8_t)(first(gaps))))
	})
	if err != nil {
		return nil, nil, err
	}
	return values, gaps, nil
}

// Len returns the number of positions, gaps included.
func (s *Sequence) Len() int { return s.length }

// Close frees the sequence, once the calls under way have ended. It always returns nil.
func (s *Sequence) Close() error {
	s.owner().close()
	return nil
}

func (s *Sequence) owner() *handle {
	if s == nil {
		return nil
	}
	return s.handle
}

func (s *Sequence) with(ctx context.Context, options []Option, taken setting, work func(*job, *C.opsq_sequence) error) error {
	return withJob(ctx, s.owner(), options, taken, func(j *job, p unsafe.Pointer) error { return work(j, (*C.opsq_sequence)(p)) })
}

// OrderCode returns one [Code] for each value. Two series have the same order code exactly when
// they are order-isomorphic. Like Borders and Periods, it refuses a gap with [ErrGap].
func (s *Sequence) OrderCode(ctx context.Context, options ...Option) (code []Code, err error) {
	err = s.with(ctx, options, progress, func(j *job, sequence *C.opsq_sequence) error {
		code, err = list[Code](j, s.length, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			return C.opsq_order_code(sequence, j.monitor, (*C.opsq_code)(buffer), capacity, out)
		})
		return err
	})
	return code, err
}

// Borders returns each length, short of the whole, at which the prefix and the suffix are order-isomorphic.
func (s *Sequence) Borders(ctx context.Context, options ...Option) ([]int, error) {
	return s.lengths(ctx, options, false)
}

// Periods returns each length that cuts the series, from its start, into order-isomorphic blocks.
// A short last block must match their prefix.
func (s *Sequence) Periods(ctx context.Context, options ...Option) ([]int, error) {
	return s.lengths(ctx, options, true)
}

func (s *Sequence) lengths(ctx context.Context, options []Option, periods bool) (found []int, err error) {
	err = s.with(ctx, options, progress, func(j *job, sequence *C.opsq_sequence) error {
		found, err = list[int](j, s.length, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
			if periods {
				return C.opsq_periods(sequence, j.monitor, (*C.size_t)(buffer), capacity, out)
			}
			return C.opsq_borders(sequence, j.monitor, (*C.size_t)(buffer), capacity, out)
		})
		return err
	})
	return found, err
}
