//! Fourier transforms of lengths that are powers of two.
//!
//! They use only sums and products, in an order that no back end changes, so they round alike on
//! every processor. The kept crates choose their order by the processor, and cannot report a failed
//! allocation.

use crate::model::{Meter, Result};
use crate::simd::{Backend, FLOAT_LANES, Floats, Simd, dispatch};
use crate::sys::memory;
use std::array::from_fn;
use std::f32::consts::TAU;

pub const LANES: usize = FLOAT_LANES;

/// One point of each of 16 transforms.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Points {
    pub re: [f32; LANES],
    pub im: [f32; LANES],
}

/// The same in registers.
#[derive(Clone, Copy)]
pub struct Complex<F>(pub F, pub F);

impl Points {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Complex<S::Floats> {
        Complex(simd.floats(&self.re), simd.floats(&self.im))
    }

    /// In each lane, what turns back by so many `turns`.
    #[inline(always)]
    pub fn turning(turns: impl Fn(usize) -> f32) -> Self {
        let mut points = Self::default();
        for lane in 0..LANES {
            [points.re[lane], points.im[lane]] = turning(turns(lane));
        }
        points
    }
}

impl<F: Floats> Complex<F> {
    #[inline(always)]
    fn splat<S: Simd<Floats = F>>(simd: S, [re, im]: [f32; 2]) -> Self {
        Self(simd.floats(&[re; LANES]), simd.floats(&[im; LANES]))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }

    #[inline(always)]
    fn points(self) -> Points {
        Points { re: self.0.lanes(), im: self.1.lanes() }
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
    /// For the latest size of [`of_real`](Self::of_real): the turns that join the lanes of each row,
    /// and those that join the even and the odd values.
    joining: Vec<[Points; 2]>,
    points: Vec<Points>,
    halves: [Vec<f32>; 2],
}

impl Fourier {
    /// Transforms each lane. Frequency `k` ends up at [`place_of`]`(k, points.len())`.
    pub fn each_lane(&mut self, backend: Backend, points: &mut [Points]) -> Result<()> {
        self.prepare(points.len())?;
        dispatch!(backend, |simd| transform(simd, points, &self.turns));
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

    /// For each frequency below half of `size`, of `values` and then zeros up to that size, puts into
    /// `out` its power, or else its real part. `size >= 512`.
    pub fn of_real(
        &mut self,
        backend: Backend,
        values: &[f32],
        size: usize,
        out: &mut [f32],
        is_power: bool,
    ) -> Result<()> {
        // Pairs of values are one complex point, and every 16th point is in one lane.
        let (len, rows) = (size / 2, size / 2 / LANES);
        self.prepare(rows)?;
        if self.joining.len() != rows {
            let beside = Points::turning(|lane| lane as f32 / size as f32);
            memory::refill(&mut self.joining, rows, Meter::UNWATCHED, |row| {
                let first = turning((row * LANES) as f32 / size as f32 + 0.25);
                let halves = dispatch!(backend, |simd| beside
                    .load(simd)
                    .times(Complex::splat(simd, first))
                    .points());
                [Points::turning(|lane| (lane * row) as f32 / len as f32), halves]
            })?;
        }
        memory::grow(&mut self.points, rows, Points::default())?;
        self.halves.iter_mut().try_for_each(|half| memory::grow(half, len + 1, 0.0))?;
        let (points, [re, im]) = (&mut self.points[..rows], &mut self.halves);
        dispatch!(backend, |simd| {
            let (whole, rest) = values.as_chunks::<{ 2 * LANES }>();
            let mut last = [0.0; 2 * LANES];
            last[..rest.len()].copy_from_slice(rest);
            points[whole.len()..].fill(Points::default());
            for (point, pairs) in points.iter_mut().zip(whole.iter().chain([&last])) {
                *point =
                    Points { re: from_fn(|l| pairs[2 * l]), im: from_fn(|l| pairs[2 * l + 1]) };
            }
            transform(simd, points, &self.turns);
            join_lanes(simd, points, &self.turns, &self.joining, re, im);
            (re[len], im[len]) = (re[0], im[0]);
            // The transforms of the even and the odd values are the two symmetric parts of that.
            let lanes = |from: &[f32], at: usize| from[at..][..LANES].as_chunks::<LANES>().0[0];
            for ((at, out), [_, turn]) in
                (0..len).step_by(LANES).zip(out.as_chunks_mut().0).zip(&self.joining)
            {
                let here = Points { re: lanes(re, at), im: lanes(im, at) }.load(simd);
                let [re, im] = [lanes(re, len + 1 - LANES - at), lanes(im, len + 1 - LANES - at)];
                let mirror = Points {
                    re: from_fn(|l| re[LANES - 1 - l]),
                    im: from_fn(|l| -im[LANES - 1 - l]),
                }
                .load(simd);
                let Complex(re, im) =
                    here.plus(mirror).plus(here.minus(mirror).times(turn.load(simd)));
                let half = simd.floats(&[0.5; LANES]);
                *out = (half * if is_power { half * (re * re + im * im) } else { re }).lanes();
            }
        });
        Ok(())
    }
}

#[inline(always)]
pub fn place_of(frequency: usize, len: usize) -> usize {
    const REVERSED: [u8; 256] = {
        let (mut bytes, mut byte) = ([0; 256], 0);
        while byte < 256 {
            (bytes[byte], byte) = ((byte as u8).reverse_bits(), byte + 1);
        }
        bytes
    };
    let [low, high] = (frequency as u16).to_le_bytes().map(|byte| REVERSED[usize::from(byte)]);
    usize::from(u16::from_be_bytes([low, high]) >> (u16::BITS - len.ilog2()))
}

/// Splits the frequencies in four at each stage, and in two at the last if need be.
#[inline(always)]
fn transform<S: Simd>(simd: S, points: &mut [Points], turns: &[[f32; 2]]) {
    let mut len = points.len();
    while len >= 4 {
        let stride = turns.len() / len;
        for part in points.chunks_exact_mut(len) {
            let (early, late) = part.split_at_mut(len / 2);
            let ((a, b), (c, d)) = (early.split_at_mut(len / 4), late.split_at_mut(len / 4));
            for (at, ((a, b), (c, d))) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).enumerate() {
                let (evens, odds) =
                    (a.load(simd).plus(c.load(simd)), b.load(simd).plus(d.load(simd)));
                let (apart, across) =
                    (a.load(simd).minus(c.load(simd)), b.load(simd).minus(d.load(simd)));
                let (ahead, behind) = (
                    Complex(apart.0 + across.1, apart.1 - across.0),
                    Complex(apart.0 - across.1, apart.1 + across.0),
                );
                *a = evens.plus(odds).points();
                *b = evens.minus(odds).times(Complex::splat(simd, turns[2 * at * stride])).points();
                *c = ahead.times(Complex::splat(simd, turns[at * stride])).points();
                *d = behind.times(Complex::splat(simd, turns[3 * at * stride])).points();
            }
        }
        len /= 4;
    }
    for [a, b] in points.as_chunks_mut().0.iter_mut().take_while(|_| len == 2) {
        (*a, *b) =
            (a.load(simd).plus(b.load(simd)).points(), a.load(simd).minus(b.load(simd)).points());
    }
}

/// Makes one transform, in the order of its frequencies, from those of its 16 lanes.
#[inline(always)]
fn join_lanes<S: Simd>(
    simd: S,
    points: &[Points],
    turns: &[[f32; 2]],
    joining: &[[Points; 2]],
    re: &mut [f32],
    im: &mut [f32],
) {
    let (rows, mut square) = (points.len(), [Points::default(); LANES]);
    for first in (0..rows).step_by(LANES) {
        for row in 0..LANES {
            let turned = points[place_of(first + row, rows)]
                .load(simd)
                .times(joining[first + row][0].load(simd))
                .points();
            for (lane, column) in square.iter_mut().enumerate() {
                (column.re[row], column.im[row]) = (turned.re[lane], turned.im[lane]);
            }
        }
        transform(simd, &mut square, turns);
        for (place, column) in square.iter().enumerate() {
            let at = first + rows * place_of(place, LANES);
            re[at..][..LANES].copy_from_slice(&column.re);
            im[at..][..LANES].copy_from_slice(&column.im);
        }
    }
}
