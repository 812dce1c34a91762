//! Fuzzes repeats.
#![no_main]

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/fuzz/input.rs"]
mod input;
#[path = "../tests/fuzz/repeats.rs"]
mod repeats;

use common::series;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| repeats::run(bytes));
