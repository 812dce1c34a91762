//! Seeds from folding a level at each width, and adding up its columns.
//!
//! Each cell gets a *surprise*: how much more it rose than chance would have it. In noise the columns
//! then add up to little, and their squares follow a chi-squared law. In a season they grow with
//! every copy. That is tested in windows of 256 cells, of 512, and so on up to the whole tile, each
//! by adding the sums of its halves. A window's best width is a seed.

use super::{Scope, Seed};
use crate::model::Result;
use crate::repeats::bits::log2;
use crate::repeats::read::sign_chance::Chance;
use crate::repeats::read::{Level, PATTERNS, Pattern};
use crate::sequence::planes::set_bits;
use crate::simd::{SCORE_LANES, Scores, Simd, dispatch};
use crate::sys::memory::{self, TryGrow};
use std::f32::consts::LOG2_E;

pub const MAX_WIDTH: usize = 64;
const LEAST_WINDOW: usize = 256;

/// A width is folded only in windows with this many copies, or in the whole tile. Fewer copies show
/// about as well in the race.
const LEAST_ROWS: usize = 32;

/// The bits that make a seed of a part of a level, and of all of it, where there is only one try. A
/// part of a long level needs more, since its fit must pay for its place.
const PART_BITS: f32 = 9.0;
const WHOLE_BITS: f32 = 2.0;

/// A surprise of one whole rise. Those of a window's column fit 16 bits.
const RISE: f32 = 8.0;

/// Masks for the lanes that lie inside a width.
const WANTED: &[i16] = [[-1; SCORE_LANES], [0; SCORE_LANES]].as_flattened();

type Columns = [f32; MAX_WIDTH];

#[derive(Default)]
pub struct Folds {
    surprises: Vec<i16>,
    /// For each window of the least size, the sum of the squared surprises before it.
    squares: Vec<u32>,
    /// The bits and the width of each window's best fold. The halves of window `i` are `2i` and `2i + 1`.
    best: Vec<(f32, usize)>,
    /// The sums of the windows of one size.
    sums: Vec<Columns>,
}

impl Folds {
    pub fn search(
        &mut self,
        level: &Level,
        chance: &Chance,
        scope: &Scope,
        seeds: &mut Vec<Seed>,
    ) -> Result<()> {
        let (codes, table) = (level.codes(scope.range.clone()), surprises(level, chance));
        let windows = codes.len().div_ceil(LEAST_WINDOW).next_power_of_two();
        memory::refill(
            &mut self.surprises,
            windows * LEAST_WINDOW + 2 * MAX_WIDTH,
            scope.meter,
            |_| 0,
        )?;
        for (surprise, &code) in self.surprises.iter_mut().zip(codes) {
            *surprise = table[usize::from(code) % PATTERNS];
        }
        memory::refill(&mut self.squares, windows + 1, scope.meter, |_| 0)?;
        memory::refill(&mut self.best, 2 * windows, scope.meter, |_| (0.0, 0))?;
        memory::grow(&mut self.sums, windows, [0.0; MAX_WIDTH])?;
        // On a coarse level, a wider fold is one that the next level makes.
        let most = if level.scale == 1 || level.len < 4 * LEAST_WINDOW {
            MAX_WIDTH
        } else {
            MAX_WIDTH / 2
        };
        // In a long level, a short season that the race misses could hardly pay for its place.
        let least_span = (level.len / (32 * LEAST_WINDOW)).clamp(1, 4);
        dispatch!(scope.backend, |simd| {
            for (window, surprises) in self.surprises.chunks_exact(LEAST_WINDOW).enumerate() {
                let squares: i32 = surprises
                    .iter()
                    .map(|&surprise| i32::from(surprise) * i32::from(surprise))
                    .sum();
                self.squares[window + 1] = self.squares[window] + squares as u32;
            }
            for width in scope.lags.min..=scope.lags.max.min(most).min(codes.len() / 2) {
                self.fold(simd, width, windows, least_span);
            }
        });
        for (window, &(bits, lag)) in self.best.iter().enumerate().skip(1) {
            let size = (windows * LEAST_WINDOW) >> window.ilog2();
            let start = scope.range.start + (window - (1 << window.ilog2())) * size;
            let range = start..scope.range.end.min(start + size);
            if bits
                >= if range.len() == level.len {
                    WHOLE_BITS
                } else {
                    PART_BITS.max(log2(level.len as f32) - 3.0)
                }
                && range.len() >= 2 * lag
            {
                seeds.try_push(Seed { range, lag, streak: None, bits })?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn fold<S: Simd>(&mut self, simd: S, width: usize, least_windows: usize, least_span: usize) {
        let mut span = (LEAST_ROWS * width)
            .div_ceil(LEAST_WINDOW)
            .max(least_span)
            .next_power_of_two()
            .min(least_windows);
        let (vectors, mut row) = (width.div_ceil(SCORE_LANES), 0);
        // A row goes to the window that it starts in.
        for (window, columns) in self.sums[..least_windows / span].iter_mut().enumerate() {
            let (first_row, end) = (row, (window + 1) * span * LEAST_WINDOW);
            for (vector, columns) in
                columns.as_chunks_mut::<SCORE_LANES>().0[..vectors].iter_mut().enumerate()
            {
                let cells = &self.surprises
                    [first_row + vector * SCORE_LANES..end + (vector + 1) * SCORE_LANES - 1];
                let mut sums = simd.splat_scores(0);
                row = 0;
                while let Some(lanes) = cells.get(row..).and_then(|cells| cells.first_chunk()) {
                    sums = sums.add(simd.load_scores(lanes));
                    row += width;
                }
                row += first_row;
                let (sums, wanted) = (
                    sums.lanes(),
                    &WANTED[SCORE_LANES - (width - vector * SCORE_LANES).min(SCORE_LANES)..]
                        [..SCORE_LANES],
                );
                *columns = std::array::from_fn(|lane| f32::from(sums[lane] & wanted[lane]));
            }
        }
        loop {
            let windows = least_windows / span;
            let least = if windows == 1 { WHOLE_BITS } else { PART_BITS };
            for window in 0..windows {
                let squares = self.squares[(window + 1) * span] - self.squares[window * span];
                let bits = bits_of(
                    &self.sums[window][..vectors * SCORE_LANES],
                    width,
                    squares as f32,
                    least,
                );
                if bits > self.best[windows + window].0 {
                    self.best[windows + window] = (bits, width);
                }
            }
            if windows == 1 {
                return;
            }
            for window in 0..windows / 2 {
                for vector in 0..vectors {
                    let half = |half: usize| {
                        self.sums[2 * window + half].as_chunks::<SCORE_LANES>().0[vector]
                    };
                    let (left, right) = (half(0), half(1));
                    self.sums[window].as_chunks_mut().0[vector] =
                        std::array::from_fn::<_, SCORE_LANES, _>(|lane| left[lane] + right[lane]);
                }
            }
            span *= 2;
        }
    }
}

/// About how many bits the columns' sums are worth, if the surprises' squares add up to `squares`.
/// It may say 0 for less than `least`.
#[inline(always)]
fn bits_of(columns: &[f32], width: usize, squares: f32, least: f32) -> f32 {
    let (mut sums, mut energies) = ([0.0; SCORE_LANES], [0.0; SCORE_LANES]);
    for columns in columns.as_chunks::<SCORE_LANES>().0 {
        for lane in 0..SCORE_LANES {
            sums[lane] += columns[lane];
            energies[lane] += columns[lane] * columns[lane];
        }
    }
    let (sum, energy) = (total(sums), total(energies));
    let freedom = (width - 1) as f32;
    let chi_squared = (energy * width as f32 - sum * sum) / (squares + 1.0);
    // Nearly every fold ends here, by a bound that needs no logarithm.
    let excess = (chi_squared - freedom).max(0.0);
    if excess * excess * LOG2_E <= 4.0 * freedom * least {
        return 0.0;
    }
    (excess * LOG2_E - freedom * log2(chi_squared / freedom)) / 2.0
}

#[inline(always)]
fn total(lanes: [f32; SCORE_LANES]) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|lane| lanes[lane] + lanes[lane + 8]);
    let four: [f32; 4] = std::array::from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

/// The surprise of each pattern: its two signs, less what each is by chance.
fn surprises(level: &Level, chance: &Chance) -> [i16; PATTERNS] {
    let mut surprises = [0; PATTERNS];
    for pattern in set_bits(level.patterns) {
        let tracks = Pattern(pattern).signs().into_iter().zip(chance.of_signs(Pattern(pattern)));
        let surprise = |(sign, [_, rise, fall]): (usize, [f32; 3])| {
            [0.0, 1.0, -1.0].get(sign).map_or(0.0, |height| height - rise + fall)
        };
        surprises[pattern] = (RISE * tracks.map(surprise).sum::<f32>()) as i16;
    }
    surprises
}
