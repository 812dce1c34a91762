//! Fuzzes sequences of C calls.
#![no_main]

#[path = "../tests/fuzz/c_api.rs"]
mod c_api;
#[path = "../tests/fuzz/input.rs"]
mod input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| c_api::run(bytes));
