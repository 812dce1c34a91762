//! A collection gives what a search of each series would.

use crate::common::kinds::assert_collection;
use crate::common::series::{Random, contours, series, walk};
use crate::common::{DISTINCTS, ENGINES, all_kinds, sweep};
use opsquares::{Collection, Distinct, Engine, Error, Kinds, Query, Sequence};

#[test]
fn any_cuts_and_any_query() {
    for seed in 0..sweep(120, 1000) {
        let mut random = Random(seed);
        let values = match seed % 2 {
            0 => series(&mut random, 6000),
            _ => contours(&mut |bound| random.below(bound), 900),
        };
        let cuts = [3, 60].map(|most| random.below(most))[random.below(2)];
        let mut offsets: Vec<_> = (0..cuts).map(|_| random.below(values.len() + 1)).collect();
        offsets.extend([0, values.len()]);
        offsets.sort();
        let engine = ENGINES[random.below(6).saturating_sub(3)];
        let kinds = all_kinds()[if engine == Engine::Paper { 0 } else { random.below(3) }];
        let query = Query::new().engine(engine).kinds(kinds).distinct(DISTINCTS[random.below(3)]);
        assert_collection(&values, &offsets, &query.arms(1 + random.below(3)..60));
    }
}

/// Each series holds the words and shapes of the one before, at every arm and across blocks.
#[test]
fn a_square_is_distinct_whatever_earlier_series_hold() {
    for seed in 0..sweep(12, 120) {
        let random = &mut Random(seed);
        let len = [9, 150, 3000, 5000][seed as usize % 4];
        let one = match seed % 3 {
            0 => contours(&mut |bound| random.below(bound), len),
            _ => series(random, len),
        };
        let copies = 9000 / one.len().max(30) + 2;
        let offsets: Vec<_> = (0..=copies).map(|copy| copy * one.len()).collect();
        for distinct in [Distinct::Words, Distinct::Shapes] {
            let query = Query::new().kinds(Kinds::ORDER | Kinds::EXACT).distinct(distinct);
            assert_collection(&one.repeat(copies), &offsets, &query.arms(..=60));
        }
    }
}

#[test]
fn threads_share_the_series() {
    let values = walk(&mut Random(1), 150_000);
    let offsets: Vec<_> = (0..=1000).map(|series| 150 * series).collect();
    assert_collection(&values, &offsets, &Query::new().threads(2));
    assert_collection(&[], &[0], &Query::new());
}

#[test]
fn bad_arguments_are_errors() {
    let values = Sequence::new(&[1, 2, 3]).unwrap();
    for (offsets, index) in
        [(&[][..], 0), (&[1, 3], 0), (&[0, 2, 1, 3], 2), (&[0, 2], 1), (&[0, 9], 1)]
    {
        assert_eq!(Collection::split(&values, offsets).unwrap_err(), Error::Offsets { index });
    }
    let collection = Collection::split(&values, &[0, 3]).unwrap();
    assert_eq!(collection.runs(&Query::new().distinct(Distinct::Words)), Err(Error::DistinctRuns));
}
