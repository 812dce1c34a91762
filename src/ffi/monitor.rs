//! Progress and cancelling.

use super::arguments::answer;
use super::handle::Shared;
use super::status::opsq_status;
use crate::model::Monitor;

/// Watches a long call: reads its progress, or cancels it. Any thread may use it at any time, and
/// opsq_monitor_cancel and opsq_monitor_progress are safe in a signal handler.
pub struct opsq_monitor(Monitor);

impl opsq_monitor {
    /// `monitor` must be null or live for `'a`.
    pub(super) unsafe fn get<'a>(monitor: *const Self) -> Option<&'a Monitor> {
        // SAFETY: as this function requires.
        unsafe { monitor.as_ref() }.map(|monitor| &monitor.0)
    }
}

/// Makes a monitor that is not cancelled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_new(out: *mut *mut opsq_monitor) -> opsq_status {
    // SAFETY: `out` is null or writable.
    unsafe { answer(out, || Ok(Shared::create(opsq_monitor(Monitor::new()))?)) }
}

/// Makes every call that uses this monitor return OPSQ_ERROR_CANCELLED, until opsq_monitor_reset.
/// A call under way notices within about 100 ms. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_cancel(monitor: *mut opsq_monitor) {
    // SAFETY: the handle is null or live.
    if let Some(monitor) = unsafe { opsq_monitor::get(monitor) } {
        monitor.cancel();
    }
}

/// Withdraws a cancellation, and sets the progress to 0. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_reset(monitor: *mut opsq_monitor) {
    // SAFETY: the handle is null or live.
    if let Some(monitor) = unsafe { opsq_monitor::get(monitor) } {
        monitor.reset();
    }
}

/// An estimate of how much of the latest call or cursor is done. It starts at 0, never falls during
/// the search, and is 1 at its end. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_progress(monitor: *const opsq_monitor) -> f64 {
    // SAFETY: the handle is null or live.
    unsafe { opsq_monitor::get(monitor) }.map_or(0.0, Monitor::progress)
}

/// Frees a monitor. The queries and cursors that have it stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_monitor_free(monitor: *mut opsq_monitor) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(monitor) }
}
