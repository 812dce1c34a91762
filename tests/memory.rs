//! What streams, and what the tree is kept away from. One test, as the allocator is shared.

#[path = "common/allocator.rs"]
mod allocator;
mod common;

use allocator::{live_bytes, peak_bytes};
use common::series::{Random, repetitive, walk};
use opsquares::{Distinct, Engine, Index, Kinds, Query, Sequence, Square};
use std::ops::ControlFlow::{Break, Continue};

#[global_allocator]
static ALLOCATOR: allocator::Watched = allocator::Watched;

const LEN: usize = 1_000_000;

fn peak_of_listing(values: &[f64], query: Query) -> usize {
    let (sequence, before) = (Sequence::new(values).unwrap(), live_bytes());
    let squares = peak_bytes(|| sequence.for_each_batch(&query, |_| Continue(())).unwrap());
    let spans = peak_bytes(|| sequence.for_each_span_batch(&query, |_| Continue(())).unwrap());
    // The test harness's own thread may allocate a little.
    assert!(live_bytes() < before + 4096);
    squares.max(spans)
}

#[test]
fn memory_follows_the_long_squares_alone() {
    let mut values = walk(&mut Random(1), LEN);
    assert!(peak_of_listing(&values, Query::new()) < 100_000, "short squares must stream");
    assert!(peak_of_listing(&repetitive("ramp", LEN), Query::new().arms(..=16)) < 300_000);

    // A tree of the whole would take some 60 bytes for each value.
    values[LEN / 2..][..3000].copy_from_slice(&repetitive("widening-zigzag", 3000));
    assert!(peak_of_listing(&values, Query::new()) < 3 * LEN, "only the zigzag has long squares");
    assert!(peak_of_listing(&values, Query::new().distinct(Distinct::Shapes)) < 3 * LEN);

    // 5 million squares, which would take 400 bytes for each value if they were held.
    let staircase: Vec<f64> = (0..200_000).map(|i| f64::from(i / 2000)).collect();
    assert!(
        peak_of_listing(&staircase, Query::new().engine(Engine::Paper)) < 100 * staircase.len()
    );

    for values in [&values[..200_000], &repetitive("ramp", 200_000)] {
        assert!(
            peak_bytes(|| Index::new(&Sequence::new(values).unwrap(), None).unwrap())
                <= 80 * values.len()
        );
    }
    let plain = walk(&mut Random(1), 200_000);
    assert!(peak_bytes(|| Index::new(&Sequence::new(&plain).unwrap(), None)) <= 48 * plain.len());

    // A million values with 250 billion squares, and with one run.
    for name in ["ramp", "constant", "sawtooth"] {
        let sequence = Sequence::new(&repetitive(name, LEN)).unwrap();
        let (query, mut batches) = (Query::new().kinds(Kinds::ORDER | Kinds::EXACT), 0);
        let read_some = |_: &[Square]| {
            batches += 1;
            if batches < 20_000 { Continue(()) } else { Break(()) }
        };
        assert!(peak_bytes(|| sequence.for_each_batch(&query, read_some)) < 300_000, "{name}");
        assert!(
            peak_bytes(|| sequence.for_each_run_batch(&query, |_| Continue(()))) < LEN,
            "{name}"
        );
        let pattern = Sequence::new(&repetitive(name, 100)).unwrap();
        assert!(peak_bytes(|| sequence.count_matches(&pattern, None)) < 8192, "{name}");
    }
}
