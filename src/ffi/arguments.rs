//! The one panic boundary, and the checks that turn C arguments into Rust ones.

use super::handle::Shared;
use super::status::*;
use crate::model::Error;
use crate::sys::Output;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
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
            Error::DistinctRuns => OPSQ_ERROR_DISTINCT_RUNS,
            Error::StreamMaxArm { .. } => OPSQ_ERROR_STREAM_MAX_ARM,
            Error::StreamQuery => OPSQ_ERROR_STREAM_QUERY,
            Error::MinCount { .. } => OPSQ_ERROR_MIN_COUNT,
            Error::Offsets { .. } => OPSQ_ERROR_OFFSETS,
            Error::ValueType => OPSQ_ERROR_VALUE_TYPE,
            Error::MinScore => OPSQ_ERROR_MIN_SCORE,
            Error::RepeatKinds => OPSQ_ERROR_REPEAT_KINDS,
            Error::RepeatEngine => OPSQ_ERROR_REPEAT_ENGINE,
            Error::RepeatDistinct => OPSQ_ERROR_REPEAT_DISTINCT,
            Error::RepeatPeriods => OPSQ_ERROR_REPEAT_PERIODS,
            Error::TooManyRuns => OPSQ_ERROR_TOO_MANY_RUNS,
            Error::NoSuchRow { .. } => OPSQ_ERROR_NO_SUCH_ROW,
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

/// Holds a handle for the length of a call. It must be null or live.
pub(super) unsafe fn held<T>(handle: *const T, missing: opsq_status) -> Checked<Shared<T>> {
    // SAFETY: as this function requires.
    required(unsafe { Shared::retain(handle) }, missing)
}

/// `values` must be null or point to `len` initialised items.
pub(super) unsafe fn input<'a, T>(values: *const T, len: usize) -> Checked<&'a [T]> {
    crate::sequence::check_len(len)?;
    match len {
        0 => Ok(&[]),
        _ if values.is_null() => Err(Failure(OPSQ_ERROR_NULL_VALUES)),
        // No slice may be larger, which matters where pointers have 32 bits.
        _ if len > isize::MAX as usize / size_of::<T>() => Err(Failure(OPSQ_ERROR_TOO_LONG)),
        // SAFETY: the pointer is not null, so it points to `len` items.
        _ => Ok(unsafe { slice::from_raw_parts(values, len) }),
    }
}

/// `buffer` must be null or have room for `capacity` items. It may be uninitialised.
pub(super) unsafe fn output<'a, T: Copy>(
    buffer: *mut T,
    capacity: usize,
) -> Checked<Output<'a, T>> {
    if capacity == 0 {
        return Ok(Output::over(&mut []));
    }
    let start = required(NonNull::new(buffer), OPSQ_ERROR_NULL_BUFFER)?;
    // SAFETY: the pointer is not null, so it has room for `capacity` items.
    Ok(unsafe { Output::from_raw(start, capacity) })
}

/// Copies as many items as fit, and returns how many there are.
pub(super) fn copy_out<T: Copy>(items: &[T], mut buffer: Output<T>) -> usize {
    buffer.write_some(items, |&item| item);
    items.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unwinds as a panic does, without the report that would look like a failed test.
    fn bug() {
        std::panic::resume_unwind(Box::new("a bug"));
    }

    #[test]
    fn a_panic_on_any_thread_becomes_a_status() {
        let status = |help: fn(), own: fn()| {
            guard(|| {
                crate::sys::threads::run_on_threads(1, &help, own);
                Ok(())
            })
        };
        assert_eq!(status(|| (), || ()), OPSQ_OK);
        assert_eq!(status(|| (), bug), OPSQ_ERROR_INTERNAL);
        assert_eq!(status(bug, || ()), OPSQ_ERROR_INTERNAL);
    }
}
