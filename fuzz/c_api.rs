//! Fuzzes sequences of C calls.
#![no_main]

#[path = "../tests/fuzz/c_api.rs"]
mod c_api;
#[path = "../tests/fuzz/input.rs"]
mod input;
#[path = "../tests/common/series.rs"]
#[allow(dead_code)]
mod series;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| c_api::run(bytes));
