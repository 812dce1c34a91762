//! The number types that a sequence can be made of.

use super::Key;

/// A primitive integer or float. Values compare as numbers, and a NaN is a gap.
pub trait Value: Sealed {}

pub trait Sealed: Copy + Sync {
    type Key: Key;

    const ZERO: Self;

    fn key(self) -> Self::Key;

    #[inline(always)]
    fn is_gap(self) -> bool {
        false
    }
}

macro_rules! integers {
    ($($value:ty => $key:ty),*) => {$(
        impl Value for $value {}

        impl Sealed for $value {
            type Key = $key;

            const ZERO: Self = 0 as $value;

            #[inline(always)]
            fn key(self) -> $key {
                if Self::MIN == 0 { self as $key ^ <$key>::MIN } else { self as $key }
            }
        }
    )*};
}
integers!(i8 => i8, i16 => i16, i32 => i32, i64 => i64, isize => i64);
integers!(u8 => i8, u16 => i16, u32 => i32, u64 => i64, usize => i64);

macro_rules! floats {
    ($($value:ty => $key:ty),*) => {$(
        impl Value for $value {}

        impl Sealed for $value {
            type Key = $key;

            const ZERO: Self = 0 as $value;

            // Integer operations only: audio hosts make float ones flush subnormals to zero.
            #[inline(always)]
            fn key(self) -> $key {
                let bits = self.to_bits() as $key;
                if bits < 0 { <$key>::MIN.wrapping_sub(bits) } else { bits }
            }

            #[inline(always)]
            fn is_gap(self) -> bool {
                self.is_nan()
            }
        }
    )*};
}
floats!(f32 => i32, f64 => i64);
