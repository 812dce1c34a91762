//! Fuzzes streams, matches, motifs and collections.
#![no_main]

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/fuzz/input.rs"]
mod input;
#[path = "../tests/fuzz/kinds.rs"]
mod kinds;

use common::series;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| kinds::run(bytes));
