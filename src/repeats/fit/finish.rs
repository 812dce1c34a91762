//! The last touches to the chosen fits of `ORDER`, which would cost too much for every fit.

use super::order::{Course, Fit, Fitters, LEAST_SLIP, MOST_WIDTH};
use crate::model::Result;
use crate::repeats::align::{Aligner, Rules, Steady};
use crate::repeats::bits::nearest;
use crate::repeats::goal::KEPT_SCORE;
use std::ops::Range;

/// The most columns of a unit that has been taken to finer levels.
const MOST_SHARP_WIDTH: usize = 512;

/// What it is worth to reach the neighbouring row, in bits.
const MEETING: f32 = 6.0;

impl Fitters<'_> {
    /// Takes `fit` through as much of the values `limits` as it can follow with cheap slips.
    ///
    /// When breathing changes its rate, the few breaths in between fit neither rate well enough to pay
    /// for their slips. But with a row on each side, there is no doubt that the rhythm goes on.
    pub fn stretch(&mut self, fit: &Fit, limits: Range<usize>) -> Result<Option<Fit>> {
        let mut fitter = self.of(fit.scale);
        fitter.learn(&fit.course)?;
        let anchor = match &fit.course {
            Course::Steady(steady) if steady.width != nearest(steady.period) => return Ok(None),
            Course::Steady(steady) => steady.anchor(),
            Course::Slipping(path) => path.anchor(),
        };
        let limits = limits.start.div_ceil(fit.scale)..limits.end / fit.scale;
        let rules =
            Rules { limits, slip: LEAST_SLIP, edges: [MEETING; 2], bridges: false, is_long: false };
        let (backend, meter) = (fitter.backend, fitter.meter);
        let earnings = fitter.odds.profile(backend, fitter.level)?;
        let (path, _) =
            Aligner { backend, earnings: &earnings, rules, scratch: fitter.scratch, meter }
                .through(anchor)?;
        let longer = fitter.rate(Course::Slipping(path))?;
        let is_longer = longer.range().len() as f64 >= fit.range().len() as f64 + fit.period / 2.0;
        Ok((is_longer && longer.score >= KEPT_SCORE.max(fit.score / 2.0)).then_some(longer))
    }

    /// Slips let a fit follow the noise a little. If it does nearly as well without them, it is steady.
    pub fn steady_if_possible(&mut self, fit: Fit) -> Result<Fit> {
        let is_as_good = |steady: &Fit| {
            steady.score >= (0.8 * fit.score - 4.0).max(KEPT_SCORE)
                && 10 * steady.range().len() >= 9 * fit.range().len()
        };
        Ok(self
            .of(fit.scale)
            .steadied(&fit, &fit.course.range())?
            .filter(is_as_good)
            .unwrap_or(fit))
    }

    /// Takes a fit to finer levels than look for its period, as long as that makes it better.
    pub fn sharpen(&mut self, mut fit: Fit) -> Result<Fit> {
        while fit.scale > 1
            && (MOST_WIDTH / 2..=MOST_SHARP_WIDTH / 2).contains(&fit.course.width())
            && fit.score >= 48.0
        {
            let course = match &fit.course {
                Course::Steady(steady) => {
                    let range = 2 * steady.range.start..2 * steady.range.end;
                    Course::Steady(Steady::new(
                        range,
                        2.0 * steady.period,
                        nearest(2.0 * steady.period),
                    ))
                }
                Course::Slipping(path) => Course::Slipping(path.doubled()?),
            };
            let mut fitter = self.of(fit.scale / 2);
            let (range, len) = (course.range(), fitter.level.len);
            let limits = if range.start <= 2 { 0 } else { range.start }..if range.end + 1 >= len {
                len
            } else {
                range.end
            };
            let first = fitter.rate(course)?;
            if first.score < 0.5 * fit.score {
                break;
            }
            let finer = fitter.take_further(first, &limits)?;
            if finer.rank() <= fit.rank() {
                break;
            }
            fit = finer;
        }
        Ok(fit)
    }
}
