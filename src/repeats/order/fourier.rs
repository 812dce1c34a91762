//! Fourier transforms of lengths that are powers of two.
//!
//! They use only sums and products, in an order that no back end changes, so they round alike on
//! every processor. The kept crates choose their order by the processor, and cannot report a failed
//! allocation.

use crate::model::Result;
use crate::simd::{Backend, dispatch};
use crate::sys::memory;
use std::array::from_fn;
use std::f32::consts::TAU;

pub const LANES: usize = 16;

/// One point of each of 16 transforms.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Points {
    pub re: [f32; LANES],
    pub im: [f32; LANES],
}

impl Points {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self { re: from_fn(|l| self.re[l] + other.re[l]), im: from_fn(|l| self.im[l] + other.im[l]) }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self { re: from_fn(|l| self.re[l] - other.re[l]), im: from_fn(|l| self.im[l] - other.im[l]) }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self {
            re: from_fn(|l| self.re[l] * other.re[l] - self.im[l] * other.im[l]),
            im: from_fn(|l| self.re[l] * other.im[l] + self.im[l] * other.re[l]),
        }
    }

    #[inline(always)]
    fn splat([re, im]: [f32; 2]) -> Self {
        Self { re: [re; LANES], im: [im; LANES] }
    }

    /// In lane `l`, what turns back by `first + l * step` turns.
    #[inline(always)]
    fn turning(first: f32, step: f32) -> Self {
        let mut points = Self::default();
        for lane in 0..LANES {
            [points.re[lane], points.im[lane]] = turning(first + lane as f32 * step);
        }
        points
    }
}

/// exp(-2πi `turns`), for 0 to 1 turns.
#[inline(always)]
pub fn turning(turns: f32) -> [f32; 2] {
    // Half the angle from the far side is within a right angle, where these series are short.
    let half = (turns - 0.5) * (TAU / 2.0);
    let series = |first: f32| {
        [10.0, 8.0, 6.0, 4.0, 2.0, 0.0].into_iter().fold(1.0, |rest: f32, term: f32| {
            1.0 - half * half * (1.0 / ((first + term) * (first + term + 1.0))) * rest
        })
    };
    let (sin, cos) = (half * series(2.0), series(1.0));
    [sin * sin - cos * cos, 2.0 * sin * cos]
}

#[derive(Default)]
pub struct Fourier {
    /// A whole turn, in as many steps as the longest transform so far has points.
    turns: Vec<[f32; 2]>,
    points: Vec<Points>,
    halves: [Vec<f32>; 2],
}

impl Fourier {
    /// Transforms each lane. Frequency `k` ends up at [`place_of`]`(k, points.len())`.
    pub fn each_lane(&mut self, backend: Backend, points: &mut [Points]) -> Result<()> {
        self.prepare(points.len())?;
        dispatch!(backend, |_| transform(points, &self.turns));
        Ok(())
    }

    fn prepare(&mut self, len: usize) -> Result<()> {
        if self.turns.len() < len {
            memory::grow(&mut self.turns, len, [0.0; 2])?;
            for (step, turn) in (0..).zip(&mut self.turns) {
                *turn = turning(step as f32 / len as f32);
            }
        }
        Ok(())
    }

    /// Calls `part` with the real and the imaginary part of each frequency below half of `size`, for
    /// `values` and then zeros up to that size, and puts what it gives into `out`. `size >= 512`.
    pub fn of_real(
        &mut self,
        backend: Backend,
        values: &[f32],
        size: usize,
        out: &mut [f32],
        part: impl Fn(f32, f32) -> f32,
    ) -> Result<()> {
        // Pairs of values are one complex point, and every 16th point is in one lane.
        let (len, rows) = (size / 2, size / 2 / LANES);
        self.prepare(rows)?;
        memory::grow(&mut self.points, rows, Points::default())?;
        self.halves.iter_mut().try_for_each(|half| memory::grow(half, len + 1, 0.0))?;
        let (points, [re, im]) = (&mut self.points[..rows], &mut self.halves);
        dispatch!(backend, |_| {
            let (whole, rest) = values.as_chunks::<{ 2 * LANES }>();
            let mut last = [0.0; 2 * LANES];
            last[..rest.len()].copy_from_slice(rest);
            points[whole.len()..].fill(Points::default());
            for (point, pairs) in points.iter_mut().zip(whole.iter().chain([&last])) {
                *point = Points { re: from_fn(|l| pairs[2 * l]), im: from_fn(|l| pairs[2 * l + 1]) };
            }
            transform(points, &self.turns);
            join_lanes(points, &self.turns, re, im);
            (re[len], im[len]) = (re[0], im[0]);
            // The transforms of the even and the odd values are the two symmetric parts of that.
            for (at, out) in (0..len).step_by(LANES).zip(out.as_chunks_mut::<LANES>().0) {
                let lanes = |from: &[f32], at: usize| from[at..][..LANES].as_chunks::<LANES>().0[0];
                let here = Points { re: lanes(re, at), im: lanes(im, at) };
                let [re, im] = [lanes(re, len + 1 - LANES - at), lanes(im, len + 1 - LANES - at)];
                let mirror =
                    Points { re: from_fn(|l| re[LANES - 1 - l]), im: from_fn(|l| -im[LANES - 1 - l]) };
                let turn = Points::turning(at as f32 / size as f32 + 0.25, 1.0 / size as f32);
                let twice = here.plus(&mirror).plus(&here.minus(&mirror).times(&turn));
                *out = from_fn(|l| part(0.5 * twice.re[l], 0.5 * twice.im[l]));
            }
        });
        Ok(())
    }
}

#[inline(always)]
pub fn place_of(frequency: usize, len: usize) -> usize {
    frequency.reverse_bits() >> (usize::BITS - len.ilog2())
}

/// Splits the frequencies in four at each stage, and in two at the last if need be.
#[inline(always)]
fn transform(points: &mut [Points], turns: &[[f32; 2]]) {
    let mut len = points.len();
    while len >= 4 {
        let stride = turns.len() / len;
        for part in points.chunks_exact_mut(len) {
            let (early, late) = part.split_at_mut(len / 2);
            let ((a, b), (c, d)) = (early.split_at_mut(len / 4), late.split_at_mut(len / 4));
            for (at, ((a, b), (c, d))) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).enumerate() {
                let (evens, odds, apart, across) = (a.plus(c), b.plus(d), a.minus(c), b.minus(d));
                let across = Points { re: across.im, im: from_fn(|l| -across.re[l]) };
                *a = evens.plus(&odds);
                *b = evens.minus(&odds).times(&Points::splat(turns[2 * at * stride]));
                *c = apart.plus(&across).times(&Points::splat(turns[at * stride]));
                *d = apart.minus(&across).times(&Points::splat(turns[3 * at * stride]));
            }
        }
        len /= 4;
    }
    for [a, b] in points.as_chunks_mut().0.iter_mut().take_while(|_| len == 2) {
        (*a, *b) = (a.plus(b), a.minus(b));
    }
}

/// Makes one transform, in the order of its frequencies, from those of its 16 lanes.
#[inline(always)]
fn join_lanes(points: &[Points], turns: &[[f32; 2]], re: &mut [f32], im: &mut [f32]) {
    let (rows, mut square) = (points.len(), [Points::default(); LANES]);
    for first in (0..rows).step_by(LANES) {
        for row in 0..LANES {
            let turn = Points::turning(0.0, (first + row) as f32 / (rows * LANES) as f32);
            let turned = points[place_of(first + row, rows)].times(&turn);
            for (lane, column) in square.iter_mut().enumerate() {
                (column.re[row], column.im[row]) = (turned.re[lane], turned.im[lane]);
            }
        }
        transform(&mut square, turns);
        for (place, column) in square.iter().enumerate() {
            let at = first + rows * place_of(place, LANES);
            re[at..][..LANES].copy_from_slice(&column.re);
            im[at..][..LANES].copy_from_slice(&column.im);
        }
    }
}
