//! Goes through a tile's seeds, the strongest first, and passes over what earlier fits have explained.
//!
//! A fit explains the seeds at multiples of its period, which most of the later seeds are. But it may
//! also have run on into a neighbour whose unit is several changed copies of its own. It saves
//! something there, and the neighbour's seed shows that there is much more to save. So a strong seed
//! is tried after all if it has more bits than the fits save in its place.

use super::{middle, widened};
use crate::model::{Meter, Result};
use crate::repeats::seed::Seed;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// A seed needs these bits and copies to speak against the fits that cover it.
const STRONG_BITS: f32 = 128.0;
const STRONG_COPIES: usize = 6;

pub trait Grower {
    /// Keeps what the best part of `seed` grows into.
    fn grow(&mut self, seed: &Seed) -> Result<Outcome>;

    /// The bits that the kept fits save in `range`.
    fn saved_within(&mut self, range: &Range<usize>) -> Result<f32>;
}

/// What came of trying a part of a seed.
pub struct Outcome {
    /// The positions that need no further try.
    pub range: Range<usize>,
    /// The period of the fit that covers them, if there is one.
    pub period: Option<usize>,
}

#[derive(Default)]
pub struct Agenda {
    /// For each few positions of the window, the least period that explains them.
    explained: Vec<u32>,
    parts: Vec<Seed>,
    /// What has grown from seeds that spoke against earlier fits. No further seed may do so there.
    regrown: Vec<Range<usize>>,
}

impl Agenda {
    const GRAIN: usize = 4;

    /// Grows each seed, and then what that leaves of it on either side.
    pub fn work_through(
        &mut self,
        seeds: &[Seed],
        window: &Range<usize>,
        meter: Meter,
        grower: &mut impl Grower,
    ) -> Result<()> {
        memory::refill(&mut self.explained, window.len() / Self::GRAIN + 1, meter, |_| u32::MAX)?;
        let grains = |range: &Range<usize>| {
            (range.start - window.start) / Self::GRAIN..(range.end - window.start) / Self::GRAIN
        };
        self.parts.clear();
        self.regrown.clear();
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
                let is_covered = 10 * marks.iter().filter(|&&period| period <= near_enough).count()
                    > 9 * marks.len();
                let is_whole = part.range == inside(&seed.range);
                if is_covered && !(is_whole && self.outweighs_the_fits(&part, grower)?) {
                    continue;
                }
                let Outcome { range, period } = grower.grow(&part)?;
                if is_covered {
                    self.regrown.try_push(range.clone())?;
                }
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

    fn outweighs_the_fits(&self, seed: &Seed, grower: &mut impl Grower) -> Result<bool> {
        let centre = middle(&seed.range, 0).start;
        Ok(seed.streak.is_some()
            && seed.bits >= STRONG_BITS
            && seed.range.len() >= STRONG_COPIES * seed.lag
            && !self.regrown.iter().any(|range| range.contains(&centre))
            && grower.saved_within(&seed.range)? < seed.bits)
    }
}
