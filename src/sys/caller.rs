//! The host's thread that has called: which one it is, and keeping it from being cancelled.

use crate::model::{Error, Result};
use std::sync::atomic::{AtomicUsize, Ordering};
pub use system::uncancelled;

/// One more than the system's key for a thread's number, or 0. Rust's own thread-local storage
/// would abort if it found no memory.
static KEY: AtomicUsize = AtomicUsize::new(0);

/// The number that [`number_this_thread`] gave this thread, or 0. The system's own ids will not do,
/// since a new thread gets that of one which has ended.
pub fn thread_number() -> usize {
    KEY.load(Ordering::Acquire).checked_sub(1).map_or(0, system::get)
}

pub fn number_this_thread() -> Result<usize> {
    static LAST: AtomicUsize = AtomicUsize::new(0);
    let key = key().ok_or(Error::OutOfMemory)?;
    if system::get(key) == 0 {
        system::set(key, LAST.fetch_add(1, Ordering::Relaxed) + 1);
    }
    Some(system::get(key)).filter(|&number| number != 0).ok_or(Error::OutOfMemory)
}

/// The key, which is made on first use.
fn key() -> Option<usize> {
    if let Some(key) = KEY.load(Ordering::Acquire).checked_sub(1) {
        return Some(key);
    }
    let key = system::new_key()?;
    if let Err(first) = KEY.compare_exchange(0, key + 1, Ordering::AcqRel, Ordering::Acquire) {
        system::free_key(key);
        return Some(first - 1);
    }
    free_key_on_unloading();
    Some(key)
}

/// A process has only about a thousand keys, and a plug-in host may load the library more often.
fn free_key_on_unloading() {
    extern "C" fn free_key() {
        if let Some(key) = KEY.swap(0, Ordering::AcqRel).checked_sub(1) {
            system::free_key(key);
        }
    }

    unsafe extern "C" {
        safe fn atexit(handler: extern "C" fn()) -> std::ffi::c_int;
    }
    // A shared library's handlers run when it is unloaded. If there is no room for one, the key stays.
    if cfg!(any(unix, windows)) {
        atexit(free_key);
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::c_int;

    pub fn new_key() -> Option<usize> {
        let mut key = 0;
        // SAFETY: the key is writable.
        (unsafe { libc::pthread_key_create(&mut key, None) } == 0).then_some(key as usize)
    }

    pub fn free_key(key: usize) {
        // SAFETY: the key came from `new_key`, and is freed once. Its values own nothing.
        unsafe { libc::pthread_key_delete(key as _) };
    }

    pub fn get(key: usize) -> usize {
        // SAFETY: the key came from `new_key`.
        unsafe { libc::pthread_getspecific(key as _) }.addr()
    }

    pub fn set(key: usize, number: usize) {
        // SAFETY: the key came from `new_key`, and has no destructor to read the value.
        unsafe { libc::pthread_setspecific(key as _, std::ptr::without_provenance(number)) };
    }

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
}

#[cfg(windows)]
mod system {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn TlsAlloc() -> u32;
        fn TlsFree(key: u32) -> i32;
        safe fn TlsGetValue(key: u32) -> usize;
        fn TlsSetValue(key: u32, value: usize) -> i32;
    }

    pub fn new_key() -> Option<usize> {
        Some(TlsAlloc()).filter(|&key| key != u32::MAX).map(|key| key as usize)
    }

    pub fn free_key(key: usize) {
        // SAFETY: the key came from `new_key`, and is freed once. Its values own nothing.
        unsafe { TlsFree(key as u32) };
    }

    pub fn get(key: usize) -> usize {
        TlsGetValue(key as u32)
    }

    pub fn set(key: usize, number: usize) {
        // SAFETY: the key came from `new_key`, so the slot is this library's own.
        unsafe { TlsSetValue(key as u32, number) };
    }

    pub fn uncancelled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}

/// Elsewhere the library starts no thread, and takes all callers for one.
#[cfg(not(any(unix, windows)))]
mod system {
    pub fn new_key() -> Option<usize> {
        Some(0)
    }

    pub fn free_key(_: usize) {}

    pub fn get(_: usize) -> usize {
        1
    }

    pub fn set(_: usize, _: usize) {}

    pub fn uncancelled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
