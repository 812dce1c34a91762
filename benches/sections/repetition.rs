//! Series that hold still, rise for long, oscillate or repeat.

use super::{Job, job, race};
use crate::common::series::{REPETITIVE, Random, SMOOTH, repetitive, smooth};
use crate::common::{Input, baseline, list_runs, walk};
use opsquares::{Backend, Distinct, Engine, Kinds, Query, Sequence};

const LEN: usize = 1_000_000;

/// Every job includes making the sequence. A multiple is that of the baseline's speed on a walk.
fn table(title: &str, inputs: impl Iterator<Item = Input>) {
    println!("{title}: ns a value for a count (multiple), longest, runs, words, shapes");
    let (plain, both) = (walk(LEN), Query::new().kinds(Kinds::ORDER | Kinds::EXACT));
    for input in inputs {
        let sequence = || input.sequence(Backend::best());
        let count = |query: Query<'static>| job(move || sequence().count(&query));
        assert_eq!(sequence().count(&both), sequence().count(&both.engine(Engine::Tree)));
        let jobs: [Job; 6] = [
            job(|| baseline::squares(&plain)),
            count(Query::new()),
            job(|| sequence().longest(&Query::new())),
            job(|| list_runs(&sequence(), &both)),
            count(Query::new().distinct(Distinct::Words)),
            count(Query::new().distinct(Distinct::Shapes)),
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
