//! A fit of `EXACT`, and how it stands to another.

use super::consensus::Unit;
use super::letters::{GAP, Letters};
use crate::model::{Meter, Result};
use crate::repeats::align::{Cell, Path};
use crate::repeats::bits::{exp2, log2};
use crate::repeats::model::Fit;
use crate::repeats::tuning::{DEFAULT_EXACT_SCORE, LEAST_HOST, PERIOD_TOLL};
use crate::sys::memory;
use std::ops::Range;

/// A path, and where it comes from.
pub struct Reading {
    pub path: Path,
    /// The positions and the lag of its seed.
    pub seed: (Range<usize>, usize),
    /// A trial only compares widths, so it keeps to these positions.
    pub trial: Option<Range<usize>>,
    /// Where the path was looked for. That is empty for one that was not aligned.
    pub limits: Range<usize>,
}

pub struct Tandem {
    pub reading: Reading,
    pub unit: Unit,
    pub bits: f32,
    /// The share of its bits that it had left, inside the longer units of better rows.
    pub share: f32,
    /// Once it is kept: each position that it does not foretell, and whether it claimed to.
    pub misses: Vec<(u32, bool)>,
}

impl Fit for Tandem {
    fn range(&self) -> Range<usize> {
        self.reading.path.range()
    }

    fn bits(&self) -> f32 {
        self.bits
    }

    fn merit(&self) -> f32 {
        tolled(self.bits, self.width())
    }
}

impl Tandem {
    pub fn width(&self) -> usize {
        self.reading.path.width
    }

    /// A row that is too faint to be reported by default takes nothing from those that it nests with.
    pub fn is_guest_of(&self, width: usize) -> bool {
        self.width() <= widest_guest(width) && self.bits >= DEFAULT_EXACT_SCORE
    }

    pub fn is_host_of(&self, width: usize) -> bool {
        width <= widest_guest(self.width()) && self.bits >= DEFAULT_EXACT_SCORE
    }

    pub fn agrees(&self, letters: &Letters, Cell { position, column }: Cell) -> bool {
        letters.at(position) == self.unit.columns[column].letter && letters.at(position) != GAP
    }

    pub fn note_misses(&mut self, letters: &Letters, meter: Meter) -> Result<()> {
        let (path, Unit { columns, foretold, .. }) = (&self.reading.path, &self.unit);
        let mut misses =
            memory::with_capacity(path.range().len() - foretold + path.pieces().len())?;
        let mut next = path.first_cell();
        path.visit(meter, |cell| {
            let (letter, expected) = (letters.at(cell.position), columns[cell.column]);
            if cell != next {
                misses.extend(
                    (next.position as u32..cell.position as u32).map(|inserted| (inserted, false)),
                );
                misses.push((cell.position as u32, true));
            } else if expected.is_free || letter != expected.letter && letter != GAP {
                misses.push((cell.position as u32, !expected.is_free));
            }
            next = cell.after(path.width);
        })?;
        self.misses = misses;
        Ok(())
    }

    pub fn misses_in(&self, range: &Range<usize>) -> &[(u32, bool)] {
        let before =
            |end: usize| self.misses.partition_point(|&(position, _)| (position as usize) < end);
        &self.misses[before(range.start)..before(range.end)]
    }
}

pub fn tolled(bits: f32, width: usize) -> f32 {
    bits * exp2(-PERIOD_TOLL * log2(width as f32))
}

/// The widest unit that can be a repeat inside one of this width.
pub fn widest_guest(width: usize) -> usize {
    if width < LEAST_HOST { 0 } else { width / 9 * 5 + width % 9 * 5 / 9 }
}

/// Whether rows of these widths must take turns, since neither can lie in the other's unit.
pub fn are_neighbours(one: usize, other: usize) -> bool {
    one.min(other) > widest_guest(one.max(other))
}
