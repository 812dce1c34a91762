//! The index and the shape tools against their definitions.

#[path = "../common/mod.rs"]
mod common;
mod motifs;
mod pattern;

use common::brute::{self, isomorphic};
use common::series::{REPETITIVE, Random, repetitive, series};
use common::strings;
use opsquares::{Code, Error, Index, Sequence};

/// Every short string, patchworks with gaps, and repetitive series with long matches.
fn inputs() -> impl Iterator<Item = Vec<f64>> {
    let patchworks = (0..60).map(|seed| series(&mut Random(seed), 400));
    (0..=6)
        .flat_map(|len| strings(3, len))
        .chain(patchworks)
        .chain(REPETITIVE.map(|name| repetitive(name, 400)))
}

fn index_of(values: &[f64]) -> Index {
    Index::new(&Sequence::new(values).unwrap(), None).unwrap()
}

fn last_code(window: &[f64]) -> Code {
    let [less, equal] = brute::last_code(window);
    Code { less, equal }
}

#[test]
fn lce_isomorphism_fingerprints_and_the_oracle() {
    let mut random = Random(1);
    for values in inputs().filter(|values| !values.is_empty()) {
        let (index, len) = (index_of(&values), values.len());
        for _ in 0..100 {
            let first = random.below(len);
            let second = [random.below(len), (first + random.below(15)) % len][random.below(2)];
            let (room, lce) = (len - first.max(second), index.lce(first, second).unwrap());
            let alike =
                |size: usize| isomorphic(&values[first..][..size], &values[second..][..size]);
            assert!(alike(lce) && (lce == room || !alike(lce + 1)), "{first} {second} {values:?}");
            for size in [0, lce, room.min(lce + 1), room] {
                assert_eq!(index.isomorphic(first, second, size), Ok(size <= lce));
            }
            let gap_within =
                |start: usize, size: usize| (start..start + size).find(|&at| values[at].is_nan());
            for level in 0..=room.ilog2() {
                let [a, b] = [first, second].map(|start| index.fingerprint(start, level));
                assert_eq!(
                    a.err(),
                    gap_within(first, 1 << level).map(|position| Error::Gap { position })
                );
                assert_eq!(a.is_ok() && a == b, lce >= 1 << level);
            }
            let offset = random.below(len - first);
            let expected =
                gap_within(first, offset + 1).map(|position| Err(Error::Gap { position }));
            assert_eq!(
                index.code(first, offset),
                expected.unwrap_or(Ok(last_code(&values[first..=first + offset])))
            );
        }
    }
}

#[test]
fn patterns_are_found_at_any_level() {
    let mut random = Random(2);
    for values in inputs() {
        let index = index_of(&values);
        for _ in 0..12 {
            let from = random.below(values.len() + 1);
            let size = [4, 12, 300].map(|max| random.below(max))[random.below(3)];
            let known = values[from..].iter().take(size).take_while(|value| !value.is_nan());
            let mut pattern: Vec<f64> = known.map(|value| 3.0 * value - 7.0).collect();
            if pattern.is_empty() || random.below(2) == 0 {
                pattern.push(random.below(12) as f64 - 7.0);
            }
            let windows = values.windows(pattern.len()).enumerate();
            let expected: Vec<_> = windows
                .filter(|(_, window)| isomorphic(window, &pattern))
                .map(|(at, _)| at)
                .collect();
            let pattern = Sequence::new(&pattern).unwrap();
            assert_eq!(index.count(&pattern, None), Ok(expected.len()));
            assert_eq!(index.find(&pattern, None), Ok(expected), "{values:?}");
        }
    }
}

#[test]
fn order_codes_borders_and_periods() {
    for mut values in inputs() {
        values.retain(|value| !value.is_nan());
        let (sequence, len) = (Sequence::new(&values).unwrap(), values.len());
        let code = (1..=len).map(|end| last_code(&values[..end]));
        assert_eq!(sequence.order_code(None), Ok(code.collect()), "{values:?}");
        assert_eq!(sequence.borders(None), Ok(brute::borders(&values)), "{values:?}");
        assert_eq!(sequence.periods(None), Ok(brute::periods(&values)), "{values:?}");
    }
}

#[test]
fn bad_arguments_are_errors() {
    let with_gap = Sequence::new(&[1.0, f64::NAN, 3.0]).unwrap();
    let index = Index::new(&with_gap, None).unwrap();
    assert_eq!(index.lce(0, 3), Err(Error::OutOfRange { start: 3, len: 1 }));
    assert_eq!(index.isomorphic(0, 2, 2), Err(Error::OutOfRange { start: 2, len: 2 }));
    assert!(matches!(index.isomorphic(usize::MAX, 0, 2), Err(Error::OutOfRange { .. })));
    assert!(matches!(index.fingerprint(0, 64), Err(Error::OutOfRange { .. })));
    assert!(matches!(index.code(1, usize::MAX), Err(Error::OutOfRange { .. })));
    assert_eq!(index.find(&Sequence::new::<u8>(&[]).unwrap(), None), Err(Error::EmptyPattern));
    assert_eq!(index.find(&with_gap, None), Err(Error::Gap { position: 1 }));
    assert_eq!(with_gap.borders(None), Err(Error::Gap { position: 1 }));
}
