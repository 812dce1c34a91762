//! Fuzzes approximate runs.
#![no_main]

#[path = "../tests/fuzz/approx.rs"]
mod approx;
#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/fuzz/input.rs"]
mod input;

use common::series;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| approx::run(bytes));
