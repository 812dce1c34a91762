//! Threads that leave the host's process as they found it. They come straight from the system,
//! because `std::thread` aborts when one of its own allocations fails.

use super::caller::uncancelled;
use super::memory;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, OnceLock};

type Work<'a> = &'a (dyn Fn() + Sync);

/// Runs `own` on this thread and `help` on as many of `helpers` more as will start, then joins them.
pub fn run_on_threads(helpers: usize, help: Work, own: impl FnOnce()) {
    let helper_panic = OnceLock::new();
    let guarded: Work = &|| {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(help)) {
            let _ = helper_panic.set(Mutex::new(panic));
        }
    };
    let mut started = memory::with_capacity(helpers).unwrap_or_default();
    system::with_signals_blocked(|| {
        let room = 0..started.capacity().min(helpers);
        // SAFETY: nothing unwinds between here and the joins, so `guarded` outlives each thread.
        started.extend(room.map_while(|_| unsafe { system::Thread::start(&guarded) }));
    });
    let own_panic = uncancelled(|| {
        let panic = catch_unwind(AssertUnwindSafe(own)).err();
        started.into_iter().for_each(system::Thread::join);
        panic
    });
    if let Some(panic) = own_panic.or_else(|| helper_panic.into_inner()?.into_inner().ok()) {
        resume_unwind(panic);
    }
}

#[cfg(unix)]
mod system {
    use super::Work;
    use std::ffi::c_void;
    use std::mem::MaybeUninit;
    use std::ptr::{from_ref, null, null_mut};

    /// Runs `start` with every signal blocked that no fault raises. New threads inherit that.
    pub fn with_signals_blocked(start: impl FnOnce()) {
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

    pub struct Thread(libc::pthread_t);

    impl Thread {
        /// `work` must outlive the join.
        pub unsafe fn start(work: &Work) -> Option<Self> {
            extern "C" fn run(work: *mut c_void) -> *mut c_void {
                // SAFETY: this is `work`, which is `Sync` and outlives the join.
                (unsafe { *work.cast::<Work>() })();
                null_mut()
            }
            let (mut thread, argument) = (MaybeUninit::uninit(), from_ref(work).cast_mut().cast());
            // SAFETY: the handle is writable, and is read only if the call has written it.
            unsafe {
                let status = libc::pthread_create(thread.as_mut_ptr(), null(), run, argument);
                (status == 0).then(|| Self(thread.assume_init()))
            }
        }

        pub fn join(self) {
            // SAFETY: the thread is joinable, and is joined once.
            unsafe { libc::pthread_join(self.0, null_mut()) };
        }
    }
}

#[cfg(not(unix))]
mod system {
    use super::Work;

    pub fn with_signals_blocked(start: impl FnOnce()) {
        start();
    }

    #[cfg(windows)]
    pub use windows::Thread;

    #[cfg(windows)]
    mod windows {
        use super::Work;
        use std::ffi::c_void;
        use std::ptr::{NonNull, from_ref, null, null_mut};

        #[link(name = "kernel32")]
        unsafe extern "system" {
            fn CreateThread(
                security: *const c_void,
                stack: usize,
                run: extern "system" fn(*const c_void) -> u32,
                argument: *const c_void,
                flags: u32,
                id: *mut u32,
            ) -> Option<NonNull<c_void>>;
            fn WaitForSingleObject(handle: NonNull<c_void>, milliseconds: u32) -> u32;
            fn CloseHandle(handle: NonNull<c_void>) -> i32;
        }

        pub struct Thread(NonNull<c_void>);

        impl Thread {
            /// `work` must outlive the join.
            pub unsafe fn start(work: &Work) -> Option<Self> {
                extern "system" fn run(work: *const c_void) -> u32 {
                    // SAFETY: this is `work`, which is `Sync` and outlives the join.
                    (unsafe { *work.cast::<Work>() })();
                    0
                }
                // SAFETY: null and 0 ask for the defaults.
                unsafe { CreateThread(null(), 0, run, from_ref(work).cast(), 0, null_mut()) }
                    .map(Self)
            }

            pub fn join(self) {
                const INFINITE: u32 = u32::MAX;
                // SAFETY: the handle is open, and is closed once.
                unsafe {
                    WaitForSingleObject(self.0, INFINITE);
                    CloseHandle(self.0);
                }
            }
        }
    }

    /// Elsewhere no thread starts, and the caller does all the work.
    #[cfg(not(windows))]
    pub enum Thread {}

    #[cfg(not(windows))]
    impl Thread {
        pub unsafe fn start(_: &Work) -> Option<Self> {
            None
        }

        pub fn join(self) {}
    }
}
