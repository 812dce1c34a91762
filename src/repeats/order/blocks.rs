//! Cuts a stretch into blocks of whole copies, each with a level and a trend of its own. That is why
//! a motif is the same at any level: the unit is learnt from what is left.

use super::clock::Clock;
use super::signal::{ROUNDING, Signal, sum};
use crate::model::{Meter, Result};
use crate::repeats::bits::{ceil, exp2, floor, log2};
use crate::repeats::series::overlap;
use crate::repeats::tuning::ROUGH_BLOCK;
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// Short copies share a block up to this length, as long as there are still `LEAST_BLOCKS`.
const BLOCK: usize = 32;
const LEAST_BLOCKS: usize = 16;

pub struct Block {
    /// Its positions. At an end they may be only a part of a copy.
    pub own: Range<usize>,
    /// Those and as many further in as make whole copies.
    pub whole: Range<usize>,
    /// How much it counts: less if it is rougher than most, or has gaps.
    pub weight: f32,
    mean: f32,
    trend: f32,
}

impl Block {
    pub fn centre(&self) -> f64 {
        (self.whole.start + self.whole.end - 1) as f64 / 2.0
    }

    /// The level at `position`, and its change at each step.
    #[inline(always)]
    pub fn level(&self, position: usize) -> (f32, f32) {
        (self.mean + self.trend * (position as f64 - self.centre()) as f32, self.trend)
    }
}

#[derive(Default)]
pub struct Blocks {
    pub all: Vec<Block>,
}

impl Blocks {
    /// Covers the clock's reach. Each mark of a clock that wanders is in the middle of its block.
    #[inline(always)]
    pub fn cut(&mut self, signal: &Signal, clock: &Clock, meter: Meter) -> Result<()> {
        let (reach, wanted) = (&clock.reach, (clock.range.len() / LEAST_BLOCKS).clamp(1, BLOCK));
        let copies = if clock.is_steady() { ceil(wanted as f64 / clock.period()) } else { 1.0 };
        let position = |beat: f64| ceil(clock.time_of(beat) - 1e-6).max(0.0) as usize;
        let [first, last] = [reach.start, reach.end].map(|end| clock.beat_at(end as f64));
        let mut beat = floor((first + 0.5) / copies) * copies - 0.5;
        let (mut start, mut typical) = (reach.start, 0.0);
        self.all.clear();
        while start < reach.end {
            meter.tick(self.all.len(), 0)?;
            beat += copies;
            let own = start..position(beat).clamp(start + 1, reach.end);
            let whole = match (start == reach.start, own.end == reach.end) {
                (true, _) => start..position(first + copies).clamp(own.end, reach.end),
                (_, true) => position(last - copies).clamp(reach.start, start)..reach.end,
                _ => own.clone(),
            };
            let (values, len) = (&signal.values[whole.clone()], whole.len() as f32);
            let mean = values[0] + sum(values, values, |value, _| value - values[0]) / len;
            let roughness = sum(values, &values[1..], |one, next| (next - one) * (next - one));
            let weight = roughness / len + ROUNDING * ROUNDING;
            typical += f64::from(log2(weight));
            start = own.end;
            self.all.try_push(Block { own, whole, weight, mean, trend: 0.0 })?;
        }
        let (count, typical) = (self.all.len(), exp2((typical / self.all.len() as f64) as f32));
        for number in 0..count {
            let before = number.saturating_sub(1).min(count.saturating_sub(3));
            let (before, after) = (&self.all[before], &self.all[(before + 2).min(count - 1)]);
            let trend =
                (after.mean - before.mean) / (after.centre() - before.centre()).max(1.0) as f32;
            let block = &mut self.all[number];
            let known = signal.gaps.known_in(&block.own) as f32 / block.own.len() as f32;
            (block.trend, block.weight) =
                (trend, known * (ROUGH_BLOCK * typical / block.weight).min(1.0));
        }
        Ok(())
    }

    /// The numbers of the blocks that are mostly in `range`.
    pub fn inside(&self, range: &Range<usize>) -> Range<usize> {
        let is_in = |block: &Block| 2 * overlap(&block.own, range).len() > block.own.len();
        let first =
            self.all.partition_point(|block| block.own.start < range.start && !is_in(block));
        first..first + self.all[first..].partition_point(is_in)
    }
}
