//! The number types that a sequence can be made of.

use super::Key;

/// A primitive integer or float. Values compare as numbers, and a NaN is a gap.
///
/// ```
/// use opsquares::{Query, Sequence};
///
/// let close = Sequence::new(&[u64::MAX - 1, u64::MAX])?;
/// assert_eq!(close.count(&Query::new())?, 1, "no value is rounded");
/// # Ok::<(), opsquares::Error>(())
/// ```
pub trait Value: Unkeyed {}

/// With the width of its keys, this tells a type of value from the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Signed,
    Unsigned,
    Float,
}

/// The way back from a key.
pub trait Unkeyed: Sealed {
    fn of_key(key: Self::Key) -> Self;
}

pub trait Sealed: Copy + Sync {
    type Key: Key;

    const ZERO: Self;

    const TYPE: Type;

    fn key(self) -> Self::Key;

    #[inline(always)]
    fn is_gap(self) -> bool {
        false
    }

    /// Whether the least and the greatest of some keys show that none is a gap's.
    #[inline(always)]
    fn rule_out_gaps(_extremes: [Self::Key; 2]) -> bool {
        false
    }
}

macro_rules! integers {
    ($($value:ty => $key:ty),*) => {$(
        impl Value for $value {}

        impl Sealed for $value {
            type Key = $key;

            const ZERO: Self = 0 as $value;
            const TYPE: Type = if Self::MIN == 0 { Type::Unsigned } else { Type::Signed };

            #[inline(always)]
            fn key(self) -> $key {
                if Self::MIN == 0 { self as $key ^ <$key>::MIN } else { self as $key }
            }
        }

        impl Unkeyed for $value {
            fn of_key(key: $key) -> Self {
                (key ^ (0 as $value).key()) as Self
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
            const TYPE: Type = Type::Float;

            // Integer operations only: audio hosts make float ones flush subnormals to zero.
            #[inline(always)]
            fn key(self) -> $key {
                let bits = self.to_bits() as $key;
                if bits < 0 { <$key>::MIN.wrapping_sub(bits) } else { bits }
            }

            #[inline(always)]
            fn is_gap(self) -> bool {
                // Comparing a signalling NaN as a float would raise an exception.
                !(Self::NEG_INFINITY.key()..=Self::INFINITY.key()).contains(&self.key())
            }

            #[inline(always)]
            fn rule_out_gaps([least, greatest]: [$key; 2]) -> bool {
                Self::NEG_INFINITY.key() <= least && greatest <= Self::INFINITY.key()
            }
        }

        impl Unkeyed for $value {
            fn of_key(key: $key) -> Self {
                Self::from_bits((if key < 0 { <$key>::MIN.wrapping_sub(key) } else { key }).cast_unsigned())
            }
        }
    )*};
}
floats!(f32 => i32, f64 => i64);
