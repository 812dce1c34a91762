//! Bit planes: one bit for each position, recording the comparisons among near neighbours.

use super::keys::{self, Key};
use crate::monitor::Meter;
use crate::simd::{MAX_BYTES, Simd};
use crate::{Result, memory};
use std::ops::Range;

/// Comparisons are stored for distances 1 to this.
pub const DISTANCES: usize = 4;

const DIGEST: usize = 2 * DISTANCES;
const GAPS: usize = DIGEST + 1;
const PLANES: usize = GAPS + 1;

/// Bytes after each plane, for vector loads that start inside it and look ahead.
const PADDING: usize = MAX_BYTES + 48;

pub struct Planes {
    bytes: Vec<u8>,
    stride: usize,
}

impl Planes {
    /// Planes with no comparisons yet. Everything from `len` on is a gap.
    pub fn new(len: usize) -> Result<Self> {
        let stride = len.div_ceil(64) * 8 + PADDING;
        let mut planes =
            Self { bytes: memory::filled(PLANES * stride, 0, Meter::UNWATCHED)?, stride };
        let tail = &mut planes.bytes[GAPS * stride + len / 8..];
        tail.fill(u8::MAX);
        tail[0] <<= len % 8;
        Ok(planes)
    }

    #[inline(always)]
    fn plane(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.stride..][..self.stride]
    }

    /// Where a value is below, and where above, the value `distance` on.
    #[inline(always)]
    pub fn comparisons(&self, distance: usize) -> [&[u8]; 2] {
        [self.plane(2 * distance - 2), self.plane(2 * distance - 1)]
    }

    /// One bit of hash of the shape of the `DISTANCES + 1` values from each position.
    #[inline(always)]
    pub fn digest(&self) -> &[u8] {
        self.plane(DIGEST)
    }

    #[inline(always)]
    pub fn gaps(&self) -> &[u8] {
        self.plane(GAPS)
    }

    /// Adds gaps among the 64 positions of a word.
    #[inline(always)]
    pub fn add_gaps(&mut self, word: usize, gaps: u64) {
        self.set(GAPS, word, bits_at(self.gaps(), 64 * word) | gaps);
    }

    #[inline(always)]
    fn set(&mut self, plane: usize, word: usize, bits: u64) {
        self.bytes[plane * self.stride + 8 * word..][..8].copy_from_slice(&bits.to_le_bytes());
    }

    /// Fills these 64-position words of the comparison and digest planes.
    #[inline(always)]
    pub(crate) fn record<K: Key>(&mut self, simd: impl Simd, keys: &[K], words: Range<usize>) {
        for word in words {
            let keys = &keys[64 * word..][..64 + DISTANCES];
            let mut bits = [[0; 2]; DISTANCES];
            for (index, pair) in bits.iter_mut().enumerate() {
                *pair = keys::compare(simd, keys, 0, index + 1);
                self.set(2 * index, word, pair[0]);
                self.set(2 * index + 1, word, pair[1]);
            }
            // An odd number of terms, or a smooth stretch would cancel out. Mixing both directions
            // keeps the ties, which are all that a rising series has to show.
            let [[below1, _], [_, above2], [below3, above3], [below4, _]] = bits;
            self.set(DIGEST, word, below1 ^ above2 ^ below3 ^ above3 ^ below4);
        }
    }
}

/// The 64 bits of a plane from `position` on.
#[inline(always)]
pub fn bits_at(plane: &[u8], position: usize) -> u64 {
    let bytes = plane[position / 8..][..16].as_chunks().0[0];
    (u128::from_le_bytes(bytes) >> (position % 8)) as u64
}

/// The first position in `range` whose bit is set, or the range's end. `bits(p)` gives the 64 bits
/// from `p` on.
#[inline(always)]
pub fn first_set(range: Range<usize>, bits: impl Fn(usize) -> u64) -> usize {
    let mut at = range.start;
    while at < range.end {
        let word = bits(at);
        if word != 0 {
            return range.end.min(at + word.trailing_zeros() as usize);
        }
        at += 64;
    }
    range.end
}

/// The position after the last one in `range` whose bit is set, or the range's start.
#[inline(always)]
pub fn after_last_set(range: Range<usize>, bits: impl Fn(usize) -> u64) -> usize {
    let mut end = range.end;
    while end > range.start {
        let width = (end - range.start).min(64);
        let word = bits(end - width) << (64 - width);
        if word != 0 {
            return end - word.leading_zeros() as usize;
        }
        end -= width;
    }
    range.start
}

/// The indices of the set bits, ascending.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

/// A word with the bits `range` set. The range may reach past 64.
#[inline(always)]
pub fn bit_range(range: Range<usize>) -> u64 {
    let below = |end: usize| if end >= 64 { u64::MAX } else { (1 << end) - 1 };
    below(range.end) & !below(range.start)
}
