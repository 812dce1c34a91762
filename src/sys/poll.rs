//! Monitors that call their host back, for hosts that have no thread to spare for watching.

use super::memory;
use super::threads::{current_thread, uncancelled};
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
        let (thread, began) = (current_thread(), Instant::now());
        let (looks, due) = (AtomicU64::new(0), AtomicU64::new(INTERVAL_MICROS));
        let now = move || began.elapsed().as_micros() as u64;
        let look = move |monitor: &Monitor| {
            if current_thread() != thread {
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
        Ok(Self::with_hook(memory::boxed(look)?))
    }
}
