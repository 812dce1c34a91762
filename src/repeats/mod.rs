//! Repeats: stretches whose copies are all aligned to one unit. `docs/aligning.md` explains the
//! method from the naive way up, and `docs/repeats.md` says what is promised.
//!
//! Each folder is a stage, and imports only those above it:
//!
//! | Stage | Does | For `EXACT` | For `ORDER` |
//! | --- | --- | --- | --- |
//! | [`read`] | Turns values into symbols | Letters | Signs, on levels that halve the series |
//! | [`seed`] | Guesses where, and at what lag | A race of lags | That, and folds |
//! | [`align`] | Gives each position a column of a unit | A path | A path, or a steady beat |
//! | [`learn`] | Makes a unit from an alignment, and scores it | A consensus | Odds for each sign |
//! | [`fit`] | Aligns and learns in turn, from each seed | Splits changed units | Settles the period |
//! | [`choose`] | Keeps one fit for each repeat | No overlaps | Rhythms may nest |
//! | [`report`] | Writes rows, bounds and units | | |
//!
//! [`exact`] and [`order`] drive those stages over [`tiles`], which threads share.
//!
//! Nothing here depends on the processor. Kernels use whole numbers, and scores only the basic
//! operations on floats, which round alike everywhere.

mod align;
mod bits;
mod choose;
mod crew;
mod each_series;
mod exact;
mod fit;
mod goal;
mod kept;
mod model;
mod order;
mod race;
mod ranks;
mod rows;
mod search;
mod series;
mod tuning;

use goal::Goal;
use rows::Rows;
use series::Series;

use crate::model::{Meter, Result};
use crate::sys::parallel;

/// The buffers of one thread, which serve series after series.
#[derive(Default)]
struct Workspace {
    exact: exact::Workspace,
    order: order::Workspace,
}

/// Adds the repeats of `series` to `rows`, on up to `threads` threads.
fn find(
    series: &Series,
    threads: usize,
    workspace: &mut Workspace,
    rows: &Rows,
    meter: Meter,
) -> Result<()> {
    meter.check()?;
    let threads = parallel::useful_threads(threads, work(series.len()));
    if rows.goal.is_exact {
        exact::find(series, threads, &mut workspace.exact, rows, meter)
    } else {
        order::find(series, threads, &mut workspace.order, rows, meter)
    }
}

/// The length of a scan for squares that would take about as long as `len` values do here.
fn work(len: usize) -> usize {
    len.saturating_mul(4)
}
