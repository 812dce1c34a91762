//! Finds the starts whose first values stand nowhere else. No square there has a copy as a word, so
//! the many squares of a long slope need no table.

use super::hash::{hash, mix};
use super::table::Table;
use crate::index::Matching;
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, first_set, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::dispatch;
use crate::sys::memory;
use std::hint::select_unpredictable;
use std::ops::Range;

/// The least arm whose squares hold all of those values.
pub const LONE_ARM: usize = 2;

/// A bit for each start that is *not* known to be lone.
pub struct Lone(Vec<u64>);

impl Lone {
    /// Finds all but a few, with a Bloom filter of the words that stood once and another of those
    /// that stood again.
    pub fn most(sequence: &Sequence, meter: Meter) -> Result<Self> {
        dispatch!(sequence.backend, |_| with_keys!(sequence.keys(), |keys| Self::filter(
            keys,
            sequence.len(),
            meter
        )))
    }

    #[inline(always)]
    fn filter<K: Key>(keys: &[K], len: usize, meter: Meter) -> Result<Self> {
        let mut filters = memory::filled(len / 8 + 1, [0u64; 2], meter)?;
        let mut shared = memory::filled(len.div_ceil(64), 0, meter)?;
        for group in 0..shared.len() {
            meter.check()?;
            let keys = &keys[64 * group..][..63 + 2 * LONE_ARM];
            for start in 0..64 {
                let (index, bits) = place(&keys[start..][..2 * LONE_ARM], filters.len());
                let [once, again] = &mut filters[index];
                *again |= select_unpredictable(*once & bits == bits, bits, 0);
                *once |= bits;
            }
        }
        for (group, shared) in shared.iter_mut().enumerate() {
            meter.check()?;
            let keys = &keys[64 * group..][..63 + 2 * LONE_ARM];
            for start in 0..64 {
                let (index, bits) = place(&keys[start..][..2 * LONE_ARM], filters.len());
                *shared |= u64::from(filters[index][1] & bits == bits) << start;
            }
        }
        Ok(Self(shared))
    }

    pub fn all(sequence: &Sequence, meter: Meter) -> Result<Self> {
        let (Self(mut shared), mut table) = (Self::most(sequence, meter)?, Table::default());
        table.reset(shared.iter().map(|word| word.count_ones() as usize).sum(), meter)?;
        dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
            let window = |start: usize| &keys[start..][..2 * LONE_ARM];
            for word in 0..shared.len() {
                meter.check()?;
                for start in set_bits(std::mem::take(&mut shared[word])).map(|bit| 64 * word + bit)
                {
                    let is_same = |other: usize| window(other) == window(start);
                    let earlier =
                        table.first(simd, hash(Matching::Word, window(start)), start, is_same);
                    if earlier != start {
                        shared[earlier / 64] |= 1 << (earlier % 64);
                        shared[word] |= 1 << (start % 64);
                    }
                }
            }
            Ok(Self(shared))
        }))
    }

    /// Which of the 64 starts of a word may have a copy.
    pub fn shared(&self, word: usize) -> u64 {
        self.0[word]
    }

    pub fn holds_all(&self, starts: Range<usize>) -> bool {
        let words = starts.start / 64 * 64..starts.end;
        first_set(words, |at| self.0[at / 64] & !bit_range(0..starts.start.saturating_sub(at)))
            == starts.end
    }
}

/// A word's two bits in one of `size` parts of a filter.
#[inline(always)]
fn place<K: Key>(word: &[K], size: usize) -> (usize, u64) {
    let hash = mix(word, 8 * size_of::<K>(), |key| key.unsigned());
    ((((hash >> 32) * size as u64) >> 32) as usize, 1 << (hash >> 26 & 63) | 1 << (hash >> 20 & 63))
}
