//! One vector of periods, on one stretch without gaps.

use super::symbols::Symbols;
use std::ops::Range;

/// Positions here are those of the later copy. At each, a band compares the symbol there with a
/// vector of earlier ones, so its last lane has the least period.
pub struct Band<'a> {
    pub symbols: &'a Symbols<'a>,
    pub segment: Range<usize>,
    /// At most a vector's width. Lanes beyond them are computed, and ignored.
    pub periods: Range<usize>,
    /// In eighths of a bit.
    pub least_score: u64,
}

impl Band<'_> {
    /// The positions at which the least period has a weight.
    pub fn positions(&self) -> Range<usize> {
        self.segment.start + self.symbols.lead + self.periods.start..self.segment.end
    }

    pub fn period_of(&self, lane: usize, width: usize) -> usize {
        self.periods.start + width - 1 - lane
    }

    /// The fewest positions of a stretch that covers two periods.
    pub fn least_positions(&self, period: usize) -> usize {
        period - self.symbols.lead
    }
}
