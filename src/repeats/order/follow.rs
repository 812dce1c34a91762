//! Finds the marks of a rhythm that wanders, such as a heartbeat.
//!
//! On the level where a copy is a dozen or two cells long, each column of the unit learns which
//! symbols it has. The aligning kernel then goes round that unit, and each pass of one column is a mark.

use super::clock::Clock;
use super::levels::Levels;
use super::signal::Signal;
use super::symbols::{SYMBOLS, Symbols};
use crate::model::{Meter, Result};
use crate::repeats::align::{Aligner, Cell, Earnings, Path, Rules, Scratch, fixed, go_round};
use crate::repeats::bits::{floor, log2, nearest};
use crate::repeats::series::{middle, overlap, widened};
use crate::repeats::tuning::*;
use crate::simd::{Backend, Floats, SCORE_LANES, Simd, dispatch};
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// A unit is learnt from this many copies at most, so it can follow a shape that changes.
pub const FIRST_COPIES: usize = 32;

const LEAST_WIDTH: usize = 12;
const MOST_WIDTH: usize = 2 * LEAST_WIDTH;

/// What each symbol earns in each column, with half a band more on each side.
struct Profile<'a> {
    symbols: &'a Symbols,
    width: usize,
    earnings: [[i16; MOST_WIDTH + SCORE_LANES]; SYMBOLS],
}

impl Earnings for Profile<'_> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, position: usize, centre: usize) -> S::Scores {
        simd.scores_at(&self.earnings[self.symbols.at(position)], centre)
    }
}

pub struct Follower<'a> {
    pub backend: Backend,
    pub signal: &'a Signal,
    pub levels: &'a Levels,
    pub symbols: &'a mut Symbols,
    pub scratch: &'a mut Scratch,
    pub meter: Meter<'a>,
}

/// An alignment on one level.
struct Walked {
    path: Path,
    level: usize,
    /// The column that tells the most, and so is the surest place for a mark.
    sharpest: usize,
    /// What the copies that it learnt from save, each given the others.
    bits: f32,
}

impl Walked {
    fn marks(&self, column: usize, meter: Meter) -> Result<Vec<f64>> {
        let passes = self.path.passes(column, meter)?;
        memory::tabulate(passes.len(), meter, |pass| time_of(passes[pass] as usize, self.level))
    }

    /// Its values, and any of `limits` that are too few for another cell.
    fn range(&self, limits: &Range<usize>) -> Range<usize> {
        let cells = self.path.range();
        widened(&(cells.start << self.level..cells.end << self.level), 2 << self.level, limits)
    }
}

/// The middle of the step into a cell.
fn time_of(cell: usize, level: usize) -> f64 {
    (cell << level) as f64 - 0.5
}

impl Follower<'_> {
    /// The marks of the copies near `sample`, which has a few of them on `clock`, if they are alike.
    pub fn start(&mut self, clock: &Clock, mut sample: Range<usize>) -> Result<Option<Clock>> {
        let limits = widened(
            &middle(&sample, 0),
            nearest(clock.period()) * FIRST_COPIES / 2,
            &self.signal.span,
        );
        let (mut found, mut slips) = (None::<Clock>, 0.0);
        self.symbols.window = 0..0;
        for round in 0..3 {
            let clock = found.as_ref().unwrap_or(clock);
            let anchor = floor(clock.beat_at(middle(&sample, 0).start as f64) + 0.5);
            let Some(walked) = self.walk(clock, &sample, anchor, &limits)? else { return Ok(None) };
            let marks = walked.marks(walked.sharpest, self.meter)?;
            if marks.len() < 3 || round > 0 && walked.bits - slips < LEAST_ALIKE {
                return Ok(None);
            }
            (sample, slips) =
                (walked.range(&limits), BEAT_SLIP * walked.path.pieces().len() as f32);
            found = Some(Clock::new(marks, sample.clone(), sample.clone()));
        }
        Ok(found)
    }

    /// Gives `clock` marks beyond each end of its range, as far toward `limits` as they can be found.
    pub fn extend(&mut self, clock: &mut Clock, limits: &Range<usize>) -> Result<()> {
        let (range, size) = (clock.range.clone(), nearest(clock.period()) * FIRST_COPIES);
        if limits.end > clock.reach.end {
            let sample = range.end.saturating_sub(size).max(range.start)..range.end;
            let anchor = floor(clock.beat_at(range.end as f64) - 0.5)
                .clamp(1.0, (clock.marks.len() - 1) as f64);
            let within = sample.start..limits.end;
            if let Some(walked) = self.walk(clock, &sample, anchor, &within)?
                && walked.range(&within).end > clock.reach.end
            {
                let (marks, after) = (walked.marks(0, self.meter)?, clock.time_of(anchor + 0.5));
                clock.marks.truncate(anchor as usize + 1);
                clock.marks.try_extend(&marks[marks.partition_point(|&mark| mark < after)..])?;
                clock.reach.end = walked.range(&within).end;
            }
        }
        if limits.start < clock.reach.start {
            let sample = range.start..range.end.min(range.start.saturating_add(size));
            let anchor = floor(clock.beat_at(range.start as f64) + 1.5)
                .clamp(0.0, (clock.marks.len() - 2) as f64);
            let within = limits.start..sample.end;
            if let Some(walked) = self.walk(clock, &sample, anchor, &within)?
                && walked.range(&within).start < clock.reach.start
            {
                let (mut marks, before) =
                    (walked.marks(0, self.meter)?, clock.time_of(anchor - 0.5));
                marks.truncate(marks.partition_point(|&mark| mark < before));
                marks.try_extend(&clock.marks[anchor as usize..])?;
                (clock.marks, clock.reach.start) = (marks, walked.range(&within).start);
            }
        }
        Ok(())
    }

    /// Learns a unit from `sample`, and aligns to it from the beat `anchor`, within `limits`.
    fn walk(
        &mut self,
        clock: &Clock,
        sample: &Range<usize>,
        anchor: f64,
        limits: &Range<usize>,
    ) -> Result<Option<Walked>> {
        let period = sample.len() as f64
            / (clock.beat_at(sample.end as f64) - clock.beat_at(sample.start as f64)).max(1.0);
        let level = (period as usize / LEAST_WIDTH).max(1).ilog2().min(self.levels.len() as u32 - 1)
            as usize;
        let (width, cells) = (
            nearest(period / (1 << level) as f64).min(MOST_WIDTH),
            self.levels.cells(&self.signal.values, level),
        );
        let window = limits.start >> level..cells.len().min(limits.end >> level);
        let position = nearest((clock.time_of(anchor) + 0.5) / (1 << level) as f64);
        if width < LEAST_WANDERING || window.len() < 2 * width {
            return Ok(None);
        }
        dispatch!(self.backend, |simd| self.symbols.read(simd, cells, window.clone()))?;
        let sample = overlap(&(sample.start >> level..sample.end >> level), &window);
        let column = |beat: f64| {
            Some(nearest((beat - floor(beat)) * width as f64))
                .filter(|&column| column < width)
                .unwrap_or(0)
        };
        let mut mark = clock.mark_before(time_of(sample.start, level));
        let columns =
            sample.map(|cell| (cell, column(clock.beat_from(&mut mark, time_of(cell, level)))));
        let (profile, sharpest, bits) =
            dispatch!(self.backend, |simd| learn(simd, self.symbols, columns, width));
        let position = position.clamp(window.start, window.end - 1);
        let rules = Rules { limits: window, slip: BEAT_SLIP, bridges: false, is_long: false };
        let mut aligner = Aligner {
            backend: self.backend,
            earnings: &profile,
            rules,
            scratch: self.scratch,
            meter: self.meter,
        };
        let (path, _) = aligner
            .through(Cell { position, column: column(clock.beat_at(time_of(position, level))) })?;
        Ok(Some(Walked { path, level, sharpest, bits }))
    }
}

/// A column expects what each of its symbols would as a model, and a little of anything.
#[inline(always)]
fn learn<'a, S: Simd>(
    simd: S,
    symbols: &'a Symbols,
    columns: impl Iterator<Item = (usize, usize)>,
    width: usize,
) -> (Profile<'a>, usize, f32) {
    let doubt = 0.5;
    let (mut odds, mut counts) = ([[doubt; SYMBOLS]; MOST_WIDTH], [[0.0; SYMBOLS]; MOST_WIDTH]);
    for (cell, column) in columns {
        let symbol = symbols.at(cell);
        counts[column][symbol] += 1.0;
        odds[column] = (simd.floats(&odds[column]) + simd.floats(&symbols.odds[symbol])).lanes();
    }
    let (mut earnings, mut sharpest, mut bits) =
        ([[0; MOST_WIDTH + SCORE_LANES]; SYMBOLS], (0, f32::MIN), 0.0);
    let own: [f32; SYMBOLS] = std::array::from_fn(|symbol| symbols.odds[symbol][symbol]);
    for (column, (odds, counts)) in odds.iter().zip(&counts).take(width).enumerate() {
        let count = counts.iter().sum::<f32>() + doubt;
        let (mut earned, mut saved) = ([0; SYMBOLS], [0.0; SYMBOLS]);
        for symbol in 0..SYMBOLS {
            earned[symbol] = fixed(log2(odds[symbol] / count) - 0.05);
            saved[symbol] = counts[symbol]
                * log2((odds[symbol] - own[symbol]).max(doubt) / (count - 1.0).max(doubt));
        }
        (0..SYMBOLS).for_each(|symbol| earnings[symbol][SCORE_LANES / 2 + column] = earned[symbol]);
        let saved: f32 = saved.iter().sum();
        (sharpest, bits) =
            (if saved > sharpest.1 { (column, saved) } else { sharpest }, bits + saved);
    }
    earnings.iter_mut().for_each(|lanes| go_round(lanes, width));
    (Profile { symbols, width, earnings }, sharpest.0, bits)
}
