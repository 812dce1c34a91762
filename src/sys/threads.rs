//! Threads that leave the host's process as they found it. On Unix they come straight from the
//! system, because `std::thread` aborts when one of its own allocations fails.

#[cfg(not(unix))]
pub use other::{run_on_threads, uncancelled};
#[cfg(unix)]
pub use unix::{run_on_threads, uncancelled};

#[cfg(unix)]
mod unix {
    use crate::sys::memory;
    use std::ffi::{c_int, c_void};
    use std::mem::MaybeUninit;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::ptr::{null, null_mut};
    use std::sync::OnceLock;

    /// Runs `work` with `pthread_cancel` held off, since unwinding by force through Rust aborts.
    /// A request stays pending, for the thread's next cancellation point.
    pub fn uncancelled<T>(work: impl FnOnce() -> T) -> T {
        struct Restore(c_int);

        impl Drop for Restore {
            fn drop(&mut self) {
                set_cancel_state(self.0);
            }
        }

        const DISABLE: c_int = if cfg!(target_vendor = "apple") { 0 } else { 1 };
        let _restore = Restore(set_cancel_state(DISABLE));
        work()
    }

    /// Returns the state before.
    fn set_cancel_state(state: c_int) -> c_int {
        let mut before = state;
        // Android cannot cancel threads.
        #[cfg(not(target_os = "android"))]
        {
            unsafe extern "C" {
                fn pthread_setcancelstate(state: c_int, before: *mut c_int) -> c_int;
            }
            // SAFETY: `before` is writable, and this call is no cancellation point.
            unsafe { pthread_setcancelstate(state, &mut before) };
        }
        before
    }

    /// Runs `start` with every signal blocked that no fault raises. New threads inherit that.
    fn with_signals_blocked(start: impl FnOnce()) {
        use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
        let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: each set is written by the first call that gets it.
        unsafe {
            libc::sigfillset(blocked.as_mut_ptr());
            for fault in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
                libc::sigdelset(blocked.as_mut_ptr(), fault);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
            start();
            libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), null_mut());
        }
    }

    /// Runs `own` on this thread and `help` on as many of `helpers` more as will start, then joins
    /// them.
    pub fn run_on_threads(helpers: usize, help: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
        extern "C" fn start(work: *mut c_void) -> *mut c_void {
            // SAFETY: this is `guarded` below, which is `Sync` and outlives the join.
            (unsafe { *work.cast::<&(dyn Fn() + Sync)>() })();
            null_mut()
        }

        let helper_panic = OnceLock::new();
        let guarded: &(dyn Fn() + Sync) = &|| {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(help)) {
                let _ = helper_panic.set(std::sync::Mutex::new(panic));
            }
        };
        let mut started = memory::with_capacity(helpers).unwrap_or_default();
        with_signals_blocked(|| {
            for _ in 0..started.capacity().min(helpers) {
                let mut thread = MaybeUninit::uninit();
                let argument = (&raw const guarded).cast_mut().cast();
                // SAFETY: nothing unwinds between here and the joins, so `argument` stays valid.
                if unsafe { libc::pthread_create(thread.as_mut_ptr(), null(), start, argument) }
                    != 0
                {
                    break;
                }
                // SAFETY: `pthread_create` succeeded, so it wrote the handle.
                started.push(unsafe { thread.assume_init() });
            }
        });
        let own_panic = uncancelled(|| {
            let panic = catch_unwind(AssertUnwindSafe(own)).err();
            for thread in started {
                // SAFETY: each thread is joinable, and is joined once.
                unsafe { libc::pthread_join(thread, null_mut()) };
            }
            panic
        });
        if let Some(panic) = own_panic.or_else(|| helper_panic.into_inner()?.into_inner().ok()) {
            resume_unwind(panic);
        }
    }
}

#[cfg(not(unix))]
mod other {
    pub fn uncancelled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    pub fn run_on_threads(helpers: usize, help: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
        std::thread::scope(|scope| {
            for _ in 0..helpers {
                if std::thread::Builder::new().spawn_scoped(scope, help).is_err() {
                    break;
                }
            }
            own();
        });
    }
}
