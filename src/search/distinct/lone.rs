//! Finds the starts whose first values stand nowhere else. No square there has a copy as a word, so
//! the many squares of a long slope need no table. The words of a ramp or an odometer need this.

use super::hash::{BASE, between, extend, of_bytes, stir, symbol};
use super::table::Table;
use crate::engines::scan::SHORT_ARMS;
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, first_set, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{as_bytes, dispatch, prefetch};
use crate::sys::memory;
use std::ops::Range;

/// The values that [`Lone::for_long_arms`] looks at.
const LONG_WINDOW: usize = 2 * SHORT_ARMS;

/// A bit for each start that is *not* known to be lone.
pub struct Lone(Vec<u64>);

impl Lone {
    /// Finds all but a few, by the first `2 * ARM` values, which any square from that arm on holds.
    pub fn for_short_arms<const ARM: usize>(sequence: &Sequence, meter: Meter) -> Result<Self> {
        with_keys!(sequence.keys(), |keys| {
            Self::filter(sequence.len(), meter, |group| short_hashes::<_, ARM>(&keys[64 * group..]))
        })
    }

    /// Finds them all.
    pub fn for_long_arms(sequence: &Sequence, meter: Meter) -> Result<Self> {
        let hashes = |group| with_keys!(sequence.keys(), |keys| long_hashes(&keys[64 * group..]));
        let Self(mut shared) = Self::filter(sequence.len(), meter, |group| {
            let hashes = hashes(group);
            move |start| hashes[start]
        })?;
        let mut table = Table::default();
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

    /// `hasher` gives the hash of each start in a group of 64. A first pass keeps a Bloom filter of
    /// all the words so far, and puts each that it seems to hold already in a second. That one is
    /// small enough for the cache, and another pass tries every word on it.
    #[inline(never)]
    fn filter<Hash: Fn(usize) -> u64>(
        len: usize,
        meter: Meter,
        hasher: impl Fn(usize) -> Hash,
    ) -> Result<Self> {
        let mut once = memory::filled(len / 8 + 1, 0u64, meter)?;
        let mut again = memory::filled(len / 32 + 1, 0u64, meter)?;
        let mut shared = memory::filled(len.div_ceil(64), 0, meter)?;
        let mut places = [(0, 0); 64];
        for group in 0..shared.len() {
            meter.check()?;
            let (hash, mut stood) = (hasher(group), 0);
            for (start, slot) in places.iter_mut().enumerate() {
                *slot = place(hash(start), once.len());
                prefetch(&once, slot.0);
            }
            for &(index, bits) in places.iter().rev() {
                stood = stood << 1 | u64::from(once[index] & bits == bits);
                once[index] |= bits;
            }
            for start in set_bits(stood) {
                let (index, bits) = place(hash(start), again.len());
                again[index] |= bits;
            }
        }
        for (group, shared) in shared.iter_mut().enumerate() {
            meter.check()?;
            let hash = hasher(group);
            // In ascending order, which is how the processor expects to read the keys.
            let backwards = (0..64).fold(0, |shared, start| {
                let (index, bits) = place(hash(start), again.len());
                shared << 1 | u64::from(again[index] & bits == bits)
            });
            *shared = backwards.reverse_bits();
        }
        Ok(Self(shared))
    }

    /// A bit for each start that may have a copy, from a multiple of 64 on.
    pub fn shared_from(&self, start: usize) -> &[u64] {
        &self.0[start / 64..]
    }

    pub fn holds_all(&self, starts: Range<usize>) -> bool {
        let words = starts.start / 64 * 64..starts.end;
        first_set(words, |at| self.0[at / 64] & !bit_range(0..starts.start.saturating_sub(at)))
            == starts.end
    }
}

#[inline(always)]
fn short_hashes<K: Key, const ARM: usize>(keys: &[K]) -> impl Fn(usize) -> u64 {
    let keys = &keys[..63 + 2 * ARM];
    #[inline(always)]
    move |start| of_bytes(as_bytes(&keys[start..][..2 * ARM]))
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
    ((((hash >> 32) * size as u64) >> 32) as usize, BIT_PAIRS[usize::from(hash as u8)])
}

/// Different pairs of bits, each bit in as many. To load one is cheaper than to make it.
static BIT_PAIRS: [u64; 256] = {
    let (mut pairs, mut index) = ([0; 256], 0);
    while index < 256 {
        pairs[index] = (1u64 | 2 << (7 * (index / 64))).rotate_left(index as u32);
        index += 1;
    }
    pairs
};
