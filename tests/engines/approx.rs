//! Approximate runs against their definition.

use crate::common::approx::{approx_runs, assert_approx_runs};
use crate::common::series::{REPETITIVE, Random, SMOOTH, flawed_repeats, repetitive, smooth, walk};
use crate::common::{ANY_ARM, assert_same, strings, sweep};
use opsquares::{ApproxRun, Collection, Distinct, Engine, Error, Kinds, Query, Sequence, Value};

const KINDS: [Kinds; 2] = [Kinds::ORDER, Kinds::EXACT];

#[test]
fn every_short_string() {
    for kind in KINDS {
        let mut rows = 0;
        for (alphabet, max_len) in sweep([(2, 10), (3, 6)], [(2, 16), (3, 10)]) {
            for values in (0..=max_len).flat_map(|len| strings(alphabet, len)) {
                rows += assert_approx_runs(&values, kind, ANY_ARM, 10.0, [2, 0]).len();
                // Alone, few are long enough for a row.
                rows += assert_approx_runs(&values.repeat(3), kind, ANY_ARM, 10.0, [2, 0]).len();
            }
        }
        assert!(rows > 1000, "{kind:?}: {rows}");
    }
}

/// Such strings are too short for much evidence, so each also follows a repeat and begins one.
#[test]
fn every_short_string_with_gaps_beside_a_repeat() {
    let repeat = [0.0, 2.0, 1.0, 1.0].repeat(4);
    for middle in (0..=sweep(4, 6)).flat_map(|len| strings(4, len)) {
        let middle: Vec<_> =
            middle.iter().map(|&value| if value == 3.0 { f64::NAN } else { value }).collect();
        for kind in KINDS {
            let values = [&repeat[..], &middle, &repeat].concat();
            assert!(!assert_approx_runs(&values, kind, ANY_ARM, 10.0, [2, 0]).is_empty());
        }
    }
}

#[test]
fn planted_repeats_with_random_queries() {
    let mut flawed = 0;
    for seed in 0..sweep(120, 1500) {
        let mut random = Random(seed);
        let len = random.below(if seed % 10 == 0 { 1300 } else { 330 });
        let alphabet = [2, 4, 16, 17, 100, 5000][random.below(6)];
        let values = flawed_repeats(&mut random, len, alphabet, len / 3 + 1);
        let max = [usize::MAX, 600, 1 + random.below(140), 16 << random.below(4)][random.below(4)];
        let min = [1, 1 + random.below(max.min(9))][random.below(2)];
        let score = [10.0, 12.51, 20.0, 20.1, 30.0, 32.0, 140.0][random.below(7)];
        let filters = [random.below(4), random.below(2) * random.below(60)];
        let rows = assert_approx_runs(&values, KINDS[random.below(2)], min..=max, score, filters);
        flawed += rows.iter().filter(|run| run.mismatches > 0).count();
    }
    assert!(flawed > 50, "{flawed}");
}

#[test]
fn repetitive_and_smooth_series() {
    let smooth = SMOOTH.map(|name| smooth(name, &mut Random(1), 400, 60));
    let (all, mut rows) =
        (REPETITIVE.map(|name| repetitive(name, 250)).into_iter().chain(smooth), 0);
    for (values, kind) in all.flat_map(|values| KINDS.map(|kind| (values.clone(), kind))) {
        rows += assert_approx_runs(&values, kind, 1..=70, 12.5, [2, 0]).len();
    }
    assert!(rows > 30, "{rows}");
}

/// Sums outgrow 16 bits, a lane's clock does too, and so does the filter's memory of a zero.
#[test]
fn long_repeats_and_one_that_spans_a_plateau() {
    let mut random = Random(1);
    let mut noisy = |len: usize| -> Vec<f64> {
        let value =
            |at| if random.below(9) == 0 { random.below(4) } else { [1, 3, 2, 3, 0][at % 5] };
        (0..len).map(value).map(|value| value as f64).collect()
    };
    let long = noisy(9000);
    let unit = |copies| [1.0, 2.0, 3.0].repeat(copies);
    // Each half scores too little alone, and between them nothing is earned or lost.
    let spanning =
        [noisy(90), vec![f64::NAN], unit(2), vec![0.0; 18_000], unit(3), noisy(40)].concat();
    for kind in KINDS {
        let rows = assert_approx_runs(&long, kind, 1..=5, 300.0, [2, 0]);
        assert!(rows.iter().any(|run| run.score > 4096.0), "{rows:?}");
    }
    let rows = assert_approx_runs(&spanning, Kinds::EXACT, 3..=3, 40.0, [2, 0]);
    assert!(rows.iter().any(|run| run.length > 18_000), "{rows:?}");
}

/// Most values are too rare to be counted, and a few hundred are not.
#[test]
fn many_values_of_which_some_are_common() {
    for common in [3, 200] {
        let mut random = Random(common as u64);
        let mut values = flawed_repeats(&mut random, 2000, 1 << 20, 30);
        let mut value =
            |at: usize| random.below(if at.is_multiple_of(9) { 1 << 20 } else { common }) as f64;
        values.extend((0..15_000).map(&mut value));
        values.extend_from_within(16_990..);
        assert!(assert_approx_runs(&values, Kinds::EXACT, 1..=20, 14.0, [2, 0]).len() > 3);
    }
}

#[test]
fn every_value_type_and_dna() {
    fn rows<T: Value>(
        ranks: &[u8],
        gaps: &[bool],
        query: &Query,
        value: fn(u8) -> T,
    ) -> Vec<ApproxRun> {
        let values: Vec<_> = ranks.iter().map(|&rank| value(rank)).collect();
        Sequence::with_gaps(&values, gaps).unwrap().approx_runs(query).unwrap()
    }
    let values: Vec<_> =
        flawed_repeats(&mut Random(4), 900, 4, 40).iter().map(|value| value % 4.0).collect();
    let (ranks, gaps): (Vec<_>, Vec<_>) =
        values.iter().map(|&value| (value as u8, value.is_nan())).unzip();
    assert!(gaps.contains(&true));
    for kind in KINDS {
        let (query, expected) = (Query::new().kinds(kind), approx_runs(&values, kind, 500, 30.0));
        assert!(expected.len() > 2);
        macro_rules! across_its_range {
            ($($type:ty),*) => {$(
                let spread = |rank: u8| <$type>::MIN.wrapping_add((rank as $type) << (<$type>::BITS - 2));
                assert_eq!(rows(&ranks, &gaps, &query, spread), expected, stringify!($type));
            )*};
        }
        across_its_range!(i8, u8, i16, u16, i32, u32, i64, u64);
        assert_eq!(rows(&ranks, &gaps, &query, |rank| f32::from(rank) - 1.5), expected);
        let letter = |(at, &rank): (usize, &u8)| {
            if gaps[at] { b'N' } else { [b"ACGT", b"acgu"][at % 2][rank as usize] }
        };
        let text: Vec<u8> = ranks.iter().enumerate().map(letter).collect();
        assert_eq!(Sequence::from_dna(text).unwrap().approx_runs(&query).unwrap(), expected);
    }
}

#[test]
fn threads_change_no_row() {
    let mut random = Random(2);
    let mut values = Vec::new();
    while values.len() < 270_000 {
        values.extend(walk(&mut random, 9000).iter().map(|value| value.round()));
        values.extend(flawed_repeats(&mut random, 2000, 9, 130));
    }
    let sequence = Sequence::new(&values).unwrap();
    let collection = Collection::split(&sequence, &[0, 1000, 265_000, values.len()]).unwrap();
    let offsets: Vec<_> = (0..values.len()).step_by(5000).chain([values.len()]).collect();
    let many = Collection::split(&sequence, &offsets).unwrap();
    for kind in KINDS {
        let query = Query::new().kinds(kind).arms(..=if kind == Kinds::ORDER { 130 } else { 8 });
        let alone = sequence.approx_runs(&query).unwrap();
        assert!(alone.len() > 50);
        assert_same(&sequence.approx_runs(&query.threads(3)).unwrap(), &alone, &kind);
    }
    let query = Query::new().arms(..=8);
    for collection in [collection, many] {
        let alone = collection.approx_runs(&query).unwrap();
        assert!(alone.len() > 50);
        assert_same(&collection.approx_runs(&query.threads(3)).unwrap(), &alone, &collection);
    }
}

#[test]
fn a_query_that_makes_no_sense_names_its_cause() {
    let (sequence, query) = (Sequence::new(&[1, 2, 3]).unwrap(), Query::new());
    let collection = Collection::split(&sequence, &[0, 3]).unwrap();
    let scores =
        [9.99, -30.0, f64::NAN, f64::INFINITY].map(|bits| (query.min_score(bits), Error::MinScore));
    for (query, error) in scores.into_iter().chain([
        (query.kinds(Kinds::ORDER | Kinds::EXACT), Error::ApproxKinds),
        (query.distinct(Distinct::Words), Error::DistinctRuns),
        (query.engine(Engine::Tree), Error::ApproxEngine),
        (query.engine(Engine::Paper).kinds(Kinds::EXACT), Error::ApproxEngine),
        (query.arms(501..), Error::ApproxPeriods { min: 501 }),
        (query.arms(3..3), Error::EmptyArms),
    ]) {
        assert_eq!(sequence.approx_runs(&query), Err(error));
        assert_eq!(collection.approx_runs(&query), Err(error));
    }
    assert_eq!(sequence.approx_runs(&query.min_score(f64::MAX).arms(501..usize::MAX)), Ok(vec![]));
    assert_eq!(sequence.count(&query.min_score(f64::NAN)), Ok(2), "other searches ignore it");
}
