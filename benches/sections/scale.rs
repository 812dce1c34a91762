//! Many series, threads, great lengths and cancelling.

use super::{compare, job, race, whole_job};
use crate::allocator;
use crate::common::series::{Random, periodic, repetitive};
use crate::common::{list, list_runs, walk};
use opsquares::{Collection, Distinct, Engine, Error, Index, Monitor, Query, Sequence, Square};
use std::time::{Duration, Instant};

pub fn many_series() {
    let values = walk(100_000 * 150);
    let parts: Vec<_> = values.chunks(150).collect();
    let (one, many) = (|| Sequence::new(&values).unwrap(), || Collection::new(&parts).unwrap());
    let query = Query::new();
    fn drain<T: Copy + Default>(mut fill: impl FnMut(&mut [T]) -> opsquares::Result<usize>) {
        let mut batch = [T::default(); 512];
        while fill(&mut batch).unwrap() == batch.len() {}
    }
    let list_many = || {
        let collection = many();
        let mut cursor = collection.cursor(&query).unwrap();
        drain(|batch| cursor.fill(batch))
    };
    let runs_of_many = || {
        let collection = many();
        let mut cursor = collection.run_cursor(&query).unwrap();
        drain(|batch| cursor.fill(batch))
    };
    let [words, shapes] = [Distinct::Words, Distinct::Shapes].map(|mode| query.distinct(mode));
    for (what, one, many) in [
        ("squares", job(|| whole_job(&values)), job(list_many)),
        ("runs", job(|| list_runs(&one(), &query)), job(runs_of_many)),
        ("counts", job(|| one().count(&query)), job(|| many().counts(&query))),
        ("distinct words", job(|| one().count(&words)), job(|| many().counts(&words))),
        ("distinct shapes", job(|| one().count(&shapes)), job(|| many().counts(&shapes))),
    ] {
        compare(
            what,
            values.len(),
            vec![("100,000 of 150 values", many), ("one of 15 million", one)],
        );
    }
}

pub fn threads() {
    let values = &walk(10_000_000);
    let sequence = |query| Sequence::with_query(values, None, &query).unwrap();
    let (one, two) = (Query::new(), Query::new().threads(2));
    let count = |query| job(move || sequence(query).count(&query));
    let listing = |query| job(move || list(&sequence(query), &query));
    for (what, one, two) in
        [("a count", count(one), count(two)), ("a listing", listing(one), listing(two))]
    {
        let title = format!("{what} of 10 million values, from the array");
        compare(&title, values.len(), vec![("1 thread", one), ("2 threads", two)]);
    }
}

pub fn growth() {
    let values = walk(100_000_000);
    let times = race(1, &[job(|| whole_job(&values[..10_000_000])), job(|| whole_job(&values))]);
    let beyond = allocator::peak_bytes(|| whole_job(&values)) as f64 / values.len() as f64 - 8.0;
    println!(
        "from 10 to 100 million values: {:.1} times the time, {beyond:.2} bytes a value beyond the copy",
        times[1] / times[0]
    );
}

/// Cancels at moments spread over a whole run, and prints the slowest return.
pub fn cancel_at_intervals(name: &str, work: impl Fn(&Monitor) -> Result<(), Error> + Sync) {
    let began = Instant::now();
    work(&Monitor::new()).unwrap();
    let (whole, mut slowest) = (began.elapsed(), Duration::ZERO);
    for step in 0..8 {
        let monitor = Monitor::new();
        std::thread::scope(|scope| {
            let worker = scope.spawn(|| work(&monitor));
            std::thread::sleep(whole * step / 8);
            let cancelled = Instant::now();
            monitor.cancel();
            assert!(matches!(worker.join().unwrap(), Ok(()) | Err(Error::Cancelled)));
            slowest = slowest.max(cancelled.elapsed());
        });
    }
    println!("  {name:<28}{slowest:>9.1?} at worst, of {whole:.1?}");
}

pub fn cancelling() {
    println!("cancelling");
    let sequence = |values: Vec<f64>| Sequence::new(&values).unwrap();
    let (long_walk, short_walk) = (sequence(walk(100_000_000)), sequence(walk(10_000_000)));
    let season = sequence(periodic("sine-on-trend", &mut Random(1), 10_000_000, 24.0));
    let (ramp, staircase) =
        (sequence(repetitive("ramp", 3_000_000)), sequence(repetitive("staircase", 2_000_000)));
    for (name, sequence, query) in [
        ("scan, 100 million", &long_walk, Query::new()),
        ("words, 10 million", &short_walk, Query::new().distinct(Distinct::Words)),
        ("tree, 10 million", &short_walk, Query::new().engine(Engine::Tree)),
        ("season, 10 million", &season, Query::new()),
        ("ramp, 3 million", &ramp, Query::new().distinct(Distinct::Shapes)),
        ("paper, 2 million", &staircase, Query::new().engine(Engine::Paper)),
    ] {
        cancel_at_intervals(name, |monitor| sequence.count(&query.monitor(monitor)).map(drop));
    }
    cancel_at_intervals("index, 10 million", |monitor| {
        Index::new(&short_walk, Some(monitor)).map(drop)
    });
}

/// Needs 9 GB of memory.
pub fn past_two_gigabytes() {
    const ARM: usize = 1000;
    let (mut random, len) = (Random(1), (1 << 31) + 1_000_000);
    let mut bytes: Vec<u8> = (0..len).map(|_| random.bits() as u8 % 128).collect();
    (len - ARM..len).for_each(|at| bytes[at] = bytes[at - ARM] + 100);
    let began = Instant::now();
    let sequence = Sequence::new(&bytes).unwrap();
    let (mut count, mut planted) = (0, false);
    let wanted = Square { start: len - 2 * ARM, arm: ARM };
    let visit = |batch: &[Square]| {
        count += batch.len();
        planted |= batch[0] <= wanted && batch.binary_search(&wanted).is_ok();
        std::ops::ControlFlow::Continue(())
    };
    sequence.for_each_batch(&Query::new(), visit).unwrap();
    let took = began.elapsed();
    assert!(planted);
    assert_eq!(sequence.count(&Query::new()), Ok(count as u64));
    println!("{len} bytes: {count} squares in {took:.1?}, with the one planted at the end");
}
