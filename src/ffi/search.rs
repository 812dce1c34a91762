//! Searches that end within one call.

use super::arguments::{Checked, answer, guard, required};
use super::handle::Shared;
use super::query::opsq_query;
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::{Query, Span, Square};
use crate::sequence::Sequence;
use std::ffi::{c_int, c_void};
use std::mem::offset_of;
use std::ops::ControlFlow;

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
const _: () = assert!(size_of::<opsq_span>() == size_of::<Span>());
const _: () = assert!(offset_of!(opsq_span, kind) == offset_of!(Span, kind));

/// Gets a batch of one or more squares, on the calling thread. The batch is valid until it returns.
/// Non-zero stops the search. It may call into the library, but must not throw or longjmp.
pub type opsq_square_fn = Option<
    unsafe extern "C" fn(squares: *const opsq_square, count: usize, user: *mut c_void) -> c_int,
>;

/// As opsq_square_fn, for spans.
pub type opsq_span_fn =
    Option<unsafe extern "C" fn(spans: *const opsq_span, count: usize, user: *mut c_void) -> c_int>;

/// What a search reads. Holding it lets a callback, or a cursor's owner, free the handles.
pub(super) struct Subject {
    sequence: Shared<opsq_sequence>,
    query: opsq_query,
}

impl Subject {
    /// Each handle must be null or live.
    pub unsafe fn new(sequence: *const opsq_sequence, query: *const opsq_query) -> Checked<Self> {
        // SAFETY: as this function requires.
        unsafe {
            let sequence = required(Shared::retain(sequence), OPSQ_ERROR_NULL_SEQUENCE)?;
            Ok(Self { sequence, query: opsq_query::snapshot(query) })
        }
    }

    /// What `search` returns must not outlive `self`, though `self` may move.
    pub unsafe fn run<'a, T>(
        &self,
        search: impl FnOnce(&'a Sequence, &Query<'a>) -> crate::model::Result<T>,
    ) -> Checked<T> {
        // SAFETY: `self` keeps the sequence and the monitor alive and in place.
        Ok(unsafe { search(&(*self.sequence.as_ptr()).0, &self.query.options()) }?)
    }
}

fn stop_if_non_zero(verdict: c_int) -> ControlFlow<()> {
    if verdict == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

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
    guard(|| unsafe {
        let subject = Subject::new(sequence, query)?;
        let callback = required(callback, OPSQ_ERROR_NULL_CALLBACK)?;
        let visit =
            |batch: &[Square]| stop_if_non_zero(callback(batch.as_ptr().cast(), batch.len(), user));
        subject.run(|sequence, query| sequence.for_each_batch(query, visit))
    })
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
    guard(|| unsafe {
        let subject = Subject::new(sequence, query)?;
        let callback = required(callback, OPSQ_ERROR_NULL_CALLBACK)?;
        let visit =
            |batch: &[Span]| stop_if_non_zero(callback(batch.as_ptr().cast(), batch.len(), user));
        subject.run(|sequence, query| sequence.for_each_span_batch(query, visit))
    })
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
