//! Repeats, of a sequence and of a collection.

use super::arguments::{Checked, answer, copy_out, guard, output, required};
use super::collection::opsq_collection;
use super::handle::Shared;
use super::layout::same_layout;
use super::query::opsq_query;
use super::reading::Subject;
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::{Repeat, Repeats};
use crate::sequence::{Collection, Sequence};
use crate::sys::caller::uncancelled;
use std::ffi::{c_int, c_void};

/// A stretch of `length` positions from `start`, whose copies are all aligned to one unit that is
/// learnt from them. A copy may be flawed, hold gaps, or be longer or shorter than the next.
///
/// `period` is the unit's length for EXACT, and the mean length of a copy for ORDER. `identity` is
/// the share of it that agrees with the unit. `score` is the bits that the unit saves beyond chance
/// and the better rows, after paying for the unit, the flaws and the slips.
///
/// These are estimates, which a later release may improve. docs/repeats.md says what is promised.
#[repr(C)]
pub struct opsq_repeat {
    pub start: usize,
    pub length: usize,
    pub period: f64,
    pub copies: f64,
    pub identity: f64,
    pub score: f64,
}
same_layout!(opsq_repeat, Repeat: start, length, period, copies, identity, score);

/// The repeats that a search found, with their bounds and units. It is immutable, so any number of
/// threads may read it at once. It keeps nothing of what was searched.
pub struct opsq_repeats(Repeats);

/// As opsq_square_fn, for repeats.
pub type opsq_repeat_fn = Option<
    unsafe extern "C" fn(rows: *const opsq_repeat, count: usize, user: *mut c_void) -> c_int,
>;

/// The most rows that a callback gets at once.
const BATCH: usize = 1024;

/// Finds the repeats of a sequence.
///
/// The query has one kind, no distinct mode and the AUTO engine. Its arms bound the period. They, and
/// its least copies, length and score, only remove rows. The time is O(n log n) at most, and the
/// memory 64 bytes for each value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_new(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    out: *mut *mut opsq_repeats,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the repeats borrow nothing.
    unsafe {
        answer(out, || {
            let repeats = Subject::new(sequence, query)?.run(Sequence::repeats)?;
            Ok(Shared::create(opsq_repeats(repeats))?)
        })
    }
}

/// The same for each series of a collection, as if it stood alone. Positions count within the
/// series, which opsq_repeats_series names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_series_repeats_new(
    collection: *const opsq_collection,
    query: *const opsq_query,
    out: *mut *mut opsq_repeats,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the repeats borrow nothing.
    unsafe {
        answer(out, || {
            let repeats = Subject::new(collection, query)?.run(Collection::repeats)?;
            Ok(Shared::create(opsq_repeats(repeats))?)
        })
    }
}

/// Lists one part of `repeats`. Each pointer must be null or valid.
unsafe fn list<T: Copy>(
    repeats: *const opsq_repeats,
    buffer: *mut T,
    capacity: usize,
    out: *mut usize,
    part: impl FnOnce(&Repeats) -> Checked<&[T]>,
) -> opsq_status {
    // SAFETY: as this function requires.
    unsafe {
        answer(out, || {
            let repeats = &required(repeats.as_ref(), OPSQ_ERROR_NULL_REPEATS)?.0;
            Ok(copy_out(part(repeats)?, output(buffer, capacity)?))
        })
    }
}

/// Lists the rows, one for each repeat, in ascending (series, start, period).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_rows(
    repeats: *const opsq_repeats,
    buffer: *mut opsq_repeat,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of row have one layout.
    unsafe { list(repeats, buffer.cast(), capacity, out, |repeats| Ok(repeats.rows())) }
}

/// Lists the number of each row's series, from 0. The rows of a sequence all have 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_series(
    repeats: *const opsq_repeats,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { list(repeats, buffer, capacity, out, |repeats| Ok(repeats.series())) }
}

/// Lists where each copy of a row begins, and then the row's end. Rows count from 0. The last copy
/// may be a part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_bounds(
    repeats: *const opsq_repeats,
    row: usize,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { list(repeats, buffer, capacity, out, |repeats| Ok(repeats.bounds(row)?)) }
}

/// Lists positions whose values are a row's unit. For EXACT they spell the consensus, and may lie
/// in different copies. For ORDER they are those of the most typical whole copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_unit(
    repeats: *const opsq_repeats,
    row: usize,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { list(repeats, buffer, capacity, out, |repeats| Ok(repeats.unit(row)?)) }
}

/// Lists for each copy of a row the share of it that agrees with the unit, from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_identities(
    repeats: *const opsq_repeats,
    row: usize,
    buffer: *mut f64,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { list(repeats, buffer, capacity, out, |repeats| Ok(repeats.identities(row)?)) }
}

/// Lists for each position of a row its column, which is an index into the unit, or SIZE_MAX if it
/// is inserted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_columns(
    repeats: *const opsq_repeats,
    row: usize,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let columns = required(repeats.as_ref(), OPSQ_ERROR_NULL_REPEATS)?.0.columns(row)?;
            let (len, mut buffer) = (columns.len(), output(buffer, capacity)?);
            columns
                .take(buffer.room())
                .for_each(|column| buffer.push(column.unwrap_or(usize::MAX)));
            Ok(len)
        })
    }
}

/// Frees repeats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_repeats_free(repeats: *mut opsq_repeats) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(repeats) }
}

/// As opsq_find, for the rows of opsq_repeats_new. They are all found before the first call back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_find_repeats(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    callback: opsq_repeat_fn,
    user: *mut c_void,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of row have one layout.
    guard(|| unsafe {
        let subject = Subject::new(sequence, query)?;
        let callback = required(callback, OPSQ_ERROR_NULL_CALLBACK)?;
        let repeats = subject.run(Sequence::repeats)?;
        let goes_on = |rows: &[Repeat]| callback(rows.as_ptr().cast(), rows.len(), user) == 0;
        // A callback may well reach a cancellation point, with Rust's frames below it.
        uncancelled(|| repeats.rows().chunks(BATCH).all(goes_on));
        Ok(())
    })
}
