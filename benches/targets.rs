//! The figures of `docs/performance.md`: `cargo bench --bench targets [-- SECTION...]`.
//!
//! Jobs that are compared take turns, and each keeps its best time, so that a busy machine weighs
//! on all alike.

#[path = "../tests/common/allocator.rs"]
mod allocator;
mod common;

use common::series::{REPETITIVE, Random, repetitive};
use common::{Input, baseline, list, walk};
use opsquares::{Backend, Distinct, Engine, Error, Index, Kinds, Monitor, Query, Sequence, Square};
use std::hint::black_box;
use std::time::{Duration, Instant};

#[global_allocator]
static ALLOCATOR: allocator::Watched = allocator::Watched;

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

fn speed() {
    for input in &Input::all() {
        let count = input.verify();
        let search = |backend: Backend, query: Query<'static>| {
            job(move || list(&input.sequence(backend), &query))
        };
        let mut jobs = vec![("baseline", job(|| baseline::squares(&input.values)))];
        jobs.extend(
            Backend::available().map(|backend| (backend.name(), search(backend, Query::new()))),
        );
        jobs.push(("floor", job(|| input.floor(count))));
        for (name, kinds, distinct) in [
            ("distinct words", Kinds::ORDER, Distinct::Words),
            ("distinct shapes", Kinds::ORDER, Distinct::Shapes),
            ("distinct exact words", Kinds::EXACT, Distinct::Words),
        ] {
            jobs.push((
                name,
                search(Backend::best(), Query::new().kinds(kinds).distinct(distinct)),
            ));
        }
        compare(
            &format!("{}: {} values, {count} squares", input.name, input.values.len()),
            input.values.len(),
            jobs,
        );
    }
}

fn queries() {
    let values = walk(2_000_000);
    let sequence = &Sequence::new(&values).unwrap();
    let listing = |query: Query<'static>| job(move || list(sequence, &query));
    compare(
        "queries on a sequence that is already made",
        values.len(),
        vec![
            ("list", listing(Query::new())),
            ("count", job(|| sequence.count(&Query::new()))),
            ("list, arms from 8", listing(Query::new().arms(8..))),
            ("list, arms 8 to 1000", listing(Query::new().arms(8..=1000))),
            ("list, arms 8 to 64", listing(Query::new().arms(8..=64))),
            ("list, arms 8 to 16", listing(Query::new().arms(8..=16))),
            ("longest", job(|| sequence.longest(&Query::new()))),
            (
                "spans",
                job(|| {
                    sequence
                        .for_each_span_batch(&Query::new(), |_| std::ops::ControlFlow::Continue(()))
                }),
            ),
        ],
    );
    compare(
        "the same with the making of the sequence",
        values.len(),
        vec![
            ("list", job(|| whole_job(&values))),
            ("count", job(|| Sequence::new(&values)?.count(&Query::new()))),
            (
                "list, arms from 8",
                job(|| list(&Sequence::new(&values).unwrap(), &Query::new().arms(8..))),
            ),
        ],
    );
}

fn short_inputs() {
    let values = walk(100_000 * 150);
    compare(
        "short inputs",
        values.len(),
        vec![
            ("100,000 of 150 values", job(|| values.chunks(150).map(whole_job).sum::<usize>())),
            ("one of 15 million", job(|| whole_job(&values))),
        ],
    );
}

fn threads() {
    let sequence = &Sequence::new(&walk(10_000_000)).unwrap();
    let count = |threads: usize| job(move || sequence.count(&Query::new().threads(threads)));
    compare(
        "a count of 10 million values",
        sequence.len(),
        vec![("1 thread", count(1)), ("2 threads", count(2))],
    );
}

fn growth() {
    let values = walk(100_000_000);
    let times = race(1, &[job(|| whole_job(&values[..10_000_000])), job(|| whole_job(&values))]);
    let beyond = allocator::peak_bytes(|| whole_job(&values)) as f64 / values.len() as f64 - 8.0;
    println!(
        "from 10 to 100 million values: {:.1} times the time, {beyond:.2} bytes a value beyond the copy",
        times[1] / times[0]
    );
}

fn repetitive_input() {
    const LEN: usize = 1_000_000;
    let plain = walk(LEN);
    let (mut plateaus, mut gaps, mut satellite) = (plain.clone(), plain.clone(), plain.clone());
    plateaus.chunks_mut(300).for_each(|piece| piece[..60].fill(0.0));
    gaps.chunks_mut(300).for_each(|piece| piece[0] = f64::NAN);
    satellite[..10_000].iter_mut().zip((0..171).cycle()).for_each(|(value, at)| *value = plain[at]);
    let mut inputs = vec![
        ("walk, 3,334 plateaus", plateaus),
        ("walk, 3,334 gaps", gaps),
        ("walk, 1% satellite", satellite),
    ];
    inputs.extend(REPETITIVE.map(|name| (name, repetitive(name, LEN))));
    let mut jobs = vec![("baseline on a walk", job(|| baseline::squares(&plain)))];
    jobs.extend(
        inputs
            .iter()
            .map(|(name, values)| (*name, job(|| Sequence::new(values)?.count(&Query::new())))),
    );
    compare("counts of a million repetitive values", LEN, jobs);
}

fn index() {
    println!("building an index");
    for input in Input::all().into_iter().chain([Input::new("ramp", repetitive("ramp", 1_000_000))])
    {
        let (len, build) =
            (input.values.len(), || Index::new(&input.sequence(Backend::best()), None).unwrap());
        let (time, peak) = (race(len, &[job(build)])[0], allocator::peak_bytes(build) / len);
        let before = allocator::live_bytes();
        let _index = build();
        let kept = (allocator::live_bytes() - before) / len;
        println!(
            "  {:<28}{time:>9.0} ns a value, {peak} bytes at the peak, {kept} kept",
            input.name
        );
    }
}

/// Cancels at moments spread over a whole run, and prints the slowest return.
fn cancel_at_intervals(name: &str, work: impl Fn(&Monitor) -> Result<(), Error> + Sync) {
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

fn cancelling() {
    println!("cancelling");
    let sequence = |values: Vec<f64>| Sequence::new(&values).unwrap();
    let (long_walk, short_walk) = (sequence(walk(100_000_000)), sequence(walk(10_000_000)));
    let (ramp, staircase) =
        (sequence(repetitive("ramp", 3_000_000)), sequence(repetitive("staircase", 2_000_000)));
    for (name, sequence, query) in [
        ("scan, 100 million", &long_walk, Query::new()),
        ("words, 10 million", &short_walk, Query::new().distinct(Distinct::Words)),
        ("tree, 10 million", &short_walk, Query::new().engine(Engine::Tree)),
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
fn past_two_gigabytes() {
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

fn main() {
    let sections: [(&str, fn()); 9] = [
        ("speed", speed),
        ("queries", queries),
        ("short", short_inputs),
        ("threads", threads),
        ("growth", growth),
        ("repetitive", repetitive_input),
        ("index", index),
        ("cancel", cancelling),
        ("huge", past_two_gigabytes),
    ];
    let mut chosen: Vec<String> = std::env::args().skip(1).collect();
    if chosen.pop_if(|flag| flag == "--bench").is_none() {
        return println!("these figures need `cargo bench`");
    }
    let names = sections.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the sections are {names:?}");
    for (name, run) in sections {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            run();
        }
    }
}
