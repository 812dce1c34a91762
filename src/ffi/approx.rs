//! Approximate runs, of a sequence and of a collection.

use super::collection::opsq_collection;
use super::handle::Shared;
use super::layout::same_layout;
use super::query::opsq_query;
use super::reading::{Reading, call_back};
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::{ApproxRun, SeriesApproxRun};
use crate::search::{ApproxRuns, SeriesApproxRuns};
use std::ffi::{c_int, c_void};

/// A run that goes on through flaws: the `length` values from `start`, at least 2 * `period`.
/// `mismatches` of its positions disagree with the one a period later. `score` is the evidence for
/// it in bits, against chances that are learnt from the whole series. docs/approx.md defines it.
#[repr(C)]
pub struct opsq_approx_run {
    pub start: usize,
    pub period: usize,
    pub length: usize,
    pub mismatches: usize,
    pub score: f64,
}

/// An opsq_approx_run with the number of its series, from 0. `start` counts within that series.
#[repr(C)]
pub struct opsq_series_approx_run {
    pub series: usize,
    pub start: usize,
    pub period: usize,
    pub length: usize,
    pub mismatches: usize,
    pub score: f64,
}
same_layout!(opsq_approx_run, ApproxRun: start, period, length, mismatches, score);
same_layout!(opsq_series_approx_run, SeriesApproxRun: series, start, period, length, mismatches, score);

/// As opsq_square_fn, for approximate runs.
pub type opsq_approx_run_fn = Option<
    unsafe extern "C" fn(runs: *const opsq_approx_run, count: usize, user: *mut c_void) -> c_int,
>;

/// As opsq_cursor, for approximate runs. Its first read finds them all, and it holds them.
pub struct opsq_approx_run_cursor(Reading<ApproxRuns>);

/// The same for a collection, in ascending (series, start, period). Each series is searched as if
/// it stood alone.
pub struct opsq_series_approx_run_cursor(Reading<SeriesApproxRuns<'static>>);

/// As opsq_find, for approximate runs, in ascending (start, period). Most uses are better served by
/// opsq_repeats_new: these allow no gap or slip, and their period is the lag that scores best.
///
/// The query has one kind, no distinct mode and the AUTO engine. Its greatest arm is the greatest
/// period P, or 500 if it has none, and the time is O(n P). That and the least score choose the
/// rows; the least arm, copies and length only filter them afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_find_approx_runs(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    callback: opsq_approx_run_fn,
    user: *mut c_void,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of run have one layout.
    unsafe { call_back::<ApproxRuns, _>(sequence, query, callback, user) }
}

/// As opsq_cursor_new, with a query as for opsq_find_approx_runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_approx_run_cursor_new(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut *mut opsq_approx_run_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(sequence, query, opsq_approx_run_cursor, out) }
}

/// As opsq_cursor_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_approx_run_cursor_next(
    cursor: *mut opsq_approx_run_cursor,
    buffer: *mut opsq_approx_run,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of run have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// As opsq_cursor_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_approx_run_cursor_free(cursor: *mut opsq_approx_run_cursor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}

/// As opsq_approx_run_cursor_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_approx_run_cursor_new(
    collection: *const opsq_collection,
    query: *const opsq_query,
    out: *mut *mut opsq_series_approx_run_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(collection, query, opsq_series_approx_run_cursor, out) }
}

/// As opsq_cursor_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_approx_run_cursor_next(
    cursor: *mut opsq_series_approx_run_cursor,
    buffer: *mut opsq_series_approx_run,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of run have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// As opsq_cursor_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_approx_run_cursor_free(
    cursor: *mut opsq_series_approx_run_cursor,
) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}
