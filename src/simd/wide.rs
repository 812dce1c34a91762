//! A plain back end with the width of AVX-512 and its ways to compress, for tests alone. With it any
//! machine runs the lines of a kernel that only such a processor would reach.

use super::floats::{FLOAT_LANES, Plain};
use super::portable::{PORTABLE, Portable, Words};
use super::{Lane, MAX_BYTES, SCORE_LANES, Simd, Vector};
use std::array::from_fn;

const PART: usize = <Portable>::BYTES;

#[derive(Clone, Copy)]
pub struct Wide {
    pub compresses_bytes: bool,
}

#[derive(Clone, Copy)]
pub struct Parts([Words; MAX_BYTES / PART]);

impl Simd for Wide {
    type Vector = Parts;
    type Scores = [i16; SCORE_LANES];
    type Floats = Plain;

    const BYTES: usize = MAX_BYTES;

    fn load(self, bytes: &[u8], at: usize) -> Parts {
        Parts(from_fn(|part| PORTABLE.load(bytes, at + PART * part)))
    }

    fn load_words(self, words: &[u64]) -> Parts {
        Parts(from_fn(|part| PORTABLE.load_words(&words[PART / 8 * part..])))
    }

    fn splat(self, value: u16) -> Parts {
        Parts(from_fn(|_| PORTABLE.splat(value)))
    }

    fn look_up(self, table: &[i8; 16], indices: Parts) -> Parts {
        Parts(indices.0.map(|indices| PORTABLE.look_up(table, indices)))
    }

    fn floats(self, lanes: &[f32; FLOAT_LANES]) -> Plain {
        Plain::new(lanes)
    }

    fn load_scores(self, lanes: &[i16; SCORE_LANES]) -> Self::Scores {
        *lanes
    }

    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64 {
        PORTABLE.greater(left, right)
    }

    fn compress(self, bytes: &[u8; 64], keep: u64) -> Option<[u8; 64]> {
        let mut kept = (0..64).filter(|at| keep >> at & 1 == 1);
        self.compresses_bytes.then(|| from_fn(|place| bytes[kept.next().unwrap_or(place)]))
    }

    fn compress_16(self, values: &[u32; 16], keep: u16) -> Option<[u32; 16]> {
        let mut kept = (0..16).filter(|at| keep >> at & 1 == 1);
        Some(from_fn(|_| kept.next().map_or(0, |at| values[at])))
    }
}

macro_rules! part_by_part {
    ($($name:ident$(<$bits:ident>)?),*) => {$(
        fn $name$(<const $bits: usize>)?(self, other: Self) -> Self {
            Self(from_fn(|part| self.0[part].$name$(::<$bits>)?(other.0[part])))
        }
    )*};
}

impl Vector for Parts {
    part_by_part!(and, or, xor, equal<BITS>, max<BITS>);
    part_by_part!(saturating_add_8);

    fn shr(self, bits: usize) -> Self {
        Self(self.0.map(|part| part.shr(bits)))
    }

    fn shl(self, bits: usize) -> Self {
        Self(self.0.map(|part| part.shl(bits)))
    }

    fn byte_mask(self) -> u64 {
        self.0.iter().rfold(0, |mask, part| mask << PART | part.byte_mask())
    }

    fn store(self, words: &mut [u64]) {
        (0..).step_by(PART / 8).zip(self.0).for_each(|(at, part)| part.store(&mut words[at..]));
    }

    fn store_bytes(self, bytes: &mut [u8]) {
        (0..).step_by(PART).zip(self.0).for_each(|(at, part)| part.store_bytes(&mut bytes[at..]));
    }

    fn greatest_8(self) -> i8 {
        self.0.iter().fold(i8::MIN, |greatest, part| greatest.max(part.greatest_8()))
    }
}

/// Runs `$body` on each back end that the processor has, and on [`Wide`].
macro_rules! for_each_simd {
    (|$simd:ident| $body:expr) => {{
        for backend in $crate::simd::Backend::available() {
            $crate::simd::dispatch!(backend, |$simd| $body);
        }
        for compresses_bytes in [false, true] {
            $crate::simd::with($crate::simd::Wide { compresses_bytes }, |$simd| $body);
        }
    }};
}
pub(crate) use for_each_simd;
