//! Values as signed integers of the same width and order, so that one comparison serves all types.

use crate::simd::{Lane, Simd};

/// Keys past the last value, so that a 64-wide comparison at a short distance stays in bounds.
pub const PADDING: usize = 96;

#[derive(Clone, Copy)]
pub enum Keys<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    I64(&'a [i64]),
}

/// Evaluates `$body` with `$slice` bound to the keys at their own width.
macro_rules! with_keys {
    ($keys:expr, |$slice:ident| $body:expr) => {
        match $keys {
            $crate::sequence::Keys::I8($slice) => $body,
            $crate::sequence::Keys::I16($slice) => $body,
            $crate::sequence::Keys::I32($slice) => $body,
            $crate::sequence::Keys::I64($slice) => $body,
        }
    };
}
pub(crate) use with_keys;

pub trait Key: Lane {
    /// An unsigned number of the same width and order.
    fn unsigned(self) -> u64;
}

macro_rules! keys {
    ($($key:ty),*) => {$(
        impl Key for $key {
            #[inline(always)]
            fn unsigned(self) -> u64 {
                (self ^ Self::MIN).cast_unsigned().into()
            }
        }
    )*};
}
keys!(i8, i16, i32, i64);

/// For the 64 positions from `at`: which keys are below, and which above, the key `distance` on.
#[inline(always)]
pub(crate) fn compare<K: Key>(simd: impl Simd, keys: &[K], at: usize, distance: usize) -> [u64; 2] {
    let here = &keys[at..][..64].as_chunks().0[0];
    let there = &keys[at + distance..][..64].as_chunks().0[0];
    [simd.greater(there, here), simd.greater(here, there)]
}

/// Whether two windows of one length agree on every pair at least `min_distance` apart.
#[inline(always)]
pub fn agree_from<K: Key>(left: &[K], right: &[K], min_distance: usize) -> bool {
    let right = &right[..left.len()];
    let mut agree = true;
    for later in min_distance..left.len() {
        for earlier in 0..=later - min_distance {
            agree &= left[earlier].cmp(&left[later]) == right[earlier].cmp(&right[later]);
        }
    }
    agree
}

/// Slice equality without a library call, for windows that mostly differ at once.
#[inline(always)]
pub fn equal<K: Key>(left: &[K], right: &[K]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}
