//! Facts about the loaded library.

use crate::simd::Backend;
use std::ffi::c_char;

/// The version of the loaded library, as "major.minor.patch". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn opsq_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The vector back end in use on this processor, such as "avx512", "avx2", "neon" or "portable". The
/// string is static.
#[unsafe(no_mangle)]
pub extern "C" fn opsq_backend() -> *const c_char {
    Backend::best().c_name().as_ptr()
}

/// An estimate of the bytes that this process can still allocate and use, to ask before collecting
/// a huge result. On Linux it heeds free memory and swap, the limits of cgroups and those of
/// setrlimit. On Windows it is what can still be committed, and elsewhere the physical memory.
#[unsafe(no_mangle)]
pub extern "C" fn opsq_available_memory() -> usize {
    crate::sys::resources::available_memory()
}
