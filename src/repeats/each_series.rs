//! Shares threads among the series of a collection, for searches that take each series by itself.

use crate::model::{Meter, Result};
use crate::sys::parallel;
use std::ops::Range;

/// A series with this many values has the query's threads to itself.
const LONG_SERIES: usize = 1 << 18;

pub struct Task<'a> {
    pub number: usize,
    pub range: Range<usize>,
    /// The threads that it may use.
    pub threads: usize,
    pub meter: Meter<'a>,
}

/// Hands the series between each of `bounds` and the next to some call of `worker`. For a number of
/// values, `work` gives the length of a scan for squares that would take about as long.
pub fn search(
    bounds: &[usize],
    threads: usize,
    work: impl Fn(usize) -> usize,
    meter: Meter,
    worker: impl Fn(&mut dyn Iterator<Item = Task>) -> Result<()> + Sync,
) -> Result<()> {
    let series = bounds.windows(2).map(|pair| pair[0]..pair[1]).enumerate();
    let long = series.clone().filter(|(_, range)| range.len() >= LONG_SERIES);
    let short = series.filter(|(_, range)| range.len() < LONG_SERIES);
    let (mut done, total) = (0, bounds[bounds.len() - 1]);
    let mut task = |(number, range): (usize, Range<usize>), threads: usize| {
        done += range.len();
        Task { number, threads, meter: meter.steps(done - range.len(), range.len(), total), range }
    };
    worker(&mut long.map(|series| task(series, threads)))?;
    let work = work(short.clone().map(|(_, range)| range.len()).sum());
    let tasks = short.map(|series| task(series, 1));
    parallel::share(parallel::useful_threads(threads, work), tasks, meter, worker)
}
