//! A fit of `EXACT`, and how it stands to another.

use super::chance::Chance;
use super::consensus::Unit;
use super::letters::{GAP, Letters};
use crate::model::{Meter, Result};
use crate::repeats::align::{Cell, Path, fixed, slip_cost};
use crate::repeats::bits::{exp2, log2};
use crate::repeats::model::Fit;
use crate::repeats::tuning::{LEAST_HOST, PERIOD_TOLL};
use crate::sys::memory;
use std::ops::Range;

/// A path, and where it comes from.
pub struct Reading {
    pub path: Path,
    /// The positions of its seed.
    pub seed: Range<usize>,
    /// A trial only compares widths, so it keeps to these positions.
    pub trial: Option<Range<usize>>,
    /// Where the path was looked for. That is empty for one that was not aligned.
    pub limits: Range<usize>,
}

pub struct Tandem {
    pub reading: Reading,
    pub unit: Unit,
    pub bits: f32,
    /// Whether it lies in a better row with a longer unit.
    pub is_guest: bool,
    /// Once it is kept: each position that it does not foretell, with what it earns there.
    pub misses: Vec<(u32, i16)>,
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

    pub fn agrees(&self, letters: &Letters, Cell { position, column }: Cell) -> bool {
        letters.at(position) == self.unit.columns[column].letter && letters.at(position) != GAP
    }

    pub fn note_misses(&mut self, letters: &Letters, chance: &Chance, meter: Meter) -> Result<()> {
        let (path, Unit { columns, flaws, foretold, .. }) = (&self.reading.path, &self.unit);
        let mut misses = memory::with_capacity(path.range().len() - foretold + path.pieces().len())?;
        let (slip, flaw, mut next) = (fixed(-slip_cost(path)), log2(*flaws), path.first_cell());
        path.visit(meter, |cell| {
            let (letter, expected) = (letters.at(cell.position), columns[cell.column]);
            if cell != next {
                misses.extend((next.position as u32..cell.position as u32).map(|inserted| (inserted, 0)));
                misses.push((cell.position as u32, slip));
            } else if expected.is_free {
                misses.push((cell.position as u32, 0));
            } else if letter != expected.letter && letter != GAP {
                misses.push((cell.position as u32, fixed(flaw + chance.worth(expected.letter).differing)));
            }
            next = cell.after(path.width);
        })?;
        self.misses = misses;
        Ok(())
    }

    pub fn misses_in(&self, range: &Range<usize>) -> &[(u32, i16)] {
        let before = |end: usize| self.misses.partition_point(|&(position, _)| (position as usize) < end);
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
