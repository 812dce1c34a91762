//! A fit of `ORDER` beside the others that overlap it.
//!
//! A rhythm may lie inside a much slower one, and then both must earn their place. Any multiple of a
//! period fits as well as the period does, so the slower counts only for what it saves beyond the
//! faster. And any sharp season has harmonics, so a faster one that keeps step with the slower, and
//! says much less, is only a detail of its unit.

use super::overlap;
use crate::model::{Meter, Result};
use crate::repeats::align::Cell;
use crate::repeats::bits::nearest;
use crate::repeats::fit::order::{Course, Fit, Fitters};
use std::ops::Range;

/// What a slower rhythm must save beyond the faster ones: some bits, and a share of what they explain.
/// One that is not made of whole faster copies needs far more. A strong rhythm beats against the
/// cells of a coarse level, and that looks like a slow one.
pub const BEYOND: f32 = 20.0;
const BEYOND_WHOLE: f32 = 0.15;
const BEYOND_BEATING: f32 = 3.0;

/// A faster rhythm with less than this share of the slower's score may be a harmonic.
const FAINT: f32 = 0.4;

pub struct Rhythm {
    pub fit: Fit,
    /// Where its copies begin, in values, if it slips.
    starts: Vec<u32>,
    /// The part of its fit's score that faster rhythms explain.
    pub explained: f32,
    /// What it must save beyond that.
    needed: f32,
    /// Whether a faster rhythm shows in its cells.
    pub holds_another: bool,
}

impl Rhythm {
    pub fn new(fit: Fit, meter: Meter) -> Result<Self> {
        let starts = match &fit.course {
            Course::Steady(_) => Vec::new(),
            Course::Slipping(path) => path.passes(0, fit.scale, meter)?,
        };
        Ok(Self { fit, starts, explained: 0.0, needed: 0.0, holds_another: false })
    }

    /// The same rhythm by another steady fit, which saves no more beyond the faster ones.
    pub fn with_fit(self, fit: Fit) -> Self {
        let explained = (fit.score - self.score()).max(0.0);
        Self { fit, explained, needed: 0.0, ..self }
    }

    pub fn score(&self) -> f32 {
        self.fit.score - self.explained
    }

    pub fn earns_its_place(&self) -> bool {
        !self.holds_another || self.score() >= BEYOND.max(self.needed)
    }

    /// How far through a copy `position` is, from 0 to 1. `copy` is a guess that is not too late.
    fn phase(&self, position: usize, copy: &mut usize) -> f64 {
        let turns = if self.starts.is_empty() {
            position as f64 / self.fit.period
        } else {
            self.turns(position, copy)
        };
        let part = turns - turns as i64 as f64;
        if part < 0.0 { part + 1.0 } else { part }
    }

    fn turns(&self, position: usize, copy: &mut usize) -> f64 {
        while self.starts.get(*copy + 1).is_some_and(|&next| next as usize <= position) {
            *copy += 1;
        }
        let start = self.starts[*copy];
        let length =
            self.starts.get(*copy + 1).map_or(self.fit.period, |&next| f64::from(next - start));
        (position as f64 - f64::from(start)) / length
    }

    /// Enough to tell apart all the phases that positions can have, up to a limit.
    fn columns(&self) -> usize {
        let period = self.fit.period;
        nearest(if period == nearest(period) as f64 { period } else { 4.0 * period }).min(128)
    }

    fn copy_at(&self, position: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= position).saturating_sub(1)
    }

    /// How many of its copies make up one of `slower`, if that is a few whole ones.
    pub fn whole_copies_in(&self, slower: &Self) -> Option<usize> {
        let copies = slower.fit.period / self.fit.period;
        Some(nearest(copies))
            .filter(|&whole| whole < 32 && (copies / whole as f64 - 1.0).abs() < 0.005)
    }

    /// Takes from its score what the `faster` rhythm explains.
    pub fn give_way_to(&mut self, faster: &Self, fitters: &mut Fitters) -> Result<()> {
        let (explained, is_whole) =
            (faster.explains(&self.fit, fitters)?, faster.whole_copies_in(self).is_some());
        self.holds_another |= explained > 0.0;
        self.explained += explained;
        self.needed += explained * if is_whole { BEYOND_WHOLE } else { BEYOND_BEATING };
        Ok(())
    }

    /// The bits that this rhythm's phase saves in the cells of a slower fit.
    fn explains(&self, slower: &Fit, fitters: &mut Fitters) -> Result<f32> {
        let (shared, fitter) =
            (overlap(&self.fit.range(), &slower.range()), fitters.of(slower.scale));
        let (cells, meter) = (shared.start / slower.scale..shared.end / slower.scale, fitter.meter);
        let mut most = 0.0f32;
        // Few columns cost little, and many tell the phases apart. The slower fit had the same choice.
        for width in [self.columns(), slower.course.width()]
            .into_iter()
            .take(1 + usize::from(slower.course.width() < self.columns()))
        {
            let mut copy = self.copy_at(shared.start);
            fitter.odds.learn(fitter.backend, fitter.level, width, |tally| {
                cells.clone().try_for_each(|cell| {
                    let column = nearest(self.phase(cell * slower.scale, &mut copy) * width as f64);
                    tally.add(Cell {
                        position: cell,
                        column: if column >= width { 0 } else { column },
                    });
                    meter.tick(cell, 0)
                })
            })?;
            most = most.max(fitter.odds.saved());
        }
        Ok(most)
    }

    /// Whether this is a part of the unit of `slower`, and no rhythm of its own.
    pub fn is_detail_of(&self, slower: &Self, fitters: &mut Fitters) -> Result<bool> {
        let range = self.fit.range();
        let shared = overlap(&range, &slower.fit.range());
        let copies = (shared.len() as f64 / slower.fit.period).max(2.0);
        let slower_score = (copies / slower.fit.course.copies()) as f32 * slower.fit.score;
        if 2 * shared.len() < range.len()
            || self.score()
                > if shared.len() as f64 > 3.0 * slower.fit.period {
                    3.0 * slower_score
                } else {
                    slower_score
                }
        {
            return Ok(false);
        }
        if self.fit.is_doubtful {
            return Ok(true);
        }
        let is_faint = self.score() < FAINT * slower_score;
        Ok(is_faint && self.keeps_step_with(slower, &shared)
            || self.comes_only_in_parts_of(slower, fitters)?)
    }

    /// Whether the copies of `slower` nearly all begin at one phase of this rhythm.
    fn keeps_step_with(&self, slower: &Self, shared: &Range<usize>) -> bool {
        let (mut copy, mut eighths) = (self.copy_at(shared.start), [0; 8]);
        let first = slower.copy_at(shared.start);
        let start_of = |number: usize| match slower.starts.get(first + number) {
            Some(&start) => start as usize,
            None if slower.starts.is_empty() => {
                shared.start + nearest(number as f64 * slower.fit.period)
            }
            None => shared.end,
        };
        for start in (0..)
            .map(start_of)
            .skip_while(|&start| start < shared.start)
            .take_while(|&start| start < shared.end)
        {
            eighths[(self.phase(start, &mut copy) * 8.0) as usize % 8] += 1;
        }
        let near = |first: usize| (0..3).map(|next| eighths[(first + next) % 8]).sum::<usize>();
        (0..8).any(|first| 3 * near(first) >= 2 * eighths.iter().sum::<usize>())
    }

    /// Whether this rhythm earns nearly all that it does in half of each copy of `slower`.
    fn comes_only_in_parts_of(&self, slower: &Self, fitters: &mut Fitters) -> Result<bool> {
        let mut fitter = fitters.of(self.fit.scale);
        fitter.learn(&self.fit.course)?;
        let (meter, profile) = (fitter.meter, fitter.odds.profile(fitter.backend, fitter.level)?);
        let (mut earned, mut copy) = ([0; 8], slower.copy_at(self.fit.range().start));
        let earned = &mut earned[..nearest(slower.fit.period / self.fit.period).min(8)];
        self.fit.course.visit(meter, |cell| {
            let part = (slower.phase(cell.position * self.fit.scale, &mut copy)
                * earned.len() as f64) as usize;
            earned[part % earned.len()] += i64::from(profile.earned(cell));
        })?;
        earned.sort_unstable();
        let (least, most) = earned.split_at(earned.len() / 2);
        Ok(8 * least.iter().sum::<i64>() < most.iter().sum::<i64>())
    }
}
