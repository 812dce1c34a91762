//! Pins down the period of a steady fit.
//!
//! A level knows a turn only to about a cell, which over ten years is a few days in the period. So
//! here each value is compared with the one a third of a period before. That is a large step, which
//! noise seldom reverses, and it is known at every position. The period is the one at which those
//! signs, folded, pile up most.

use super::order::{Course, Fit, Fitter};
use crate::model::Result;
use crate::repeats::align::Steady;
use crate::repeats::bits::nearest;
use crate::repeats::read::Series;
use crate::sys::memory;

/// More signs than this add no precision that a row could show.
const MOST_SIGNS: usize = 1 << 13;

const BINS: usize = 24;

/// On level 0, a shorter period is as precise already, and so is one with more copies than values.
const LEAST_PERIOD: f64 = 16.0;

/// In chi-squared: the evidence that there must be, and how much of it a whole period may lose.
const LEAST_EVIDENCE: f64 = 120.0;
const WHOLE_LOSES: f64 = 3.0;

pub fn period(series: &Series, fit: &mut Fit, fitter: &mut Fitter) -> Result<()> {
    let meter = fitter.meter;
    let (range, lag) = (fit.range(), nearest(fit.period / 3.0));
    let Course::Steady(steady) = &fit.course else { return Ok(()) };
    if fit.scale == 1 && (fit.period < LEAST_PERIOD || steady.copies() > fit.period) {
        return Ok(());
    }
    let (first, len) = (range.start + lag, range.len() - lag);
    let signs = memory::tabulate(len.min(MOST_SIGNS), meter, |number| {
        // Steps of the golden ratio keep in step with no period.
        let spread = (number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let offset =
            if len <= MOST_SIGNS { number } else { ((spread * len as u64) >> 32) as usize };
        (offset as u32, series.sign(first + offset - lag, first + offset))
    })?;
    // This much more period moves the last copy by a sixteenth against the first.
    let (mut step, start) = (fit.period / steady.copies() / 16.0, fit.period);
    let mut best = (evidence(&signs, start), start);
    for _ in 0..5 {
        meter.check()?;
        let centre = best.1;
        for period in [-2.0, -1.0, 1.0, 2.0].map(|steps| centre + steps * step) {
            let found = evidence(&signs, period);
            best = if found > best.0 { (found, period) } else { best };
        }
        step /= 3.0;
    }
    // A whole period that the level has found stands, unless these signs speak clearly against it.
    let is_confirmed = start == nearest(start) as f64
        && best.0 - evidence(&signs, start) <= best.0 / 256.0
        && nearest(best.1) == nearest(start);
    if best.0 < LEAST_EVIDENCE || is_confirmed {
        return Ok(());
    }
    let mut rate = |period: f64| {
        fitter.rate(Course::Steady(Steady { period: period / fit.scale as f64, ..steady.clone() }))
    };
    let (exact, whole) = (rate(best.1)?, rate(nearest(best.1) as f64)?);
    let lost = best.0 - evidence(&signs, whole.period);
    let pinned = if lost <= WHOLE_LOSES.max(best.0 / 2048.0)
        || lost <= best.0 / 512.0 && whole.score > exact.score - 2.0
    {
        whole
    } else {
        exact
    };
    // A unit with sharp features knows its period better than these bins do.
    if pinned.score >= 0.7 * fit.score - 8.0 {
        *fit = Fit { score: fit.score, ..pinned };
    }
    Ok(())
}

/// How far the signs' means differ by phase. Each is shared between the two nearest bins, so that
/// this changes smoothly with the period.
fn evidence(signs: &[(u32, i8)], period: f64) -> f64 {
    let step = (u64::MAX as f64 / period) as u64;
    let (mut sums, mut weights) = ([0i64; BINS + 1], [0i64; BINS + 1]);
    for &(offset, sign) in signs {
        let place = (step.wrapping_mul(offset.into()) >> 48) * BINS as u64;
        let (bin, later) = ((place >> 16) as usize, (place & 0xffff) as i64);
        for (bin, share) in [(bin, 0x10000 - later), (bin + 1, later)] {
            sums[bin] += share * i64::from(sign);
            weights[bin] += share;
        }
    }
    (sums[0], weights[0]) = (sums[0] + sums[BINS], weights[0] + weights[BINS]);
    let energy = |sum: i64, weight: i64| sum as f64 * sum as f64 / (weight + 1) as f64 / 65536.0;
    let by_phase: f64 = (0..BINS).map(|bin| energy(sums[bin], weights[bin])).sum();
    by_phase - energy(sums[..BINS].iter().sum(), weights[..BINS].iter().sum())
}
