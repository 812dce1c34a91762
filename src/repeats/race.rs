//! A race among the lags, with a byte lane for each.
//!
//! For each block of 8 positions, a lag's sum gains the weight of comparing the block with what came
//! that long before. No sum falls below its *floor*, which is the price of opening that lag. A lag
//! may also take over its neighbour's sum, at a price, which follows a repeat across a slip. When
//! the best sum is above 0, that lag *wins* the excess, and all the sums are lowered by as much.
//!
//! ```text
//!           floor   block 1      block 2            block 3
//! lag 2      -10    -4: -10      -2: -10            -3: -10
//! lag 3      -11    +7:  -4     +11:   7, wins 7   +11:  11, wins 11
//! lag 6      -12    +2: -10     +11:   1           +11:   5
//! ```
//!
//! So the shortest lag of a repeat keeps its multiples behind it. Near wins of near lags are a seed.

use super::bits::log2;
use super::model::Seed;
use crate::model::{Meter, Result};
use crate::simd::{Backend, MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

pub const BLOCK: usize = 8;

const OUT: u8 = i8::MIN as u8;

/// Where to run a race.
pub struct Scope<'a> {
    pub backend: Backend,
    pub range: Range<usize>,
    pub most_lag: usize,
    pub meter: Meter<'a>,
}

/// The weights of comparing blocks.
pub(crate) trait Course {
    /// One bit, in those weights.
    const BIT: f32;
    /// The price of opening lag 1, in bits. A lag twice as long costs one more.
    const OPENING: f32;
    /// The price of a step to the next lag, in bits.
    const STEP: f32;

    /// For the block at `position` and the lags that fall from `lanes` to 1: a function from a lane to the
    /// vector of weights that begins there. What is the same for all lags is so worked out once.
    fn weights<S: Simd>(
        &self,
        simd: S,
        position: usize,
        lanes: usize,
    ) -> impl Fn(usize) -> S::Vector;
}

/// It serves one kind of course. Lanes are in the order of the earlier positions, so the last has the least lag.
#[derive(Default)]
pub struct Race {
    floors: Vec<u8>,
    /// The sums before a block and after it, with a lane that is out of the race on either side.
    sums: [Vec<u8>; 2],
    trails: Trails,
}

impl Race {
    /// Adds the seeds of `scope` to `seeds`.
    pub fn run<C: Course>(
        &mut self,
        course: &C,
        scope: &Scope,
        seeds: &mut Vec<Seed>,
    ) -> Result<()> {
        let lanes = scope.most_lag.next_multiple_of(MAX_BYTES);
        if self.floors.len() != lanes {
            memory::refill(&mut self.floors, lanes, scope.meter, |lane| {
                (-C::BIT * (C::OPENING + log2((lanes - lane) as f32))) as i8 as u8
            })?;
        }
        for sums in &mut self.sums {
            memory::refill(sums, lanes + 2, scope.meter, |_| OUT)?;
        }
        self.trails.0.clear();
        dispatch!(scope.backend, |simd| self.run_blocks(simd.bytewise(), course, scope, seeds))?;
        self.trails.close_before(usize::MAX, seeds)
    }

    #[inline(always)]
    fn run_blocks<S: Simd, C: Course>(
        &mut self,
        simd: S,
        course: &C,
        scope: &Scope,
        seeds: &mut Vec<Seed>,
    ) -> Result<()> {
        let (floors, lanes) = (&self.floors[..], self.floors.len());
        // Lanes beyond the greatest lag must stay out, or the width of a vector would show.
        let first_lane = lanes - scope.most_lag;
        let first_vector = first_lane - first_lane % S::BYTES;
        let is_in: [u8; MAX_BYTES] =
            std::array::from_fn(|lane| if first_vector + lane < first_lane { 0 } else { u8::MAX });
        let (is_in, out) = (simd.load(&is_in, 0), simd.splat_8(OUT));
        let step = simd.splat_8((-C::BIT * C::STEP) as i8 as u8);
        let [before, after] = &mut self.sums;
        let (mut before, mut after, mut lead) =
            (&mut before[..lanes + 2], &mut after[..lanes + 2], 0i8);
        let looks = (1 << 20) / lanes + 1;
        for blocks in scope.range.clone().step_by(looks * BLOCK) {
            scope.meter.check()?;
            for position in (blocks..scope.range.end.min(blocks + looks * BLOCK)).step_by(BLOCK) {
                let lowering = simd.splat_8(-lead as u8);
                let weights = course.weights(simd, position, lanes);
                let (old, new) = (&before[..lanes + 2], &mut after[1..][..lanes]);
                let sums_from = inlined(
                    #[inline(always)]
                    |lane: usize| {
                        let beside =
                            simd.load(&old[..lanes], lane).max::<8>(simd.load(&old[2..], lane));
                        let kept = simd
                            .load(&old[1..=lanes], lane)
                            .max::<8>(beside.saturating_add_8(step));
                        let opened =
                            kept.saturating_add_8(lowering).max::<8>(simd.load(floors, lane));
                        opened.saturating_add_8(weights(lane))
                    },
                );
                let mut best = is_in.select(sums_from(first_vector), out);
                best.store_bytes(&mut new[first_vector..]);
                for vector in first_vector / S::BYTES + 1..lanes / S::BYTES {
                    let sums = sums_from(vector * S::BYTES);
                    sums.store_bytes(&mut new[vector * S::BYTES..]);
                    best = best.max::<8>(sums);
                }
                std::mem::swap(&mut before, &mut after);
                lead = 0;
                if best.saturating_add_8(simd.splat_8(u8::MAX)).xor(out).byte_mask() != 0 {
                    lead = best.greatest_8();
                    let lag = lanes - last_lane_with(simd, &before[1..=lanes], lead);
                    self.trails.add(
                        position..scope.range.end.min(position + BLOCK),
                        lag,
                        f32::from(lead) / C::BIT,
                        seeds,
                    )?;
                }
            }
        }
        Ok(())
    }
}

/// Only a closure that is an argument can have an attribute.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}

#[inline(always)]
fn last_lane_with<S: Simd>(simd: S, sums: &[u8], sum: i8) -> usize {
    for lane in (0..sums.len()).step_by(S::BYTES).rev() {
        let found = simd.load(sums, lane).equal::<8>(simd.splat_8(sum as u8)).byte_mask();
        if found != 0 {
            return lane + found.ilog2() as usize;
        }
    }
    0
}

/// Wins of one lag that follow each other.
#[derive(Clone)]
struct Streak {
    range: Range<usize>,
    lag: usize,
    bits: f32,
}

/// Streaks that are near in place and in lag.
struct Trail {
    start: usize,
    bits: f32,
    latest: Streak,
    best: Streak,
}

impl Trail {
    /// A win from here on is too late to join.
    fn closes_at(&self) -> usize {
        self.latest.range.end.saturating_add(self.latest.lag.clamp(4 * BLOCK, 32 * BLOCK))
    }
}

/// The trails that a win may still join.
#[derive(Default)]
struct Trails(Vec<Trail>);

impl Trails {
    fn add(
        &mut self,
        range: Range<usize>,
        lag: usize,
        bits: f32,
        seeds: &mut Vec<Seed>,
    ) -> Result<()> {
        self.close_before(range.start, seeds)?;
        let is_near = |trail: &&mut Trail| trail.best.lag.abs_diff(lag) <= (lag + 8) / 12;
        let Some(trail) = self.0.iter_mut().find(is_near) else {
            let streak = Streak { range: range.clone(), lag, bits };
            return self.0.try_push(Trail {
                start: range.start,
                bits,
                latest: streak.clone(),
                best: streak,
            });
        };
        if trail.latest.lag == lag && range.start <= trail.latest.range.end + BLOCK {
            trail.latest.range.end = range.end;
            trail.latest.bits += bits;
        } else {
            trail.latest = Streak { range, lag, bits };
        }
        trail.bits += bits;
        if trail.latest.bits > trail.best.bits {
            trail.best = trail.latest.clone();
        }
        Ok(())
    }

    fn close_before(&mut self, position: usize, seeds: &mut Vec<Seed>) -> Result<()> {
        while let Some(index) = self.0.iter().position(|trail| trail.closes_at() <= position) {
            let Trail { start, bits, latest, best } = self.0.swap_remove(index);
            // The blocks that paid the opening came before the first win.
            let widened = |start: usize| start.saturating_sub(2 * BLOCK + best.lag);
            let streak = Some(widened(best.range.start)..best.range.end);
            seeds.try_push(Seed {
                range: widened(start)..latest.range.end,
                period: best.lag as f64,
                streak,
                bits,
            })?;
        }
        Ok(())
    }
}
