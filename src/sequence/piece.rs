//! Compares the near neighbours in a piece of a sequence, which gives its part of the planes.

use super::keys::{self, Key};
use super::planes::{DIGEST, DISTANCES, GAPS, PLANES};
use crate::simd::{Simd, Vector, as_bytes};

/// Few enough values that their keys are still in the first-level cache when they are compared.
pub const PIECE: usize = 512;

/// The keys that one word of the planes depends on, rounded up to whole vectors.
const WORD_KEYS: usize = (64 + DISTANCES).next_multiple_of(8);
const PIECE_KEYS: usize = PIECE - 64 + WORD_KEYS;

/// For each stored distance, a word of each of its two planes.
type Comparisons = [[u64; 2]; DISTANCES];

#[repr(C, align(64))]
pub struct Piece<K> {
    pub keys: [K; PIECE_KEYS],
    outline: Outline,
    /// Whether the outline holds all that differs among the keys.
    is_exact: bool,
    /// Whether the last word had ties. Only the keys can confirm those, so an outline that is not
    /// exact would be wasted.
    had_ties: bool,
}

/// The 32 bits of wide keys that matter most, since twice as many of those fit a vector.
#[repr(align(64))]
struct Outline([i32; PIECE_KEYS]);

impl<K: Key> Piece<K> {
    #[inline(always)]
    pub fn new() -> Self {
        let (keys, outline) = ([K::ZERO; PIECE_KEYS], Outline([0; PIECE_KEYS]));
        Self { keys, outline, is_exact: false, had_ties: false }
    }

    /// Takes the keys of the first of `items`, of which there must be one. Any will do past their end.
    /// Returns the least and the greatest.
    #[inline(always)]
    pub fn load<T: Copy>(&mut self, items: &[T], key_of: impl Fn(T) -> K) -> [K; 2] {
        let first = key_of(items[0]);
        let (mut least, mut greatest, mut bits) = (first, first, first);
        let mut take = |keys: &mut [K], items: &[T]| {
            for (key, &item) in keys.iter_mut().zip(items) {
                *key = key_of(item);
                (least, greatest, bits) = (least.min(*key), greatest.max(*key), bits | *key);
            }
        };
        match items.first_chunk::<PIECE_KEYS>() {
            Some(items) => take(&mut self.keys, items),
            None => {
                take(&mut self.keys, items);
                self.keys[items.len()..].fill(first);
            }
        }
        if size_of::<K>() < 8 {
            return [least, greatest];
        }
        let shift = 32u32.saturating_sub((greatest.unsigned() - least.unsigned()).leading_zeros());
        self.is_exact = bits.unsigned().trailing_zeros() >= shift;
        for (short, key) in self.outline.0.iter_mut().zip(&self.keys) {
            *short = ((key.unsigned() - least.unsigned()) >> shift) as i32 ^ i32::MIN;
        }
        [least, greatest]
    }

    /// One word of each plane.
    #[inline(always)]
    pub fn record(&mut self, simd: impl Simd, word: usize, gaps: u64) -> [u64; PLANES] {
        let (bits, mut words) = (self.compare(simd, word), [0; PLANES]);
        words[..DIGEST].copy_from_slice(bits.as_flattened());
        // An odd number of terms, or a smooth stretch would cancel out. Mixing both directions
        // keeps the ties, which are all that a rising series has to show.
        let [[below1, _], [_, above2], [below3, above3], [below4, _], ..] = bits;
        words[DIGEST] = below1 ^ above2 ^ below3 ^ above3 ^ below4;
        words[GAPS] = gaps;
        words
    }

    #[inline(always)]
    fn compare(&mut self, simd: impl Simd, word: usize) -> Comparisons {
        if size_of::<K>() < 8 {
            return compare_near(simd, &self.keys, word);
        }
        if self.is_exact {
            return compare_near(simd, &self.outline.0, word);
        } else if !self.had_ties
            && let Some(bits) = compare_untied(simd, &self.outline.0, word)
        {
            return bits;
        }
        let bits = compare_near(simd, &self.keys, word);
        self.had_ties = has_ties(&bits);
        bits
    }
}

#[inline(always)]
fn has_ties(bits: &Comparisons) -> bool {
    bits.iter().fold(u64::MAX, |decided, [below, above]| decided & (below | above)) != u64::MAX
}

#[inline(always)]
fn compare_near<K: Key>(simd: impl Simd, keys: &[K; PIECE_KEYS], word: usize) -> Comparisons {
    let (keys, mut bits) = (&keys[64 * word..][..WORD_KEYS], [[0; 2]; DISTANCES]);
    for (index, pair) in bits.iter_mut().enumerate() {
        *pair = keys::compare(simd, keys, 0, index + 1);
    }
    bits
}

/// The same unless two are equal. What is not below is then above, which spares half of the planes' work.
#[inline(always)]
fn compare_untied<S: Simd>(simd: S, keys: &[i32; PIECE_KEYS], word: usize) -> Option<Comparisons> {
    let (keys, mut bits) = (&keys[64 * word..][..WORD_KEYS], [[0; 2]; DISTANCES]);
    let (bytes, mut ties) = (as_bytes(keys), simd.splat(0));
    for (index, pair) in bits.iter_mut().enumerate() {
        for at in 0..4 * 64 / S::BYTES {
            let here = simd.load(bytes, at * S::BYTES);
            ties = ties.or(here.equal::<32>(simd.load(bytes, at * S::BYTES + 4 * (index + 1))));
        }
        let [below, _] = keys::compare(simd, keys, 0, index + 1);
        *pair = [below, !below];
    }
    simd.is_zero(ties).then_some(bits)
}
