//! Seeds for steady seasons, however faint: lines in the spectrum of a window.
//!
//! Each frequency's power is divided by its neighbours', so that by chance it is about Exp(1), for
//! noise and walks alike. A *comb* adds up 1, 2, 4, 8 or 16 harmonics of each period. For a whole
//! period the autocorrelation adds up all of them, which finds a peak of a single value.

use super::fourier::Fourier;
use super::levels::whiten;
use super::marks::summit;
use super::signal::{spike, sum};
use crate::model::Result;
use crate::repeats::bits::{exp2, log2, nearest};
use crate::repeats::model::Seed;
use crate::simd::{Backend, Floats, Simd, dispatch};
use crate::sys::memory::{self, TryGrow};
use std::f32::consts::{LN_2, LOG2_E};
use std::ops::Range;

/// The most cells of a window, and the levels from one with spectra to the next.
pub const WINDOW: usize = 1 << 14;
pub const LEVELS_APART: usize = 3;

const COMBS: usize = 5;
const TEETH: usize = 1 << (COMBS - 1);

#[derive(Default)]
pub struct Spectrum {
    white: Vec<f32>,
    /// For each point of the spectrum, the nats by which it stands above its neighbours.
    nats: Vec<f32>,
    chance: Vec<f32>,
    lags: Vec<f32>,
    /// All up to `sieved`.
    primes: Vec<usize>,
    sieved: usize,
}

impl Spectrum {
    /// Adds the seeds of `cells`, which stand for `scale` values each, and lie over `range`.
    pub fn search(
        &mut self,
        backend: Backend,
        fourier: &mut Fourier,
        cells: &[f32],
        scale: usize,
        (range, least): (&Range<usize>, f32),
        seeds: &mut Vec<Seed>,
    ) -> Result<()> {
        let (len, size) = (cells.len(), (2 * cells.len()).next_power_of_two().max(512));
        dispatch!(backend, |_| {
            // Outliers would make a trend look like noise, and then it would not be whitened.
            let most = 3.0 * sum(cells, &cells[1..], |one, next| (next - one).abs()) / len as f32;
            self.lags.clear();
            self.lags.try_extend(cells)?;
            for (cell, spike) in self.lags[1..].iter_mut().zip(cells.windows(3).map(spike)) {
                *cell -= spike - spike.max(-most).min(most);
            }
            whiten(&self.lags, 1.0, &mut self.white)?;
            // What is left of one, or a shift of level, would raise every frequency.
            let most = 4.0 * sum(&self.white, &self.white, |value, _| value.abs()) / len as f32;
            let mean =
                sum(&self.white, &self.white, |value, _| value.clamp(-most, most)) / len as f32;
            let scale = if most > 0.0 { 1.0 / most } else { 0.0 };
            self.white
                .iter_mut()
                .for_each(|value| *value = (value.clamp(-most, most) - mean) * scale);
            Result::Ok(())
        })?;
        memory::grow(&mut self.nats, size, 0.0)?;
        fourier.of_real(backend, &self.white, size, &mut self.nats, true)?;
        let points_a_bin = size as f32 / len as f32;
        dispatch!(backend, |_| self.against_chance(size / 2, points_a_bin))?;
        // A slower line is seen better on a coarser level, if there is one.
        let is_coarsest = len >> LEVELS_APART < 16;
        let slowest = if is_coarsest { 0 } else { size >> (LEVELS_APART + 3) };
        let peaks =
            dispatch!(backend, |simd| combs(simd, &self.nats[..size / 2], slowest, points_a_bin));
        let known = seeds.len();
        let mut guesses = [(0.0, 0.0); COMBS + 1];
        for (comb, (point, nats)) in peaks.into_iter().enumerate() {
            let teeth = (1 << comb) as f32;
            let period = f64::from(size as f32 * teeth / point.max(1.0)).max(2.0) * scale as f64;
            let drift = range.len() as f64 * (1.0 / period - 1.0 / nearest(period) as f64).abs();
            let period =
                if drift * f64::from(teeth.sqrt()) < 0.2 { nearest(period) as f64 } else { period };
            guesses[comb] = (surprise(nats, teeth) - log2(point.max(1.0) / points_a_bin), period);
        }
        if scale == 1 {
            guesses[COMBS] = self.best_whole_period(backend, fourier, len, size)?;
        }
        guesses.sort_unstable_by(|one, other| {
            other.0.total_cmp(&one.0).then(one.1.total_cmp(&other.1))
        });
        for (bits, period) in guesses.into_iter().take_while(|guess| guess.0 >= least) {
            let is_new =
                |seed: &Seed| range.len() as f64 * (1.0 / seed.period - 1.0 / period).abs() > 0.25;
            if seeds[known..].iter().all(is_new) {
                // A line's bits grow far slower than its fit's. The other guesses serve if the best fails.
                seeds.try_push(Seed {
                    range: range.clone(),
                    period,
                    streak: None,
                    bits: if seeds.len() == known { bits } else { 0.25 } * bits,
                })?;
            }
        }
        Ok(())
    }

    /// Turns the first `len` powers into nats.
    #[inline(always)]
    fn against_chance(&mut self, len: usize, points_a_bin: f32) -> Result<()> {
        let band = ((8.0 * points_a_bin) as usize).next_power_of_two().min(len);
        let powers = &mut self.nats[..len];
        // A line hardly moves the mean of the logarithms, which is 0.83 below that of the mean.
        self.chance.clear();
        self.chance.try_reserve(len / band)?;
        memory::grow(&mut self.lags, len, 0.0)?;
        self.lags.iter_mut().zip(&*powers).for_each(|(log, power)| *log = log2(power + 1e-6));
        for band in self.lags[..len].chunks(band) {
            self.chance.push(sum(band, band, |log, _| log) / band.len() as f32 + 0.83);
        }
        let chance = |number: usize| self.chance[number.min(self.chance.len() - 1)];
        let mut before = exp2(-chance(0));
        for (number, powers) in powers.chunks_mut(band).enumerate() {
            let near = 3.0 * (chance(number) + chance(number + 1));
            let after = exp2(-(chance(number.saturating_sub(1)) + near + chance(number + 2)) / 8.0);
            let step = (after - before) / band as f32;
            for (steps, power) in (0..).zip(powers) {
                // Chance is only estimated, so a great ratio says less than it would otherwise.
                let freedom = 16.0;
                *power =
                    freedom * LN_2 * log2(1.0 + *power * (before + step * steps as f32) / freedom);
            }
            before = after;
        }
        Ok(())
    }

    /// The bits and the period of the best comb that has every harmonic of a whole period.
    fn best_whole_period(
        &mut self,
        backend: Backend,
        fourier: &mut Fourier,
        len: usize,
        size: usize,
    ) -> Result<(f32, f64)> {
        let nats = &mut self.nats[..size / 2];
        let mean = sum(nats, nats, |nats, _| nats) / nats.len() as f32;
        nats.iter_mut().for_each(|nats| *nats -= mean);
        memory::grow(&mut self.lags, size / 2, 0.0)?;
        fourier.of_real(backend, nats, size, &mut self.lags, false)?;
        // Each lag gathers its multiples by one prime after another, which takes n log log n steps.
        for number in self.sieved.max(1) + 1..=len / 2 {
            let mut smaller = self.primes.iter().take_while(|&&prime| prime * prime <= number);
            if smaller.all(|prime| number % prime != 0) {
                self.primes.try_push(number)?;
            }
            self.sieved = number;
        }
        for &prime in self.primes.iter().take_while(|&&prime| 2 * prime < len) {
            for lag in (2..=(len - 1) / prime).rev() {
                self.lags[lag] += self.lags[lag * prime];
            }
        }
        let totals = &mut self.lags[..=len / 2];
        dispatch!(backend, |_| for (period, total) in (0..).zip(totals.iter_mut()) {
            let teeth = (period as f32 / 2.0).max(1.0);
            *total = surprise(teeth * (1.0 + 4.0 * *total / size as f32), teeth) - log2(teeth);
        });
        let periods = totals.iter().enumerate().skip(2);
        Ok(periods.fold(
            (0.0, 0.0),
            |best, (period, &bits)| if bits > best.0 { (bits, period as f64) } else { best },
        ))
    }
}

/// How seldom so many terms of Exp(1) add up to `nats`, in bits.
#[inline(always)]
fn surprise(nats: f32, terms: f32) -> f32 {
    let nats = nats.max(terms);
    LOG2_E * (nats - terms) - terms * log2(nats / terms)
        + log2(1.0 + 2.5 * (nats - terms) / terms.sqrt())
}

/// Where this tooth of 16 lies, for each of 16 neighbouring places of the last.
const fn tooth(number: usize) -> [u32; TEETH] {
    let (mut places, mut at) = ([0; TEETH], 0);
    while at < TEETH {
        places[at] = ((number * at + TEETH / 2) / TEETH) as u32;
        at += 1;
    }
    places
}

/// For each comb, where its last tooth is when it adds up best, and that sum.
///
/// The teeth of a comb are every second one of the next, so each adds its own to the sum so far.
#[inline(always)]
fn combs<S: Simd>(simd: S, nats: &[f32], slowest: usize, points_a_bin: f32) -> [(f32, f32); COMBS] {
    // A comb needs more than this to be a seed.
    let mut best: [_; COMBS] =
        std::array::from_fn(|comb| (0, 0.0, (1 << comb) as f32 + 1.0, [0.0; TEETH]));
    let least: [usize; COMBS] =
        std::array::from_fn(|comb| (1.9 * points_a_bin * (1 << comb) as f32) as usize);
    for group in slowest / TEETH..nats.len() / TEETH {
        let (mut total, price) = (simd.floats(&[0.0; TEETH]), LN_2 * log2((group + 1) as f32));
        macro_rules! comb {
            ($comb:literal: $($tooth:literal)*) => {
                $(let points = simd.floats(&nats[$tooth * group..].as_chunks().0[0]);
                total = total + points.pick(const { tooth($tooth) });)*
                let (sums, bar) = (total.lanes(), best[$comb].2 + price);
                if sums.iter().fold(false, |any, &sum| any | (sum > bar)) {
                    let allowed = sums.iter().enumerate().skip(least[$comb].saturating_sub(group * TEETH));
                    // Positive floats are in the order of their bits, and the lowest four may name the place.
                    let top = allowed.map(|(at, sum)| sum.to_bits() & !15 | at as u32).max().unwrap_or(0);
                    if f32::from_bits(top) > bar {
                        let at = top as usize % TEETH;
                        best[$comb] = (group * TEETH + at, sums[at], sums[at] - price, sums);
                    }
                }
            };
        }
        comb!(0: 16);
        comb!(1: 8);
        comb!(2: 4 12);
        comb!(3: 2 6 10 14);
        comb!(4: 1 3 5 7 9 11 13 15);
    }
    best.map(|(point, sum, _, sums)| {
        let beside = sums.get((point % TEETH).wrapping_sub(1)).zip(sums.get(point % TEETH + 1));
        (point as f32 + beside.map_or(0.0, |(&before, &after)| summit([before, sum, after])), sum)
    })
}
