package opsquares

// #include <opsquares.h>
import "C"

import (
	"sync"
	"unsafe"
)

// MaxStreamArm is the greatest arm that a [Stream] can look for.
const MaxStreamArm = C.OPSQ_MAX_STREAM_ARM

// Stream takes values as they arrive, and reports each square as soon as its last value is in.
// Positions count from the first value. Its memory is fixed when it is made.
type Stream[T Number] struct {
	handle *handle
	native native
	// The library's stream serves one caller at a time, also if this struct is copied.
	turn *sync.Mutex
	// What the library writes lives here, or each push would allocate it.
	count *C.size_t
	batch []Square
}

// NewStream makes a stream. It needs a [MaxArm] of at most [MaxStreamArm], and also takes [MinArm]
// and [WithKinds].
func NewStream[T Number](options ...Option) (*Stream[T], error) {
	var out *C.opsq_stream
	if err := withQuery(options, forStreams, func(query *C.opsq_query) error { return check(C.opsq_stream_new(query, &out)) }); err != nil {
		return nil, err
	}
	h := newHandle(unsafe.Pointer(out), func(p unsafe.Pointer) { C.opsq_stream_free((*C.opsq_stream)(p)) })
	return &Stream[T]{handle: h, native: nativeOf[T](), turn: new(sync.Mutex), count: new(C.size_t), batch: make([]Square, 1024)}, nil
}

// Push takes values, and appends the squares that they complete to found, in ascending
// (Start+2*Arm, Arm). A NaN is a gap.
func (s *Stream[T]) Push(found []Square, values ...T) ([]Square, error) {
	return s.PushWithGaps(found, values, nil)
}

// PushWithGaps is Push with a gap wherever gaps is true. A nil mask has no gaps. If the squares
// cannot fit in memory, it closes the stream and returns those that did with [ErrOutOfMemory].
func (s *Stream[T]) PushWithGaps(found []Square, values []T, gaps []bool) ([]Square, error) {
	if gaps != nil && len(gaps) != len(values) {
		return found, ErrMaskLength
	}
	if s == nil || s.handle == nil {
		return found, ErrClosed
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	err := s.handle.use(func(p unsafe.Pointer) (err error) {
		for stream := (*C.opsq_stream)(p); len(values) > 0 && err == nil; {
			if err = check(push(stream, s.native, first(values), len(values), gaps, s.count)); err == nil {
				if values = values[*s.count:]; gaps != nil {
					gaps = gaps[*s.count:]
				}
				found, err = s.read(stream, found)
			}
		}
		return err
	})
	if err != nil {
		s.handle.close()
	}
	return found, err
}

func (s *Stream[T]) read(stream *C.opsq_stream, found []Square) ([]Square, error) {
	for {
		if err := check(C.opsq_stream_next(stream, (*C.opsq_square)(first(s.batch)), C.size_t(len(s.batch)), s.count)); err != nil {
			return found, err
		}
		if needed := len(found) + int(*s.count); needed > cap(found) {
			if err := checkRoom[Square](2*uint64(needed), "; push fewer values at a time"); err != nil {
				return found, err
			}
		}
		if found = append(found, s.batch[:*s.count]...); int(*s.count) < len(s.batch) {
			return found, nil
		}
	}
}

// Close frees the stream. It always returns nil.
func (s *Stream[T]) Close() error {
	if s != nil {
		s.handle.close()
	}
	return nil
}

func push(stream *C.opsq_stream, as native, data unsafe.Pointer, count int, gaps []bool, taken *C.size_t) C.opsq_status {
	length, mask := C.size_t(count), (*C.uint8_t)(first(gaps))
	switch as {
	case f32:
		return C.opsq_stream_push_f32(stream, (*C.float)(data), length, mask, taken)
	case f64:
		return C.opsq_stream_push_f64(stream, (*C.double)(data), length, mask, taken)
	case i8:
		return C.opsq_stream_push_i8(stream, (*C.int8_t)(data), length, mask, taken)
	case i16:
		return C.opsq_stream_push_i16(stream, (*C.int16_t)(data), length, mask, taken)
	case i32:
		return C.opsq_stream_push_i32(stream, (*C.int32_t)(data), length, mask, taken)
	case i64:
		return C.opsq_stream_push_i64(stream, (*C.int64_t)(data), length, mask, taken)
	case u8:
		return C.opsq_stream_push_u8(stream, (*C.uint8_t)(data), length, mask, taken)
	case u16:
		return C.opsq_stream_push_u16(stream, (*C.uint16_t)(data), length, mask, taken)
	case u32:
		return C.opsq_stream_push_u32(stream, (*C.uint32_t)(data), length, mask, taken)
	}
	return C.opsq_stream_push_u64(stream, (*C.uint64_t)(data), length, mask, taken)
}
