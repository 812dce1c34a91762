//! The symbols of `EXACT`: the values of one window, numbered in the order of their first coming.

use super::Series;
use crate::model::{Meter, Result};
use crate::repeats::read::key_map::Map;
use crate::sequence::{Key, Keys, with_keys};
use crate::simd::SCORE_LANES;
use crate::sys::memory;
use std::ops::Range;

pub type Letter = i16;

pub const GAP: Letter = -1;

/// Beyond this many different values in a window, the numbers start again. Two values then pass for
/// equal once in 32,767 comparisons, which is far less often than any letter is taken to by chance.
const MOST_LETTERS: usize = Letter::MAX as usize;

/// The gaps before and after the window, which a band of an alignment may reach into.
const PADDING: usize = SCORE_LANES;

/// The positions between two looks at the monitor.
const PIECE: usize = 1 << 16;

#[derive(Default)]
pub struct Letters {
    pub window: Range<usize>,
    /// The number of different letters.
    pub alphabet: usize,
    padded: Vec<Letter>,
    known: Map<Letter>,
}

impl Letters {
    pub fn read(&mut self, series: &Series, window: Range<usize>, meter: Meter) -> Result<()> {
        memory::refill(&mut self.padded, window.len() + 2 * PADDING, meter, |_| GAP)?;
        self.known.clear();
        let (mut of_byte, mut count) = ([GAP; 256], 0);
        let mut next_letter = || {
            count += 1;
            ((count - 1) % MOST_LETTERS) as Letter
        };
        for from in window.clone().step_by(PIECE) {
            meter.check()?;
            for segment in series.segments_in(from..window.end.min(from + PIECE)) {
                let letters =
                    &mut self.padded[segment.start - window.start + PADDING..][..segment.len()];
                let first = series.range.start + segment.start;
                if let Keys::I8(keys) = series.sequence.keys() {
                    for (letters, keys) in letters.chunks_mut(256).zip(keys[first..].chunks(256)) {
                        read_bytes(keys, letters, &mut of_byte, &mut next_letter);
                    }
                    continue;
                }
                with_keys!(series.sequence.keys(), |keys| {
                    for (letter, key) in letters.iter_mut().zip(&keys[first..]) {
                        self.known.try_reserve(1)?;
                        *letter =
                            *self.known.entry(key.unsigned()).or_insert_with(&mut next_letter);
                    }
                });
            }
        }
        (self.window, self.alphabet) = (window, count.min(MOST_LETTERS));
        Ok(())
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> Letter {
        self.padded[position + PADDING - self.window.start]
    }

    #[inline(always)]
    pub fn within(&self, range: Range<usize>) -> &[Letter] {
        &self.padded[range.start + PADDING - self.window.start..][..range.len()]
    }

    /// The letters of the window, after half a band of gaps and before more.
    pub fn padded_for_band(&self) -> &[Letter] {
        &self.padded[PADDING - SCORE_LANES / 2..]
    }
}

/// Few pieces have a new letter, so only those are read with a test for each byte.
#[inline(always)]
fn read_bytes(
    keys: &[i8],
    letters: &mut [Letter],
    of_byte: &mut [Letter; 256],
    mut next_letter: impl FnMut() -> Letter,
) {
    letters
        .iter_mut()
        .zip(keys)
        .for_each(|(letter, &key)| *letter = of_byte[usize::from(key as u8)]);
    if letters.iter().fold(0, |all, letter| all | letter) == GAP {
        for (letter, &key) in letters.iter_mut().zip(keys) {
            let known = &mut of_byte[usize::from(key as u8)];
            if *known == GAP {
                *known = next_letter();
            }
            *letter = *known;
        }
    }
}
