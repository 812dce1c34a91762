//! Making sequences.

use super::arguments::{Checked, Failure, answer, guard, input, output, required};
use super::handle::Shared;
use super::query::opsq_query;
use super::status::*;
use crate::model::Error;
use crate::sequence::{Sequence, Value};
use crate::simd::Backend;
use std::ffi::{c_char, c_void};
use std::ptr::null;

/// The most values that a sequence can hold: 2^32 - 3.
pub const OPSQ_MAX_LEN: u32 = 4_294_967_293;
/// The most values that a suffix tree can hold: 2^31 - 2. This limits an index, the shape tools,
/// the TREE and PAPER engines, and a region that the AUTO engine hands to the tree.
pub const OPSQ_MAX_TREE_LEN: u32 = 2_147_483_646;
const _: () = assert!(OPSQ_MAX_LEN as usize == crate::model::MAX_LEN);
const _: () = assert!(OPSQ_MAX_TREE_LEN as usize == crate::model::MAX_TREE_LEN);

/// Values of the type double.
pub const OPSQ_TYPE_F64: u32 = 1;
/// Values of the type float.
pub const OPSQ_TYPE_F32: u32 = 2;
/// Values of the type int8_t.
pub const OPSQ_TYPE_I8: u32 = 3;
/// Values of the type uint8_t.
pub const OPSQ_TYPE_U8: u32 = 4;
/// Values of the type int16_t.
pub const OPSQ_TYPE_I16: u32 = 5;
/// Values of the type uint16_t.
pub const OPSQ_TYPE_U16: u32 = 6;
/// Values of the type int32_t.
pub const OPSQ_TYPE_I32: u32 = 7;
/// Values of the type uint32_t.
pub const OPSQ_TYPE_U32: u32 = 8;
/// Values of the type int64_t.
pub const OPSQ_TYPE_I64: u32 = 9;
/// Values of the type uint64_t.
pub const OPSQ_TYPE_U64: u32 = 10;

/// A series of values and gaps. It is immutable, so any number of threads may search it at once.
/// It holds a copy of the values at their own width, and 14 bits more for each.
pub struct opsq_sequence(pub(super) Sequence);

/// Calls a function for the type that an OPSQ_TYPE_* names.
macro_rules! with_type {
    ($value_type:expr, $function:ident $arguments:tt) => {
        match $value_type {
            OPSQ_TYPE_F64 => $function::<f64> $arguments,
            OPSQ_TYPE_F32 => $function::<f32> $arguments,
            OPSQ_TYPE_I8 => $function::<i8> $arguments,
            OPSQ_TYPE_U8 => $function::<u8> $arguments,
            OPSQ_TYPE_I16 => $function::<i16> $arguments,
            OPSQ_TYPE_U16 => $function::<u16> $arguments,
            OPSQ_TYPE_I32 => $function::<i32> $arguments,
            OPSQ_TYPE_U32 => $function::<u32> $arguments,
            OPSQ_TYPE_I64 => $function::<i64> $arguments,
            OPSQ_TYPE_U64 => $function::<u64> $arguments,
            _ => Err(Failure(OPSQ_ERROR_UNKNOWN_TYPE)),
        }
    };
}

/// Each array must be null or hold `len` items, and the query must be null or live.
unsafe fn copy<T: Value>(
    values: *const T,
    len: usize,
    gaps: *const u8,
    query: *const opsq_query,
) -> Checked<*mut opsq_sequence> {
    // SAFETY: as this function requires. The snapshot outlives its options.
    let sequence = unsafe {
        let (values, gaps) = (input(values, len)?, input(gaps, len).ok());
        let query = opsq_query::snapshot(query);
        Sequence::copy(values, gaps, &query.options(), Backend::best())?
    };
    Ok(Shared::create(opsq_sequence(sequence))?)
}

/// Copies `len` values into a new sequence, in O(len). `gaps` is NULL or `len` bytes, non-zero for
/// a gap. A NaN is a gap too. -0.0 equals 0.0, and infinities are values. The values
/// under the gaps are read too, so they must be initialised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_f64(
    values: *const f64,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_f32(
    values: *const f32,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_i8(
    values: *const i8,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_u8(
    values: *const u8,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_i16(
    values: *const i16,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_u16(
    values: *const u16,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_i32(
    values: *const i32,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_u32(
    values: *const u32,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64. The values never pass through a float.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_i64(
    values: *const i64,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64. The values never pass through a float.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_u64(
    values: *const u64,
    len: usize,
    gaps: *const u8,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || copy(values, len, gaps, null())) }
}

/// As opsq_sequence_from_f64, for values of any OPSQ_TYPE_*. It copies them on the query's threads,
/// and the query's monitor can cancel it. Its other options play no part, and the sequence serves
/// any query. NULL is one thread and no monitor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_new(
    values: *const c_void,
    value_type: u32,
    len: usize,
    gaps: *const u8,
    query: *const opsq_query,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the values have the type that is named.
    unsafe { answer(out, || with_type!(value_type, copy(values.cast(), len, gaps, query))) }
}

/// Reads `len` letters of DNA, where A < C < G < T. Case is folded, U is T, and the other IUPAC
/// nucleotide letters (RYSWKMBDHVN) are gaps. Any other byte, a line break included, is
/// OPSQ_ERROR_INVALID_DNA, and its position goes to `bad_position` unless that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_dna(
    text: *const c_char,
    len: usize,
    bad_position: *mut usize,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let sequence = Sequence::from_dna(input(text.cast::<u8>(), len)?);
            if let (Err(Error::InvalidDna { position, .. }), false) =
                (&sequence, bad_position.is_null())
            {
                bad_position.write(*position);
            }
            Ok(Shared::create(opsq_sequence(sequence?))?)
        })
    }
}

/// Reads `len` bytes of a protein, or of any other text. Each is a letter as it stands, and none is
/// a gap. The repeats of a text are EXACT by default, as those of DNA are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_from_text(
    text: *const c_char,
    len: usize,
    out: *mut *mut opsq_sequence,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let sequence = Sequence::from_text(input(text.cast::<u8>(), len)?)?;
            Ok(Shared::create(opsq_sequence(sequence))?)
        })
    }
}

/// The number of positions, gaps included. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_len(sequence: *const opsq_sequence) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { sequence.as_ref() }.map_or(0, |sequence| sequence.0.len())
}

/// Each array must be null or have room for `len` items.
unsafe fn copy_back<T: Value>(
    sequence: &Sequence,
    start: usize,
    len: usize,
    values: *mut T,
    gaps: *mut u8,
) -> Checked {
    let value_at = sequence.reader::<T>(start, len)?;
    // SAFETY: as this function requires.
    let (mut values, gaps) = unsafe { (output(values, len)?, output(gaps, len).ok()) };
    values.write_counted(len, |index| value_at(start + index).unwrap_or(T::ZERO));
    if let Some(mut gaps) = gaps {
        gaps.write_counted(len, |index| sequence.is_gap(start + index).into());
    }
    Ok(())
}

/// Copies the `len` values from `start` back to `buffer`, in O(len). `value_type` is the OPSQ_TYPE_*
/// that the sequence was made from, or OPSQ_TYPE_U8 for DNA, which comes as the letters ACGT. A gap
/// comes as 0, and so does -0.0. `gaps` is NULL, or gets `len` bytes that are 1 for a gap and else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_values(
    sequence: *const opsq_sequence,
    start: usize,
    len: usize,
    value_type: u32,
    buffer: *mut c_void,
    gaps: *mut u8,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the buffer is for the type that is named.
    guard(|| unsafe {
        let sequence = &required(sequence.as_ref(), OPSQ_ERROR_NULL_SEQUENCE)?.0;
        with_type!(value_type, copy_back(sequence, start, len, buffer.cast(), gaps))
    })
}

/// Frees a sequence. Its cursors and indexes stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_free(sequence: *mut opsq_sequence) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(sequence) }
}
