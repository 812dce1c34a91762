//! Lays a shape over each block, to see how large the block's copies are and how early.

use super::blocks::{Block, Blocks};
use super::clock::Clock;
use super::shape::place;
use super::signal::{ROUNDING, Signal};
use crate::model::{Meter, Result};
use crate::repeats::tuning::*;
use crate::sys::memory::{self, TryGrow};
use std::array::from_fn;
use std::ops::Range;

/// Sums of products over one block, among its values, the shape and the shape's slope.
#[derive(Clone, Copy, Default)]
struct Products {
    value_shape: f32,
    shape_shape: f32,
    value_slope: f32,
    shape_slope: f32,
    slope_slope: f32,
    /// The size that its neighbours lead one to expect.
    size: f32,
}

impl Products {
    /// By how many beats it is ahead of the clock, and the weight of that.
    fn lead(&self) -> (f64, f64) {
        let weight = self.size * self.slope_slope + ROUNDING * ROUNDING;
        let lead = (self.value_slope - self.size * self.shape_slope) / weight;
        (f64::from(lead).clamp(-0.25, 0.25), f64::from(weight * self.size))
    }
}

/// The size of the shape at some positions. Between them it changes evenly.
pub struct Sizes(Vec<(u32, f32)>);

impl Sizes {
    /// Their mean square over `range`, from a few dozen of them.
    pub fn loudness(&self, range: &Range<usize>) -> f32 {
        let before =
            |end: usize| self.0.partition_point(|&(position, _)| (position as usize) < end);
        let within = &self.0[before(range.start + 1).saturating_sub(1)..before(range.end).max(1)];
        let sample = within.iter().step_by(within.len() / 64 + 1);
        sample.clone().map(|(_, size)| size * size).sum::<f32>() / sample.len().max(1) as f32
    }

    /// Scales `drawn`, which begins at `first`.
    #[inline(always)]
    pub fn apply(&self, first: usize, drawn: &mut [f32]) {
        let from = self.0.partition_point(|&(position, _)| position as usize <= first);
        for pair in self.0[from.saturating_sub(1)..].windows(2) {
            let ((start, size), (end, last)) = (pair[0], pair[1]);
            let within =
                (start as usize).max(first) - first..(end as usize - first).min(drawn.len());
            let skipped = (first as u32).saturating_sub(start);
            let Some(values) = drawn.get_mut(within) else { break };
            let growth = (last - size) / (end - start) as f32;
            for (steps, value) in (skipped..).zip(values) {
                *value *= size + growth * steps as f32;
            }
        }
    }
}

/// The straight line through the blocks' leads.
pub struct Drift {
    /// In beats for each position, and its standard error.
    pub slope: f64,
    pub error: f64,
    /// How far the leads stray from it, in beats.
    pub scatter: f64,
    /// The number of leads.
    pub blocks: f64,
}

#[derive(Default)]
pub struct Comparison {
    /// The shape along the clock's reach.
    pub drawn: Vec<f32>,
    products: Vec<Products>,
}

impl Comparison {
    /// Draws the shape at the sizes that it returns, with their price.
    #[inline(always)]
    pub fn run(
        &mut self,
        signal: &Signal,
        clock: &Clock,
        probes: &[[f32; 4]],
        blocks: &Blocks,
        meter: Meter,
    ) -> Result<(Sizes, f32)> {
        let (first, len) = (clock.reach.start, clock.reach.len());
        if self.drawn.len() < len {
            memory::refill(&mut self.drawn, len, meter, |_| 0.0)?;
        }
        self.products.clear();
        self.products.try_reserve(blocks.all.len())?;
        for block in &blocks.all {
            let mut sums = [[0.0; 4]; 3];
            for lap in clock.laps(block.own.clone()) {
                meter.check()?;
                let (mut level, trend) = block.level(lap.range.start);
                let drawn = &mut self.drawn[lap.range.start - first..lap.range.end - first];
                let (values, known) =
                    (&signal.values[lap.range.clone()], &signal.known[lap.range.clone()]);
                for (((drawn, value), &known), phase) in
                    drawn.iter_mut().zip(values).zip(known).zip(lap.phases())
                {
                    let (point, part) = place(phase, probes.len() - 1);
                    let [here, next] = [probes[point], probes[point + 1]];
                    let probe: [f32; 4] = from_fn(|l| here[l] + part * (next[l] - here[l]));
                    let seen = probe.map(|probe| probe * f32::from(u8::from(known)));
                    for (sums, factor) in sums.iter_mut().zip([value - level, probe[0], probe[1]]) {
                        *sums = from_fn(|l| sums[l] + factor * seen[l]);
                    }
                    (*drawn, level) = (probe[0], level + trend);
                }
            }
            // If the compiler saw that only some lanes are read, it would take the vectors apart.
            let sums = std::hint::black_box(sums);
            let [[.., value_shape, value_slope], [.., shape_shape, shape_slope], [.., slope_slope]] =
                sums.map(|sums| sums.map(|sum| sum * block.weight));
            // A part of a copy need not match even itself.
            let (shape_shape, slope_slope) = (shape_shape.max(0.0), slope_slope.max(0.0));
            self.products.push(Products {
                value_shape,
                shape_shape,
                value_slope,
                shape_slope,
                slope_slope,
                size: 1.0,
            });
        }
        let (sizes, price) = self.sizes(&blocks.all, blocks.inside(&clock.range))?;
        sizes.apply(first, &mut self.drawn[..len]);
        signal.gaps.bridge(first, &mut self.drawn[..len]);
        Ok((sizes, price))
    }

    /// A block's size is foretold by its neighbours', as far as that has come true. So it costs
    /// next to nothing, where its own would cost bits for each block.
    fn sizes(&mut self, blocks: &[Block], learnt: Range<usize>) -> Result<(Sizes, f32)> {
        let all = &mut self.products[..];
        let total = |part: fn(&Products) -> f32| {
            all[learnt.clone()].iter().map(|one| f64::from(part(one))).sum::<f64>()
                + f64::from(ROUNDING * ROUNDING)
        };
        // The sizes must not undo the shrinking, so where the shape was learnt their mean is 1.
        let (usual, shrinking) = (total(|one| one.shape_shape), total(|one| one.value_shape));
        let (usual, shrinking) =
            (usual / learnt.len() as f64, (usual / shrinking.max(usual)) as f32);
        for one in all.iter_mut() {
            (one.value_shape, one.value_slope) =
                (one.value_shape * shrinking, one.value_slope * shrinking);
        }
        let (mut foretold, mut ventured) = (0.0, usual * 1e-3);
        for number in 0..all.len() {
            let (mut excess, mut weight) = (0.0, usual as f32 / 16.0);
            for other in
                [number.wrapping_sub(1), number + 1].into_iter().filter_map(|at| all.get(at))
            {
                (excess, weight) =
                    (excess + other.value_shape - other.shape_shape, weight + other.shape_shape);
            }
            let own = &mut all[number];
            own.size = excess / weight;
            foretold += f64::from(own.size) * f64::from(own.value_shape - own.shape_shape);
            ventured += f64::from(own.size) * f64::from(own.size) * f64::from(own.shape_shape);
        }
        let trust = (foretold / ventured).clamp(0.0, 1.0) as f32;
        all.iter_mut().for_each(|one| one.size = (1.0 + trust * one.size).max(LEAST_SIZE));
        let mut sizes = memory::with_capacity(all.len() + 1)?;
        for (number, block) in blocks.iter().enumerate() {
            sizes.push((
                block.own.start as u32,
                (all[number.saturating_sub(1)].size + all[number].size) / 2.0,
            ));
        }
        sizes.try_push((blocks[blocks.len() - 1].own.end as u32, all[all.len() - 1].size))?;
        // Between two blocks the size is the mean of theirs, so a quarter of a block's own comes back.
        Ok((Sizes(sizes), 0.25 * trust))
    }

    pub fn drift(&self, blocks: &[Block], numbers: Range<usize>) -> Drift {
        let (mut sums, count) = ([0.0; 6], numbers.len() as f64);
        let origin = blocks.get(numbers.start).map_or(0, |block| block.own.start);
        for number in numbers {
            let ((lead, weight), own) = (self.products[number].lead(), &blocks[number].own);
            let time = (own.start + own.end - 2 * origin) as f64 / 2.0;
            let terms = [1.0, time, lead, time * time, time * lead, lead * lead];
            sums = std::array::from_fn(|which| sums[which] + weight * terms[which]);
        }
        let [_, time, lead, squares, both, leads] = sums.map(|sum| sum / sums[0].max(1e-30));
        let (spread, together) = ((squares - time * time).max(1.0), both - time * lead);
        let left = (leads - lead * lead - together * together / spread).max(0.0);
        Drift {
            slope: together / spread,
            error: (left / spread / (count - 2.0).max(0.5)).sqrt(),
            scatter: left.sqrt(),
            blocks: count,
        }
    }
}
