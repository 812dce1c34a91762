//! The fuzz targets on seeded random bytes. `fuzz/` runs the same code under libFuzzer.

mod c_api;
#[path = "../common/mod.rs"]
mod common;
mod engines;
mod input;
mod kinds;
mod repeats;

use common::series;

fn run_seeded(target: fn(&[u8]), max_len: usize) {
    for seed in 0..common::sweep(500, 1500) {
        println!("seed {seed}");
        let mut random = series::Random(seed);
        let len = random.below(max_len);
        target(&(0..len).map(|_| random.bits() as u8).collect::<Vec<_>>());
    }
}

#[test]
fn engines() {
    run_seeded(engines::run, 120);
}

#[test]
fn repeats() {
    run_seeded(repeats::run, 120);
}

#[test]
fn kinds() {
    run_seeded(kinds::run, 120);
}

#[test]
fn c_api_calls() {
    run_seeded(c_api::run, 2000);
}
