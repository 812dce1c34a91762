//! Finds the starts whose first values stand nowhere else. No square there has a copy as a word, so
//! the many squares of a long slope need no table. The words of a ramp or an odometer need this.

use super::hash::{BASE, between, extend, mix, stir, symbol};
use super::table::Table;
use crate::engines::scan::SHORT_ARMS;
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, first_set, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::dispatch;
use crate::sys::memory;
use std::hint::select_unpredictable;
use std::ops::Range;

/// The least arm whose squares hold all the values that [`Lone::for_short_arms`] looks at.
pub const LONE_ARM: usize = 2;

/// The values that [`Lone::for_long_arms`] looks at.
const LONG_WINDOW: usize = 2 * SHORT_ARMS;

/// A bit for each start that is *not* known to be lone.
pub struct Lone(Vec<u64>);

impl Lone {
    /// Finds all but a few.
    pub fn for_short_arms(sequence: &Sequence, meter: Meter) -> Result<Self> {
        Self::filter(sequence.len(), meter, &|group| {
            dispatch!(sequence.backend, |_| with_keys!(sequence.keys(), |keys| short_hashes(
                &keys[64 * group..]
            )))
        })
    }

    /// Finds them all.
    pub fn for_long_arms(sequence: &Sequence, meter: Meter) -> Result<Self> {
        let hashes = |group| with_keys!(sequence.keys(), |keys| long_hashes(&keys[64 * group..]));
        let (Self(mut shared), mut table) =
            (Self::filter(sequence.len(), meter, &hashes)?, Table::default());
        table.reset(shared.iter().map(|word| word.count_ones() as usize).sum(), meter)?;
        let is_same = |one: usize, other: usize| {
            with_keys!(sequence.keys(), |keys| keys[one..][..LONG_WINDOW]
                == keys[other..][..LONG_WINDOW])
        };
        dispatch!(sequence.backend, |simd| {
            for group in 0..shared.len() {
                meter.check()?;
                let doubtful = std::mem::take(&mut shared[group]);
                let hashes = if doubtful == 0 { continue } else { hashes(group) };
                for bit in set_bits(doubtful) {
                    let (start, hash) = (64 * group + bit, (hashes[bit] >> 32) as u32);
                    let earlier = table.first(simd, hash, start, |other| is_same(other, start));
                    if earlier != start {
                        shared[earlier / 64] |= 1 << (earlier % 64);
                        shared[group] |= 1 << bit;
                    }
                }
            }
            Ok(Self(shared))
        })
    }

    /// A Bloom filter of the words that stood once, and another of those that stood again. `hashes`
    /// gives those of a group of 64 starts.
    fn filter(len: usize, meter: Meter, hashes: &dyn Fn(usize) -> [u64; 64]) -> Result<Self> {
        let mut filters = memory::filled(len / 8 + 1, [0u64; 2], meter)?;
        let mut shared = memory::filled(len.div_ceil(64), 0, meter)?;
        for group in 0..shared.len() {
            meter.check()?;
            for hash in hashes(group) {
                let (index, bits) = place(hash, filters.len());
                let [once, again] = &mut filters[index];
                *again |= select_unpredictable(*once & bits == bits, bits, 0);
                *once |= bits;
            }
        }
        for (group, shared) in shared.iter_mut().enumerate() {
            meter.check()?;
            for (start, hash) in hashes(group).into_iter().enumerate() {
                let (index, bits) = place(hash, filters.len());
                *shared |= u64::from(filters[index][1] & bits == bits) << start;
            }
        }
        Ok(Self(shared))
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

#[inline(always)]
fn short_hashes<K: Key>(keys: &[K]) -> [u64; 64] {
    let (keys, mut hashes) = (&keys[..63 + 2 * LONE_ARM], [0; 64]);
    for (start, hash) in hashes.iter_mut().enumerate() {
        *hash = mix(&keys[start..][..2 * LONE_ARM], 8 * size_of::<K>(), |key| key.unsigned());
    }
    hashes
}

fn long_hashes<K: Key>(keys: &[K]) -> [u64; 64] {
    let mut prefixes = [0; 64 + LONG_WINDOW];
    for (at, &key) in keys[..63 + LONG_WINDOW].iter().enumerate() {
        prefixes[at + 1] = extend(prefixes[at], symbol(key));
    }
    let power = const { BASE.wrapping_pow(LONG_WINDOW as u32) };
    std::array::from_fn(|at| stir(between(prefixes[at], prefixes[at + LONG_WINDOW], power)))
}

/// A word's two bits in one of `size` parts of a filter.
#[inline(always)]
fn place(hash: u64, size: usize) -> (usize, u64) {
    ((((hash >> 32) * size as u64) >> 32) as usize, 1 << (hash >> 26 & 63) | 1 << (hash >> 20 & 63))
}
