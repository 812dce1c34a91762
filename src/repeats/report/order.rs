//! The row of an `ORDER` fit, in values and no longer in cells.

use super::Rows;
use crate::model::{Meter, Repeat, Result};
use crate::repeats::align::{Cell, Path};
use crate::repeats::bits::nearest;
use crate::repeats::choose::Rhythm;
use crate::repeats::fit::order::{Course, Fit, Fitter};
use crate::repeats::learn::Profile;
use crate::repeats::read::Series;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

pub fn add(rows: &Rows, series: &Series, rhythm: Rhythm, fitter: &mut Fitter) -> Result<()> {
    let (score, meter) = (rhythm.score().into(), fitter.meter);
    let fit = fitter.rate(rhythm.fit.course)?;
    let Some(range) = values_of(&fit, series) else { return Ok(()) };
    let identity = fitter.odds.identity();
    let profile = fitter.odds.profile(fitter.backend, fitter.level)?;
    let (mut bounds, period) = match &fit.course {
        Course::Steady(_) => (Vec::new(), fit.period),
        Course::Slipping(path) => beats(&fit, path, &profile, &range, meter)?,
    };
    // Copies that keep no beat of their own follow at the mean period.
    let last = bounds.pop().map_or(range.start, |last| last as usize);
    for bound in (0..)
        .map(|copy| last + nearest(f64::from(copy) * period))
        .take_while(|&bound| bound < range.end)
    {
        meter.tick(bounds.len(), 0)?;
        bounds.try_push(bound as u32)?;
    }
    bounds.try_push(range.end as u32)?;
    let copies = range.len() as f64 / period;
    let unit = typical_copy(
        &fit,
        &profile,
        &bounds[..=(copies as usize).clamp(1, bounds.len() - 1)],
        meter,
    )?;
    let row = Repeat { start: range.start, length: range.len(), period, copies, identity, score };
    rows.add(series.number, row, &bounds, unit)
}

/// The values that the fit's comparisons cover, without gaps at the ends.
fn values_of(fit: &Fit, series: &Series) -> Option<Range<usize>> {
    let Range { start, end } = fit.range();
    // The first cell is compared with the one before it, and a few last values fill no cell.
    let range = start.saturating_sub(fit.scale)..if end + fit.scale > series.len() {
        series.len()
    } else {
        end
    };
    let first = series.segments_in(range.clone()).next()?.start;
    Some(first..range.rev().find(|&position| !series.is_gap(position))? + 1)
}

/// Where each copy of a slipping fit begins, and their mean length.
///
/// In a flat part of a unit, such as that between two heartbeats, a slip may lie anywhere. So copies
/// are timed by the unit's most telling column, and each begins as long before that as the first does.
fn beats(
    fit: &Fit,
    path: &Path,
    profile: &Profile,
    range: &Range<usize>,
    meter: Meter,
) -> Result<(Vec<u32>, f64)> {
    let mut earned = memory::filled(fit.course.width(), 0i64, meter)?;
    fit.course.visit(meter, |cell| earned[cell.column] += i64::from(profile.earned(cell)))?;
    let about = |column: usize| {
        (0..3).map(|next| earned[(column + earned.len() + next - 1) % earned.len()]).sum::<i64>()
    };
    let mut bounds = path.passes(
        (0..earned.len()).max_by_key(|&column| about(column)).unwrap_or(0),
        fit.scale,
        meter,
    )?;
    let lead = bounds.first().map_or(0, |&first| first.saturating_sub(range.start as u32));
    bounds.iter_mut().for_each(|bound| *bound = (*bound - lead).max(range.start as u32));
    bounds.dedup();
    bounds.retain(|&bound| (bound as usize) < range.end);
    let period = match bounds[..] {
        [first, .., last] => f64::from(last - first) / (bounds.len() - 1) as f64,
        _ => fit.period,
    };
    Ok((bounds, period))
}

/// The copy between two of `bounds` that earns most, and is nearest to the usual length.
fn typical_copy(
    fit: &Fit,
    profile: &Profile,
    bounds: &[u32],
    meter: Meter,
) -> Result<Range<usize>> {
    let (mut copy, mut earned, mut best) = (0, 0, (f64::MIN, 0));
    let mut close = |copy: usize, earned: i64| {
        let stretch = (f64::from(bounds[copy + 1] - bounds[copy]) / fit.period - 1.0).abs();
        let merit = earned as f64 - (earned.abs() + 1) as f64 * 4.0 * stretch;
        if merit > best.0 {
            best = (merit, copy);
        }
    };
    fit.course.visit(meter, |cell: Cell| {
        while copy + 1 < bounds.len() && cell.position * fit.scale >= bounds[copy + 1] as usize {
            close(copy, std::mem::take(&mut earned));
            copy += 1;
        }
        earned += i64::from(profile.earned(cell));
    })?;
    if copy + 1 < bounds.len() {
        close(copy, earned);
    }
    Ok(bounds[best.1] as usize..bounds[best.1 + 1] as usize)
}
