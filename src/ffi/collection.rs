//! Many series in one call.

use super::arguments::{answer, copy_out, input, output, required};
use super::handle::Shared;
use super::layout::same_layout;
use super::query::opsq_query;
use super::reading::{Reading, Source, Subject};
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::{SeriesRun, SeriesSquare};
use crate::sequence::Collection;
use crate::squares::search::{SeriesRuns, SeriesSquares};

/// Many series that are searched together, at little more than the cost of one long series. No
/// result crosses from one to the next, and distinctness is judged within each. It is immutable, so
/// any number of threads may search it at once.
pub struct opsq_collection(Collection);

impl Source for Collection {
    type Handle = opsq_collection;

    const NULL: opsq_status = OPSQ_ERROR_NULL_COLLECTION;

    fn of(handle: &opsq_collection) -> &Self {
        &handle.0
    }
}

/// An opsq_square with the number of its series, from 0. `start` counts within that series.
#[repr(C)]
pub struct opsq_series_square {
    pub series: usize,
    pub start: usize,
    pub arm: usize,
}

/// The same for an opsq_run.
#[repr(C)]
pub struct opsq_series_run {
    pub series: usize,
    pub start: usize,
    pub period: usize,
    pub length: usize,
    pub kind: u32,
}
same_layout!(opsq_series_square, SeriesSquare: series, start, arm);
same_layout!(opsq_series_run, SeriesRun: series, start, period, length, kind);

/// As opsq_cursor, for the squares of a collection, in ascending (series, start, arm).
pub struct opsq_series_cursor(Reading<SeriesSquares<'static>>);

/// As opsq_cursor, for the runs of a collection, in ascending (series, start, period).
pub struct opsq_series_run_cursor(Reading<SeriesRuns<'static>>);

/// Cuts a copy of `sequence` into `count` series, in O(n). Series i is [offsets[i], offsets[i + 1]),
/// so there are `count` + 1 offsets, from 0 to the sequence's length. The values and the series
/// together may number up to OPSQ_MAX_LEN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_collection_new(
    sequence: *const opsq_sequence,
    offsets: *const usize,
    count: usize,
    out: *mut *mut opsq_collection,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let sequence = &required(sequence.as_ref(), OPSQ_ERROR_NULL_SEQUENCE)?.0;
            let offsets =
                input(offsets, if offsets.is_null() { 0 } else { count.saturating_add(1) })?;
            Ok(Shared::create(opsq_collection(Collection::split(sequence, offsets)?))?)
        })
    }
}

/// Lists the number of squares in each series.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_collection_counts(
    collection: *const opsq_collection,
    query: *const opsq_query,
    buffer: *mut u64,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let (subject, buffer) = (Subject::new(collection, query)?, output(buffer, capacity)?);
            Ok(copy_out(&subject.run(Collection::counts)?, buffer))
        })
    }
}

/// Frees a collection. Its cursors stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_collection_free(collection: *mut opsq_collection) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(collection) }
}

/// As opsq_cursor_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_cursor_new(
    collection: *const opsq_collection,
    query: *const opsq_query,
    out: *mut *mut opsq_series_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(collection, query, opsq_series_cursor, out) }
}

/// As opsq_cursor_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_cursor_next(
    cursor: *mut opsq_series_cursor,
    buffer: *mut opsq_series_square,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of square have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// As opsq_cursor_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_cursor_free(cursor: *mut opsq_series_cursor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}

/// As opsq_cursor_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_run_cursor_new(
    collection: *const opsq_collection,
    query: *const opsq_query,
    out: *mut *mut opsq_series_run_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(collection, query, opsq_series_run_cursor, out) }
}

/// As opsq_cursor_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_run_cursor_next(
    cursor: *mut opsq_series_run_cursor,
    buffer: *mut opsq_series_run,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of run have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// As opsq_cursor_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_run_cursor_free(cursor: *mut opsq_series_run_cursor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}
