//! The unit of `ORDER`: the mean of the copies, with no more detail than they can vouch for.
//!
//! The blocks are folded into 16 groups, and each group is taken apart into harmonics. How the
//! groups differ shows the noise. An octave of harmonics that stands above its noise is shrunk by the
//! noise's share and paid for, and any other is left out. So a sine costs two numbers, and a spike many.

use super::blocks::Block;
use super::clock::{Clock, Lap};
use super::fourier::{Complex, Fourier, LANES, Points, place_of};
use super::signal::{ROUNDING, Signal, sum};
use crate::model::{Meter, Result};
use crate::repeats::bits::{floor, log2};
use crate::repeats::tuning::*;
use crate::simd::{Backend, Floats, Simd, dispatch};
use crate::sys::memory;
use std::f32::consts::{LOG2_E, PI, TAU};

/// The points of a table for each harmonic. Lines between them are then true to a few percent.
const POINTS: usize = 5;

/// A shape has no more harmonics than this, and is learnt from no more blocks.
const MOST_HARMONICS: usize = 2048;
const MOST_BLOCKS: usize = 8192;

/// The beat of the values against the points gives a slow harmonic a fast ghost. So each group has its
/// points this far off, and then the ghosts differ and pass for noise.
const OFFSETS: [f32; LANES] = [
    0.0, 0.5, 0.25, 0.75, 0.125, 0.625, 0.375, 0.875, 0.0625, 0.5625, 0.3125, 0.8125, 0.1875,
    0.6875, 0.4375, 0.9375,
];

pub const OCTAVES: usize = MOST_HARMONICS.ilog2() as usize + 1;

#[derive(Default)]
pub struct Shape {
    /// Its values round one copy, and the first again. The last but one is at a power of two.
    table: Vec<f32>,
    /// Its variance.
    pub swing: f32,
    /// How well one copy tells its phase: the inverse of the variance, in beats.
    pub sharpness: f32,
    /// The bits that write it down, and the part of those for octaves that barely stand out.
    pub price: f32,
    pub least_price: f32,
    /// What it seems to save after that, by its own harmonics.
    pub gain: f32,
    /// For each octave, from the slowest: the share of a copy's own noise that is in the shape.
    pub leaks: [f32; OCTAVES],
}

impl Shape {
    /// Its value at each position of `lap`.
    #[inline(always)]
    pub fn draw(&self, lap: &Lap) -> impl Iterator<Item = f32> {
        lap.phases().map(|phase| {
            let (point, part) = place(phase, self.table.len() - 1);
            self.table[point] + part * (self.table[point + 1] - self.table[point])
        })
    }
}

/// The point of a table before a phase, and the share of the way to the next.
#[inline(always)]
pub fn place(phase: u32, points: usize) -> (usize, f32) {
    let place = u64::from(phase) * points as u64;
    ((place >> 32) as usize, (place as u32 >> 8) as f32 * (1.0 / (1 << 24) as f32))
}

#[derive(Clone, Copy, Default)]
struct Harmonic {
    re: f32,
    im: f32,
    /// The variance of that estimate.
    noise: f32,
    /// Its power less the noise's, or 0 if it is left out.
    power: f32,
    /// Whether it tells the phase. A fast octave that is mostly noise would only vouch for the clock
    /// that it was folded on, and one near a kept row's pace for that row's.
    is_sure: bool,
}

#[derive(Default)]
pub struct Shaper {
    pub fourier: Fourier,
    points: Vec<Points>,
    /// By their numbers, from 0.
    harmonics: Vec<Harmonic>,
    /// Like the latest shape's table, with four numbers for each point: the shape and its slope, and
    /// the same with each harmonic divided by its noise. The last two are what to look for in a copy.
    pub probes: Vec<[f32; 4]>,
}

impl Shaper {
    /// The shape of `blocks`, if they have one in common. A kept row comes `inner` times in a copy, and
    /// the harmonics at multiples of that are its own: a week is what its days do not share.
    pub fn learn(
        &mut self,
        backend: Backend,
        signal: &Signal,
        clock: &Clock,
        blocks: &[Block],
        inner: usize,
        meter: Meter,
    ) -> Result<Option<Shape>> {
        let (period, copies) = (clock.period(), clock.copies() as f32);
        let count = harmonics_in(clock);
        let points = ((POINTS - usize::from(count > 64)) * count).next_power_of_two();
        memory::refill(&mut self.points, points + 1, meter, |_| Points::default())?;
        let weights = dispatch!(backend, |_| fold(signal, clock, blocks, &mut self.points, meter))?;
        let groups = weights.iter().filter(|&&weight| weight > 0.0).count();
        if groups < 2 {
            return Ok(None);
        }
        self.fourier.each_lane(backend, &mut self.points[..points])?;
        memory::refill(&mut self.harmonics, count + 1, meter, |_| Harmonic::default())?;
        // Both the fold and the table draw lines between points, which dims the high harmonics.
        let undimming = |number: usize| {
            let angle = PI * number as f32 / points as f32;
            1.0 + angle * angle / 3.0
        };
        dispatch!(backend, |simd| {
            let groups = Groups::new(simd, &weights);
            let step = Points::turning(|lane| 1.0 - OFFSETS[lane] / points as f32).load(simd);
            let mut turn = step;
            for (number, harmonic) in self.harmonics.iter_mut().enumerate().skip(1) {
                *harmonic = groups.estimate(
                    simd,
                    self.points[place_of(number, points)].load(simd).times(turn),
                    undimming(number),
                );
                turn = turn.times(step);
            }
        });
        for harmonic in self.harmonics.iter_mut().step_by(inner) {
            (harmonic.re, harmonic.im) = (0.0, 0.0);
        }
        let total = |weight: fn(f64) -> f64| -> f64 {
            blocks.iter().map(|block| weight(block.weight.into()) * block.own.len() as f64).sum()
        };
        let (weight, squares) = (total(|weight| weight), total(|weight| weight * weight));
        let mut shape = self.shrink(
            floor(weight * weight / squares / period + 0.05).max(2.0) as f32,
            if clock.is_steady() { inner / 2 } else { usize::MAX },
        );
        if shape.price == 0.0 {
            return Ok(None);
        }
        shape.gain *= (blocks.len() as f32 / MOST_BLOCKS as f32).max(1.0);
        // A harmonic that alternates from value to value is its own mirror image.
        let alternates = (period - 2.0 * count as f64).abs() * f64::from(copies) < 0.5;
        self.points.fill(Points::default());
        let least_noise = self.harmonics[1].noise;
        for (number, harmonic) in self.harmonics.iter().enumerate().skip(1) {
            let size = if alternates && number == count { 1.0 } else { 2.0 } * undimming(number);
            let ([re, im], turns) = (
                [size * harmonic.re, -size * harmonic.im],
                if harmonic.is_sure { TAU * number as f32 } else { 0.0 },
            );
            let (point, weight) = (&mut self.points[number], least_noise / harmonic.noise);
            point.re[..4].copy_from_slice(&[re, turns * im, weight * re, weight * turns * im]);
            point.im[..4].copy_from_slice(&[im, -turns * re, weight * im, -weight * turns * re]);
        }
        self.fourier.each_lane(backend, &mut self.points[..points])?;
        memory::refill(&mut self.probes, points + 1, meter, |at| {
            self.points[place_of(at & (points - 1), points)].re.as_chunks().0[0]
        })?;
        shape.table = memory::tabulate(points + 1, meter, |at| self.probes[at][0])?;
        shape.swing =
            sum(&shape.table[1..], &shape.table[1..], |value, _| value * value) / points as f32;
        Ok(Some(shape))
    }

    /// Shrinks each octave, and returns a shape that lacks only its table.
    fn shrink(&mut self, copies: f32, most_sure: usize) -> Shape {
        let (mut shape, mut first, mut surest) = (Shape::default(), 1, 0.0f32);
        while first < self.harmonics.len() {
            let end = (2 * first - 1).max(first + 1).min(self.harmonics.len());
            let (octave, count) = (&mut self.harmonics[first..end], (end - first) as f32);
            let power: f32 = octave.iter().map(|one| one.re * one.re + one.im * one.im).sum();
            let noise = octave.iter().map(|one| one.noise).sum::<f32>()
                + power * FINEST_DETAIL * FINEST_DETAIL / copies
                + count * ROUNDING * ROUNDING;
            let ratio = (power / noise).max(1.0);
            let own_price = count * (log2(ratio) + LOG2_E * (1.0 - 1.0 / ratio)) + OCTAVE_PRICE;
            // Noise that changes with the phase makes a large octave vary more than its count suggests.
            let is_kept = count * LOG2_E * (ratio - 1.0 / ratio) > own_price + log2(count);
            let share = if is_kept { 1.0 - 1.0 / ratio } else { 0.0 };
            surest = surest.max(share);
            for (number, one) in (first..).zip(octave) {
                one.is_sure = 2.0 * share > surest && number <= most_sure;
                let (own, turns) = (one.re * one.re + one.im * one.im, TAU * number as f32);
                if one.is_sure {
                    shape.sharpness += 2.0 * turns * turns * share * own * count / (noise * copies);
                }
                one.noise = noise / count;
                one.power = if is_kept { (own - one.noise).max(0.0) } else { 0.0 };
                (one.re, one.im) = (share * one.re, share * one.im);
            }
            if is_kept {
                shape.gain += count * LOG2_E * (ratio - 1.0 / ratio) - own_price;
                // The judge takes the leak back itself.
                let price = own_price - 2.0 * LOG2_E * count * share;
                (shape.price, shape.least_price) =
                    (shape.price + price, shape.least_price + price.min(FAINT_OCTAVE_PRICE));
                shape.leaks[(end - 1).next_power_of_two().ilog2() as usize] = share / copies;
            }
            first = end;
        }
        shape
    }

    /// If the latest shape is mostly a faster one, or has a much faster one in it: how many times.
    pub fn parts(&self, period: f64) -> Option<usize> {
        let harmonics = &self.harmonics;
        let power = |first: usize, step: usize| -> f32 {
            harmonics.iter().skip(first).step_by(step).map(|one| one.power).sum()
        };
        let (total, mut apart) = (power(1, 1), (0.0, None));
        for parts in (2..harmonics.len()).rev() {
            if parts > 4 * MOST_OVERTONE && harmonics[parts].power < LEAST_SWING * total {
                continue;
            }
            let own = power(parts, parts);
            if own > (1.0 - least_swing(period, parts)) * total {
                return Some(parts);
            } else if is_apart(period, parts)
                && own > apart.0
                && own > 2.0 / 3.0 * OVERTONE_SWING * total
            {
                let beside =
                    [parts - 2, parts - 1, parts + 1, parts + 2].map(|first| power(first, parts));
                // If an overtone is strong, so are all its own harmonics.
                let overtones = (2..=MOST_OVERTONE).filter(|overtone| parts % overtone == 0);
                let siblings =
                    overtones.map(|step| (power(step, step) - own) / (parts / step - 1) as f32);
                let usual = siblings.fold(beside.iter().sum::<f32>() / 4.0, f32::max)
                    + 4.0 * harmonics[parts].noise;
                if own > INNER_CONTRAST * usual {
                    apart = (own, Some(parts));
                }
            }
        }
        apart.1
    }
}

/// Those up to half the period. A short one has a few more, if their mirror images stay apart.
fn harmonics_in(clock: &Clock) -> usize {
    let mirrored = if clock.is_steady() && !clock.meets_samples() { MOST_OVERTONE } else { 1 };
    ((clock.period() / 2.0 + 1e-9) as usize).clamp(mirrored, MOST_HARMONICS)
}

/// The share of the swing that `period` needs beside an overtone that comes `parts` times in it. A
/// short overtone cannot drift, so it leaves few traces, and fewest if it has no mirror images either.
pub fn least_swing(period: f64, parts: usize) -> f32 {
    let is_whole = |period: f64| (period - floor(period + 0.5)).abs() < 1e-3;
    match period / parts as f64 {
        part if is_whole(part) && part < LEAST_WANDERING as f64 + 0.5 => LEAST_SWING,
        part if is_whole(period) && part < MOST_OVERTONE as f64 + 0.5 => 4.0 * LEAST_SWING,
        _ => OVERTONE_SWING,
    }
}

/// Whether a rhythm that comes `parts` times in `period` is one of its own, and no overtone.
pub fn is_apart(period: f64, parts: usize) -> bool {
    parts > MOST_OVERTONE && period / parts as f64 > MOST_OVERTONE as f64 + 0.5
}

/// Adds each block to one lane of `points`, by its phases. Returns the weight in each lane.
#[inline(always)]
fn fold(
    signal: &Signal,
    clock: &Clock,
    blocks: &[Block],
    points: &mut [Points],
    meter: Meter,
) -> Result<[f32; LANES]> {
    let (mut weights, mut turns, len) = ([0.0; LANES], 0usize, points.len() - 1);
    let share = ((MOST_BLOCKS as u64) << 32) / blocks.len().max(1) as u64;
    // Steps of the golden ratio keep in step with no rhythm.
    let sample = (0u32..)
        .zip(blocks)
        .filter(|(number, _)| u64::from(number.wrapping_mul(0x9e37_79b9)) < share);
    for (_, block) in sample {
        // A block at an end shares values with its neighbour, so they share a lane too.
        turns += usize::from(block.own == block.whole);
        let (lane, weight) =
            (turns.saturating_sub(1) % LANES, block.weight * block.own.len() as f32);
        weights[lane] += weight;
        let (weight, offset) = (
            weight / block.whole.len() as f32,
            (OFFSETS[lane] * (u32::MAX as f32 / len as f32)) as u32,
        );
        for lap in clock.laps(block.whole.clone()) {
            let (level, trend) = block.level(lap.range.start);
            for ((steps, &value), phase) in
                (0..).zip(&signal.values[lap.range.clone()]).zip(lap.phases())
            {
                let ((point, part), value) = (
                    place(phase.wrapping_add(offset), len),
                    weight * (value - level - trend * steps as f32),
                );
                points[point].re[lane] += value - part * value;
                points[point + 1].re[lane] += part * value;
            }
            meter.check()?;
        }
    }
    (0..LANES).for_each(|lane| points[0].re[lane] += points[len].re[lane]);
    Ok(weights)
}

/// The weights of the groups.
struct Groups<F> {
    each: F,
    /// The inverse of the weight of all, and of all but each.
    per_total: f32,
    per_rest: F,
}

impl<F: Floats> Groups<F> {
    #[inline(always)]
    fn new<S: Simd<Floats = F>>(simd: S, weights: &[f32; LANES]) -> Self {
        let (each, total) = (simd.floats(weights), simd.floats(weights).total());
        let per_rest = simd.floats(&weights.map(|weight| 1.0 / (total - weight).max(ROUNDING)));
        Self { each, per_total: 1.0 / total, per_rest }
    }

    /// One harmonic, from its sums in the groups.
    #[inline(always)]
    fn estimate<S: Simd<Floats = F>>(
        &self,
        simd: S,
        Complex(res, ims): Complex<F>,
        size: f32,
    ) -> Harmonic {
        let (re, im) = (res.total() * self.per_total, ims.total() * self.per_total);
        let (res, ims) = (
            res - self.each * simd.floats(&[re; LANES]),
            ims - self.each * simd.floats(&[im; LANES]),
        );
        let scatter = ((res * res + ims * ims) * self.per_rest).total();
        Harmonic {
            re: size * re,
            im: size * im,
            noise: size * size * scatter * self.per_total,
            ..Harmonic::default()
        }
    }
}
