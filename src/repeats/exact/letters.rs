//! The symbols of `EXACT`: the values of a series, numbered in the order of their first coming.

use crate::model::{Meter, Result};
use crate::repeats::ranks;
use crate::repeats::series::{PIECE, Series, parts};
use crate::sequence::Keys;
use crate::simd::SCORE_LANES;
use crate::sys::memory;
use std::ops::Range;

pub type Letter = i16;

pub const GAP: Letter = -1;

/// Beyond this many different values, the numbers come again at random. Two values then pass for equal once
/// in 32,767 comparisons, which is far less often than any letter is taken to by chance.
const MOST_LETTERS: usize = Letter::MAX as usize;

/// The gaps before and after the series, which a band of an alignment may reach into.
const PADDING: usize = SCORE_LANES / 2;

#[derive(Default)]
pub struct Letters {
    /// The number of different letters.
    pub alphabet: usize,
    pub padded: Vec<Letter>,
}

impl Letters {
    pub fn read(&mut self, series: &Series, meter: Meter) -> Result<()> {
        memory::refill(&mut self.padded, series.len() + 2 * PADDING, meter.silent(), |_| GAP)?;
        match series.sequence.keys() {
            Keys::I8(keys) => {
                let keys = &keys[series.range.clone()];
                self.number(series, keys, |key| usize::from(key as u8), &mut [GAP; 256], meter)
            }
            _ => {
                let ranks = ranks::of(series, meter.silent())?;
                let mut known = memory::filled(series.len(), GAP, meter.silent())?;
                self.number(series, &ranks, |rank| rank as usize, &mut known, meter)
            }
        }
    }

    /// `known` has the letter for the `slot` of each key that has come.
    #[inline(always)]
    fn number<Key: Copy>(
        &mut self,
        series: &Series,
        keys: &[Key],
        slot: impl Fn(Key) -> usize,
        known: &mut [Letter],
        meter: Meter,
    ) -> Result<()> {
        let mut count = 0;
        for piece in parts(0..series.len(), PIECE) {
            meter.report(piece.start, series.len())?;
            for part in series.segments_in(piece).flat_map(|segment| parts(segment, 256)) {
                let (letters, keys) = (&mut self.padded[PADDING..][part.clone()], &keys[part]);
                letters.iter_mut().zip(keys).for_each(|(letter, &key)| *letter = known[slot(key)]);
                // Few parts have a new letter, so only those are read with a test for each.
                if letters.iter().fold(0, |all, letter| all | letter) != GAP {
                    continue;
                }
                for (letter, &key) in letters.iter_mut().zip(keys) {
                    if known[slot(key)] == GAP {
                        (known[slot(key)], count) = (letter_for(count), count + 1);
                    }
                    *letter = known[slot(key)];
                }
            }
        }
        self.alphabet = count.min(MOST_LETTERS);
        Ok(())
    }

    pub fn all(&self) -> Range<usize> {
        0..self.padded.len() - 2 * PADDING
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> Letter {
        self.padded[position + PADDING]
    }

    #[inline(always)]
    pub fn within(&self, range: Range<usize>) -> &[Letter] {
        &self.padded[range.start + PADDING..][..range.len()]
    }
}

/// Numbers that went round in order would be a repeat themselves.
fn letter_for(count: usize) -> Letter {
    let hash = ((count as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).pow(2) >> 24;
    (if count < MOST_LETTERS { count as u64 } else { hash } % MOST_LETTERS as u64) as Letter
}
