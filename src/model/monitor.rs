//! Progress and cancelling.

use crate::model::{Error, Result};
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed};

/// Watches a long call from another thread: reads its progress, or cancels it.
///
/// ```
/// use opsquares::{Error, Monitor, Query, Sequence};
///
/// let (ramp, monitor) = (Sequence::new(&[1, 2, 3, 4])?, Monitor::new());
/// let query = Query::new().monitor(&monitor);
/// assert_eq!((ramp.count(&query)?, monitor.progress()), (4, 1.0));
/// monitor.cancel();
/// assert_eq!(ramp.count(&query), Err(Error::Cancelled));
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Default)]
pub struct Monitor {
    cancelled: AtomicBool,
    progress: AtomicU32,
    /// Runs whenever a call looks at the monitor.
    hook: Option<Box<Hook>>,
    /// The number of the thread on which the hook polls.
    pub(crate) polled_thread: AtomicUsize,
}

type Hook = dyn Fn(&Monitor) + Send + Sync + UnwindSafe + RefUnwindSafe;

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Monitor");
        fields.field("cancelled", &self.cancelled).field("progress", &self.progress()).finish()
    }
}

impl Monitor {
    /// A monitor that is not cancelled.
    pub const fn new() -> Self {
        Self {
            cancelled: AtomicBool::new(false),
            progress: AtomicU32::new(0),
            hook: None,
            polled_thread: AtomicUsize::new(0),
        }
    }

    pub(crate) fn with_hook(hook: Box<Hook>) -> Self {
        Self { hook: Some(hook), ..Self::new() }
    }

    /// Makes every call that uses this monitor end with [`Error::Cancelled`], until
    /// [`reset`](Self::reset). It is one atomic store, so a signal handler may call it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Withdraws a cancellation, and sets the progress to 0.
    pub fn reset(&self) {
        self.cancelled.store(false, Relaxed);
        self.progress.store(0, Relaxed);
    }

    /// An estimate of how much of the latest call or cursor is done. It rises from 0 to 1.
    pub fn progress(&self) -> f64 {
        f64::from(self.progress.load(Relaxed)) / f64::from(u32::MAX)
    }
}

/// One phase's share of a monitor's progress scale.
#[derive(Clone, Copy)]
pub struct Meter<'a> {
    monitor: Option<&'a Monitor>,
    from: f64,
    width: f64,
}

impl<'a> Meter<'a> {
    pub const UNWATCHED: Self = Self { monitor: None, from: 0.0, width: 1.0 };

    /// The whole scale, for a call that begins now.
    pub fn start(monitor: Option<&'a Monitor>) -> Self {
        if let Some(monitor) = monitor {
            monitor.progress.store(0, Relaxed);
        }
        Self { monitor, ..Self::UNWATCHED }
    }

    /// The share between two fractions of this one.
    pub fn part(self, from: f64, to: f64) -> Self {
        Self { from: self.from + from * self.width, width: (to - from) * self.width, ..self }
    }

    /// The share of steps `done..done + size` out of `total`.
    pub fn steps(self, done: usize, size: usize, total: usize) -> Self {
        let total = total.max(1) as f64;
        self.part(done as f64 / total, (done + size) as f64 / total)
    }

    pub fn is_watched(self) -> bool {
        self.monitor.is_some()
    }

    /// A meter that can cancel but adds no progress.
    pub fn silent(self) -> Self {
        self.part(0.0, 0.0)
    }

    #[inline]
    pub fn check(self) -> Result<()> {
        let Some(monitor) = self.monitor else { return Ok(()) };
        if let Some(hook) = &monitor.hook {
            hook(monitor);
        }
        if monitor.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    #[inline]
    pub fn report(self, done: usize, total: usize) -> Result<()> {
        if let Some(monitor) = self.monitor {
            let progress = self.steps(done, 0, total).from * f64::from(u32::MAX);
            monitor.progress.fetch_max(progress.round() as u32, Relaxed);
        }
        self.check()
    }

    /// Reports now and then, for a loop whose every step is cheap.
    #[inline]
    pub fn tick(self, done: usize, total: usize) -> Result<()> {
        if done.is_multiple_of(4096) { self.report(done, total) } else { Ok(()) }
    }

    pub fn finish(self) -> Result<()> {
        self.report(1, 1)
    }
}
