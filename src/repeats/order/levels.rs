//! The signal at half its length, a quarter and so on, where a slow rhythm is as cheap to look for as
//! a fast one. Levels only serve seeds and first marks: every fit is scored on the signal itself.

use super::signal::sum;
use crate::model::{Meter, Result};
use crate::repeats::series::{PIECE, parts};
use crate::simd::{Backend, dispatch};
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// No level has fewer cells.
const LEAST_CELLS: usize = 16;

/// From level 1. A cell of level `l` is the sum of 2^`l` values.
pub struct Levels(Vec<Vec<f32>>);

impl Levels {
    pub fn blank(len: usize, meter: Meter) -> Result<Self> {
        let mut levels = Vec::new();
        while len >> (levels.len() + 1) >= LEAST_CELLS {
            levels.try_push(memory::filled(len >> (levels.len() + 1), 0.0, meter)?)?;
        }
        Ok(Self(levels))
    }

    pub fn len(&self) -> usize {
        self.0.len() + 1
    }

    pub fn cells<'a>(&'a self, values: &'a [f32], level: usize) -> &'a [f32] {
        level.checked_sub(1).map_or(values, |above| &self.0[above])
    }

    /// Adds up again the cells over `range`.
    pub fn refresh(
        &mut self,
        backend: Backend,
        values: &[f32],
        mut range: Range<usize>,
        meter: Meter,
    ) -> Result<()> {
        let mut finer = values;
        for cells in &mut self.0 {
            range = range.start / 2..range.end.div_ceil(2).min(cells.len());
            for part in parts(range.clone(), PIECE) {
                meter.check()?;
                let pairs = &finer.as_chunks::<2>().0[part.clone()];
                dispatch!(backend, |_| for (cell, pair) in cells[part].iter_mut().zip(pairs) {
                    *cell = pair[0] + pair[1];
                });
            }
            finer = cells;
        }
        Ok(())
    }
}

/// Replaces each of `values` by what the one before did not foretell, less the mean of that.
/// No more than the share `most` of a value is taken to carry over.
#[inline(always)]
pub fn whiten(values: &[f32], most: f32, out: &mut Vec<f32>) -> Result<()> {
    let mean = values[0] + sum(values, values, |value, _| value - values[0]) / values.len() as f32;
    let spread = sum(values, values, |value, _| (value - mean) * (value - mean));
    let steps = sum(values, &values[1..], |value, next| (next - value) * (next - value));
    let memory = if spread > 0.0 { (1.0 - steps / (2.0 * spread)).clamp(-0.5, most) } else { 0.0 };
    let trend = memory * (values[values.len() - 1] - values[0]) / values.len() as f32;
    out.clear();
    out.try_reserve(values.len())?;
    out.push(0.0);
    out.extend(
        values
            .iter()
            .zip(&values[1..])
            .map(|(value, next)| next - mean - memory * (value - mean) - trend),
    );
    Ok(())
}
