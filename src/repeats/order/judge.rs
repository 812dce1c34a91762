//! Counts the bits that a fit saves: what it costs to write the signal down, less what it costs
//! once the fit is taken away.
//!
//! Both are written as a picture is compressed. A wavelet splits them into octaves, and a
//! coefficient costs the logarithm of the size of its neighbours. That one code suits noise, walks,
//! moving averages, trends and bursts, so none of them passes for a season.

use crate::repeats::series::PIECE;
use super::signal::{ROUNDING, Signal, sum};
use crate::model::{Meter, Result};
use crate::repeats::bits::log2;
use crate::repeats::tuning::*;
use std::f32::consts::LOG2_E;
use std::ops::Range;

/// A coefficient is written by the size of this many.
const NEIGHBOURS: usize = 16;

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
    reach: Range<usize>,
}

impl Judge {
    /// Weighs `drawn`, a fit of about this period, along `reach`.
    #[inline(always)]
    pub fn weigh(
        &mut self,
        signal: &Signal,
        drawn: &[f32],
        reach: &Range<usize>,
        period: f64,
        leaks: &[f32],
        meter: Meter,
    ) -> Result<()> {
        let octaves = (period as usize).ilog2() + 1;
        (self.grain, self.reach) = (1 << octaves.saturating_sub(3).max(1), reach.clone());
        self.grains.clear();
        // An octave of the wavelet lies across two of the shape's, mostly.
        let leak = |octave: u32| {
            let place = log2(period as f32) - octave as f32;
            let of = |place: f32| if place < -0.5 { 0.0 } else { *leaks.get(place as usize).unwrap_or(&0.0) };
            let part = place + 64.0 - (place + 64.0) as u32 as f32;
            of(place - part) * (1.0 - part) + of(place - part + 1.0) * part
        };
        let size = (PIECE / 16).max((1usize << octaves).saturating_mul(4 * NEIGHBOURS));
        let pieces = (reach.len() / size).max(1);
        for number in 0..pieces {
            let end = if number + 1 == pieces { reach.len() } else { (number + 1) * size };
            let piece = reach.start + number * size..reach.start + end;
            self.weigh_piece(signal, &drawn[number * size..end], piece, octaves, &leak, meter)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn weigh_piece(
        &mut self,
        signal: &Signal,
        drawn: &[f32],
        piece: Range<usize>,
        octaves: u32,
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
        known.slow.resize(values.len(), 1.0);
        for gap in signal.gaps.within(&piece) {
            known.slow[gap.start - piece.start..gap.end - piece.start].fill(0.0);
        }
        self.grains.try_reserve(values.len().div_ceil(self.grain))?;
        self.grains.extend(known.slow.chunks(self.grain).map(|known| (0.0, known.iter().sum())));
        let grains = &mut self.grains[first_grain..];
        finer.clear();
        for octave in (1..=octaves).take_while(|&octave| values.len() >> octave >= 2) {
            meter.check()?;
            before.split()?;
            after.split()?;
            // A coefficient counts only if both of its halves have a known value.
            known.deal()?;
            for (even, odd) in known.slow.iter_mut().zip(&mut known.detail) {
                (*even, *odd) = (*even + *odd - *even * *odd, *even * *odd);
            }
            saved.clear();
            saved.try_reserve(known.slow.len())?;
            saved.resize(known.slow.len(), 0.0);
            let undo = 1.0 / (1.0 - leak(octave));
            after.detail.iter_mut().for_each(|detail| *detail *= undo);
            save(&before.detail, &after.detail, &known.detail, saved);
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

/// What each coefficient of one octave saves.
#[inline(always)]
fn save(before: &[f32], after: &[f32], counts: &[f32], saved: &mut [f32]) {
    let size = |values: &[f32], counts: &[f32]| {
        sum(values, counts, |value, count| value * value * count) / sum(counts, counts, |count, _| count).max(1.0)
    };
    let floor = FINEST_DETAIL * FINEST_DETAIL * size(before, counts) + ROUNDING * ROUNDING;
    let groups = (before.len() / NEIGHBOURS).max(1);
    for group in 0..groups {
        let within = group * NEIGHBOURS..if group + 1 == groups { before.len() } else { (group + 1) * NEIGHBOURS };
        let (before, after, counts) = (&before[within.clone()], &after[within.clone()], &counts[within.clone()]);
        let (old, new) = (size(before, counts) + floor, size(after, counts) + floor);
        let (each, old, new) = (log2(old / new), LOG2_E / old, LOG2_E / new);
        for (((saved, before), after), count) in saved[within].iter_mut().zip(before).zip(after).zip(counts) {
            *saved = 0.5 * count * (each + (before * before + floor) * old - (after * after + floor) * new);
        }
    }
}
