//! How likely each letter is by chance: about its share of a stretch and the positions around it.
//!
//! Chance from so near keeps a region that is rich in a few letters from passing for a repeat.

use super::letters::{GAP, Letter, Letters};
use crate::model::{Meter, Result};
use crate::repeats::bits::log2;
use crate::repeats::series::widened;
use crate::repeats::tuning::{LEAST_COPIED, LOCAL_CHANCE};
use crate::simd::{Backend, dispatch};
use crate::sys::memory;
use std::cell::Cell;
use std::ops::Range;

/// The positions on each side that count.
const AROUND: usize = 500;

/// A series of one letter would otherwise be all background.
const MOST: f32 = 0.9;

/// One agreement never says more than this, so a lone pair among all-different values is no repeat.
const LEAST: f32 = 1.0 / 255.0;

/// Up to this many letters, each is counted in a pass of its own.
pub const COMMON: usize = 8;

/// The bits that a copy saves where it has a column's letter, and where it is known not to.
#[derive(Clone, Copy, Default)]
pub struct Worth {
    pub agreeing: f32,
    pub differing: f32,
}

#[derive(Default)]
pub struct Chance {
    focus: Range<usize>,
    /// For the gap, and then for each letter.
    counts: Vec<u32>,
    /// How many of those are above 0.
    present: usize,
    /// The letters that were last asked for in this focus, by their lowest bits.
    worths: [Cell<Option<(Letter, Worth)>>; 32],
    /// The chance that two letters agree.
    pub of_agreeing: f32,
}

impl Chance {
    /// Starts on a new region.
    pub fn reset(&mut self, letters: &Letters, meter: Meter) -> Result<()> {
        (self.focus, self.present) = (0..0, 0);
        memory::refill(&mut self.counts, letters.alphabet.max(COMMON) + 1, meter, |_| 0)
    }

    /// Takes the chances for the stretch `range`, counting only what has changed since the last.
    pub fn focus(
        &mut self,
        backend: Backend,
        letters: &Letters,
        range: Range<usize>,
        meter: Meter,
    ) -> Result<()> {
        let new = widened(&range, AROUND, &letters.all());
        if new == self.focus {
            return Ok(());
        }
        let mut old = self.focus.clone();
        if old.start.abs_diff(new.start) + old.end.abs_diff(new.end)
            > new.len() + self.counts.len() / 8
        {
            self.counts.fill(0);
            (old, self.present) = (new.start..new.start, 0);
        }
        dispatch!(backend, |_| {
            self.count::<true>(letters, new.start..old.start.min(new.end), meter)?;
            self.count::<true>(letters, old.end.max(new.start)..new.end, meter)?;
            self.count::<false>(letters, old.start..new.start.min(old.end), meter)?;
            self.count::<false>(letters, new.end.max(old.start)..old.end, meter)
        })?;
        self.focus = new;
        self.of_agreeing = self.work_out_agreeing();
        self.worths = Default::default();
        Ok(())
    }

    #[inline(always)]
    fn count<const ADD: bool>(
        &mut self,
        letters: &Letters,
        range: Range<usize>,
        meter: Meter,
    ) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        let mut change = |letter: Letter, by: u32| {
            let count = &mut self.counts[(letter - GAP) as usize];
            self.present -= usize::from(*count > 0);
            *count = if ADD { *count + by } else { *count - by };
            self.present += usize::from(*count > 0);
        };
        for piece in letters.within(range).chunks(u16::MAX.into()) {
            meter.check()?;
            if letters.alphabet > COMMON {
                piece.iter().for_each(|&letter| change(letter, 1));
                continue;
            }
            // With few letters, a vector pass for each beats counters that wait for each other.
            for wanted in GAP..letters.alphabet as Letter {
                change(
                    wanted,
                    piece.iter().map(|&letter| u16::from(letter == wanted)).sum::<u16>().into(),
                );
            }
        }
        Ok(())
    }

    #[inline]
    pub fn worth(&self, letter: Letter) -> Worth {
        let slot = &self.worths[letter as usize % self.worths.len()];
        match slot.get() {
            Some((own, worth)) if own == letter => worth,
            _ => {
                let worth = self.work_out(letter);
                slot.set(Some((letter, worth)));
                worth
            }
        }
    }

    fn work_out_agreeing(&self) -> f32 {
        let [sum, squares] =
            self.counts[1..].iter().take(256).fold([0.0; 2], |[sum, squares], &count| {
                [sum + count as f32, squares + count as f32 * count as f32]
            });
        // A short series says little, and may be one repeat from end to end.
        let chance = squares / (sum * sum).max(1.0);
        chance.min(0.25 + sum / (sum + 256.0) * (chance - 0.25)).clamp(LEAST, 0.75)
    }

    fn work_out(&self, letter: Letter) -> Worth {
        if letter == GAP {
            return Worth::default();
        }
        let gaps = self.counts[0] as usize;
        let known = (self.focus.len() - gaps).max(1) as f32;
        // A few letters may not show the whole alphabet, but a few dozen of two sorts are binary.
        let present = self.present - usize::from(gaps > 0);
        let least = if present > 1 { (96.0 / known).min(4.0) } else { 4.0 };
        let even = 1.0 / least.max(present as f32);
        // A short series says little about chance, and may be one repeat from end to end.
        let doubt = 32768.0 / known;
        let share = (self.counts[(letter - GAP) as usize] as f32 + doubt * even) / (known + doubt);
        // A long repeat of other letters does not make this one rare.
        let chance = share.max(0.7 * even).clamp(LEAST, MOST);
        let evened = chance.min(even + LOCAL_CHANCE * (chance - even));
        let bonus = log2(chance / evened);
        Worth { agreeing: -log2(evened), differing: -log2(1.0 - chance) - 2.0 * bonus }
    }
}

/// The share of letters that are copies, in the faintest repeat that is looked for. The rarer an
/// agreement is by chance, the fainter a repeat can be and still be told.
pub fn copied(chance: f32) -> f32 {
    (LEAST_COPIED + chance).min(0.5)
}

/// The bits for two letters that agree and for two that differ, in such a repeat.
pub fn pair_bits(chance: f32) -> (f32, f32) {
    let copied = copied(chance);
    (log2(1.0 - copied + copied / chance), log2(1.0 - copied))
}
