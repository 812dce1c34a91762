//! Searching values as they arrive.

use super::arguments::{Checked, Failure, answer, input, output, required};
use super::handle::Shared;
use super::query::opsq_query;
use super::search::opsq_square;
use super::status::*;
use crate::sequence::Value;
use crate::simd::Backend;
use crate::streams::{self, Live};
use std::any::TypeId;

/// The greatest arm that a stream can look for.
pub const OPSQ_MAX_STREAM_ARM: u32 = 16_384;
const _: () = assert!(OPSQ_MAX_STREAM_ARM as usize == crate::model::MAX_STREAM_ARM);

/// Takes values as they arrive, and reports each square as soon as its last value is in. One thread
/// at a time may use it. Only opsq_stream_new and opsq_stream_free allocate, lock or call the system,
/// so an audio thread may push and read. It holds 80 KB, and 52 bytes for each step of the greatest
/// arm, however many values pass.
pub struct opsq_stream {
    live: Live,
    /// Values of two types have no common keys.
    value_type: Option<TypeId>,
}

/// Each array must be null or hold `len` items.
unsafe fn push<T: Value + 'static>(
    stream: Option<&mut opsq_stream>,
    values: *const T,
    len: usize,
    gaps: *const u8,
) -> Checked<usize> {
    let stream = required(stream, OPSQ_ERROR_NULL_STREAM)?;
    let len = len.min(Live::MOST_TAKEN);
    // SAFETY: as this function requires.
    let (values, gaps) = unsafe { (input(values, len)?, input(gaps, len).ok()) };
    let is_masked = |index: usize| gaps.is_some_and(|gaps| gaps[index] != 0);
    if stream.value_type != Some(TypeId::of::<T>())
        && (0..len).any(|index| !is_masked(index) && !values[index].is_gap())
    {
        if stream.value_type.is_some() {
            return Err(Failure(OPSQ_ERROR_STREAM_TYPE));
        }
        stream.value_type = Some(TypeId::of::<T>());
    }
    Ok(stream.live.push(values, gaps))
}

/// Makes a stream. The query needs a greatest arm of at most OPSQ_MAX_STREAM_ARM, and can have no
/// distinct mode and no other engine than OPSQ_ENGINE_AUTO. Its threads and monitor are not used.
/// The time for each value grows with the greatest arm.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_new(
    query: *const opsq_query,
    out: *mut *mut opsq_stream,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the stream keeps nothing of the query.
    unsafe {
        answer(out, || {
            let live = streams::open(&opsq_query::snapshot(query).options(), Backend::best())?;
            Ok(Shared::create(opsq_stream { live, value_type: None })?)
        })
    }
}

/// Takes as many of `len` values as there is room for, and writes their number to `taken`. That is
/// at least one if all squares have been read. Gaps are as for opsq_sequence_from_f64. The first
/// value that is no gap fixes the stream's type, and another type is OPSQ_ERROR_STREAM_TYPE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_f64(
    stream: *mut opsq_stream,
    values: *const f64,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_f32(
    stream: *mut opsq_stream,
    values: *const f32,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_i8(
    stream: *mut opsq_stream,
    values: *const i8,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_u8(
    stream: *mut opsq_stream,
    values: *const u8,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_i16(
    stream: *mut opsq_stream,
    values: *const i16,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_u16(
    stream: *mut opsq_stream,
    values: *const u16,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_i32(
    stream: *mut opsq_stream,
    values: *const i32,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_u32(
    stream: *mut opsq_stream,
    values: *const u32,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64. The values never pass through a float.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_i64(
    stream: *mut opsq_stream,
    values: *const i64,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// As opsq_stream_push_f64. The values never pass through a float.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_push_u64(
    stream: *mut opsq_stream,
    values: *const u64,
    len: usize,
    gaps: *const u8,
    taken: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(taken, || push(stream.as_mut(), values, len, gaps)) }
}

/// Writes the next squares to `buffer`, and their number to `out`. That is less than `capacity` only
/// when no more are ready. They come in ascending (start + 2 * arm, arm), however the values were
/// cut into pieces. Positions count from the first value, and wrap where size_t has 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_next(
    stream: *mut opsq_stream,
    buffer: *mut opsq_square,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of square have one layout.
    unsafe {
        answer(out, || {
            let stream = required(stream.as_mut(), OPSQ_ERROR_NULL_STREAM)?;
            let mut buffer = output(buffer.cast(), capacity)?;
            stream.live.fill(&mut buffer);
            Ok(buffer.written().len())
        })
    }
}

/// Frees a stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_stream_free(stream: *mut opsq_stream) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(stream) }
}
