//! Tries a part or a multiple of an `ORDER` fit's period in its place.
//!
//! Scores alone can mislead here. A period of 7.2 comes back to whole positions every 36, so 36 fits
//! it a little better. And the evidence in a smooth wave lies at its turns, which a third of its
//! period predicts nearly as well. But a true part agrees with as many comparisons as the whole, and
//! a mere harmonic does not.

use super::order::{Course, Fit, Fitter, MOST_WIDTH};
use crate::model::Result;
use crate::repeats::align::Steady;
use crate::repeats::bits::nearest;
use crate::repeats::goal::KEPT_SCORE;
use std::ops::{Range, RangeInclusive};

/// The most parts that a steady period is tried in, and one that slips.
const MOST_STEADY_PARTS: usize = 30;
const MOST_SLIPPING_PARTS: usize = 3;

/// A true part keeps these shares of the score, and of the identity that the columns add.
const KEEPS: f32 = 0.7;
const KEEPS_IDENTITY: f64 = 0.7;

/// Below this, a period that is not whole loses more to its few columns.
const LEAST_FRACTIONAL: f64 = 8.0;
const KEEPS_SHORT: f32 = 0.55;

/// A part of a unit with many peaks can keep much by accident.
const KEEPS_ROUGH: f32 = 0.85;

/// A shorter whole period is likelier than very short waves within it: 7 is a week, and not twice 3.5.
const MANY_WAVES: f64 = 20.0;

/// How many copies of a season may make up a slower one, as 7 days do a week.
const GROUPS: RangeInclusive<usize> = 5..=12;

impl Fit {
    /// Whether this explains its cells so much better than a fit with no longer a period that it is
    /// neither the same nor a mere multiple.
    pub fn outdoes(&self, shorter: &Self) -> bool {
        let is_whole = self.scale == 1 && self.course.period() == self.course.width() as f64;
        if is_whole && self.period > 1.5 * shorter.period {
            self.rank() > shorter.rank()
        } else {
            KEEPS * self.score > shorter.score.max(KEPT_SCORE)
        }
    }
}

impl Fitter<'_> {
    /// `fit`, or the relative of it that has the true period.
    pub(super) fn or_relative(&mut self, mut fit: Fit, limits: &Range<usize>) -> Result<Fit> {
        let first_period = fit.period;
        while let Some(part) = self.true_part(&fit, limits)? {
            fit = part;
        }
        if fit.period == first_period { self.or_multiple(fit) } else { Ok(fit) }
    }

    /// A fit may be only a harmonic of a period that is too wide for the level's seeds, or that
    /// needs more copies to pay for its unit than were tried.
    pub(super) fn or_multiple(&mut self, fit: Fit) -> Result<Fit> {
        let mut best = None;
        for times in [2, 3].into_iter().filter(|&times| fit.course.copies() >= 3.0 * times as f64) {
            let course = match &fit.course {
                Course::Steady(steady) => Course::Steady(Steady {
                    period: times as f64 * steady.period,
                    width: times * steady.width,
                    ..steady.clone()
                }),
                Course::Slipping(path) => Course::Slipping(path.unfolded(times)?),
            };
            let other = self.rate(course)?;
            if other.outdoes(best.as_ref().unwrap_or(&fit)) {
                best = Some(other);
            }
        }
        Ok(best.unwrap_or(fit))
    }

    /// A slower season that is made of whole copies of `fit`, and saves more. Its seeds are passed over
    /// as mere multiples.
    pub(super) fn slower_season(&mut self, fit: &Fit) -> Result<Option<Fit>> {
        let Course::Steady(steady) = &fit.course else { return Ok(None) };
        if f64::from(fit.score) < 0.25 * steady.copies() {
            return Ok(None);
        }
        let mut best: Option<Fit> = None;
        for width in GROUPS.map(|copies| copies * steady.width).filter(|&width| width <= MOST_WIDTH)
        {
            if steady.period == steady.width as f64 && steady.range.len() >= 3 * width {
                let slower = self.rate(Course::Steady(Steady {
                    period: width as f64,
                    width,
                    ..steady.clone()
                }))?;
                if slower.score > best.as_ref().unwrap_or(fit).score + KEPT_SCORE {
                    best = Some(slower);
                }
            }
        }
        Ok(best)
    }

    fn true_part(&mut self, fit: &Fit, limits: &Range<usize>) -> Result<Option<Fit>> {
        self.learn(&fit.course)?;
        let (period, identity, peaks) =
            (fit.course.period(), self.odds.added_identity(), self.odds.peaks());
        let most_parts = if let Course::Steady(_) = fit.course {
            MOST_STEADY_PARTS
        } else {
            MOST_SLIPPING_PARTS
        };
        for parts in (2..=most_parts).rev().filter(|&parts| parts <= peaks + 1) {
            let (part, width) = (period / parts as f64, nearest(period / parts as f64));
            let is_whole = (part - width as f64).abs() < 0.02;
            // A few columns at a short period that is not whole can pass for any short unit. But a
            // wave of that period gives the unit one peak for each part.
            let is_wave = peaks == parts
                && part > 2.5
                && (part >= 5.0 || self.level.scale > 1 || !makes_up_a_short_unit(part, parts));
            if part < if is_whole { 2.0 } else { LEAST_FRACTIONAL } && !is_wave {
                continue;
            }
            let course = match &fit.course {
                Course::Steady(steady) => {
                    Course::Steady(Steady { period: part, width, ..steady.clone() })
                }
                Course::Slipping(path) => {
                    Course::Slipping(path.resampled(parts, width, self.meter)?)
                }
            };
            let other = self.rate(course)?;
            let keeps = match (is_wave, self.level.scale) {
                (true, _) if part < LEAST_FRACTIONAL => KEEPS_SHORT,
                (false, 1) if !is_whole => KEEPS_ROUGH,
                _ => KEEPS,
            };
            if other.score < 0.8 * keeps * fit.score.max(1.0)
                || self.odds.added_identity() < KEEPS_IDENTITY * identity
            {
                continue;
            }
            let other = self.take_further(other, limits)?;
            // A whole part is a special case of the whole, so their scores compare fairly.
            let is_true = if is_whole && self.level.scale == 1 {
                other.rank() > fit.rank()
            } else {
                other.score >= keeps * fit.score
            };
            if is_true && other.period < 0.75 * fit.period {
                return self.or_finer(other).map(Some);
            }
        }
        Ok(None)
    }

    /// Copies of a short period that is not whole fall between each other, and so fill more columns.
    fn or_finer(&mut self, fit: Fit) -> Result<Fit> {
        match &fit.course {
            Course::Steady(steady)
                if self.level.scale == 1
                    && steady.period != steady.width as f64
                    && steady.width <= MOST_WIDTH / 2 =>
            {
                let finer = Steady { width: nearest(2.0 * steady.period), ..steady.clone() };
                Ok(fit.or_better(self.rate(Course::Steady(finer))?))
            }
            _ => Ok(fit),
        }
    }
}

/// Whether a few waves of this period, or all `parts` of them, are likelier to be one unit.
fn makes_up_a_short_unit(period: f64, parts: usize) -> bool {
    (2..=parts).any(|waves| {
        let unit = waves as f64 * period;
        unit < MANY_WAVES && (waves == parts || (unit - nearest(unit) as f64).abs() < 0.02)
    })
}
