//! What the kept rows earn at each position of a stretch. A new fit earns only what is beyond that.
//!
//! ```text
//! letter               T  T  T  T  A  T  T  T  C  A  T  T  T  C  A
//! a row of TTTTA       2  2  2  2  2  2  2  2 -5  2  2  2  2 -5  2
//! TTTCA, beyond it     0  0  0 -7  0  0  0  0  7  0  0  0  0  7  0
//! ```
//!
//! So a neighbour that is one letter away is aligned just where it is, and the same unit earns nothing.

use super::chance::Chance;
use super::letters::Letters;
use super::tandem::{Tandem, are_neighbours};
use crate::model::{Meter, Result};
use crate::repeats::align::{BIT, fixed};
use crate::repeats::kept::Kept;
use crate::repeats::series::{PIECE, parts};
use crate::sys::memory;
use std::ops::Range;

const NO_ROW: i16 = i16::MIN;

#[derive(Default)]
pub struct Ledger {
    start: usize,
    /// It is empty if no row meets the stretch.
    earned: Vec<i16>,
    /// The parts of one row that no later neighbour has taken.
    left: Vec<Range<usize>>,
}

impl Ledger {
    /// Enters each row for which `prices` gives the bits of a letter that it foretells and of one
    /// that it misses. Where rows nest, the best at each position counts. Where neighbours overlap,
    /// the later one does: TG and CCTG would otherwise take turns for free, and foretell a TCTG between them.
    pub fn write(
        &mut self,
        kept: &Kept<Tandem>,
        prices: impl Fn(&Tandem) -> Option<[f32; 2]>,
        range: &Range<usize>,
        (letters, chance): (&Letters, &Chance),
        meter: Meter,
    ) -> Result<()> {
        self.earned.clear();
        self.start = range.start;
        for (number, row, shared) in kept.meeting(range, 0) {
            let Some([sound, flaw]) = prices(row) else { continue };
            if self.is_empty() {
                memory::refill(&mut self.earned, range.len(), meter, |_| NO_ROW)?;
            }
            let takes = |other: &Tandem, _: &_| {
                are_neighbours(row.width(), other.width()) && prices(other).is_some()
            };
            kept.left_by(&shared, number + 1, takes, &mut self.left)?;
            for part in self.left.iter().flat_map(|left| parts(left.clone(), PIECE)) {
                meter.check()?;
                let mut misses = row.misses_in(&part).iter().peekable();
                for (position, earned) in
                    part.clone().zip(&mut self.earned[part.start - range.start..])
                {
                    let miss = misses.next_if(|miss| miss.0 as usize == position);
                    let own = miss.map_or_else(
                        || fixed(chance.worth(letters.at(position)).agreeing - sound),
                        |miss| fixed(-flaw) * i16::from(miss.1),
                    );
                    *earned = own.max(*earned);
                }
            }
        }
        for part in self.earned.chunks_mut(PIECE) {
            meter.check()?;
            part.iter_mut().for_each(|earned| *earned *= i16::from(*earned != NO_ROW));
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.earned.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.earned.is_empty()
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> i16 {
        self.earned.get(position.wrapping_sub(self.start)).copied().unwrap_or(0)
    }

    pub fn bits(&self) -> f32 {
        self.earned.iter().map(|&earned| i64::from(earned)).sum::<i64>() as f32 / f32::from(BIT)
    }
}
