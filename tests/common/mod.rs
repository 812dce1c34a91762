//! What the test programs share. Each uses only part of it.
#![allow(dead_code)]

pub mod brute;
pub mod series;

use opsquares::{Backend, Distinct, Engine, Kinds, Query, Sequence, Square};
use std::ops::RangeInclusive;

pub const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Tree, Engine::Paper];
pub const DISTINCTS: [Distinct; 3] = [Distinct::None, Distinct::Words, Distinct::Shapes];
pub const ANY_ARM: RangeInclusive<usize> = 1..=usize::MAX;

/// How far a sweep goes: `full` if `OPSQUARES_FULL_SWEEPS` is set, as it is in `.ci/run`.
pub fn sweep<T>(quick: T, full: T) -> T {
    if std::env::var_os("OPSQUARES_FULL_SWEEPS").is_some() { full } else { quick }
}

pub fn all_kinds() -> [Kinds; 3] {
    [Kinds::ORDER, Kinds::EXACT, Kinds::ORDER | Kinds::EXACT]
}

/// Every string of `len` values below `alphabet`.
pub fn strings(alphabet: usize, len: u32) -> impl Iterator<Item = Vec<f64>> {
    (0..alphabet.pow(len)).map(move |number| {
        (0..len).map(|digit| (number / alphabet.pow(digit) % alphabet) as f64).collect()
    })
}

/// The values at each key width that holds them exactly.
pub fn every_width(values: &[f64], backend: Backend) -> Vec<Sequence> {
    let gaps: Vec<_> = values.iter().map(|value| value.is_nan()).collect();
    let mut sequences = vec![Sequence::with_backend(values, None, backend).unwrap()];
    macro_rules! narrow {
        ($($type:ty),*) => {$(
            let narrow: Vec<_> = values.iter().map(|&value| value as $type).collect();
            if narrow.iter().zip(values).all(|(&narrow, &wide)| wide.is_nan() || f64::from(narrow) == wide) {
                sequences.push(Sequence::with_backend(&narrow, Some(&gaps), backend).unwrap());
            }
        )*};
    }
    narrow!(i8, i16, f32);
    sequences
}

/// Checks all four ways to ask. The text of `context` is made only on failure.
pub fn assert_answers(
    sequence: &Sequence,
    query: &Query,
    expected: &[(Square, Kinds)],
    context: &dyn std::fmt::Debug,
) {
    let squares: Vec<_> = expected.iter().map(|&(square, _)| square).collect();
    let found = sequence.find(query).unwrap();
    if let Some(at) =
        (0..found.len().max(squares.len())).find(|&at| found.get(at) != squares.get(at))
    {
        panic!(
            "found {:?}, expected {:?} with {query:?} on {context:?}",
            found.get(at),
            squares.get(at)
        );
    }
    assert!(
        sequence.spans(query).unwrap() == brute::spans(expected),
        "spans with {query:?} on {context:?}"
    );
    assert_eq!(sequence.count(query), Ok(squares.len() as u64), "{query:?} on {context:?}");
    let longest = squares.iter().rev().max_by_key(|square| square.arm).copied();
    assert_eq!(sequence.longest(query), Ok(longest), "{query:?} on {context:?}");
}

/// Checks one query against brute force on every engine, and the scan on every back end and width.
pub fn assert_all_engines(
    values: &[f64],
    all: &[(Square, Kinds)],
    arms: &RangeInclusive<usize>,
    kinds: Kinds,
    distinct: Distinct,
) {
    let expected = brute::select(values, all, arms, kinds, distinct);
    let query = Query::new().arms(arms.clone()).kinds(kinds).distinct(distinct);
    for backend in Backend::available() {
        for sequence in every_width(values, backend) {
            assert_answers(&sequence, &query, &expected, &(backend, values));
        }
    }
    let sequence = Sequence::new(values).unwrap();
    assert_answers(&sequence, &query.engine(Engine::Tree), &expected, &values);
    if kinds == Kinds::ORDER {
        assert_answers(&sequence, &query.engine(Engine::Paper), &expected, &values);
    }
}

/// The same for every kind and distinct mode.
pub fn assert_all_modes(values: &[f64]) {
    let all = brute::squares(values);
    for kinds in all_kinds() {
        for distinct in DISTINCTS {
            assert_all_engines(values, &all, &ANY_ARM, kinds, distinct);
        }
    }
}
