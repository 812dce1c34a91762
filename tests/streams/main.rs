//! Streams give the squares of a search, each as soon as it is complete.

#[path = "../common/mod.rs"]
mod common;

use common::kinds::assert_stream;
use common::series::{REPETITIVE, Random, contours, repetitive, series, walk};
use common::{all_kinds, assert_same, brute, strings, sweep};
use opsquares::{Distinct, Engine, Error, Kinds, MAX_STREAM_ARM, Query, Square, Stream, Value};

fn streamed<T: Value>(values: &[T], query: &Query) -> Vec<Square> {
    let (mut stream, mut found) = (Stream::new(query).unwrap(), Vec::new());
    for (at, &value) in values.iter().enumerate() {
        assert_eq!(stream.push(&[value]), 1);
        found.extend(
            stream.ready().inspect(|square| assert_eq!(square.start + 2 * square.arm, at + 1)),
        );
    }
    found.sort();
    found
}

#[test]
fn value_by_value_against_brute_force() {
    let patchworks = (0..sweep(150, 600)).map(|seed| series(&mut Random(seed), 150));
    for values in strings(3, sweep(7, 8)).chain(patchworks) {
        for kinds in all_kinds() {
            let all = brute::squares(&values).into_iter();
            let expected: Vec<_> =
                all.filter(|found| kinds.contains(found.1)).map(|found| found.0).collect();
            assert_same(
                &streamed(&values, &Query::new().arms(..=75).kinds(kinds)),
                &expected,
                &values,
            );
        }
    }
}

#[test]
fn any_cut_gives_the_same_squares() {
    for seed in 0..sweep(300, 1500) {
        let mut random = Random(seed);
        let values = match seed % 3 {
            0 => series(&mut random, 6000),
            1 => contours(&mut |bound| random.below(bound), 6000),
            _ => repetitive(REPETITIVE[random.below(9)], random.below(700)),
        };
        let min = 1 + [0, random.below(12), random.below(90)][random.below(3)];
        let arms = min..=min + [random.below(9), random.below(200)][random.below(2)];
        let query = Query::new().arms(arms).kinds(all_kinds()[random.below(3)]);
        let most = [2, 70, 9000][random.below(3)];
        assert_stream(&values, &query, || random.below(most));
    }
}

#[test]
fn the_greatest_arm_is_found_after_many_slides() {
    let mut values = walk(&mut Random(1), 70_000 + MAX_STREAM_ARM);
    values.extend_from_within(70_000..);
    let query = Query::new().arms(MAX_STREAM_ARM - 3..=MAX_STREAM_ARM).kinds(Kinds::EXACT);
    assert_eq!(streamed(&values, &query), [Square { start: 70_000, arm: MAX_STREAM_ARM }]);
}

#[test]
fn integers_are_not_rounded_and_masks_are_gaps() {
    let (query, pair) = (Query::new().arms(..=4), [Square { start: 0, arm: 1 }]);
    assert_eq!(streamed(&[u64::MAX - 1, u64::MAX, u64::MAX], &query), pair);
    assert_eq!(streamed(&[i64::MIN + 1, i64::MIN, i64::MIN], &query), pair);
    let mut stream = Stream::new(&query).unwrap();
    assert_eq!(stream.push_with_gaps(&[1, 2, 3, 4], &[false, false, true, false]), Ok(4));
    assert!(stream.ready().eq(pair));
    assert_eq!(stream.push_with_gaps(&[1], &[]), Err(Error::MaskLength { values: 1, mask: 0 }));
}

#[test]
fn what_a_stream_cannot_do_is_an_error() {
    let refusal = |query: Query| Stream::<f64>::new(&query).unwrap_err();
    assert_eq!(refusal(Query::new()), Error::StreamMaxArm { max: usize::MAX });
    assert_eq!(refusal(Query::new().arms(..=16_385)), Error::StreamMaxArm { max: 16_385 });
    assert_eq!(refusal(Query::new().arms(..9).distinct(Distinct::Words)), Error::StreamQuery);
    assert_eq!(refusal(Query::new().arms(..9).engine(Engine::Tree)), Error::StreamQuery);
    assert_eq!(refusal(Query::new().arms(..1)), Error::EmptyArms);
}
