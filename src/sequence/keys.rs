//! Values as signed integers of the same width and order, so that one comparison serves all types.

use crate::simd::{Lane, Simd};
use std::ops::{BitAnd, BitOr, BitXor};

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

pub trait Key:
    Lane + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + 'static
{
    /// An unsigned number of the same width and order.
    fn unsigned(self) -> u64;

    const ZERO: Self;

    /// 32 keys with every bit set, and 32 with none.
    const MASKS: &'static [[Self; 32]; 2];

    /// One more if `up`, and one less if `down`.
    fn tally(self, up: bool, down: bool) -> Self;
}

macro_rules! keys {
    ($($key:ty),*) => {$(
        impl Key for $key {
            #[inline(always)]
            fn unsigned(self) -> u64 {
                (self ^ Self::MIN).cast_unsigned().into()
            }

            const ZERO: Self = 0;
            const MASKS: &'static [[Self; 32]; 2] = &[[-1; 32], [0; 32]];

            #[inline(always)]
            fn tally(self, up: bool, down: bool) -> Self {
                self.wrapping_add(up.into()).wrapping_sub(down.into())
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

/// For each of the `len` values from `start`, how many of them are below it, and then zeros. Two windows
/// are order-isomorphic exactly if these are equal. `len <= LANES <= 32`.
#[inline(always)]
pub fn ranks<K: Key, const LANES: usize>(keys: &[K], start: usize, len: usize) -> [u8; LANES] {
    let window: &[K; LANES] = &keys[start..][..LANES].as_chunks().0[0];
    let mut below = [K::ZERO; LANES];
    for &low in window.iter().take(len) {
        for lane in 0..LANES {
            below[lane] = below[lane].tally(window[lane] > low, false);
        }
    }
    // Whoever takes single ranks out would lead the compiler to count them one by one above.
    let below = std::hint::black_box(below);
    let (inside, mut ranks) = (first_lanes::<K, LANES>(len), [0; LANES]);
    for lane in 0..LANES {
        ranks[lane] = ((below[lane] & inside[lane]).unsigned() - K::ZERO.unsigned()) as u8;
    }
    ranks
}

/// Every bit set in the first `len` lanes, and none in the rest.
#[inline(always)]
fn first_lanes<K: Key, const LANES: usize>(len: usize) -> &'static [K; LANES] {
    &K::MASKS.as_flattened()[32 - len..][..LANES].as_chunks().0[0]
}

/// Whether the windows of `len` values at two positions are order-isomorphic, and whether they are
/// equal. They are if each value has as many below it in both. `len <= LANES <= 32`.
#[inline(always)]
pub fn compare_windows<K: Key, const LANES: usize>(
    keys: &[K],
    first: usize,
    second: usize,
    len: usize,
) -> (bool, bool) {
    let left: &[K; LANES] = &keys[first..][..LANES].as_chunks().0[0];
    let right: &[K; LANES] = &keys[second..][..LANES].as_chunks().0[0];
    let mut surplus = [K::ZERO; LANES];
    for (&low_left, &low_right) in left.iter().zip(right).take(len) {
        for lane in 0..LANES {
            surplus[lane] = surplus[lane].tally(left[lane] > low_left, right[lane] > low_right);
        }
    }
    // Gathering a bit for each lane instead would keep the compiler from using whole vectors above.
    let inside = first_lanes::<K, LANES>(len);
    let (mut unlike, mut unequal) = (K::ZERO, K::ZERO);
    for lane in 0..LANES {
        unlike = unlike | (surplus[lane] & inside[lane]);
        unequal = unequal | ((left[lane] ^ right[lane]) & inside[lane]);
    }
    (unlike == K::ZERO, unequal == K::ZERO)
}
