//! Fuzzes the engines against brute force.
#![no_main]

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/fuzz/engines.rs"]
mod engines;
#[path = "../tests/fuzz/input.rs"]
mod input;

use common::series;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| engines::run(bytes));
