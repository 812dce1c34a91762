//! Settles the ends and the period of a steady fit.

use super::order::{Course, Fit, Fitter, PROMISING, SURE};
use super::widened;
use crate::model::Result;
use crate::repeats::align::{BIT, Steady, fixed};
use crate::repeats::bits::nearest;
use crate::repeats::learn::{BATCH, GRAIN};
use crate::simd::dispatch;
use std::ops::Range;

/// Each round can double the length, so this is enough for any series.
const MOST_ROUNDS: usize = 40;

/// A steady season ends where it loses this much. Slips cannot help it, so it is more than for a path.
const DROP: i64 = 64 * BIT as i64;

const MOST_CLIMBS: usize = 12;

/// No tuning saves a fit below this.
const HOPELESS: f32 = PROMISING - 10.0;

impl Fitter<'_> {
    /// The steady season with the mean period of a slipping fit, unless that plainly needs its slips.
    pub(super) fn steadied(
        &mut self,
        slipping: &Fit,
        limits: &Range<usize>,
    ) -> Result<Option<Fit>> {
        let Course::Slipping(path) = &slipping.course else { return Ok(None) };
        if path.waver() > 0.5 + path.width as f64 / 6.0 {
            return Ok(None);
        }
        let period = slipping.course.period().max(2.0);
        let first = Steady::new(path.range(), period, nearest(period));
        let (fit, steady) = self.tune(first, HOPELESS.max(0.4 * slipping.score - 30.0))?;
        if fit.score < 0.5 * slipping.score {
            Ok(None)
        } else {
            self.settle_from(fit, steady, limits).map(Some)
        }
    }

    /// A slipping fit, or the steady season with its period if that is better.
    pub(super) fn or_steady(&mut self, fit: Fit, limits: &Range<usize>) -> Result<Fit> {
        Ok(match self.steadied(&fit, limits)? {
            Some(steady) => fit.or_better(steady),
            None => fit,
        })
    }

    /// Finds the best ends and the best period in turn.
    pub(super) fn settle(&mut self, first: Steady, limits: &Range<usize>) -> Result<Fit> {
        let (fit, steady) = self.tune(first, HOPELESS)?;
        self.settle_from(fit, steady, limits)
    }

    fn settle_from(
        &mut self,
        mut best: Fit,
        mut steady: Steady,
        limits: &Range<usize>,
    ) -> Result<Fit> {
        for _ in 0..MOST_ROUNDS {
            let growth = if is_exact(&steady) && best.score > SURE {
                limits.len()
            } else {
                steady.range.len()
            };
            let range = self.best_range(
                &steady,
                widened(&steady.range, growth.max(4 * steady.width), limits),
            )?;
            if range == steady.range || range.len() < steady.width {
                break;
            }
            let (fit, next) = self.tune(steady.over(range), HOPELESS)?;
            let is_done = fit.score < best.score + 1.0 + best.score.abs() / 32.0
                || next.range.len() + GRAIN >= limits.len();
            (best, steady) = (best.or_better(fit), next);
            if is_done {
                break;
            }
        }
        Ok(best)
    }

    /// The part of `reach` that earns most against the unit of `steady`, which was learnt last.
    /// It overlaps the present range. Its ends are first found to a grain, and then exactly.
    fn best_range(&mut self, steady: &Steady, reach: Range<usize>) -> Result<Range<usize>> {
        let [first_edge, last_edge] = self.edges(&reach).map(|bits| i64::from(fixed(bits)));
        let (meter, profile) = (self.meter, self.odds.profile(self.backend, self.level)?);
        let (known, mut sum, mut floor, mut start) = (&steady.range, first_edge, 0, reach.start);
        let (mut best, mut best_range) = (0, start..start);
        let mut grains = [0; BATCH / GRAIN];
        for (grain, from) in reach.clone().step_by(GRAIN).enumerate() {
            if grain % grains.len() == 0 {
                meter.tick(grain, 0)?;
                let batch = from..reach.end.min(from + BATCH);
                grains = dispatch!(self.backend, |_| profile.grains(steady, batch));
            }
            let end = reach.end.min(from + GRAIN);
            sum += i64::from(grains[grain % grains.len()]);
            if sum < floor {
                (sum, floor, start) = (0, 0, end);
            } else if sum > best && end > known.start && start < known.end {
                (best, best_range, floor) = (sum, start..end, floor.max(sum - DROP));
            }
        }
        // Near a rough end, the cut up to which the cells earn most, or with a sign of -1 least.
        let exact = |rough: usize, sign: i64| {
            let near = widened(&(rough..rough), GRAIN, &reach);
            let (mut sum, mut best) = (0, (0, near.start));
            for cell in steady.cells(near) {
                sum += sign * i64::from(profile.earned(cell));
                best = if sum > best.0 { (sum, cell.position + 1) } else { best };
            }
            best.1
        };
        let is_to_edge = sum + last_edge >= best && start < known.end && last_edge > 0;
        let (start, end) = if is_to_edge {
            (start, reach.end)
        } else {
            (best_range.start, exact(best_range.end, 1))
        };
        Ok(if start == reach.start && first_edge > 0 { start } else { exact(start, -1) }..end)
    }

    /// Climbs to the best period near that of `first`, unless that scores below `hopeless`.
    /// Returns its fit and the season again, and
    /// leaves its unit as the one that was learnt last.
    fn tune(&mut self, first: Steady, hopeless: f32) -> Result<(Fit, Steady)> {
        let mut best = (self.rate(Course::Steady(first.clone()))?, first);
        if is_exact(&best.1) || self.saved(&best.0) < hopeless {
            return Ok(best);
        }
        // This much more period moves the last copy by one cell against the first.
        let (cell, scale) = (1.0 / best.1.copies().max(2.0), self.level.scale as f64);
        let whole = |period: f64| nearest(period * scale) as f64 / scale;
        if (whole(best.1.period) - best.1.period).abs() < 4.0 * cell
            && self.try_period(&mut best, whole)?
            && is_exact(&best.1)
        {
            return Ok(best);
        }
        let (mut step, mut climbs) = (cell * (best.1.period / 12.0).max(1.0), 0);
        while step >= cell / 2.0 && climbs < MOST_CLIMBS {
            for way in [step, -step] {
                let before = climbs;
                while climbs < MOST_CLIMBS && self.try_period(&mut best, |period| period + way)? {
                    climbs += 1;
                }
                if climbs > before {
                    break;
                }
            }
            step /= 2.0;
        }
        if !self.try_period(&mut best, whole)? {
            self.learn(&best.0.course)?;
        }
        Ok(best)
    }

    /// Whether the changed period is better, and so has been taken.
    fn try_period(
        &mut self,
        best: &mut (Fit, Steady),
        change: impl Fn(f64) -> f64,
    ) -> Result<bool> {
        let period = change(best.1.period);
        if period < 2.0 || period == best.1.period {
            return Ok(false);
        }
        let is_fine = best.1.width as f64 > 1.5 * best.1.period && period != nearest(period) as f64;
        let steady = Steady {
            period,
            width: nearest(if is_fine { 2.0 * period } else { period }),
            ..best.1.clone()
        };
        let fit = self.rate(Course::Steady(steady.clone()))?;
        let is_better = fit.score > best.0.score;
        if is_better {
            *best = (fit, steady);
        }
        Ok(is_better)
    }
}

/// Whether so many copies have kept to a whole period that it cannot be off. If it is after all, a
/// path that slips will show that.
fn is_exact(steady: &Steady) -> bool {
    steady.period == steady.width as f64 && steady.copies() >= 64.0
}
