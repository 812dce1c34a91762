//! Searches that end within one call.

use super::arguments::answer;
use super::query::opsq_query;
use super::reading::{Subject, call_back};
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::{Span, Square};
use crate::search::{Joiner, Sweep};
use crate::sequence::Sequence;
use std::ffi::{c_int, c_void};
use std::mem::offset_of;

/// Two adjacent order-isomorphic windows: [start, start + arm) and [start + arm, start + 2 * arm).
#[repr(C)]
pub struct opsq_square {
    pub start: usize,
    pub arm: usize,
}

/// A maximal row of reported squares of one arm and kind, at the `count` starts from `start` on.
/// `kind` is OPSQ_KIND_ORDER or OPSQ_KIND_EXACT.
#[repr(C)]
pub struct opsq_span {
    pub start: usize,
    pub arm: usize,
    pub count: usize,
    pub kind: u32,
}

// Results are written in place, as the core's types.
const _: () = assert!(size_of::<opsq_square>() == size_of::<Square>());
const _: () = assert!(offset_of!(opsq_span, kind) == offset_of!(Span, kind));

/// Gets a batch of one or more squares, on the calling thread. The batch is valid until it returns.
/// Non-zero stops the search. It may call into the library, but must not throw, longjmp or end
/// its thread. It runs with pthread_cancel held off, and must leave that so.
pub type opsq_square_fn = Option<
    unsafe extern "C" fn(squares: *const opsq_square, count: usize, user: *mut c_void) -> c_int,
>;

/// As opsq_square_fn, for spans.
pub type opsq_span_fn =
    Option<unsafe extern "C" fn(spans: *const opsq_span, count: usize, user: *mut c_void) -> c_int>;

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
    unsafe { call_back::<Sweep, _>(sequence, query, callback, user) }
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
    unsafe { call_back::<Joiner, _>(sequence, query, callback, user) }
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
