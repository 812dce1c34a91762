//! Shares a list of tasks among threads that end before the call does.

use super::{resources, threads::run_on_threads};
use crate::model::Result;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Starting a thread costs about as much as scanning this many values.
const VALUES_PER_THREAD: usize = 1 << 16;
const MAX_THREADS: usize = 256;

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
    run_on_threads(threads - 1, &work, work);
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop)
}
