//! Progress and cancelling.

use super::arguments::{answer, guard, required};
use super::handle::Shared;
use super::status::{OPSQ_ERROR_NULL_CALLBACK, opsq_status};
use crate::model::Monitor;
use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// Watches a long call: reads its progress, or cancels it. Any thread may use it at any time, and
/// opsq_monitor_cancel and opsq_monitor_progress are safe in a signal handler.
pub struct opsq_monitor(Monitor);

/// A call's hold on its monitor, if it has one.
#[derive(Default)]
pub(super) struct Watch(Option<Shared<opsq_monitor>>);

impl Watch {
    /// `monitor` must be null or live.
    pub unsafe fn new(monitor: *const opsq_monitor) -> Self {
        // SAFETY: as this function requires.
        Self(unsafe { Shared::retain(monitor) })
    }

    pub fn get(&self) -> Option<&Monitor> {
        self.0.as_ref().map(|monitor| &monitor.0)
    }
}

impl Clone for Watch {
    fn clone(&self) -> Self {
        // SAFETY: `self` keeps the monitor alive.
        Self(self.0.as_ref().and_then(|monitor| unsafe { Shared::retain(monitor.as_ptr()) }))
    }
}

/// Makes a monitor that is not cancelled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_new(out: *mut *mut opsq_monitor) -> opsq_status {
    // SAFETY: `out` is null or writable.
    unsafe { answer(out, || Ok(Shared::create(opsq_monitor(Monitor::new()))?)) }
}

/// Gets a call's progress. Non-zero cancels the monitor. The rules of opsq_square_fn hold, and it must
/// not read the cursor that is being read. It may free any handle, even those of the call.
pub type opsq_poll_fn = Option<unsafe extern "C" fn(progress: f64, user: *mut c_void) -> c_int>;

/// Makes a monitor that calls `poll` every few milliseconds, for a host that has no thread to spare
/// for watching. Only calls on the thread that makes the monitor are polled, and on that thread.
/// Once that thread has ended, none is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_with_poll(
    poll: opsq_poll_fn,
    user: *mut c_void,
    out: *mut *mut opsq_monitor,
) -> opsq_status {
    // The pointer is only ever used on the thread that the host has chosen.
    let user = AtomicPtr::new(user);
    // SAFETY: `out` is null or writable, and `poll` takes `user`.
    unsafe {
        answer(out, || {
            let poll = required(poll, OPSQ_ERROR_NULL_CALLBACK)?;
            let monitor =
                Monitor::with_poll(move |progress| match poll(progress, user.load(Relaxed)) {
                    0 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                })?;
            Ok(Shared::create(opsq_monitor(monitor))?)
        })
    }
}

/// Polls the calls on this thread from now on, in place of those on the one before. It is for a task
/// that has moved to another thread, between two reads of a cursor. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_poll_this_thread(monitor: *mut opsq_monitor) -> opsq_status {
    // SAFETY: the handle is null or live.
    guard(
        || Ok(unsafe { monitor.as_ref() }.map_or(Ok(()), |monitor| monitor.0.poll_this_thread())?),
    )
}

/// Makes every call that uses this monitor return OPSQ_ERROR_CANCELLED, until opsq_monitor_reset.
/// A call under way notices within about 100 ms. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_cancel(monitor: *mut opsq_monitor) {
    // SAFETY: the handle is null or live.
    if let Some(opsq_monitor(monitor)) = unsafe { monitor.as_ref() } {
        monitor.cancel();
    }
}

/// Withdraws a cancellation, and sets the progress to 0. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_reset(monitor: *mut opsq_monitor) {
    // SAFETY: the handle is null or live.
    if let Some(opsq_monitor(monitor)) = unsafe { monitor.as_ref() } {
        monitor.reset();
    }
}

/// An estimate of how much of the latest call or cursor is done. It starts at 0, never falls during
/// the search, and is 1 at its end. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_progress(monitor: *const opsq_monitor) -> f64 {
    // SAFETY: the handle is null or live.
    unsafe { monitor.as_ref() }.map_or(0.0, |monitor| monitor.0.progress())
}

/// Frees a monitor. The queries and cursors that have it stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_free(monitor: *mut opsq_monitor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(monitor) }
}
