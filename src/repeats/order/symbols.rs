//! The steps of a level as 16 symbols, from a steep fall to a steep rise, for the kernels that work
//! on whole numbers: the race of lags, and the alignment of beats that wander.

use super::levels::whiten;
use super::signal::{ROUNDING, sum};
use crate::model::Result;
use crate::repeats::bits::log2;
use crate::repeats::race::{BLOCK, Course};
use crate::repeats::series::{parts, widened};
use crate::simd::{Floats, MAX_BYTES, Simd, Vector};
use crate::sys::memory;
use std::ops::Range;

pub const SYMBOLS: usize = 16;

/// The lags of a race. Each level sees half of them again on the next.
pub const MOST_LAG: usize = MAX_BYTES;

/// A step is measured against the mean of this many on each side, and as many about it.
const NEAR: usize = 32;

/// How likely a copy is to differ from its model by so many symbols, up to a factor, from -15 to 15.
const LIKENESS: [f32; 2 * SYMBOLS - 1] = [
    0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.125, 0.14, 0.17, 0.24, 0.36, 0.55, 0.76, 0.93, 1.0,
    0.93, 0.76, 0.55, 0.36, 0.24, 0.17, 0.14, 0.125, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12,
];

#[derive(Default)]
pub struct Symbols {
    /// The cells that have been read.
    pub window: Range<usize>,
    /// Their symbols, with `MOST_LAG` more on each side.
    padded: Vec<u8>,
    steps: Vec<f32>,
    white: Vec<f32>,
    /// For the symbol of a model, how many times likelier than by chance each is in a copy.
    pub odds: [[f32; SYMBOLS]; SYMBOLS],
}

impl Symbols {
    #[inline(always)]
    pub fn read<S: Simd>(&mut self, simd: S, cells: &[f32], window: Range<usize>) -> Result<()> {
        self.steps.clear();
        self.steps.try_reserve(window.len())?;
        self.steps.push(cells[window.start] - cells[window.start.saturating_sub(1)]);
        let own = &cells[window.clone()];
        self.steps.extend(own.iter().zip(&own[1..]).map(|(cell, next)| next - cell));
        whiten(&self.steps, 0.5, &mut self.white)?;
        memory::grow(&mut self.padded, window.len() + 2 * MOST_LAG + BLOCK, 0)?;
        // Nothing is like what lies outside.
        let outside =
            |at: usize| ((at as u32 + 1).wrapping_mul(0x9e37_79b9).wrapping_pow(2) >> 28) as u8;
        (0..MOST_LAG).for_each(|at| self.padded[at] = outside(at));
        (0..BLOCK)
            .for_each(|at| self.padded[MOST_LAG + window.len() + at] = outside(MOST_LAG + at));
        let (all, symbols) = (0..window.len(), &mut self.padded[MOST_LAG..]);
        for part in parts(all.clone(), NEAR) {
            let near = &self.white[widened(&part, NEAR, &all)];
            let usual = 3.0 * sum(near, near, |step, _| step.abs()) / near.len() as f32 + ROUNDING;
            // Normal steps get each symbol about equally often.
            for (symbol, step) in symbols[part.clone()].iter_mut().zip(&self.white[part]) {
                let level = (8.0 + 18.0 * step / (step.abs() + usual)).clamp(0.5, 15.5);
                // Adding this leaves the whole part in the lowest bits.
                *symbol = (level - 0.5 + (1 << 23) as f32).to_bits() as u8;
            }
        }
        let mut counts = [1.0; SYMBOLS];
        let sample = symbols[all].iter().step_by((window.len() / 512) | 1);
        sample.for_each(|&symbol| counts[usize::from(symbol) % SYMBOLS] += 1.0);
        let total = sum(&counts, &counts, |count, _| count);
        let likeness =
            |model: usize| simd.floats(&LIKENESS[SYMBOLS - 1 - model..].as_chunks().0[0]);
        let mut chances = simd.floats(&[0.0; SYMBOLS]);
        for (copy, count) in counts.into_iter().enumerate() {
            chances = chances + likeness(copy) * simd.floats(&[count; SYMBOLS]);
        }
        for (model, (odds, chance)) in self.odds.iter_mut().zip(chances.lanes()).enumerate() {
            *odds = (likeness(model) * simd.floats(&[total / chance; SYMBOLS])).lanes();
        }
        self.window = window;
        Ok(())
    }

    #[inline(always)]
    pub fn at(&self, cell: usize) -> usize {
        usize::from(self.padded[cell + MOST_LAG - self.window.start]) % SYMBOLS
    }

    /// The weights of a race: the bits that a symbol saves, if it is a copy of the one a lag before.
    #[inline(always)]
    pub fn echoes(&self) -> Echoes<'_> {
        let mut weights = [[0; SYMBOLS]; SYMBOLS];
        for (weight, &odds) in weights.as_flattened_mut().iter_mut().zip(self.odds.as_flattened()) {
            *weight = (Echoes::BIT * log2(odds) + (3 << 22) as f32).to_bits() as i8;
        }
        Echoes { symbols: self, weights }
    }
}

pub(crate) struct Echoes<'a> {
    symbols: &'a Symbols,
    weights: [[i8; SYMBOLS]; SYMBOLS],
}

impl Course for Echoes<'_> {
    const BIT: f32 = 7.0;
    const OPENING: f32 = 10.0;
    const STEP: f32 = 3.0;

    #[inline(always)]
    fn weights<S: Simd>(
        &self,
        simd: S,
        position: usize,
        lanes: usize,
    ) -> impl Fn(usize) -> S::Vector {
        let at = position + MOST_LAG - self.symbols.window.start;
        let (earlier, later) = (
            &self.symbols.padded[at - lanes..][..BLOCK + lanes],
            &self.symbols.padded[at..][..BLOCK],
        );
        let mut tables = [&self.weights[0]; BLOCK];
        for (table, &symbol) in tables.iter_mut().zip(later) {
            *table = &self.weights[usize::from(symbol) % SYMBOLS];
        }
        #[inline(always)]
        move |lane| {
            let (earlier, mut weights) = (&earlier[lane..][..BLOCK + S::BYTES], simd.splat_8(0));
            for (step, table) in tables.into_iter().enumerate() {
                weights = weights.saturating_add_8(simd.look_up(table, simd.load(earlier, step)));
            }
            weights
        }
    }
}
