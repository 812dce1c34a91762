//! Series that hold still, rise for long, oscillate or repeat.

use super::{Job, job, race};
use crate::common::series::{PERIODIC, REPETITIVE, Random, SMOOTH, periodic, repetitive, smooth};
use crate::common::{Input, baseline, list_runs, walk};
use opsquares::{Backend, Distinct, Engine, Kinds, Query, Sequence};
use std::ops::ControlFlow;
use std::time::Instant;

const LEN: usize = 1_000_000;

/// Every job includes making the sequence. A multiple is that of the baseline's speed on a walk.
fn table(title: &str, inputs: impl Iterator<Item = Input>) {
    println!("{title}: ns a value for a count (multiple), longest, runs, words, shapes, tree");
    let (plain, both) = (walk(LEN), Query::new().kinds(Kinds::ORDER | Kinds::EXACT));
    for input in inputs {
        let sequence = || input.sequence(Backend::best());
        let count = |query: Query<'static>| job(move || sequence().count(&query));
        assert_eq!(sequence().count(&both), sequence().count(&both.engine(Engine::Tree)));
        let jobs: [Job; 7] = [
            job(|| baseline::squares(&plain)),
            count(Query::new()),
            job(|| sequence().longest(&Query::new())),
            job(|| list_runs(&sequence(), &both)),
            count(Query::new().distinct(Distinct::Words)),
            count(Query::new().distinct(Distinct::Shapes)),
            count(Query::new().engine(Engine::Tree)),
        ];
        let (times, len) = (race(1, &jobs), input.values.len() as f64);
        let multiple = times[0] / LEN as f64 / (times[1] / len);
        print!("  {:<22}{:>8.1} ({multiple:>4.1})", input.name, times[1] / len);
        times[2..].iter().for_each(|time| print!("{:>8.1}", time / len));
        println!();
    }
}

pub fn smooth_series() {
    let make = |name| Input::new(name, smooth(name, &mut Random(1), LEN, 1000));
    table("smooth series", SMOOTH.into_iter().map(make).chain(Input::real("smooth")));
}

pub fn periodic_series() {
    println!(
        "seasons and tones: ns a value for a count (multiple), longest, spans, runs up to period 500, tree"
    );
    let (plain, all) = (walk(LEN), Query::new());
    let make = |name, len, period| Input::new(name, periodic(name, &mut Random(1), len, period));
    for (name, period) in PERIODIC {
        let input = make(name, LEN, period);
        let sequence = || input.sequence(Backend::best());
        assert_eq!(sequence().count(&all), sequence().count(&all.engine(Engine::Tree)));
        let jobs: [Job; 6] = [
            job(|| baseline::squares(&plain)),
            job(|| sequence().count(&all)),
            job(|| sequence().longest(&all)),
            job(|| sequence().for_each_span_batch(&all, |_| ControlFlow::Continue(()))),
            job(|| list_runs(&sequence(), &all.periods(..=500))),
            job(|| sequence().count(&all.engine(Engine::Tree))),
        ];
        let times = race(LEN, &jobs);
        print!("  {name:<22}{:>8.1} ({:>4.1})", times[1], times[0] / times[1]);
        times[2..].iter().for_each(|time| print!("{time:>8.1}"));
        let long = make(name, 10 * LEN, period);
        let counts =
            [&input, &long].map(|input| job(move || input.sequence(Backend::best()).count(&all)));
        let times = race(1, &counts);
        println!("  x{:.1} at ten times the values", times[1] / times[0]);
    }
    for len in [LEN, 10 * LEN] {
        let sequence = make("sine-times-trend", len, 12.0).sequence(Backend::best());
        let began = Instant::now();
        let outcome = sequence.for_each_run_batch(&all, |_| ControlFlow::Continue(()));
        println!(
            "  all runs of a sine times a trend of {len}: {outcome:?}, {:.2?}",
            began.elapsed()
        );
    }
}

pub fn repetitive_series() {
    let make = |name| Input::new(name, repetitive(name, LEN));
    table("repetitive series", REPETITIVE.into_iter().map(make));
    let both = Query::new().kinds(Kinds::ORDER | Kinds::EXACT);
    for name in ["ramp", "constant"] {
        let values = repetitive(name, 10 * LEN);
        let sequence = || Sequence::new(&values).unwrap();
        assert_eq!(list_runs(&sequence(), &both), 1);
        let jobs = [job(|| sequence().count(&both)), job(|| list_runs(&sequence(), &both))];
        println!(
            "  {name} of 10 million: {:.1?} for a count and for its run",
            race(10 * LEN, &jobs)
        );
    }
}
