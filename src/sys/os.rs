//! Threads and pages. On Unix they come straight from the system, because `std::thread` aborts
//! when one of its own allocations fails.

use std::mem::MaybeUninit;

/// Asks for huge pages under a large buffer: they cut the cost of first touch and of random access.
pub fn prefer_huge_pages<T>(buffer: &mut [MaybeUninit<T>]) {
    #[cfg(target_os = "linux")]
    if size_of_val(buffer) >= 4 << 20 {
        const ALIGN: usize = 1 << 16;
        let start = buffer.as_mut_ptr().cast::<u8>();
        let skipped = start.addr().wrapping_neg() % ALIGN;
        let len = (size_of_val(buffer) - skipped) / ALIGN * ALIGN;
        // SAFETY: the range lies inside the buffer, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = buffer;
}

/// The number of processors that are online.
#[cfg(unix)]
pub fn processors() -> usize {
    // SAFETY: `sysconf` takes any name.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(1)
}

#[cfg(not(unix))]
pub fn processors() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `work` on this thread and on as many of `threads - 1` more as will start, then joins them.
#[cfg(unix)]
pub fn run_on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    use std::ffi::c_void;
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::ptr::{null, null_mut};
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    extern "C" fn start(work: *mut c_void) -> *mut c_void {
        // SAFETY: this is `guarded` below, which is `Sync` and outlives the join.
        (unsafe { *work.cast::<&(dyn Fn() + Sync)>() })();
        null_mut()
    }

    let panicked = AtomicBool::new(false);
    let guarded: &(dyn Fn() + Sync) = &|| {
        panicked.fetch_or(catch_unwind(AssertUnwindSafe(work)).is_err(), Relaxed);
    };
    let mut started = super::memory::with_capacity(threads - 1).unwrap_or_default();
    for _ in 0..started.capacity().min(threads - 1) {
        let mut thread = MaybeUninit::uninit();
        let argument = (&raw const guarded).cast_mut().cast();
        // SAFETY: nothing between here and the joins can unwind, so `argument` stays valid.
        if unsafe { libc::pthread_create(thread.as_mut_ptr(), null(), start, argument) } != 0 {
            break;
        }
        // SAFETY: `pthread_create` succeeded, so it wrote the handle.
        started.push(unsafe { thread.assume_init() });
    }
    guarded();
    for thread in started {
        // SAFETY: each thread is joinable, and is joined once.
        unsafe { libc::pthread_join(thread, null_mut()) };
    }
    assert!(!panicked.into_inner(), "a worker thread panicked");
}

#[cfg(not(unix))]
pub fn run_on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            if std::thread::Builder::new().spawn_scoped(scope, work).is_err() {
                break;
            }
        }
        work();
    });
}
