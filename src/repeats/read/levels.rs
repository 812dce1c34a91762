//! The symbols of `ORDER`: how each *cell* compares with the two before it.
//!
//! On level 0 a cell is one value, and on each further level it is twice as long. So every period
//! is a few dozen cells on some level, where the noise between near neighbours has averaged away.
//! All levels together have twice as many cells as the series has values.

use super::{Series, votes};
use crate::model::{Meter, Result};
use crate::repeats::read::signs;
use crate::simd::MAX_BYTES;
use crate::sys::memory;
use std::ops::Range;

/// The codes before and after a level's cells, which compare with nothing.
const PADDING: usize = MOST_LAG + MAX_BYTES;

/// The furthest that a cell is compared with an earlier one.
pub const MOST_LAG: usize = 129;

pub const PATTERNS: usize = 64;

/// The three comparisons among a cell and the two before it. Each is 0 for a tie, 1 for a rise, 2
/// for a fall, or [`signs::NONE`].
#[derive(Clone, Copy)]
pub struct Pattern(pub usize);

impl Pattern {
    pub const TIE: usize = 0;
    pub const RISE: usize = 1;
    pub const FALL: usize = 2;

    /// The cell against the one before.
    pub fn step(self) -> usize {
        self.0 & 3
    }

    /// The cell against the one two before.
    pub fn stride(self) -> usize {
        self.0 >> 2 & 3
    }

    /// The step of the cell before.
    pub fn last_step(self) -> usize {
        self.0 >> 4
    }

    pub fn has_tie(self) -> bool {
        self.step() == Self::TIE || self.stride() == Self::TIE
    }

    /// The step and the stride.
    pub fn signs(self) -> [usize; 2] {
        [self.step(), self.stride()]
    }
}

pub struct Level {
    /// The values in a cell.
    pub scale: usize,
    pub len: usize,
    /// A bit for each pattern that occurs.
    pub patterns: u64,
    /// The codes of [`signs`], whose low six bits are a [`Pattern`].
    padded: Vec<u8>,
}

impl Level {
    /// A level whose cells are still blank.
    pub fn blank(series: &Series, scale: usize, meter: Meter) -> Result<Self> {
        let len = series.len() / scale;
        Ok(Self {
            scale,
            len,
            patterns: 0,
            padded: memory::filled(len + 2 * PADDING, u8::MAX, meter)?,
        })
    }

    pub fn codes_mut(&mut self) -> &mut [u8] {
        &mut self.padded[PADDING..][..self.len]
    }

    /// Writes the codes of the cells from `first` on, for the level of this scale. Returns a bit
    /// for each of their patterns.
    pub fn write(
        series: &Series,
        scale: usize,
        first: usize,
        codes: &mut [u8],
        meter: Meter,
    ) -> Result<u64> {
        if scale == 1 {
            signs::write_codes(series.sequence.planes(), series.range.start + first, codes);
        } else {
            votes::write_codes(series, scale, first, codes, meter)?;
        }
        Ok(codes.iter().fold(0, |patterns, &code| patterns | 1 << (usize::from(code) % PATTERNS)))
    }

    #[inline(always)]
    pub fn pattern(&self, cell: usize) -> Pattern {
        Pattern(usize::from(self.padded[PADDING + cell]) % PATTERNS)
    }

    pub fn codes(&self, cells: Range<usize>) -> &[u8] {
        &self.padded[PADDING + cells.start..PADDING + cells.end]
    }

    /// The codes from `lag` before `cell` on. Even at the start, the lag may pass [`MOST_LAG`] by a vector.
    #[inline(always)]
    pub fn codes_before(&self, cell: usize, lag: usize) -> &[u8] {
        &self.padded[PADDING + cell - lag..]
    }
}
