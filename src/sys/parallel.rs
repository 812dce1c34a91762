//! Shares a list of tasks among threads that end before the call does.

use super::{resources, threads::run_on_threads};
use crate::model::{Meter, Result};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Starting a thread costs about as much as scanning this many values.
const VALUES_PER_THREAD: usize = 1 << 16;
const MAX_THREADS: usize = 256;
const LOOK_EVERY: Duration = Duration::from_millis(1);

/// How many of the `requested` threads (0: all processors) a sequence of `len` values can feed.
pub fn useful_threads(requested: usize, len: usize) -> usize {
    let fed = (len / VALUES_PER_THREAD).min(MAX_THREADS);
    let allowed = if requested == 0 && fed > 1 { resources::processors() } else { requested };
    allowed.min(fed).max(1)
}

/// Poison needs no handling: the panic that caused it ends the whole call.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `worker` on up to `threads` threads, each drawing from `tasks`. After an error no more
/// tasks are handed out.
pub fn share<Task>(
    threads: usize,
    mut tasks: impl Iterator<Item = Task> + Send,
    meter: Meter,
    worker: impl Fn(&mut dyn Iterator<Item = Task>) -> Result<()> + Sync,
) -> Result<()> {
    if threads <= 1 {
        return worker(&mut tasks);
    }
    let queue = Mutex::new(Ok(tasks));
    let work = || {
        let mut drawn = std::iter::from_fn(|| lock(&queue).as_mut().ok()?.next());
        if let Err(error) = worker(&mut drawn) {
            *lock(&queue) = Err(error);
        }
    };
    run_watched(threads - 1, &work, meter);
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).and_then(|_| meter.check())
}

/// Only the calling thread is polled, so it keeps looking at the monitor while a helper finishes.
fn run_watched(helpers: usize, work: &(dyn Fn() + Sync), meter: Meter) {
    struct Busy<'a>(&'a Mutex<usize>, &'a Condvar);

    impl Drop for Busy<'_> {
        fn drop(&mut self) {
            *lock(self.0) -= 1;
            self.1.notify_one();
        }
    }

    let (busy, finished) = (Mutex::new(0), Condvar::new());
    let help = || {
        *lock(&busy) += 1;
        let _busy = Busy(&busy, &finished);
        work();
    };
    let is_waiting = || {
        let waited = finished.wait_timeout_while(lock(&busy), LOOK_EVERY, |busy| *busy > 0);
        waited.is_ok_and(|(_, wait)| wait.timed_out())
    };
    run_on_threads(helpers, &help, || {
        work();
        while meter.is_watched() && is_waiting() && meter.check().is_ok() {}
    });
}
