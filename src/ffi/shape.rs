//! The tools that describe the shape of a whole sequence.

use super::arguments::{Checked, answer, copy_out, held, output};
use super::layout::same_layout;
use super::monitor::{Watch, opsq_monitor};
use super::sequence::opsq_sequence;
use super::status::*;
use crate::index::Code;
use crate::model::Monitor;
use crate::sequence::Sequence;

/// One character of an order code: how many earlier values are less than a value, and how many
/// equal it.
#[repr(C)]
pub struct opsq_code {
    pub less: usize,
    pub equal: usize,
}
same_layout!(opsq_code, Code: less, equal);

/// Each pointer must be null or valid.
unsafe fn list<T: Copy>(
    tool: fn(&Sequence, Option<&Monitor>) -> crate::model::Result<Vec<T>>,
    sequence: *const opsq_sequence,
    monitor: *const opsq_monitor,
    buffer: *mut T,
    capacity: usize,
) -> Checked<usize> {
    // SAFETY: as this function requires.
    unsafe {
        let (sequence, watch) = (held(sequence, OPSQ_ERROR_NULL_SEQUENCE)?, Watch::new(monitor));
        let buffer = output(buffer, capacity)?;
        Ok(copy_out(&tool(&sequence.0, watch.get())?, buffer))
    }
}

/// Lists the order code, one character for each value. Two sequences have the same code exactly
/// when they are order-isomorphic.
///
/// This and the next two take O(n log n), list at most n items, and refuse a sequence with a gap.
/// `monitor` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_order_code(
    sequence: *const opsq_sequence,
    monitor: *mut opsq_monitor,
    buffer: *mut opsq_code,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid, and the two types of code have one layout.
    unsafe {
        answer(out, || list(Sequence::order_code, sequence, monitor, buffer.cast(), capacity))
    }
}

/// Lists the op-borders, ascending: each b from 1 to n - 1 such that the first b values are
/// order-isomorphic to the last b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_borders(
    sequence: *const opsq_sequence,
    monitor: *mut opsq_monitor,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || list(Sequence::borders, sequence, monitor, buffer, capacity)) }
}

/// Lists the initial op-periods, ascending: each p from 1 to n such that the blocks of p values
/// from the start are all order-isomorphic. A short last block must match their prefix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_periods(
    sequence: *const opsq_sequence,
    monitor: *mut opsq_monitor,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe { answer(out, || list(Sequence::periods, sequence, monitor, buffer, capacity)) }
}

/// Lists the starts of the windows that are order-isomorphic to `pattern`, ascending, in one scan
/// with no index. The pattern may be of another type than the sequence. For m values it takes
/// O(n + m log m), and 20 bytes for each of them. `monitor` may be NULL. After an error the buffer
/// may have been written to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_match(
    sequence: *const opsq_sequence,
    pattern: *const opsq_sequence,
    monitor: *mut opsq_monitor,
    buffer: *mut usize,
    capacity: usize,
    out: *mut usize,
) -> opsq_status {
    // SAFETY: each pointer is null or valid.
    unsafe {
        answer(out, || {
            let (sequence, watch) =
                (held(sequence, OPSQ_ERROR_NULL_SEQUENCE)?, Watch::new(monitor));
            let pattern = held(pattern, OPSQ_ERROR_NULL_PATTERN)?;
            let (mut buffer, mut count) = (output(buffer, capacity)?, 0);
            sequence.0.visit_matches(&pattern.0, watch.get(), &mut |starts| {
                buffer.write_some(starts, |&start| start);
                count += starts.len();
                Ok(())
            })?;
            Ok(count)
        })
    }
}
