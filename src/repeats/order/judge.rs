//! Counts the bits that a fit saves: what it costs to write the signal down, less what it costs
//! once the fit is taken away.
//!
//! Both are written as a picture is compressed. A wavelet splits them into octaves, and a
//! coefficient costs the logarithm of the size of its neighbours. That one code suits noise, walks,
//! moving averages, trends and bursts, so none of them passes for a season.

use super::clock::Clock;
use super::shape::Shape;
use super::signal::{ROUNDING, Signal, spike, sum};
use crate::model::{Meter, Result};
use crate::repeats::bits::log2;
use crate::repeats::series::PIECE;
use crate::repeats::tuning::*;
use crate::simd::{FLOAT_LANES, Floats, Simd};
use std::f32::consts::LOG2_E;
use std::ops::Range;

/// A coefficient is written by the size of this many.
const NEIGHBOURS: usize = FLOAT_LANES;

/// The lifting steps of the 9/7 wavelet of Cohen, Daubechies and Feauveau.
const LIFTS: [[f32; 2]; 2] = [[-1.586_134_3, -0.052_980_118], [0.882_911_1, 0.443_506_87]];

/// A signal that is being split into octaves.
#[derive(Default)]
struct Octaves {
    slow: Vec<f32>,
    /// The octave that was split off last.
    detail: Vec<f32>,
    spare: Vec<f32>,
}

impl Octaves {
    /// Takes the even values of `slow` for the next `slow`, and the odd ones for the detail.
    #[inline(always)]
    fn deal(&mut self) -> Result<()> {
        let (pairs, last) = self.slow.as_chunks::<2>();
        for (half, which) in [(&mut self.spare, 0), (&mut self.detail, 1)] {
            half.clear();
            half.try_reserve(pairs.len() + 1)?;
            half.extend(pairs.iter().map(|pair| pair[which]));
        }
        self.spare.extend(last);
        std::mem::swap(&mut self.slow, &mut self.spare);
        Ok(())
    }

    #[inline(always)]
    fn split(&mut self) -> Result<()> {
        self.deal()?;
        let (evens, odds) = (&mut self.slow[..], &mut self.detail[..]);
        // Beyond each end the signal is mirrored.
        for [predict, update] in LIFTS {
            lift(odds, evens, predict);
            evens[0] += 2.0 * update * odds[0];
            lift(&mut evens[1..], odds, update);
        }
        Ok(())
    }
}

#[inline(always)]
fn lift(values: &mut [f32], beside: &[f32], share: f32) {
    for ((value, before), after) in values.iter_mut().zip(beside).zip(&beside[1..]) {
        *value += share * (before + after);
    }
    if values.len() == beside.len() {
        values[values.len() - 1] += 2.0 * share * beside[beside.len() - 1];
    }
}

#[derive(Default)]
pub struct Judge {
    /// The signal, what the fit leaves of it, and 1 for each value that is known.
    octaves: [Octaves; 3],
    /// What the coefficients of the latest octave save, and with them those of the finer ones.
    saved: [Vec<f32>; 2],
    /// For each grain of the reach: the bits saved, and how many of its values are known.
    grains: Vec<(f32, f32)>,
    grain: usize,
    /// The octaves that count: up to the one that holds the period.
    depth: u32,
    floor: f32,
    reach: Range<usize>,
}

impl Judge {
    /// Weighs `drawn`, the shape on this clock, along its reach.
    #[inline(always)]
    pub fn weigh<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        drawn: &[f32],
        clock: &Clock,
        shape: &Shape,
        meter: Meter,
    ) -> Result<()> {
        let (reach, period) = (&clock.reach, clock.period());
        let octaves = (period as usize).ilog2() + 1;
        self.depth = octaves;
        (self.grain, self.reach) = (1 << octaves.saturating_sub(3).max(1), reach.clone());
        self.grains.clear();
        self.floor = FINEST_DETAIL * FINEST_DETAIL / 100.0 * shape.swing + ROUNDING * ROUNDING;
        // An octave of the wavelet lies across two of the shape's, mostly.
        let part = (log2(period as f32) - (octaves - 1) as f32).clamp(0.0, 1.0);
        let leak = |octave: u32| {
            let of = |number: u32| {
                number.checked_sub(octave).and_then(|own| shape.leaks.get(own as usize))
            };
            of(octaves - 1).unwrap_or(&0.0) * (1.0 - part) + of(octaves).unwrap_or(&0.0) * part
        };
        let size = (PIECE / 16).max((1usize << octaves).saturating_mul(4 * NEIGHBOURS));
        let pieces = (reach.len() / size).max(1);
        for number in 0..pieces {
            let end = if number + 1 == pieces { reach.len() } else { (number + 1) * size };
            let piece = reach.start + number * size..reach.start + end;
            self.weigh_piece(simd, signal, &drawn[number * size..end], piece, &leak, meter)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn weigh_piece<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        drawn: &[f32],
        piece: Range<usize>,
        leak: &impl Fn(u32) -> f32,
        meter: Meter,
    ) -> Result<()> {
        let ([before, after, known], [saved, finer]) = (&mut self.octaves, &mut self.saved);
        let (values, first_grain) = (&signal.values[piece.clone()], self.grains.len());
        for buffer in [&mut before.slow, &mut after.slow, &mut known.slow] {
            buffer.clear();
            buffer.try_reserve(values.len())?;
        }
        before.slow.extend(values);
        after.slow.extend(values.iter().zip(drawn).map(|(value, drawn)| value - drawn));
        forgive(&mut before.slow, &mut after.slow, &mut known.slow);
        known.slow.clear();
        known.slow.resize(values.len(), 1.0);
        let mut has_gaps = false;
        for gap in signal.gaps.within(&piece) {
            has_gaps = true;
            known.slow[gap.start - piece.start..gap.end - piece.start].fill(0.0);
        }
        self.grains.try_reserve(values.len().div_ceil(self.grain))?;
        let count = |known: &[f32]| if has_gaps { known.iter().sum() } else { known.len() as f32 };
        self.grains.extend(known.slow.chunks(self.grain).map(|known| (0.0, count(known))));
        let grains = &mut self.grains[first_grain..];
        finer.clear();
        for octave in (1..=self.depth).take_while(|&octave| values.len() >> octave >= 2) {
            meter.check()?;
            before.split()?;
            after.split()?;
            // A coefficient counts only if both of its halves have a known value.
            if has_gaps {
                known.deal()?;
                for (even, odd) in known.slow.iter_mut().zip(&mut known.detail) {
                    (*even, *odd) = (*even + *odd - *even * *odd, *even * *odd);
                }
            }
            saved.clear();
            saved.try_reserve(before.slow.len())?;
            saved.resize(before.slow.len(), 0.0);
            let undo = 1.0 / (1.0 - leak(octave));
            after.detail.iter_mut().for_each(|detail| *detail *= undo);
            save(
                simd,
                &before.detail,
                &after.detail,
                if has_gaps { &known.detail } else { &known.slow[..before.detail.len()] },
                self.floor,
                saved,
            );
            let (pairs, last) = finer.as_chunks::<2>();
            saved.iter_mut().zip(pairs).for_each(|(saved, pair)| *saved += pair[0] + pair[1]);
            saved[pairs.len()..].iter_mut().zip(last).for_each(|(saved, last)| *saved += last);
            if 1 << octave < self.grain {
                std::mem::swap(saved, finer);
                continue;
            }
            finer.clear();
            for (grains, saved) in grains.chunks_mut((1 << octave) / self.grain).zip(&*saved) {
                let share = saved / grains.len() as f32;
                grains.iter_mut().for_each(|grain| grain.0 += share);
            }
        }
        Ok(())
    }

    /// The stretch that saves most, and its bits. An end costs `ends`, unless it is one of `span`.
    pub fn best_stretch(&self, span: &Range<usize>, ends: f32) -> (Range<usize>, f32) {
        // Without a toll it would run on through whatever costs nothing.
        let (free, bits) = self.best_with_toll(span, ends, 0.0);
        let known: f32 = self.grains[free].iter().map(|grain| grain.1).sum();
        let toll = STRETCH_TOLL * (bits as f32).max(0.0) / known.max(1.0);
        let (grains, bits) = self.best_with_toll(span, ends, toll);
        let position = |grain: usize| self.reach.end.min(self.reach.start + grain * self.grain);
        let known: f64 = self.grains[grains.clone()].iter().map(|grain| f64::from(grain.1)).sum();
        (position(grains.start)..position(grains.end), (bits + known * f64::from(toll)) as f32)
    }

    fn best_with_toll(&self, span: &Range<usize>, ends: f32, toll: f32) -> (Range<usize>, f64) {
        let price = |is_free: bool| if is_free { 0.0 } else { f64::from(ends) };
        let (mut first, mut bits) = (0, -price(self.reach.start == span.start));
        let mut best = (0..0, f64::MIN);
        for (number, &(saved, known)) in self.grains.iter().enumerate() {
            if bits < -price(false) {
                (first, bits) = (number, -price(false));
            }
            bits += f64::from(saved - toll * known);
            let whole = bits - price(number + 1 == self.grains.len() && self.reach.end == span.end);
            if whole > best.1 {
                best = (first..number + 1, whole);
            }
        }
        best
    }
}

/// An outlier costs the same with the fit as without it, so it is taken out of both.
#[inline(always)]
fn forgive(before: &mut [f32], after: &mut [f32], spikes: &mut Vec<f32>) {
    spikes.extend(after.windows(3).map(spike));
    let most = OUTLIER * sum(spikes, spikes, |spike, _| spike.abs()) / spikes.len().max(1) as f32;
    for (excess, own) in spikes.iter_mut().zip(before.windows(3).map(spike)) {
        let common = excess.max(own.min(0.0)).min(own.max(0.0));
        *excess = common - common.max(-most).min(most);
    }
    for values in [before, after] {
        values[1..].iter_mut().zip(&*spikes).for_each(|(value, excess)| *value -= excess);
    }
}

/// What each coefficient of one octave saves.
#[inline(always)]
fn save<S: Simd>(
    simd: S,
    before: &[f32],
    after: &[f32],
    counts: &[f32],
    floor: f32,
    saved: &mut [f32],
) {
    let (whole, (befores, _), (afters, _), (countings, _)) =
        (before.len(), before.as_chunks::<NEIGHBOURS>(), after.as_chunks(), counts.as_chunks());
    let size = |values: &[f32], counts: &[f32]| {
        sum(values, counts, |value, count| value * value * count)
            / sum(counts, counts, |count, _| count).max(1.0)
    };
    let floor = FINEST_DETAIL * FINEST_DETAIL * size(before, counts) + floor;
    // What a coefficient saves is one part for the two sizes, and one for each of its own squares.
    let terms = |old: f32, new: f32| {
        let (old, new) = (0.5 * LOG2_E / (old + floor), 0.5 * LOG2_E / (new + floor));
        [0.5 * log2(new / old) + floor * (old - new), old, new]
    };
    // The last group takes in the rest.
    let last = befores.len().saturating_sub(usize::from(whole % NEIGHBOURS > 0));
    for (((saved, before), after), counts) in
        saved.as_chunks_mut().0[..last].iter_mut().zip(befores).zip(afters).zip(countings)
    {
        let (before, after, counts) =
            (simd.floats(before), simd.floats(after), simd.floats(counts));
        let (before, after, each) =
            (before * before * counts, after * after * counts, 1.0 / counts.total().max(1.0));
        let [both, old, new] = terms(before.total() * each, after.total() * each);
        let splat = |term: f32| simd.floats(&[term; NEIGHBOURS]);
        *saved = (counts * splat(both) + before * splat(old) - after * splat(new)).lanes();
    }
    let rest = last * NEIGHBOURS..whole;
    let (before, after, counts) =
        (&before[rest.clone()], &after[rest.clone()], &counts[rest.clone()]);
    let [both, old, new] = terms(size(before, counts), size(after, counts));
    for (((saved, before), after), count) in
        saved[rest].iter_mut().zip(before).zip(after).zip(counts)
    {
        *saved = count * (both + before * before * old - after * after * new);
    }
}
