//! Grows seeds into fits. A *fit* is an alignment with the score of the unit that it gives.
//!
//! A unit is needed to align, and an alignment to learn a unit. So a fit starts from a copy or two,
//! and does both in turn until nothing more is gained. A seed's lag may be a multiple of the period,
//! or one short of it, so several widths are tried on a part of the seed, and only the best goes on.

mod across;
mod agenda;
pub mod exact;
mod finish;
pub mod order;
pub mod pin;
mod relatives;
mod settle;
mod split;

pub use across::Pending;
pub use agenda::{Grower, Outcome};

use super::align::Scratch;
use super::bits::log2;
use super::learn::{Consensus, Odds};
use super::read::Letters;
use super::seed::Seeder;
use agenda::Agenda;
use std::ops::Range;

/// The positions that a tile takes its seeds from. Their symbols fit the second cache.
pub const CORE: usize = 1 << 15;

/// The buffers of one thread, which serve tile after tile.
#[derive(Default)]
pub struct Workspace {
    pub(super) letters: Letters,
    pub(super) seeder: Seeder,
    pub(super) agenda: Agenda,
    pub(super) consensus: Consensus,
    pub(super) odds: Odds,
    pub(super) scratch: Scratch,
}

/// Orders the fits of one stretch. A multiple of the period can learn more of a long repeat's
/// accidents than it pays for, so twice the period must score this many times 0.69 more to win.
pub fn rank(score: f32, period: f64, bias: f32) -> f32 {
    if score < 1.0 { score - 1000.0 } else { log2(score) - bias * log2(period as f32) }
}

/// The ends at which a fit may have been stopped by its limits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Open {
    pub start: bool,
    pub end: bool,
}

impl Open {
    /// For a fit over `range`, inside a series of `len` positions.
    pub fn of(range: &Range<usize>, limits: &Range<usize>, len: usize) -> Self {
        const NEAR: usize = 48;
        Self {
            start: limits.start > 0 && range.start < limits.start + NEAR,
            end: limits.end < len && range.end + NEAR > limits.end,
        }
    }

    pub fn either(self) -> bool {
        self.start || self.end
    }

    /// How far back a fit from `start` may be taken. If it is open there, the tile before has missed
    /// it. The limit keeps the time linear.
    pub fn earliest(self, start: usize) -> usize {
        start.saturating_sub(if self.start { CORE } else { 0 })
    }
}

/// Whether an earlier fit goes on to the end of a later one, or falls short by a sixteenth of it.
pub fn nearly_reaches(earlier: &Range<usize>, later: &Range<usize>) -> bool {
    earlier.end + later.len() / 16 >= later.end
}

/// `range` and `reach` more on each side, within `limits`.
pub fn widened(range: &Range<usize>, reach: usize, limits: &Range<usize>) -> Range<usize> {
    range.start.saturating_sub(reach).max(limits.start)
        ..range.end.saturating_add(reach).min(limits.end)
}

/// The middle `len` positions of `range`, or all of it.
pub fn middle(range: &Range<usize>, len: usize) -> Range<usize> {
    let start = range.start + range.len().saturating_sub(len) / 2;
    start..range.end.min(start + len)
}
