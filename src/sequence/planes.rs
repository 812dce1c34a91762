//! Bit planes: one bit for each position, recording the comparisons among near neighbours.

use crate::simd::MAX_BYTES;
use std::ops::Range;

/// Comparisons are stored for distances 1 to this.
pub const DISTANCES: usize = 6;

/// A bit of the digest depends on the values up to this far on.
pub const DIGEST_REACH: usize = 4;

pub(super) const DIGEST: usize = 2 * DISTANCES;
pub(super) const GAPS: usize = DIGEST + 1;
pub(super) const PLANES: usize = GAPS + 1;

/// Bytes after each plane, for vector loads that start inside it and look ahead.
pub(super) const PADDING: usize = MAX_BYTES + 48;

/// All planes of a sequence, one after another in borrowed bytes.
#[derive(Clone, Copy)]
pub struct Planes<'a> {
    pub bytes: &'a [u8],
    pub stride: usize,
}

impl<'a> Planes<'a> {
    #[inline(always)]
    fn plane(self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..][..self.stride]
    }

    /// Where a value is below, and where above, the value `distance` on.
    #[inline(always)]
    pub fn comparisons(self, distance: usize) -> [&'a [u8]; 2] {
        [self.plane(2 * distance - 2), self.plane(2 * distance - 1)]
    }

    /// For the 64 positions from `at`: where the next value is greater, and where less.
    #[inline(always)]
    pub fn steps(self, at: usize) -> [u64; 2] {
        let [below, above] = self.comparisons(1);
        [bits_at(below, at), bits_at(above, at)]
    }

    /// The end of the longest prefix of `values` that is flat, strictly rising or strictly falling.
    #[inline(always)]
    pub fn monotone_end(self, values: Range<usize>) -> usize {
        let [rising, falling] = self.steps(values.start).map(|bits| (bits & 1).wrapping_neg());
        1 + first_set(values.start..values.end - 1, |at| {
            let [rises, falls] = self.steps(at);
            (rises ^ rising) | (falls ^ falling)
        })
    }

    /// For the 64 positions from `at`: where the pair `distance` apart compares otherwise than the
    /// pair `shift` further on.
    #[inline(always)]
    pub fn differences(self, distance: usize, shift: usize, at: usize) -> u64 {
        let [below, above] = self.comparisons(distance);
        (bits_at(below, at) ^ bits_at(below, at + shift))
            | (bits_at(above, at) ^ bits_at(above, at + shift))
    }

    /// The first position in `range` that has such a difference, or the range's end.
    #[inline(always)]
    pub fn first_difference(self, distance: usize, shift: usize, range: Range<usize>) -> usize {
        let planes = self.comparisons(distance);
        let mut at = range.start / 8;
        let mut word = differences_at_byte(planes, shift, at) & u64::MAX << (range.start % 8);
        while word == 0 && 8 * (at + 7) < range.end {
            at += 7;
            word = differences_at_byte(planes, shift, at);
        }
        range.end.min(8 * at + word.trailing_zeros() as usize)
    }

    /// The position after the last one in `range` that has such a difference, or the range's start.
    #[inline(always)]
    pub fn after_last_difference(
        self,
        distance: usize,
        shift: usize,
        range: Range<usize>,
    ) -> usize {
        let (planes, mut end) = (self.comparisons(distance), range.end);
        while end > range.start {
            let at = end.div_ceil(8).saturating_sub(7);
            let word = differences_at_byte(planes, shift, at) << (64 - (end - 8 * at));
            if word != 0 {
                return range.start.max(end - word.leading_zeros() as usize);
            }
            end = 8 * at;
        }
        range.start
    }

    /// One bit of hash of the shape of the values from each position.
    #[inline(always)]
    pub fn digest(self) -> &'a [u8] {
        self.plane(DIGEST)
    }

    #[inline(always)]
    pub fn gaps(self) -> &'a [u8] {
        self.plane(GAPS)
    }
}

/// Where two planes differ from themselves `shift` further on, for the 56 positions from a byte.
#[inline(always)]
fn differences_at_byte(planes: [&[u8]; 2], shift: usize, byte: usize) -> u64 {
    let [below, above] = planes;
    let differ = |plane: &[u8]| few_bits_at(plane, 8 * byte) ^ few_bits_at(plane, 8 * byte + shift);
    (differ(below) | differ(above)) & u64::MAX >> 8
}

/// At least 57 bits of a plane from `position` on. It is cheaper than [`bits_at`].
#[inline(always)]
pub fn few_bits_at(plane: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(plane[position / 8..position / 8 + 8].as_chunks().0[0]) >> (position % 8)
}

/// The 64 bits of a plane from `position` on.
#[inline(always)]
pub fn bits_at(plane: &[u8], position: usize) -> u64 {
    // Two words that overlap by 7 bytes. A shift of 128 bits is slow on AMD's processors.
    let bytes = &plane[position / 8..position / 8 + 9];
    let word = |from: usize| u64::from_le_bytes(bytes[from..].as_chunks().0[0]);
    word(0) >> (position % 8) | word(1) << (8 - position % 8)
}

/// The 64 bits from bit `shift` of `low`, which `high` goes on from. `shift` is below 64.
#[inline(always)]
pub fn join(low: u64, high: u64, shift: usize) -> u64 {
    low >> shift | high << 1 << (63 - shift)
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

/// For each byte, the arms that its set bits stand for, from 1 and in the upper half of a word.
pub const fn arms_of_bytes() -> [[u32; 8]; 256] {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut bits, mut count): (usize, usize) = (byte, 0);
        while bits != 0 {
            table[byte][count] = (bits.trailing_zeros() + 1) << 16;
            bits &= bits - 1;
            count += 1;
        }
        byte += 1;
    }
    table
}
