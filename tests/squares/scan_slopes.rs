//! Plateaus, slopes and periods: the closed forms, and the search by breaks.

use crate::common::series::{Random, SMOOTH, smooth};
use crate::common::*;
use opsquares::{Distinct, Engine, Query, Sequence, Value};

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

/// Blocks that lie inside one slope are passed over, so each edge is tried around a block's edge.
#[test]
fn slopes_of_several_blocks_give_the_same_spans_and_runs() {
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
