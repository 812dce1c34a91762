package opsquares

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
	f32 native = iota
	f64
	i8
	i16
	i32
	i64
	u8
	u16
	u32
	u64
)

func nativeOf[T Number]() native {
	zero := reflect.ValueOf(T(0))
	width := native(bits.TrailingZeros(uint(zero.Type().Size())))
	switch {
	case zero.CanFloat():
		return f32 + width - 2
	case zero.CanInt():
		return i8 + width
	}
	return u8 + width
}
