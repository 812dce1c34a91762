//! The sections of the `targets` benchmark, and the timing that they share.
//!
//! Jobs that are compared take turns, and each keeps its best time, so that a busy machine weighs
//! on all alike.

pub mod ordinary;
pub mod repeats;
pub mod repetition;
pub mod scale;
pub mod shapes;
pub mod streams;

use crate::common::list;
use opsquares::{Query, Sequence};
use std::hint::black_box;
use std::time::{Duration, Instant};

type Job<'a> = Box<dyn Fn() + 'a>;

fn job<'a, T>(work: impl Fn() -> T + 'a) -> Job<'a> {
    Box::new(move || drop(black_box(work())))
}

/// The best time of each job, in nanoseconds for each of `len` values.
fn race(len: usize, jobs: &[Job]) -> Vec<f64> {
    let mut best = vec![f64::MAX; jobs.len()];
    for _ in 0..5 {
        for (job, best) in jobs.iter().zip(&mut best) {
            let turn = Instant::now();
            while turn.elapsed() < Duration::from_millis(150) {
                let began = Instant::now();
                job();
                *best = best.min(began.elapsed().as_nanos() as f64 / len as f64);
            }
        }
    }
    best
}

/// Prints each job's time, and how many times as fast as the first it is.
fn compare(title: &str, len: usize, jobs: Vec<(&str, Job)>) {
    let (names, jobs): (Vec<_>, Vec<_>) = jobs.into_iter().unzip();
    let times = race(len, &jobs);
    println!("{title}");
    for (name, time) in names.iter().zip(&times) {
        println!("  {name:<28}{time:>9.2} ns a value {:>8.2}x", times[0] / time);
    }
}

fn whole_job(values: &[f64]) -> usize {
    list(&Sequence::new(values).unwrap(), &Query::new())
}
