//! The index, motifs, and matching without an index.

use super::{compare, job, race};
use crate::allocator;
use crate::common::series::{Random, repetitive};
use crate::common::{Input, baseline};
use opsquares::{Backend, Index, Motifs, Sequence};

pub fn index() {
    println!("ns a value to build an index and to mine maximal and closed motifs; bytes a value");
    let hard = ["ramp", "fibonacci"].map(|name| Input::new(name, repetitive(name, 1_000_000)));
    for input in Input::all().into_iter().chain(hard) {
        let (len, build) =
            (input.values.len(), || Index::new(&input.sequence(Backend::best()), None).unwrap());
        let (peak, before) = (allocator::peak_bytes(build) / len, allocator::live_bytes());
        let index = &build();
        let kept = (allocator::live_bytes() - before) / len;
        let mine = |which| job(move || index.motifs(2, which, None));
        let times = race(len, &[job(build), mine(Motifs::Maximal), mine(Motifs::Closed)]);
        println!("  {:<16}{times:>5.0?}, {peak} at the peak, {kept} kept", input.name);
    }
}

pub fn matching() {
    for input in Input::all() {
        let (sequence, values) = (&input.sequence(Backend::best()), &input.values);
        let index = Index::new(sequence, None).unwrap();
        let mut jobs = vec![("baseline", job(|| baseline::squares(values)))];
        for (name, size) in [("100 patterns of 8", 8), ("100 of 16", 16), ("100 of 32", 32)] {
            let mut random = Random(1);
            let cut = |_| Sequence::new(&values[random.below(values.len() - size)..][..size]);
            let patterns: Vec<_> = (0..100).map(cut).map(Result::unwrap).collect();
            assert!(
                patterns.iter().all(|one| sequence.matches(one, None) == index.find(one, None))
            );
            jobs.push((
                name,
                job(move || {
                    patterns
                        .iter()
                        .map(|one| sequence.count_matches(one, None).unwrap())
                        .sum::<usize>()
                }),
            ));
        }
        compare(&format!("matching in {}", input.name), values.len(), jobs);
    }
    let ramp = Sequence::new(&repetitive("ramp", 1_000_000)).unwrap();
    let patterns = [100, 100_000].map(|size| Sequence::new(&repetitive("ramp", size)).unwrap());
    let count = |which: usize| ramp.count_matches(&patterns[which], None);
    let jobs = vec![("a pattern of 100", job(|| count(0))), ("of 100,000", job(|| count(1)))];
    compare("matching in a ramp", ramp.len(), jobs);
}
