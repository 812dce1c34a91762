//! Searches that the caller reads a buffer at a time.

use super::arguments::answer;
use super::handle::Shared;
use super::query::opsq_query;
use super::reading::Reading;
use super::search::{opsq_run, opsq_span, opsq_square};
use super::sequence::opsq_sequence;
use super::status::*;
use crate::squares::search::{Runs, Spans, Squares};

/// A search for squares that is read piece by piece, by one thread at a time. It keeps its sequence
/// alive. Unless the query is for distinct squares, it does not hold the results. After
/// OPSQ_ERROR_CANCELLED or OPSQ_ERROR_OUT_OF_MEMORY it may be read again, and goes on where it
/// stopped.
pub struct opsq_cursor(Reading<Squares<'static>>);

/// As opsq_cursor, for spans.
pub struct opsq_span_cursor(Reading<Spans<'static>>);

/// As opsq_cursor, for runs.
pub struct opsq_run_cursor(Reading<Runs<'static>>);

/// Makes a cursor, in constant time. The work begins at its first read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_cursor_new(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut *mut opsq_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(sequence, query, opsq_cursor, out) }
}

/// Writes the next squares to `buffer`, in ascending (start, arm), and their number to `out`. That
/// is less than `capacity` only at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_cursor_next(
    cursor: *mut opsq_cursor,
    buffer: *mut opsq_square,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of square have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// Counts the squares that have not been read. It shares the cursor's work, so it is a cheaper way
/// to size a buffer than opsq_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_cursor_remaining(
    cursor: *mut opsq_cursor,
    out: *mut u64,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            Reading::with(cursor, |cursor| &mut cursor.0, |search| Ok(search.remaining()?))
        })
    }
}

/// Frees a cursor, at its end or before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_cursor_free(cursor: *mut opsq_cursor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}

/// As opsq_cursor_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_span_cursor_new(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut *mut opsq_span_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(sequence, query, opsq_span_cursor, out) }
}

/// As opsq_cursor_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_span_cursor_next(
    cursor: *mut opsq_span_cursor,
    buffer: *mut opsq_span,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of span have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// As opsq_cursor_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_span_cursor_free(cursor: *mut opsq_span_cursor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}

/// As opsq_cursor_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_run_cursor_new(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut *mut opsq_run_cursor,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { Reading::open(sequence, query, opsq_run_cursor, out) }
}

/// As opsq_cursor_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_run_cursor_next(
    cursor: *mut opsq_run_cursor,
    buffer: *mut opsq_run,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of run have one layout.
    unsafe { Reading::next(cursor, |cursor| &mut cursor.0, buffer, capacity, out) }
}

/// As opsq_cursor_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_run_cursor_free(cursor: *mut opsq_run_cursor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(cursor) }
}
