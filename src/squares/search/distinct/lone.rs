//! Finds the starts whose first values stand nowhere else. No square there has a copy as a word, so
//! the many squares of a long slope need no table. The words of a ramp or an odometer need this.

use super::bloom::{self, BATCH, Hashes, marks_of};
use super::hash::{BASE, between, extend, stir, symbol};
use super::table::Table;
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, first_set, join, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{dispatch, prefetch_far};
use crate::squares::scan::SHORT_ARMS;
use std::ops::Range;

/// The values that [`Lone::for_long_arms`] looks at.
const LONG_WINDOW: usize = 2 * SHORT_ARMS;

/// A bit for each start that is *not* known to be lone, and a word to spare.
pub struct Lone(Vec<u64>);

impl Lone {
    /// Finds all but a few, by the first `2 * ARM` values, which any square from that arm on holds.
    /// They need only be lone in their own `series`.
    pub fn for_short_arms<const ARM: usize>(
        sequence: &Sequence,
        series: &[usize],
        meter: Meter,
    ) -> Result<Self> {
        let shared = bloom::shared(sequence.backend, series, meter, &|starts, hashes| {
            dispatch!(sequence.backend, |_| with_keys!(sequence.keys(), |keys| {
                short_hashes::<_, ARM>(keys, starts, hashes)
            }))
        });
        shared.map(Self)
    }

    /// Finds them all.
    pub fn for_long_arms(sequence: &Sequence, meter: Meter) -> Result<Self> {
        let hashes = |group| with_keys!(sequence.keys(), |keys| long_hashes(&keys[64 * group..]));
        let mut shared = bloom::shared(
            sequence.backend,
            &[0, sequence.len()],
            meter,
            &|starts, Hashes { places, marks }| {
                let all = (starts.start / 64..starts.end / 64).flat_map(hashes);
                all.enumerate().for_each(|(index, hash)| {
                    (places[index], marks[index]) = ((hash >> 32) as u32, marks_of(hash as u32));
                });
            },
        )?;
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

    /// Clears the bits of `starts`, which count from `base`, unless all of the `count` words that begin
    /// at and after each may have a copy. Each part of a copy is a copy, so longer squares seldom pass.
    #[inline(always)]
    pub fn keep_shared(&self, base: usize, count: usize, starts: &mut [u64]) {
        debug_assert!(base.is_multiple_of(64) && count <= 64);
        let shared = &self.0[base / 64..];
        for offset in 0..count {
            let mut any = 0;
            for (starts, (&low, &high)) in starts.iter_mut().zip(shared.iter().zip(&shared[1..])) {
                *starts &= join(low, high, offset);
                any |= *starts;
            }
            if any == 0 {
                return;
            }
        }
    }

    pub fn holds_all(&self, starts: Range<usize>) -> bool {
        let words = starts.start / 64 * 64..starts.end;
        first_set(words, |at| self.0[at / 64] & !bit_range(0..starts.start.saturating_sub(at)))
            == starts.end
    }
}

/// All the arithmetic is on 32 bits, and so becomes vector code.
#[inline(always)]
fn short_hashes<K: Key, const ARM: usize>(
    keys: &[K],
    starts: Range<usize>,
    Hashes { places, marks }: &mut Hashes,
) {
    const FACTOR: u32 = (BASE >> 32) as u32;
    let mut symbols = [0; BATCH + 8];
    for (symbol, key) in symbols.iter_mut().zip(&keys[starts.start..starts.end + 8]) {
        let folded = (key.unsigned() >> 32) as u32 ^ key.unsigned() as u32;
        // A product brings no bit down, and whole numbers as floats differ only in their upper ones.
        let stirred = (folded ^ folded >> 16).wrapping_mul(FACTOR);
        *symbol = stirred ^ stirred >> 15;
    }
    for index in 0..starts.len().min(BATCH) {
        let word = &symbols[index..][..2 * ARM];
        places[index] = word.iter().fold(0, |hash, symbol| (hash ^ symbol).wrapping_mul(FACTOR));
        // The first value tells apart most of the words whose places are equal.
        marks[index] = marks_of((places[index] << 15).wrapping_add(word[0]));
    }
    // Filtering waits for memory, and the processor does not look past that for the next keys.
    starts.step_by(64 / size_of::<K>()).for_each(|at| prefetch_far(keys, BATCH + at));
}

fn long_hashes<K: Key>(keys: &[K]) -> [u64; 64] {
    let mut prefixes = [0; 64 + LONG_WINDOW];
    for (at, &key) in keys[..63 + LONG_WINDOW].iter().enumerate() {
        prefixes[at + 1] = extend(prefixes[at], symbol(key));
    }
    let power = const { BASE.wrapping_pow(LONG_WINDOW as u32) };
    std::array::from_fn(|at| stir(between(prefixes[at], prefixes[at + LONG_WINDOW], power)))
}
