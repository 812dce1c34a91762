//! The suffix tree as an index.

use super::arguments::{Checked, Failure, answer, copy_out, held, output, required};
use super::handle::Shared;
use super::layout::same_layout;
use super::monitor::{Watch, opsq_monitor};
use super::sequence::opsq_sequence;
use super::shape::opsq_code;
use super::status::*;
use crate::index::{Index, Motif, Motifs};

/// The order-preserving suffix tree of a sequence. It is immutable, so any number of threads may
/// use it at once. It keeps about 30 bytes a value, and nothing of the sequence.
pub struct opsq_index(Index);

/// A shape of `length` values that occurs `count` times, first at `start`. Occurrences may overlap.
#[repr(C)]
pub struct opsq_motif {
    pub start: usize,
    pub length: usize,
    pub count: usize,
}
same_layout!(opsq_motif, Motif: start, length, count);

/// The motifs that no frequent shape extends by one value, on the left or the right.
pub const OPSQ_MOTIFS_MAXIMAL: u32 = 0;
/// The motifs that no such extension matches in count.
pub const OPSQ_MOTIFS_CLOSED: u32 = 1;

fn get(index: Option<&opsq_index>) -> Checked<&Index> {
    Ok(&required(index, OPSQ_ERROR_NULL_INDEX)?.0)
}

/// Builds an index in O(n log n), at a peak of 32 to 43 bytes a value, and up to 64 on
/// repetitive series. `monitor` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_new(
    sequence: *const opsq_sequence,
    monitor: *mut opsq_monitor,
    out: *mut *mut opsq_index,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let (sequence, watch) =
                (held(sequence, OPSQ_ERROR_NULL_SEQUENCE)?, Watch::new(monitor));
            Ok(Shared::create(opsq_index(Index::new(&sequence.0, watch.get())?))?)
        })
    }
}

/// The length of the longest order-isomorphic windows at two positions, in constant time. A window
/// stops at a gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_lce(
    index: *const opsq_index,
    first: usize,
    second: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || Ok(get(index.as_ref())?.lce(first, second)?)) }
}

/// Whether the windows of `len` values at two positions are order-isomorphic, in constant time. A
/// window with a gap matches none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_isomorphic(
    index: *const opsq_index,
    first: usize,
    second: usize,
    len: usize,
    out: *mut bool,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || Ok(get(index.as_ref())?.isomorphic(first, second, len)?)) }
}

/// A name for the shape of the 2^level values at `start`, in constant time. Within one index and
/// level, two windows have the same name exactly when they are order-isomorphic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_fingerprint(
    index: *const opsq_index,
    start: usize,
    level: u32,
    out: *mut u64,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || Ok(get(index.as_ref())?.fingerprint(start, level)?)) }
}

/// The character oracle: how the value at `start + offset` stands among the `offset` values from
/// `start`, in O(log n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_code(
    index: *const opsq_index,
    start: usize,
    offset: usize,
    out: *mut opsq_code,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of code have one layout.
    unsafe { answer(out.cast(), || Ok(get(index.as_ref())?.code(start, offset)?)) }
}

/// Lists the starts of the windows that are order-isomorphic to `pattern`, ascending. The pattern
/// may be of another type than the sequence. For m values it takes O((m + log n) log n), plus the
/// number of matches unless `capacity` is 0. `monitor` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_find(
    index: *const opsq_index,
    pattern: *const opsq_sequence,
    monitor: *mut opsq_monitor,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let (index, watch) = (held(index, OPSQ_ERROR_NULL_INDEX)?, Watch::new(monitor));
            let pattern = held(pattern, OPSQ_ERROR_NULL_PATTERN)?;
            Ok(match output(buffer, capacity)? {
                buffer if buffer.is_full() => index.0.count(&pattern.0, watch.get())?,
                buffer => copy_out(&index.0.find(&pattern.0, watch.get())?, buffer),
            })
        })
    }
}

/// Lists the shapes that occur at least `min_count` times, in ascending (start, length), in O(n).
/// `min_count` is 2 or more, and `which` is an OPSQ_MOTIFS_*. `monitor` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_motifs(
    index: *const opsq_index,
    min_count: usize,
    which: u32,
    monitor: *mut opsq_monitor,
    buffer: *mut opsq_motif,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of motif have one layout.
    unsafe {
        answer(out, || {
            let (index, watch) = (held(index, OPSQ_ERROR_NULL_INDEX)?, Watch::new(monitor));
            let buffer = output(buffer.cast(), capacity)?;
            let which = match which {
                OPSQ_MOTIFS_MAXIMAL => Motifs::Maximal,
                OPSQ_MOTIFS_CLOSED => Motifs::Closed,
                _ => return Err(Failure(OPSQ_ERROR_UNKNOWN_MOTIFS)),
            };
            Ok(copy_out(&index.0.motifs(min_count, which, watch.get())?, buffer))
        })
    }
}

/// Frees an index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_index_free(index: *mut opsq_index) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(index) }
}
