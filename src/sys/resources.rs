//! The processors and the memory that this process may use.
//!
//! The standard library's count of processors would do, but it aborts when an allocation fails.

#[cfg(target_os = "linux")]
use super::linux as system;

pub fn processors() -> usize {
    system::processors().unwrap_or(1)
}

/// An estimate of the bytes that this process can still allocate and use.
///
/// On Linux it heeds free memory and swap, the limits of cgroups and those of `setrlimit`. On
/// Windows it is what can still be committed, and on other Unix systems the physical memory.
///
/// ```
/// assert!(opsquares::available_memory() > 0);
/// ```
pub fn available_memory() -> usize {
    system::memory().unwrap_or(usize::MAX)
}

#[cfg(all(unix, not(target_os = "linux")))]
mod system {
    fn setting(name: libc::c_int) -> Option<usize> {
        // SAFETY: `sysconf` takes any name.
        usize::try_from(unsafe { libc::sysconf(name) }).ok()
    }

    pub fn processors() -> Option<usize> {
        setting(libc::_SC_NPROCESSORS_ONLN)
    }

    pub fn memory() -> Option<usize> {
        setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::c_void;

    /// `MEMORYSTATUSEX`.
    #[derive(Default)]
    #[repr(C)]
    struct MemoryStatus {
        length: u32,
        load: u32,
        physical: [u64; 2],
        /// Each pair is the total and what is available.
        committed: [u64; 2],
        addresses: [u64; 2],
        reserved: u64,
    }

    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GetCurrentProcess() -> *mut c_void;
        fn GetProcessAffinityMask(process: *mut c_void, own: *mut usize, all: *mut usize) -> i32;
        fn GlobalMemoryStatusEx(status: *mut MemoryStatus) -> i32;
    }

    pub fn processors() -> Option<usize> {
        let (mut own, mut all) = (0, 0);
        // SAFETY: both masks are writable.
        unsafe { GetProcessAffinityMask(GetCurrentProcess(), &mut own, &mut all) };
        // The mask is empty if the process spans several groups of processors.
        Some(if own == 0 { usize::BITS } else { own.count_ones() } as usize)
    }

    pub fn memory() -> Option<usize> {
        let mut status =
            MemoryStatus { length: size_of::<MemoryStatus>() as u32, ..Default::default() };
        // SAFETY: the structure is writable, and holds its size.
        let is_known = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
        usize::try_from(status.committed[1].min(status.addresses[1])).ok().filter(|_| is_known)
    }
}

#[cfg(not(any(unix, windows)))]
mod system {
    pub fn processors() -> Option<usize> {
        None
    }

    pub fn memory() -> Option<usize> {
        None
    }
}
