//! What the test programs share. Each uses only part of it.
#![allow(dead_code)]

pub mod brute;
pub mod kinds;
pub mod made;
pub mod repeats;
pub mod series;
pub mod trial;

use opsquares::{Backend, Distinct, Engine, Kinds, Query, Run, Sequence, Square};
use std::ops::RangeInclusive;

pub const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Tree, Engine::Paper];
pub const DISTINCTS: [Distinct; 3] = [Distinct::None, Distinct::Words, Distinct::Shapes];
pub const ANY_ARM: RangeInclusive<usize> = 1..=usize::MAX;

/// How far a sweep goes: `full` if `OPSQUARES_FULL_SWEEPS` is set.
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

/// Checks every way to ask for squares. The text of `context` is made only on failure.
pub fn assert_answers(
    sequence: &Sequence,
    query: &Query,
    expected: &[(Square, Kinds)],
    context: &dyn std::fmt::Debug,
) {
    let squares: Vec<_> = expected.iter().map(|&(square, _)| square).collect();
    assert_same(&sequence.find(query).unwrap(), &squares, &(query, context));
    assert_same(&sequence.spans(query).unwrap(), &brute::spans(expected), &(query, context));
    assert_eq!(sequence.count(query), Ok(squares.len() as u64), "{query:?} on {context:?}");
    assert!(
        sequence.count_by_arm(query).unwrap() == brute::count_by_arm(expected),
        "{query:?} on {context:?}"
    );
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

/// For series too long for brute force: the scan against the tree, on one back end and width.
/// Returns the number of squares, so that a test can show that it saw some.
#[must_use]
pub fn assert_scan_matches_tree(
    values: &[f64],
    query: &Query,
    choice: usize,
    context: &dyn std::fmt::Debug,
) -> usize {
    let sequences: Vec<_> =
        Backend::available().flat_map(|backend| every_width(values, backend)).collect();
    let (sequence, by_tree) = (&sequences[choice % sequences.len()], query.engine(Engine::Tree));
    let spans = sequence.spans(&by_tree).unwrap();
    assert_same(&sequence.spans(query).unwrap(), &spans, &(query, context));
    let count: usize = spans.iter().map(|span| span.count).sum();
    assert_eq!(sequence.count(query), Ok(count as u64), "{query:?} on {context:?}");
    if count < 200_000 {
        let squares = spans.iter().flat_map(|span| {
            (span.start..span.start + span.count).map(|start| Square { start, arm: span.arm })
        });
        let mut squares: Vec<_> = squares.collect();
        squares.sort();
        assert_same(&sequence.find(query).unwrap(), &squares, &(query, context));
    }
    count
}

/// Names the first difference, where `assert_eq!` would print everything.
pub fn assert_same<T: PartialEq + std::fmt::Debug>(
    found: &[T],
    expected: &[T],
    context: &dyn std::fmt::Debug,
) {
    if let Some(at) =
        (0..found.len().max(expected.len())).find(|&at| found.get(at) != expected.get(at))
    {
        panic!("found {:?}, expected {:?} with {context:?}", found.get(at), expected.get(at));
    }
}

/// Checks the runs that some filters keep against `all`, on every engine, back end and width.
pub fn assert_runs(
    values: &[f64],
    all: &[Run],
    periods: &RangeInclusive<usize>,
    kinds: Kinds,
    [copies, length]: [usize; 2],
) {
    let is_wanted = |run: &&Run| {
        kinds.contains(run.kind)
            && periods.contains(&run.period)
            && run.length >= length.max(copies * run.period)
    };
    let expected: Vec<_> = all.iter().filter(is_wanted).copied().collect();
    let query =
        Query::new().arms(periods.clone()).kinds(kinds).min_copies(copies).min_length(length);
    for sequence in Backend::available().flat_map(|backend| every_width(values, backend)) {
        assert_same(&sequence.runs(&query).unwrap(), &expected, &(query, values));
    }
    assert!(expected.is_sorted());
    for engine in
        [Engine::Tree, Engine::Paper].into_iter().take(if kinds == Kinds::ORDER { 2 } else { 1 })
    {
        let query = query.engine(engine);
        assert_same(
            &Sequence::new(values).unwrap().runs(&query).unwrap(),
            &expected,
            &(query, values),
        );
    }
}

pub fn contour(seed: u64, max_len: usize) -> (Vec<f64>, series::Random) {
    let mut random = series::Random(seed);
    (series::contours(&mut |bound| random.below(bound), max_len), random)
}

pub fn some_arms(random: &mut series::Random, scale: usize) -> RangeInclusive<usize> {
    let min = [1, 1, 1 + random.below(20), 1 + random.below(scale)][random.below(4)];
    min..=[usize::MAX, usize::MAX, min + random.below(scale)][random.below(3)]
}
