//! Facts about the loaded library.

use crate::simd::Backend;
use std::ffi::c_char;

/// The version of the loaded library, as "major.minor.patch". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn opsq_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The vector back end in use on this processor, such as "avx512", "avx2" or "portable". The string
/// is static.
#[unsafe(no_mangle)]
pub extern "C" fn opsq_backend() -> *const c_char {
    Backend::best().c_name().as_ptr()
}
