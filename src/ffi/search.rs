//! Searches that end within one call.

use super::arguments::{answer, copy_out, output};
use super::layout::same_layout;
use super::query::opsq_query;
use super::reading::{Subject, call_back};
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::{Run, Span, Square};
use crate::sequence::Sequence;
use crate::squares::search::{Runs, Spans, Squares};
use std::ffi::{c_int, c_void};

/// Two adjacent order-isomorphic windows: [start, start + arm) and [start + arm, start + 2 * arm).
#[repr(C)]
pub struct opsq_square {
    pub start: usize,
    pub arm: usize,
}

/// Reported squares of one arm and kind, at the `count` starts from `start` on. It is maximal.
/// `kind` is OPSQ_KIND_ORDER or OPSQ_KIND_EXACT.
#[repr(C)]
pub struct opsq_span {
    pub start: usize,
    pub arm: usize,
    pub count: usize,
    pub kind: u32,
}

/// A flawless stretch: the `length` values from `start`, at least 2 * `period`. One increasing map takes
/// each to the value `period` later. That holds for no longer stretch around it, and no smaller
/// period. `kind` is OPSQ_KIND_EXACT if the map changes nothing, and else OPSQ_KIND_ORDER.
#[repr(C)]
pub struct opsq_run {
    pub start: usize,
    pub period: usize,
    pub length: usize,
    pub kind: u32,
}

// Results are written in place, as the core's types.
same_layout!(opsq_square, Square: start, arm);
same_layout!(opsq_span, Span: start, arm, count, kind);
same_layout!(opsq_run, Run: start, period, length, kind);

/// Gets a batch of one or more squares, on the calling thread. The batch is valid until it returns.
/// Non-zero stops the search. It may call into the library, but must not throw, longjmp or end
/// its thread. It runs with pthread_cancel held off, and must leave that so.
pub type opsq_square_fn = Option<
    unsafe extern "C" fn(squares: *const opsq_square, count: usize, user: *mut c_void) -> c_int,
>;

/// As opsq_square_fn, for spans.
pub type opsq_span_fn =
    Option<unsafe extern "C" fn(spans: *const opsq_span, count: usize, user: *mut c_void) -> c_int>;

/// As opsq_square_fn, for runs.
pub type opsq_run_fn =
    Option<unsafe extern "C" fn(runs: *const opsq_run, count: usize, user: *mut c_void) -> c_int>;

/// Hands every square to `callback`, in ascending (start, arm). Being stopped is OPSQ_OK.
/// Repetitive input can have about n^2/4 squares: see opsq_find_spans and opsq_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_find(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    callback: opsq_square_fn,
    user: *mut c_void,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of square have one layout.
    unsafe { call_back::<Squares, _>(sequence, query, callback, user) }
}

/// As opsq_find, with the squares joined into spans. A ramp of n values has only n/2 of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_find_spans(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    callback: opsq_span_fn,
    user: *mut c_void,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of span have one layout.
    unsafe { call_back::<Spans, _>(sequence, query, callback, user) }
}

/// As opsq_find, for runs, in ascending (start, period). A ramp or a constant series is one run.
/// The query's arms bound the period, and a distinct mode is OPSQ_ERROR_DISTINCT_RUNS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_find_runs(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    callback: opsq_run_fn,
    user: *mut c_void,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of run have one layout.
    unsafe { call_back::<Runs, _>(sequence, query, callback, user) }
}

/// Counts the squares. Except with OPSQ_ENGINE_PAPER, the time does not grow with their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_count(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut u64,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || Subject::new(sequence, query)?.run(Sequence::count)) }
}

/// Lists the number of squares of each arm, from arm 0 to the greatest that has one. That is at
/// most n / 2 + 1 numbers, and none if there is no square. It costs about as much as opsq_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_count_by_arm(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    buffer: *mut u64,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let (subject, buffer) = (Subject::new(sequence, query)?, output(buffer, capacity)?);
            Ok(copy_out(&subject.run(Sequence::count_by_arm)?, buffer))
        })
    }
}

/// Finds the leftmost square of greatest arm. An arm of 0 says that there is no square.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_longest(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut opsq_square,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of square have one layout.
    unsafe {
        answer(out.cast(), || {
            Ok(Subject::new(sequence, query)?.run(Sequence::longest)?.unwrap_or_default())
        })
    }
}
