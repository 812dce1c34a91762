//! Repeats: stretches whose copies are all aligned to one unit. `docs/aligning.md` explains the
//! method from the naive way up, and `docs/repeats.md` says what is promised.
//!
//! One number decides between any two readings of a stretch: the bits that they save. Seeds only
//! propose. [`fit`] grows a seed into a fit, and [`choose`] keeps the best fit and scores the others
//! by what they add to it. Both know a kind only as a [`model`]:
//!
//! | | [`exact`] | [`order`] |
//! | --- | --- | --- |
//! | What is scored | Letters | The normal scores of the [`ranks`] |
//! | Seeds | A [`race`] of lags, flawless runs, and words | That race on halved levels, and spectra |
//! | An alignment | A path from the kernel in [`align`] | A clock, whose marks that kernel finds |
//! | A unit | A consensus | A shape of harmonics |
//! | A kept row | Enters a ledger | Is taken away from the signal |
//!
//! [`tuning`] has the constants of both.
//!
//! Nothing here depends on the processor. Floats meet only in the basic operations, which round
//! alike everywhere, and in an order that no back end changes.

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
