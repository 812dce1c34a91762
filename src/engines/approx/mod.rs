//! Approximate runs, in O(n P) for periods up to P. `docs/approx.md` defines them.
//!
//! Each period has a byte lane of a vector, and a *band* is one vector of neighbouring periods. A
//! band walks along the later copy twice: [`filter`] goes everywhere with an upper bound, and
//! [`candidates`] only where that reaches the least score. Then [`choose`] keeps a row for each stretch.

mod band;
mod candidates;
mod choose;
mod filter;
mod order;
mod series;
mod symbols;
mod values;
mod weights;

pub use candidates::Candidate;

use crate::model::{DEFAULT_MAX_PERIOD, Kinds, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::simd::{Simd, dispatch};
use crate::sys::memory::TryGrow;
use crate::sys::parallel::{self, lock};
use band::Band;
use series::Series;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use symbols::Symbols;

/// Adds to `rows` the approximate runs of the values in `range`, as if they stood alone, in order.
/// The range must begin the sequence or follow a gap.
pub fn find(
    sequence: &Sequence,
    range: Range<usize>,
    query: &Query,
    meter: Meter,
    rows: &mut Vec<Candidate>,
) -> Result<()> {
    debug_assert!(range.start == 0 || sequence.is_gap(range.start - 1));
    let longest = sequence.segments_in(range.clone()).map(|segment| segment.len()).max();
    let max_period = max_period(query).min(longest.unwrap_or(0) / 2);
    if max_period == 0 {
        return meter.check();
    }
    let threads = parallel::useful_threads(query.threads, work(range.len(), max_period));
    let series = Series { sequence, range, threads, meter: meter.part(0.0, 0.1) };
    let symbols =
        if query.kinds == Kinds::EXACT { values::symbols(series) } else { order::symbols(series) }?;
    let mut found =
        all_candidates(&symbols, max_period, query.least_score()?, meter.part(0.1, 0.95))?;
    choose::keep_best(&mut found, &symbols, query, meter.part(0.95, 1.0))?;
    if rows.is_empty() {
        *rows = found;
        return Ok(());
    }
    rows.try_extend(&found)
}

pub fn max_period(query: &Query) -> usize {
    if query.arms.max == usize::MAX { DEFAULT_MAX_PERIOD } else { query.arms.max }
}

/// The length of a scan for squares that would take about as long.
pub fn work(len: usize, max_period: usize) -> usize {
    len.saturating_mul(1 + max_period.min(len) / 256)
}

fn all_candidates(
    symbols: &Symbols,
    max_period: usize,
    least_score: u64,
    meter: Meter,
) -> Result<Vec<Candidate>> {
    fn width<S: Simd>(_: S) -> usize {
        S::BYTES
    }
    let Series { sequence, range, threads, .. } = &symbols.series;
    let width = dispatch!(sequence.backend, |simd| width(simd));
    let bands = max_period.div_ceil(width);
    let (all, done) = (Mutex::new(Vec::new()), AtomicUsize::new(0));
    parallel::share(bands.min(*threads), 0..bands, meter, |numbers| {
        let mut tracker = candidates::Tracker::default();
        let (mut promising, mut long) = (Vec::new(), Vec::new());
        // Each band takes its segments from those of the band before, so that many short ones are
        // passed over only once.
        if bands > 1 {
            sequence
                .segments_in(range.clone())
                .filter(|segment| segment.len() / 2 > width)
                .try_for_each(|segment| long.try_push(segment))?;
        }
        for number in numbers {
            let meter = meter.steps(done.load(Relaxed), 1, bands);
            let periods = number * width + 1..max_period.min((number + 1) * width) + 1;
            let holds_two = |segment: &Range<usize>| segment.len() / 2 >= periods.start;
            let mut search = |segment: Range<usize>| {
                let meter = meter.steps(segment.start - range.start, segment.len(), range.len());
                let band = Band { symbols, segment, periods: periods.clone(), least_score };
                filter::promising(&band, &mut promising, meter.part(0.0, 0.5))?;
                promising.iter().map(|bounds| bounds.map(|at| at as usize)).try_for_each(
                    |[from, to]| {
                        let part =
                            meter.steps(from - band.segment.start, to - from, band.segment.len());
                        tracker.run(&band, from..to, &all, part)
                    },
                )
            };
            if number == 0 {
                sequence.segments_in(range.clone()).filter(holds_two).try_for_each(&mut search)?;
            } else {
                long.retain(holds_two);
                long.iter().cloned().try_for_each(&mut search)?;
            }
            done.fetch_add(1, Relaxed);
        }
        tracker.hand_in(&all)
    })?;
    Ok(std::mem::take(&mut *lock(&all)))
}
