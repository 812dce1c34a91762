//! Searches of noisy series.

use super::{compare, job, whole_job};
use crate::common::{Input, baseline, list, list_runs, list_spans, walk};
use opsquares::{Backend, Distinct, Kinds, Query, Sequence};

pub fn speed() {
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
        let (sequence, exact) =
            (|| input.sequence(Backend::best()), Query::new().kinds(Kinds::EXACT));
        jobs.push(("spans", job(move || list_spans(&sequence(), &Query::new()))));
        jobs.push(("runs", job(move || list_runs(&sequence(), &Query::new()))));
        for (name, length) in [("runs of 16 or more", 16), ("runs of 32 or more", 32)] {
            jobs.push((
                name,
                job(move || list_runs(&sequence(), &Query::new().min_length(length))),
            ));
        }
        jobs.push(("exact runs", job(move || list_runs(&sequence(), &exact))));
        let microsatellites = exact.arms(..=6).min_length(12);
        jobs.push(("microsatellites", job(move || list_runs(&sequence(), &microsatellites))));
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

pub fn queries() {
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
            ("count by arm", job(|| sequence.count_by_arm(&Query::new()))),
            ("spans", job(|| list_spans(sequence, &Query::new()))),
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
