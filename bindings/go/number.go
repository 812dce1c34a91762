package opsquares

// #include <opsquares.h>
import "C"

import (
	"math/bits"
	"reflect"
)

// Number is any type that a series can be made of.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr | ~float32 | ~float64
}

// A native is a type that the library takes.
type native int

const (
	f64 native = C.OPSQ_TYPE_F64
	f32 native = C.OPSQ_TYPE_F32
	i8  native = C.OPSQ_TYPE_I8
	u8  native = C.OPSQ_TYPE_U8
	i16 native = C.OPSQ_TYPE_I16
	u16 native = C.OPSQ_TYPE_U16
	i32 native = C.OPSQ_TYPE_I32
	u32 native = C.OPSQ_TYPE_U32
	i64 native = C.OPSQ_TYPE_I64
	u64 native = C.OPSQ_TYPE_U64
)

func nativeOf[T Number]() native {
	zero := reflect.ValueOf(T(0))
	width := bits.TrailingZeros(uint(zero.Type().Size()))
	switch {
	case zero.CanFloat():
		return [...]native{2: f32, 3: f64}[width]
	case zero.CanInt():
		return [...]native{i8, i16, i32, i64}[width]
	}
	return [...]native{u8, u16, u32, u64}[width]
}
