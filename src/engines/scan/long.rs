//! Finds the squares with long arms: by sampling, and by the tree where sampling costs too much.

use super::near::{self, NEAR_ARMS, TILE};
use super::regions::{Region, Regions};
use super::verify::{Outcome, Stop, Verifier};
use super::{SHORT_ARMS, far};
use crate::engines::rows::{self, Row};
use crate::engines::tree;
use crate::model::{Arms, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sys::memory::TryGrow;
use crate::sys::parallel::{self, lock};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The starts that a thread takes at a time, unless one anchor answers for more.
const TASK_STARTS: usize = 32 * TILE;

// Budgets in rough cycles. The tree costs about 2,000 a value, so a scan that gives up has wasted
// about as much as the tree then needs.
const TILE_BUDGET: usize = 512 * TILE;
const ANCHOR_BUDGET: usize = 1 << 17;
const ANCHOR_BUDGET_PER_START: usize = 128;

/// The share of the progress that sampling stands for.
const SAMPLING_SHARE: f64 = 0.2;

/// The query's squares with arms above `SHORT_ARMS`, as maximal rows. Also returns what is left
/// of `meter`, since the share that this takes depends on the input.
pub fn long_rows<'a>(
    sequence: &Sequence,
    query: &Query,
    meter: Meter<'a>,
) -> Result<(Vec<Row>, Meter<'a>)> {
    let arms = query.arms.at_least(SHORT_ARMS + 1);
    let threads = parallel::useful_threads(query.threads, sequence.len());
    let (rows, regions) = sample(sequence, query, arms, threads, meter.part(0.0, SAMPLING_SHARE))?;

    let total: usize = regions.pieces().map(|piece| piece.extent.len()).sum();
    // The tree takes some 256 times as long for a value as the short scan after it.
    let share = SAMPLING_SHARE
        + (0.95 - SAMPLING_SHARE) * total as f64 / (total + sequence.len() / 256 + 1) as f64;
    let mut done = 0;
    let pieces = regions.pieces().map(|piece| {
        done += piece.extent.len();
        (
            meter.part(SAMPLING_SHARE, share).steps(
                done - piece.extent.len(),
                piece.extent.len(),
                total,
            ),
            piece,
        )
    });
    let rows = Mutex::new(rows);
    parallel::share(threads.min(regions.pieces().count()).max(1), pieces, |pieces| {
        for (meter, Region { extent, max_arm }) in pieces {
            let found = tree::rows(sequence, extent, arms.at_most(max_arm), query.kinds, meter)?;
            lock(&rows).try_extend(&found)?;
        }
        Ok(())
    })?;
    let mut rows = std::mem::take(&mut *lock(&rows));
    rows::unite(&mut rows, meter.silent())?;
    Ok((rows, meter.part(share, 1.0)))
}

/// Some starts of one segment, for the near arms or for one level of far arms.
#[derive(Clone)]
struct Task {
    segment: Range<usize>,
    arms: Arms,
    starts: Range<usize>,
    /// The starts for each tile or anchor.
    step: usize,
}

/// Longer arms come first: where they give up, shorter ones need not try.
fn tasks(segment: Range<usize>, arms: Arms) -> impl Iterator<Item = Task> + Clone {
    let arms = arms.at_most(segment.len() / 2);
    let near = Some(arms.at_most(NEAR_ARMS)).filter(|near| !near.is_empty());
    far::levels(arms.at_least(NEAR_ARMS + 1)).chain(near).flat_map(move |arms| {
        let end = segment.end + 1 - 2 * arms.min;
        let (first, end, step) = if arms.max <= NEAR_ARMS {
            // The last start's window may lie in the next tile.
            (segment.start.saturating_sub(8) / TILE * TILE, end + 32, TILE)
        } else {
            (segment.start, end, far::stride(arms))
        };
        let (segment, size) = (segment.clone(), TASK_STARTS.next_multiple_of(step));
        (first..end).step_by(size).map(move |from| Task {
            segment: segment.clone(),
            arms,
            starts: from..end.min(from + size),
            step,
        })
    })
}

/// Returns rows that may overlap, and the regions where squares may be missing.
fn sample(
    sequence: &Sequence,
    query: &Query,
    arms: Arms,
    threads: usize,
    meter: Meter,
) -> Result<(Vec<Row>, Regions)> {
    if arms.at_most(sequence.len() / 2).is_empty() {
        return Ok(Default::default());
    }
    // Millions of short segments make no task but take time, so a cancellation is a task too.
    let cancellation = || meter.check().err().map(Err).into_iter();
    let all_tasks = sequence
        .segments()
        .filter(|segment| segment.len() / 2 >= arms.min || meter.check().is_err())
        .flat_map(|segment| cancellation().chain(tasks(segment, arms).map(Ok)));
    let total = query.monitor.map_or(0, |_| all_tasks.clone().take_while(Result::is_ok).count());
    let (rows, handover) = (Mutex::new(Vec::new()), Handover::default());
    parallel::share(threads, all_tasks.enumerate(), |tasks| {
        let kinds = query.kinds;
        let mut verifier =
            Verifier { sequence, kinds, meter, segment: 0..0, budget: 0, rows: Vec::new() };
        for (done, task) in tasks {
            let Task { segment, arms, starts, step } = task?;
            meter.report(done, total)?;
            verifier.segment = segment.clone();
            for from in starts.clone().step_by(step) {
                let region = |starts: Range<usize>| Region {
                    extent: starts.start.max(segment.start)
                        ..segment.end.min(starts.end + 2 * arms.max),
                    max_arm: arms.max,
                };
                if arms.max <= NEAR_ARMS {
                    verifier.budget = TILE_BUDGET;
                    handover.attempt(region(near::starts(from)), || {
                        near::search(&mut verifier, from, arms)
                    })?;
                } else {
                    let starts = from..starts.end.min(from + step);
                    verifier.budget =
                        step.saturating_mul(ANCHOR_BUDGET_PER_START).saturating_add(ANCHOR_BUDGET);
                    handover.attempt(region(starts.clone()), || {
                        far::search(&mut verifier, starts, arms)
                    })?;
                }
            }
        }
        lock(&rows).try_extend(&verifier.rows)
    })?;
    let rows = std::mem::take(&mut *lock(&rows));
    Ok((rows, std::mem::take(&mut *lock(&handover.regions))))
}

#[derive(Default)]
struct Handover {
    regions: Mutex<Regions>,
    /// Spares the lock on ordinary input.
    any: AtomicBool,
}

impl Handover {
    /// Runs `search` unless the tree has its region already, and hands it over if `search` gives
    /// up.
    #[inline]
    fn attempt(&self, region: Region, search: impl FnOnce() -> Outcome) -> Result<()> {
        if self.any.load(Relaxed) && lock(&self.regions).covers(&region) {
            return Ok(());
        }
        match search() {
            Ok(()) => Ok(()),
            Err(Stop::Failed(error)) => Err(error),
            Err(Stop::OverBudget) => {
                self.any.store(true, Relaxed);
                lock(&self.regions).add(region)
            }
        }
    }
}
