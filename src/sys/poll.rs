//! Monitors that call their host back, for hosts that have no thread to spare for watching.

use super::caller::{number_this_thread, thread_number, uncancelled};
use super::memory;
use crate::model::{Monitor, Result};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const INTERVAL_MICROS: u64 = 2000;
/// Some loops look at the monitor every few nanoseconds, which is too often to read the clock.
const LOOKS_PER_READING: u64 = 8;

impl Monitor {
    /// A monitor that passes the progress to `poll` every few milliseconds, and is cancelled when
    /// that breaks. Only calls on the thread that makes the monitor are polled.
    ///
    /// ```
    /// use opsquares::{Engine, Error, Monitor, Query, Sequence};
    /// use std::ops::ControlFlow;
    ///
    /// let impatient = Monitor::with_poll(|_| ControlFlow::Break(()))?;
    /// let ramp = Sequence::new(&(0..1_000_000).collect::<Vec<u32>>())?;
    /// let query = Query::new().engine(Engine::Paper).monitor(&impatient);
    /// assert_eq!(ramp.count(&query), Err(Error::Cancelled));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    pub fn with_poll(
        poll: impl Fn(f64) -> ControlFlow<()> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) -> Result<Self> {
        let began = Instant::now();
        let (looks, due) = (AtomicU64::new(0), AtomicU64::new(INTERVAL_MICROS));
        let now = move || began.elapsed().as_micros() as u64;
        let look = move |monitor: &Monitor| {
            if thread_number() != monitor.polled_thread.load(Relaxed) {
                return;
            }
            looks.store(looks.load(Relaxed) + 1, Relaxed);
            if looks.load(Relaxed).is_multiple_of(LOOKS_PER_READING) && now() >= due.load(Relaxed) {
                // A search that `poll` starts with this monitor must not poll in turn.
                due.store(u64::MAX, Relaxed);
                if uncancelled(|| poll(monitor.progress())).is_break() {
                    monitor.cancel();
                }
                due.store(now() + INTERVAL_MICROS, Relaxed);
            }
        };
        let monitor = Self::with_hook(memory::boxed(look)?);
        monitor.poll_this_thread().map(|()| monitor)
    }

    /// Polls the calls on this thread from now on, in place of those on the one before. It is for
    /// a task that has moved to another thread, between two reads of a cursor.
    ///
    /// # Errors
    /// [`OutOfMemory`](crate::Error::OutOfMemory), which changes nothing.
    pub fn poll_this_thread(&self) -> Result<()> {
        number_this_thread().map(|number| self.polled_thread.store(number, Relaxed))
    }
}
