//! Plateaus, slopes and periods: the closed forms, the search by breaks, and runs.

mod common;

use common::series::{REPETITIVE, Random, SMOOTH, contours, repetitive, series, smooth};
use common::*;
use opsquares::{Distinct, Engine, Error, Kinds, Query, Run, Sequence, Value};
use std::ops::RangeInclusive;

fn contour(seed: u64, max_len: usize) -> (Vec<f64>, Random) {
    let mut random = Random(seed);
    (contours(&mut |bound| random.below(bound), max_len), random)
}

fn some_arms(random: &mut Random, scale: usize) -> RangeInclusive<usize> {
    let min = [1, 1, 1 + random.below(20), 1 + random.below(scale)][random.below(4)];
    min..=[usize::MAX, usize::MAX, min + random.below(scale)][random.below(3)]
}

#[test]
fn contours_against_brute_force() {
    for seed in 0..sweep(150, 1500) {
        let (values, mut random) = contour(seed, if seed % 25 == 0 { 700 } else { 220 });
        let all = brute::squares(&values);
        for distinct in [Distinct::None, DISTINCTS[random.below(3)]] {
            assert_all_engines(
                &values,
                &all,
                &some_arms(&mut random, 60),
                all_kinds()[random.below(3)],
                distinct,
            );
        }
    }
}

#[test]
fn long_contours_against_the_tree() {
    let mut seen = 0;
    for seed in 0..sweep(150, 4000) {
        let (values, mut random) = contour(seed, [1500, 3000, 12_000][seed as usize % 3]);
        let query =
            Query::new().arms(some_arms(&mut random, 600)).kinds(all_kinds()[random.below(3)]);
        let distinct = DISTINCTS[random.below(5) % 3];
        let query = query.distinct(distinct);
        seen += usize::from(assert_scan_matches_tree(&values, &query, random.below(60), &seed) > 0);
    }
    assert!(seen >= 100, "{seen} series had squares");
}

#[test]
fn smooth_series() {
    for (seed, name) in (0..).zip(SMOOTH.iter().cycle().take(sweep(1, 6) * SMOOTH.len())) {
        let mut random = Random(seed);
        let values = smooth(name, &mut random, 260, 40);
        assert_all_engines(
            &values,
            &brute::squares(&values),
            &ANY_ARM,
            all_kinds()[2],
            Distinct::None,
        );
        assert_runs(&values, &brute::runs(&values), &ANY_ARM, all_kinds()[2], [2, 0]);
        for scale in [100, 1000] {
            let values = smooth(name, &mut random, 15_000, scale);
            let mut seen = 0;
            // Each mode meets each choice of kinds: across the series, and on each in three rounds.
            for (turn, distinct) in (seed as usize..).zip(DISTINCTS) {
                let query = Query::new().kinds(all_kinds()[turn % 3]).distinct(distinct);
                seen += assert_scan_matches_tree(&values, &query, random.below(60), &(name, seed));
            }
            assert!(seen > 0, "{name}");
        }
    }
}

/// Slopes that share their first values, their last, or only their direction, and a few that are flawed.
#[test]
fn distinct_squares_of_counters_and_countdowns() {
    let mut seen = 0;
    for seed in 0..sweep(60, 600) {
        let mut random = Random(seed);
        let (len, longest) = if seed % 2 == 0 { (330, 70) } else { (9000, 400) };
        let (levels, ways) = (1 + random.below(3), 1 + random.below(4));
        let mut values: Vec<f64> = Vec::new();
        while values.len() < len {
            let (level, size) = (7 * random.below(levels), 30 + random.below(longest));
            let (step, skip) = ([1, 1, 0, 2][random.below(ways)], random.below(8 * size));
            let slope = (0..size).map(|at| (level + step * at + usize::from(at > skip)) as f64);
            match (seed / 2 % 3, random.below(2)) {
                (0, _) | (1, 0) => values.extend(slope),
                _ => values.extend(slope.rev()),
            }
            values.extend((random.below(9) == 0).then_some(f64::NAN));
        }
        let (arms, kinds) = (some_arms(&mut random, longest), all_kinds()[random.below(3)]);
        let all = (len < 1000).then(|| brute::squares(&values));
        for distinct in [Distinct::Words, Distinct::Shapes] {
            let query = Query::new().arms(arms.clone()).kinds(kinds).distinct(distinct);
            match &all {
                Some(all) => assert_all_engines(&values, all, &arms, kinds, distinct),
                None => seen += assert_scan_matches_tree(&values, &query, random.below(60), &seed),
            }
        }
    }
    assert!(seen > 10_000);
}

#[test]
fn every_value_type_gives_the_same_squares_and_runs() {
    fn answers<T: Value>(ranks: &[u8], gaps: &[bool], value: fn(u8) -> T) -> String {
        let sequence =
            Sequence::with_gaps(&ranks.iter().map(|&rank| value(rank)).collect::<Vec<_>>(), gaps)
                .unwrap();
        let query = Query::new().kinds(all_kinds()[2]);
        let words = sequence.spans(&query.distinct(Distinct::Words)).unwrap();
        let (spans, runs) = (sequence.spans(&query).unwrap(), sequence.runs(&query).unwrap());
        assert!(!words.is_empty() && !spans.is_empty() && !runs.is_empty());
        format!("{:?}", (spans, runs, words))
    }
    for seed in 0..sweep(10, 60) {
        let values = contour(seed, 1200).0;
        let gaps: Vec<_> = values.iter().map(|value| value.is_nan()).collect();
        let ranks: Vec<_> = values.iter().map(|&value| value as i64 as u8).collect();
        let expected = answers(&ranks, &gaps, f64::from);
        macro_rules! across_its_range {
            ($($type:ty),*) => {$(
                let spread = |rank: u8| <$type>::MIN.wrapping_add((rank as $type) << (<$type>::BITS - 8));
                assert!(answers(&ranks, &gaps, spread) == expected, "{} on seed {seed}", stringify!($type));
            )*};
        }
        across_its_range!(i8, u8, i16, u16, i32, u32, i64, u64);
        assert!(
            answers(&ranks, &gaps, |rank| f32::from(rank) - 100.5) == expected,
            "f32 on seed {seed}"
        );
    }
}

#[test]
fn runs_of_every_short_string() {
    for (alphabet, max_len) in sweep([(2, 10), (3, 6), (4, 5)], [(2, 13), (3, 8), (4, 7)]) {
        for mut values in (0..=max_len).flat_map(|len| strings(alphabet, len)) {
            for kinds in [Kinds::ORDER, all_kinds()[2]] {
                assert_runs(&values, &brute::runs(&values), &ANY_ARM, kinds, [2, 0]);
                values
                    .iter_mut()
                    .filter(|value| **value == 3.0)
                    .for_each(|value| *value = f64::NAN);
            }
        }
    }
}

#[test]
fn runs_with_random_filters() {
    let hard = REPETITIVE.map(|name| repetitive(name, 200));
    let patchworks = (0..sweep(100, 800)).map(|seed| series(&mut Random(seed), 250));
    let contours =
        (0..sweep(100, 800)).map(|seed| contour(seed, if seed % 20 == 0 { 900 } else { 250 }).0);
    let mut random = Random(1);
    for values in hard.into_iter().chain(patchworks).chain(contours) {
        let all = brute::runs(&values);
        assert_runs(&values, &all, &ANY_ARM, all_kinds()[2], [2, 0]);
        let filters = [random.below(5), random.below(2) * random.below(90)];
        assert_runs(
            &values,
            &all,
            &some_arms(&mut random, 40),
            all_kinds()[random.below(3)],
            filters,
        );
    }
}

/// A rising and a falling series in turns, which cross again and again: long chains that overlap.
#[test]
fn one_row_can_hold_many_long_runs() {
    for seed in 0..sweep(3, 12) {
        let (mut random, mut levels) = (Random(seed), [0.0, 90.0 + 15.0 * seed as f64]);
        let step = |i: usize| {
            levels[i % 2] += (4 + random.below(2)) as f64;
            levels[i % 2]
        };
        let values: Vec<_> = (0..260).map(step).collect();
        let all = brute::runs(&values);
        assert!(all.iter().filter(|run| run.period == 2 && run.length > 40).count() > 1);
        assert_runs(&values, &all, &ANY_ARM, Kinds::ORDER, [2, 0]);
    }
}

#[test]
fn runs_across_blocks_agree_with_the_tree() {
    let mut seen = 0;
    for seed in 0..sweep(30, 300) {
        let (values, mut random) = contour(seed, 20_000);
        let sequence = Sequence::new(&values).unwrap();
        let query = Query::new()
            .kinds(all_kinds()[random.below(3)])
            .min_length(random.below(2) * random.below(200));
        let runs = sequence.runs(&query).unwrap();
        assert_same(&runs, &sequence.runs(&query.engine(Engine::Tree)).unwrap(), &seed);
        seen += usize::from(!runs.is_empty());
    }
    assert!(seen >= 20, "{seen} series had runs");
}

/// Blocks that lie inside one slope are passed over, so each edge is tried around a block's edge.
#[test]
fn slopes_of_several_blocks_give_the_same_rows_and_runs() {
    let both = Query::new().kinds(all_kinds()[2]).arms(..=40);
    for seed in 0..sweep(20, 200) {
        let mut random = Random(seed);
        let mut values = Vec::new();
        for blocks in [2, 5] {
            let (slope, from) = (random.below(3) as f64 - 1.0, values.len());
            let end = 4096 * blocks + random.below(80) - 40;
            values.extend((from..end).map(|at| slope * (at - from) as f64));
        }
        if seed % 3 == 0 {
            values[3 * 4096 + random.below(80) - 40] = f64::NAN;
        }
        let (sequence, by_tree) = (Sequence::new(&values).unwrap(), both.engine(Engine::Tree));
        let (spans, runs) = (sequence.spans(&both).unwrap(), sequence.runs(&both).unwrap());
        assert!(
            spans.iter().any(|span| span.count > 4096) && runs.iter().any(|run| run.length > 4096)
        );
        assert_same(&spans, &sequence.spans(&by_tree).unwrap(), &seed);
        assert_same(&runs, &sequence.runs(&by_tree).unwrap(), &seed);
    }
}

/// Maximal stretches whose least period fits at least twice.
#[test]
fn exact_runs_are_the_classical_ones() {
    for seed in 0..200 {
        let mut random = Random(seed);
        let mut text = series(&mut random, 90);
        text.retain(|value| !value.is_nan());
        let mut expected = Vec::new();
        for (start, end) in
            (0..text.len()).flat_map(|start| (start + 2..=text.len()).map(move |end| (start, end)))
        {
            let period = (1..)
                .find(|period| text[start..end - period] == text[start + period..end])
                .unwrap();
            let goes_on = (start > 0 && text[start - 1] == text[start - 1 + period])
                || text.get(end) == Some(&text[end - period]);
            if end - start >= 2 * period && !goes_on {
                expected.push(Run { start, period, length: end - start, kind: Kinds::EXACT });
            }
        }
        expected.sort_by_key(|run| (run.start, run.period));
        assert_same(
            &Sequence::new(&text).unwrap().runs(&Query::new().kinds(Kinds::EXACT)).unwrap(),
            &expected,
            &text,
        );
    }
}

#[test]
fn one_repeat_is_one_run() {
    let both = Query::new().kinds(all_kinds()[2]);
    for (name, period, kind) in [("ramp", 1, Kinds::ORDER), ("constant", 1, Kinds::EXACT)] {
        let sequence = Sequence::new(&repetitive(name, 2_000_000)).unwrap();
        assert_eq!(
            sequence.runs(&both),
            Ok(vec![Run { start: 0, period, length: 2_000_000, kind }])
        );
        assert_eq!(
            sequence.runs(&both.arms(2..)),
            Ok(vec![]),
            "a least period hides no smaller run"
        );
        assert_eq!(sequence.runs(&both.distinct(Distinct::Words)), Err(Error::DistinctRuns));
    }
    let season = Sequence::new(&smooth("season-on-trend", &mut Random(1), 100_000, 1)).unwrap();
    assert_eq!(
        season.runs(&both.min_length(100)),
        Ok(vec![Run { start: 0, period: 24, length: 100_000, kind: Kinds::ORDER }])
    );
}

/// In n independent values, each of the n - 2a + 1 starts has a square of arm a once in a! times.
#[test]
fn counts_by_arm_of_noise_are_as_chance_has_them() {
    let mut random = Random(1);
    let noise: Vec<_> = (0..1_000_000).map(|_| random.bits()).collect();
    let counts = Sequence::new(&noise).unwrap().count_by_arm(&Query::new()).unwrap();
    let mut orders = 1.0;
    for arm in 1..=7 {
        orders *= arm as f64;
        let expected = (noise.len() + 1 - 2 * arm) as f64 / orders;
        assert!(
            (counts[arm] as f64 - expected).abs() < 6.0 * expected.sqrt(),
            "arm {arm}: {counts:?}"
        );
    }
}
