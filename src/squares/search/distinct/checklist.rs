//! Ticks off words that are few enough to have a bit each, such as the pairs of an ECG's samples or
//! the words of four bases. Most squares are that short, and a bit costs less than a hash table.

use crate::model::{Arms, Meter, Result};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{Simd, dispatch};
use crate::sys::memory;
use std::hint::select_unpredictable;

/// A list may have this many bits for each value of the sequence, and this many in all.
const BITS_PER_VALUE: u64 = 32;
const MOST_BITS: u64 = 1 << 25;

/// Makes a number of a word. Its first value is counted from the least. Each later one lies within a
/// step of the one before, so its low bits tell it: with steps up to 3, `70 72 69` is 70, 0 and 5.
#[derive(Clone, Copy)]
struct Digits {
    least: u32,
    /// How many first values there can be.
    range: u64,
    low_bits: u32,
}

impl Digits {
    /// There are none for keys of 64 bits, which are seldom close together.
    fn of(sequence: &Sequence, meter: Meter) -> Result<Option<Self>> {
        if sequence.key_width() > 4 || sequence.len() < 2 {
            return Ok(None);
        }
        with_keys!(sequence.keys(), |keys| {
            let (mut least, mut greatest, mut step) = (keys[0], keys[0], 0);
            for from in (1..sequence.len()).step_by(1 << 16) {
                meter.check()?;
                let later = &keys[from..sequence.len().min(from.saturating_add(1 << 16))];
                (least, greatest, step) = dispatch!(sequence.backend, |_| {
                    let pairs = keys[from - 1..].iter().zip(later);
                    pairs.fold((least, greatest, step), |(low, high, step), (&before, &key)| {
                        (low.min(key), high.max(key), step.max(key.abs_diff(before)))
                    })
                });
            }
            let range = greatest.unsigned() - least.unsigned() + 1;
            let within_a_step = u128::from(range).min(2 * u128::from(step) + 1);
            let low_bits = within_a_step.next_power_of_two().ilog2();
            Ok(Some(Self { least: least.unsigned() as u32, range, low_bits }))
        })
    }

    /// How many numbers the words of `len` values can have.
    fn words(self, len: usize) -> Option<u64> {
        self.range.checked_mul(1u64.checked_shl(self.low_bits * (len as u32 - 1))?)
    }

    #[inline(always)]
    fn number<K: Key>(self, word: &[K]) -> u32 {
        let (first, mask) =
            ((word[0].unsigned() as u32).wrapping_sub(self.least), (1 << self.low_bits) - 1);
        word[1..]
            .iter()
            .fold(first, |number, key| number << self.low_bits | key.unsigned() as u32 & mask)
    }
}

pub struct Checklist {
    digits: Digits,
    /// A bit for each word that has stood.
    ticked: Vec<u32>,
    /// A bit for each start at which one stood first, since a start may be asked about again.
    firsts: Vec<u64>,
    /// The number of words that have stood.
    pub len: usize,
}

impl Checklist {
    /// For each arm from 1, a list unless it is not `wanted` or its words are too many.
    pub fn for_each_arm<const ARMS: usize>(
        sequence: &Sequence,
        wanted: Arms,
        meter: Meter,
    ) -> Result<[Option<Self>; ARMS]> {
        let mut lists = [const { None }; ARMS];
        if wanted.min <= ARMS
            && let Some(digits) = Digits::of(sequence, meter)?
        {
            for (arm, list) in (1..).zip(&mut lists).filter(|(arm, _)| wanted.contains(*arm)) {
                *list = Self::new(sequence, digits, 2 * arm, meter)?;
            }
        }
        Ok(lists)
    }

    fn new(sequence: &Sequence, digits: Digits, len: usize, meter: Meter) -> Result<Option<Self>> {
        let most = MOST_BITS.min(BITS_PER_VALUE * sequence.len() as u64);
        let Some(words) = digits.words(len).filter(|&words| words <= most) else {
            return Ok(None);
        };
        let ticked = memory::filled(words.div_ceil(32) as usize, 0, meter)?;
        Ok(Some(Self {
            digits,
            ticked,
            len: 0,
            firsts: memory::filled(sequence.len().div_ceil(64), 0, meter)?,
        }))
    }

    /// Ticks off the words of `len` values at `starts`, which are bits from `64 * group` on. Returns
    /// those that stood further left.
    #[inline(always)]
    pub fn duplicates<K: Key>(
        &mut self,
        simd: impl Simd,
        keys: &[K],
        len: usize,
        group: usize,
        starts: u64,
    ) -> u64 {
        let (digits, ticked) = (self.digits, &mut self.ticked[..]);
        // The numbers of all 64 words take a few vectors, which is less than those of the starts alone.
        let (keys, mut words) = (&keys[64 * group..][..63 + len], [0; 64]);
        for (start, word) in words.iter_mut().enumerate() {
            *word = digits.number(&keys[start..][..len]);
        }
        // Most words have stood long before, and reads alone need not wait for each other's ticks.
        let mut known = if starts.count_ones() > 32 { are_ticked(simd, ticked, &words) } else { 0 };
        let mut rest = starts & !known;
        while rest != 0 {
            let word = words[rest.trailing_zeros() as usize];
            let (ticks, lowest) = (&mut ticked[word as usize / 32], rest & rest.wrapping_neg());
            known |= select_unpredictable(*ticks >> (word % 32) & 1 == 1, lowest, 0);
            *ticks |= 1 << (word % 32);
            rest &= rest - 1;
        }
        self.len += (starts & !known).count_ones() as usize;
        self.firsts[group] |= starts & !known;
        starts & !self.firsts[group]
    }
}

/// A bit for each of `words` that is ticked. One that holds a gap or padding may lie outside the list.
#[inline(always)]
fn are_ticked(simd: impl Simd, ticked: &[u32], words: &[u32; 64]) -> u64 {
    let (mut ticks, mut flags) = ([0; 64], [0; 64]);
    for (ticks, &word) in ticks.iter_mut().zip(words) {
        *ticks = ticked.get(word as usize / 32).copied().unwrap_or(0);
    }
    // A loop of its own becomes vector code.
    for index in 0..64 {
        flags[index] = (ticks[index] >> (words[index] % 32) & 1) as i32;
    }
    simd.greater(&flags, &[0; 64])
}
