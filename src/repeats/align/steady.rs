//! An alignment without slips, whose period need not be whole: a season that keeps to a calendar.
//!
//! It costs far fewer bits than the slips that would follow a period such as 365.25, and it gives
//! that period precisely. Its unit may have more or fewer columns than the period has positions.

use super::Cell;
use crate::model::{Meter, Result};
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Steady {
    pub range: Range<usize>,
    /// In positions, and above 1.
    pub period: f64,
    pub width: usize,
    /// A position in the middle of column 0. It stays there when the period changes.
    pub pivot: usize,
}

impl Steady {
    pub fn new(range: Range<usize>, period: f64, width: usize) -> Self {
        Self { pivot: range.start + range.len() / 2, range, period, width }
    }

    /// The same season over other positions. The pivot stays if it is near their middle, since
    /// moving it changes which positions share a column.
    pub fn over(&self, range: Range<usize>) -> Self {
        let middle = range.start + range.len() / 2;
        let is_central = self.pivot.abs_diff(middle) <= range.len() / 4;
        Self { pivot: if is_central { self.pivot } else { middle }, range, ..*self }
    }

    pub fn copies(&self) -> f64 {
        self.range.len() as f64 / self.period
    }

    /// The cell of the middle position.
    pub fn anchor(&self) -> Cell {
        let position = self.range.start + self.range.len() / 2;
        self.cells(position..position + 1).next().unwrap_or(Cell { position, column: 0 })
    }

    /// The cell of each position in `range`, which may reach beyond its own.
    #[inline(always)]
    pub fn cells(&self, range: Range<usize>) -> impl Iterator<Item = Cell> + use<> {
        // A phase counts 2^64 for each copy, so it goes round by overflowing.
        let (step, width) =
            (2 * ((1u64 << 63) as f64 / self.period) as i64 as u64, self.width as u64);
        let from_pivot = (range.start as u64).wrapping_sub(self.pivot as u64);
        let mut phase = step.wrapping_mul(from_pivot).wrapping_add(u64::MAX / 2 / width);
        range.map(move |position| {
            let column = (((phase >> 32) * width) >> 32) as usize;
            phase = phase.wrapping_add(step);
            Cell { position, column }
        })
    }

    /// Calls `visit` with each of its cells, in order.
    #[inline(always)]
    pub fn visit(&self, meter: Meter, mut visit: impl FnMut(Cell)) -> Result<()> {
        const BETWEEN_LOOKS: usize = 1 << 16;
        self.range.clone().step_by(BETWEEN_LOOKS).try_for_each(|from| {
            self.cells(from..self.range.end.min(from.saturating_add(BETWEEN_LOOKS)))
                .for_each(&mut visit);
            meter.check()
        })
    }
}
