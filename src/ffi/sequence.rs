//! Making sequences.

use super::arguments::{Checked, answer, input};
use super::handle::Shared;
use super::status::opsq_status;
use crate::model::Error;
use crate::sequence::{Sequence, Value};
use crate::simd::Backend;
use std::ffi::c_char;

/// The most values that a sequence can hold: 2^32 - 3.
pub const OPSQ_MAX_LEN: u32 = 4_294_967_293;
/// The most values that a suffix tree can hold: 2^31 - 2. This limits an index, the shape tools,
/// the TREE and PAPER engines, and a region that the AUTO engine hands to the tree.
pub const OPSQ_MAX_TREE_LEN: u32 = 2_147_483_646;
const _: () = assert!(OPSQ_MAX_LEN as usize == crate::model::MAX_LEN);
const _: () = assert!(OPSQ_MAX_TREE_LEN as usize == crate::model::MAX_TREE_LEN);

/// A series of values and gaps. It is immutable, so any number of threads may search it at once.
/// It holds a copy of the values at their own width, and 14 bits more for each.
pub struct opsq_sequence(pub(super) Sequence);

/// Each array must be null or hold `len` items.
unsafe fn copy<T: Value>(
    values: *const T,
    len: usize,
    gaps: *const u8,
) -> Checked<*mut opsq_sequence> {
    // SAFETY: as this function requires.
    let (values, gaps) = unsafe { (input(values, len)?, input(gaps, len).ok()) };
    let sequence = Sequence::build(values, |value| value, gaps, Backend::best())?;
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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
    unsafe { answer(out, || copy(values, len, gaps)) }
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

/// The number of positions, gaps included. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_len(sequence: *const opsq_sequence) -> usize {
    // SAFETY: the handle is null or live.
    unsafe { sequence.as_ref() }.map_or(0, |sequence| sequence.0.len())
}

/// Frees a sequence. Its cursors and indexes stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_sequence_free(sequence: *mut opsq_sequence) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(sequence) }
}
