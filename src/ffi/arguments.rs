//! The one panic boundary, and the checks that turn C arguments into Rust ones.

use super::status::*;
use crate::model::Error;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;

/// A status other than `OPSQ_OK`.
pub(super) struct Failure(pub opsq_status);

pub(super) type Checked<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::OutOfMemory => OPSQ_ERROR_OUT_OF_MEMORY,
            Error::Cancelled => OPSQ_ERROR_CANCELLED,
            Error::TooLong { .. } => OPSQ_ERROR_TOO_LONG,
            Error::TreeTooLong { .. } => OPSQ_ERROR_TREE_TOO_LONG,
            Error::InvalidDna { .. } => OPSQ_ERROR_INVALID_DNA,
            Error::EmptyArms => OPSQ_ERROR_EMPTY_ARMS,
            Error::PaperNeedsOrder => OPSQ_ERROR_PAPER_NEEDS_ORDER,
            Error::OutOfRange { .. } => OPSQ_ERROR_OUT_OF_RANGE,
            Error::Gap { .. } => OPSQ_ERROR_GAP,
            Error::EmptyPattern => OPSQ_ERROR_EMPTY_PATTERN,
            // In C one length serves both.
            Error::MaskLength { .. } => OPSQ_ERROR_INTERNAL,
        })
    }
}

/// Runs the body of an exported function.
pub(super) fn guard(body: impl FnOnce() -> Checked) -> opsq_status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => OPSQ_OK,
        Ok(Err(Failure(status))) => status,
        Err(_) => OPSQ_ERROR_INTERNAL,
    }
}

/// Runs a body that has one result. `out` must be null or writable; on failure it gets all zeros.
pub(super) unsafe fn answer<T>(out: *mut T, body: impl FnOnce() -> Checked<T>) -> opsq_status {
    guard(|| {
        if out.is_null() {
            return Err(Failure(OPSQ_ERROR_NULL_OUT));
        }
        // SAFETY: `out` is writable, and every result is plain data for which zeros are valid.
        unsafe {
            out.cast::<MaybeUninit<T>>().write(MaybeUninit::zeroed());
            out.write(body()?);
        }
        Ok(())
    })
}

/// Turns a missing argument into its status.
pub(super) fn required<T>(argument: Option<T>, missing: opsq_status) -> Checked<T> {
    argument.ok_or(Failure(missing))
}

/// `values` must be null or point to `len` items.
pub(super) unsafe fn input<'a, T>(values: *const T, len: usize) -> Checked<&'a [T]> {
    crate::sequence::check_len(len)?;
    match len {
        0 => Ok(&[]),
        _ if values.is_null() => Err(Failure(OPSQ_ERROR_NULL_VALUES)),
        // SAFETY: the pointer is not null, so it points to `len` items.
        _ => Ok(unsafe { slice::from_raw_parts(values, len) }),
    }
}

/// `buffer` must be null or have room for `capacity` items. It may be uninitialised, so the slice
/// must only be written.
pub(super) unsafe fn output<'a, T>(buffer: *mut T, capacity: usize) -> Checked<&'a mut [T]> {
    match capacity.min(isize::MAX as usize / size_of::<T>()) {
        0 => Ok(&mut []),
        _ if buffer.is_null() => Err(Failure(OPSQ_ERROR_NULL_BUFFER)),
        // SAFETY: the pointer is not null, so it has room for `capacity` items.
        capacity => Ok(unsafe { slice::from_raw_parts_mut(buffer, capacity) }),
    }
}

/// Copies as many items as fit, and returns how many there are.
pub(super) fn copy_out<T: Copy>(items: &[T], buffer: &mut [T]) -> usize {
    let len = items.len().min(buffer.len());
    buffer[..len].copy_from_slice(&items[..len]);
    items.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("a bug")), OPSQ_ERROR_INTERNAL);
    }

    #[test]
    fn a_panic_in_a_worker_thread_becomes_a_status() {
        let caller = std::thread::current().id();
        let status = guard(|| {
            crate::sys::os::run_on_threads(2, &|| assert_eq!(std::thread::current().id(), caller));
            Ok(())
        });
        assert_eq!(status, OPSQ_ERROR_INTERNAL);
    }
}
