//! Grows seeds into fits. A *fit* is an alignment with the score of the unit that it gives.
//!
//! A unit is needed to align, and an alignment to learn a unit. So a fit starts from a copy or two,
//! and does both in turn until nothing more is gained. A seed's lag may be a multiple of the period,
//! or one short of it, so several widths are tried on a part of the seed, and only the best goes on.

pub mod exact;
mod finish;
pub mod order;
pub mod pin;
mod relatives;
mod settle;
mod split;

use super::align::Scratch;
use super::bits::log2;
use super::learn::{Consensus, Odds};
use super::read::Letters;
use super::seed::{Seed, Seeder};
use crate::model::{Meter, Result};
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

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

/// Whether a fit may have been stopped by `limits`, inside a series of `len` positions.
pub fn is_open(range: &Range<usize>, limits: &Range<usize>, len: usize) -> bool {
    const NEAR: usize = 48;
    (limits.start > 0 && range.start < limits.start + NEAR)
        || (limits.end < len && range.end + NEAR > limits.end)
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

/// What came of trying a part of a seed.
pub struct Outcome {
    /// The positions that need no further try.
    pub range: Range<usize>,
    /// The period of the fit that covers them, if there is one.
    pub period: Option<usize>,
}

/// Goes through a tile's seeds, and passes over what earlier fits have explained.
#[derive(Default)]
pub struct Agenda {
    /// For each few positions of the window, the least period that explains them.
    explained: Vec<u32>,
    parts: Vec<Seed>,
}

impl Agenda {
    const GRAIN: usize = 4;

    /// Calls `grow` with each seed, and then with what that leaves of it on either side.
    pub fn work_through(
        &mut self,
        seeds: &[Seed],
        window: &Range<usize>,
        meter: Meter,
        mut grow: impl FnMut(&Seed) -> Result<Outcome>,
    ) -> Result<()> {
        memory::refill(&mut self.explained, window.len() / Self::GRAIN + 1, meter, |_| u32::MAX)?;
        let grains = |range: &Range<usize>| {
            (range.start - window.start) / Self::GRAIN..(range.end - window.start) / Self::GRAIN
        };
        self.parts.clear();
        for seed in seeds {
            let inside = |range: &Range<usize>| widened(range, 0, window);
            self.parts.try_push(Seed {
                range: inside(&seed.range),
                streak: seed.streak.as_ref().map(inside),
                ..*seed
            })?;
            while let Some(part) = self.parts.pop() {
                meter.check()?;
                // A seed's ends are loose by a block or two.
                let core = middle(&part.range, part.range.len().saturating_sub(24).max(8));
                let (marks, near_enough) =
                    (&self.explained[grains(&core)], (part.lag + part.lag * 3 / 10) as u32);
                if 10 * marks.iter().filter(|&&period| period <= near_enough).count()
                    > 9 * marks.len()
                {
                    continue;
                }
                let Outcome { range, period } = grow(&part)?;
                if let Some(period) = period {
                    let least = period.min(part.lag) as u32;
                    self.explained[grains(&range)]
                        .iter_mut()
                        .for_each(|mark| *mark = least.min(*mark));
                }
                let (before, after) = (part.range.start..range.start, range.end..part.range.end);
                for left in [before, after] {
                    let looseness =
                        match (left.start <= seed.range.start, left.end >= seed.range.end) {
                            (true, _) => 18,
                            (_, true) => 10,
                            _ => 4,
                        };
                    if left.len() >= part.lag * 3 / 2 + looseness && left.len() < part.range.len() {
                        let streak = part.streak.as_ref().map(|_| left.clone());
                        self.parts.try_push(Seed { range: left, streak, ..part })?;
                    }
                }
            }
        }
        Ok(())
    }
}
