//! Approximate runs, with periods up to 500.

use super::scale::cancel_at_intervals;
use super::{compare, job, race};
use crate::allocator::peak_bytes;
use crate::common::series::{Random, flawed_repeats, periodic, repetitive};
use crate::common::{Input, baseline, walk};
use opsquares::{Backend, Kinds, Monitor, Query, Sequence};
use std::ops::ControlFlow;
use std::time::Instant;

fn rows(sequence: &Sequence, query: &Query) -> opsquares::Result<usize> {
    let mut count = 0;
    sequence.for_each_approx_run_batch(query, |batch| {
        count += batch.len();
        ControlFlow::Continue(())
    })?;
    Ok(count)
}

fn for_dna() -> Query<'static> {
    Query::new().kinds(Kinds::EXACT).min_score(24.0)
}

pub fn speed() {
    let (len, plain) = (1_000_000, walk(1_000_000));
    println!(
        "the baseline on a walk: {:.0?} ns a value",
        race(len, &[job(|| baseline::squares(&plain))])
    );
    let made = [
        Input::new("constant", repetitive("constant", len)),
        Input::new("season-on-walk", periodic("season-on-walk", &mut Random(1), len, 7.0)),
    ];
    for input in &Input::all().into_iter().chain(made).collect::<Vec<_>>() {
        let is_dna = input.values.iter().all(|&value| b"ACGT".contains(&(value as u8)));
        let (query, len) = (if is_dna { for_dna() } else { Query::new() }, input.values.len());
        let search = |backend, query| job(move || rows(&input.sequence(backend), &query));
        let mut jobs: Vec<_> =
            Backend::available().map(|backend| (backend.name(), search(backend, query))).collect();
        jobs.push(("periods up to 64", search(Backend::best(), query.arms(..=64))));
        jobs.push(("periods up to 5,000", search(Backend::best(), query.arms(..=5000))));
        let sequence = input.sequence(Backend::best());
        let bytes = |query| peak_bytes(|| rows(&sequence, &query)) as f64 / len as f64;
        let title = format!(
            "{}: {} rows; {:.1} bytes a value, and {:.1} at 10 bits",
            input.name,
            rows(&sequence, &query).unwrap(),
            bytes(query),
            bytes(query.min_score(10.0))
        );
        compare(&title, len, jobs);
    }
}

/// Random bases, of which 3% are in flawed repeats.
pub fn chromosome(len: usize) -> Vec<u8> {
    let (mut random, mut text) = (Random(1), Vec::with_capacity(len));
    while text.len() < len {
        text.extend((0..10_000).map(|_| b"ACGT"[random.below(4)]));
        text.extend(
            flawed_repeats(&mut random, 300, 4, 100).iter().map(|&base| b"ACGT"[base as usize % 4]),
        );
    }
    text.truncate(len);
    text
}

pub fn scale() {
    let text = chromosome(249_000_000);
    for len in [text.len() / 10, text.len()] {
        let began = Instant::now();
        let (sequence, monitor, mut count) =
            (Sequence::from_dna(&text[..len]).unwrap(), Monitor::new(), 0);
        let peak = peak_bytes(|| count = rows(&sequence, &for_dna().monitor(&monitor)).unwrap());
        assert_eq!(monitor.progress(), 1.0);
        println!(
            "{len} bases: {count} rows in {:.2?}, {:.2} bytes a base",
            began.elapsed(),
            peak as f64 / len as f64
        );
    }
    let sequence = Sequence::from_dna(&text).unwrap();
    cancel_at_intervals("cancelling", |monitor| {
        rows(&sequence, &for_dna().monitor(monitor)).map(drop)
    });

    let (bases, values) = (&text[..10_000_000], walk(10_000_000));
    for (name, sequence, query) in [
        ("bases", Sequence::from_dna(bases), for_dna()),
        ("values of a walk", Sequence::new(&values), Query::new()),
    ] {
        let sequence = &sequence.unwrap();
        assert_eq!(
            sequence.approx_runs(&query).unwrap(),
            sequence.approx_runs(&query.threads(2)).unwrap()
        );
        let on = |threads| job(move || rows(sequence, &query.threads(threads)));
        compare(
            &format!("10 million {name}"),
            bases.len(),
            vec![("1 thread", on(1)), ("2 threads", on(2))],
        );
    }
}
