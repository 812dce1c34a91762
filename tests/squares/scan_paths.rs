//! The scan with its budgets and sizes forced, so that short series reach every path.

use crate::common::series::{
    PERIODIC, Random, contours, periodic, planted_square, seasons, series,
};
use crate::common::trial::{BUDGETS, Budgets, steer, take_counts, watch};
use crate::common::*;
use opsquares::trial::{Limit, Path};
use opsquares::{Backend, Distinct, Engine, Kinds, Monitor, Query, Sequence, Span, Square};
use std::fmt::Debug;

fn assert_each_ran<T: Debug>(all: &[T], counts: &[u64]) {
    let rare: Vec<_> = all.iter().zip(counts).filter(|&(_, &count)| count < 10).collect();
    assert!(rare.is_empty(), "these ran less than 10 times: {rare:?}");
}

/// A square whose arms hold many short slopes of a few sorts, so that their breaks look alike.
fn many_slopes(random: &mut Random) -> Vec<f64> {
    let mut slopes = |most: usize| -> Vec<f64> {
        let count = random.below(most);
        (0..count).flat_map(|_| (0..9 + random.below(2)).map(|step| step as f64)).collect()
    };
    let (before, mut arm, after) = (slopes(20), slopes(45), slopes(10));
    arm.extend([3.0, 1.0, 2.0].iter().take(random.below(4)));
    let turn = random.below(arm.len() + 1);
    arm.rotate_left(turn);
    [before, arm.clone(), arm, after].concat()
}

fn some_series(seed: u64, random: &mut Random) -> Vec<f64> {
    let len = [100, 200, 200, 300, 500][random.below(5)];
    match seed % 8 {
        0 => series(random, len),
        1 | 2 => contours(&mut |bound| random.below(bound), len),
        3 => {
            let (name, period) = (PERIODIC[random.below(PERIODIC.len())].0, 4 + random.below(30));
            let period = period as f64 + [0.0, 0.0, 0.5][random.below(3)];
            periodic(name, random, len, period)
        }
        5 if seed % 32 == 5 => {
            // Far pairs that differ only in their last bits, and only at one phase.
            let mut values = periodic("fading-loop", random, 1 + len / 3, len as f64);
            let (period, other) = (values.len(), random.below(values.len()));
            values[random.below(period)] = values[other];
            let noisy = |(at, value)| {
                value + if at % period == other { random.below(3) as f64 * 1e-12 } else { 0.0 }
            };
            values.repeat(6).into_iter().enumerate().map(noisy).collect()
        }
        4 if seed % 32 == 4 => many_slopes(random),
        _ => seasons(&mut |bound| random.below(bound), len),
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only builds with debug assertions can be steered")]
fn every_path_meets_brute_force() {
    let backends: Vec<_> = Backend::available().collect();
    for seed in 0..sweep(2500, 60_000) {
        let mut random = Random(seed);
        let values = some_series(seed, &mut random);
        let all = brute::squares_by_pairs(&values);
        let mut sequences = every_width(&values, backends[random.below(backends.len())]);
        let mut sequence = sequences.swap_remove(random.below(sequences.len()));
        for round in 0..3 {
            let budgets = BUDGETS[random.below(BUDGETS.len())];
            sequence = steer(sequence, budgets, random.bits());
            let min = [17, 17, 17 + random.below(80)][round];
            let arms = min..=[usize::MAX, usize::MAX, min + random.below(200)][random.below(3)];
            let kinds = all_kinds()[[2, random.below(2), random.below(3)][round]];
            let distinct = DISTINCTS[if values.len() < 130 { random.below(3) } else { 0 }];
            let expected = brute::spans(&brute::select(&values, &all, &arms, kinds, distinct));
            let query = Query::new().arms(arms).kinds(kinds).distinct(distinct);
            let context = (seed, budgets, query, &values);
            assert_same(&sequence.spans(&query).unwrap(), &expected, &context);
        }
        if values.len() < 130 {
            let runs = sequence.runs(&Query::new().kinds(all_kinds()[2])).unwrap();
            assert_same(&runs, &brute::runs(&values), &(seed, &values));
        }
    }
    let counts = take_counts();
    assert_each_ran(Path::ALL, &counts.paths);
    assert_each_ran(Limit::ALL, &counts.limits);
}

/// Most squares stand in spans, which any search that finds one of them completes. One that stands
/// alone is found by its owner or by none.
#[test]
#[cfg_attr(not(debug_assertions), ignore = "only builds with debug assertions can be steered")]
fn a_lone_square_is_found_whatever_its_arms_hold() {
    for seed in 0..sweep(40_000, 1_000_000) {
        let mut random = Random(seed);
        let (values, start, arm) = planted_square(&mut random);
        let sequence = steer(Sequence::new(&values).unwrap(), Budgets::Usual, seed);
        let min = [17, arm][random.below(2)];
        let query = Query::new().arms(min..=arm + random.below(2) * 99).kinds(Kinds::EXACT);
        let holds_it =
            |span: &Span| span.arm == arm && (span.start..span.start + span.count).contains(&start);
        assert!(sequence.spans(&query).unwrap().iter().any(holds_it), "seed {seed}");
    }
}

/// The first of each word, where a season drifts and only seems to be a copy.
#[test]
fn distinct_squares_of_seasons() {
    for seed in 0..sweep(150, 2000) {
        let mut random = Random(seed);
        let values = seasons(&mut |bound| random.below(bound), 170);
        let (all, sequence) = (brute::squares_by_pairs(&values), Sequence::new(&values).unwrap());
        let (kinds, distinct) = (all_kinds()[2], DISTINCTS[1 + seed as usize % 2]);
        let expected = brute::spans(&brute::select(&values, &all, &ANY_ARM, kinds, distinct));
        let found = sequence.spans(&Query::new().kinds(kinds).distinct(distinct)).unwrap();
        assert!(!found.is_empty());
        assert_same(&found, &expected, &seed);
    }
}

#[test]
fn the_two_brute_forces_agree() {
    for seed in 0..100 {
        let mut values = some_series(seed, &mut Random(seed));
        values.truncate(120);
        assert_same(&brute::squares_by_pairs(&values), &brute::squares(&values), &seed);
    }
}

/// At a length that brute force cannot reach, and with the usual budgets.
#[test]
#[cfg_attr(not(debug_assertions), ignore = "only builds with debug assertions count their paths")]
fn seasons_and_tones_agree_with_the_tree_and_never_need_it() {
    for (seed, (name, usual)) in (0..).zip(PERIODIC) {
        for period in sweep(&[usual][..], &[usual, 12.0, 33.3, 100.0]) {
            let values = periodic(name, &mut Random(seed), 30_000, *period);
            let sequence = watch(Sequence::new(&values).unwrap());
            let query = Query::new().kinds(all_kinds()[2]).distinct(Distinct::None);
            let spans = sequence.spans(&query).unwrap();
            assert!(!spans.is_empty());
            assert_same(&spans, &sequence.spans(&query.engine(Engine::Tree)).unwrap(), &name);
            assert_eq!(take_counts().paths[Path::RegionHandedOver as usize], 0, "{name}, {period}");
        }
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only builds with debug assertions can be steered")]
fn the_share_of_the_progress_that_long_arms_take_follows_the_work_of_the_tree() {
    let values = periodic("season-on-walk", &mut Random(1), 20_000, 7.0);
    for (budgets, expected) in [(Budgets::Usual, 0.15..0.5), (Budgets::Zero, 0.9..0.99)] {
        let (sequence, monitor) =
            (steer(Sequence::new(&values).unwrap(), budgets, 1), Monitor::new());
        let mut cursor = sequence.cursor(&Query::new().monitor(&monitor)).unwrap();
        assert_eq!(cursor.fill(&mut [Square::default()]), Ok(1));
        assert!(expected.contains(&monitor.progress()), "{budgets:?}: {}", monitor.progress());
    }
}

#[test]
fn the_series_that_the_manual_traces() {
    let page = std::fs::read_to_string("docs/scan.md").unwrap();
    let line = page.lines().find_map(|line| line.strip_prefix("value ")).unwrap();
    let values: Vec<u8> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let found = Sequence::new(&values).unwrap().find(&Query::new().arms(17..));
    assert_eq!(found, Ok(vec![Square { start: 2, arm: 17 }]));
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "only builds with debug assertions count their paths")]
fn the_season_that_the_manual_traces() {
    let page = std::fs::read_to_string("docs/scan.md").unwrap();
    let [lows, highs] = ["low ", "high "].map(|name| {
        let line = page.lines().find_map(|line| line.strip_prefix(name)).unwrap();
        line.split_whitespace().map(|word| word.parse::<u8>().unwrap())
    });
    let values: Vec<_> = lows.zip(highs).flat_map(<[u8; 2]>::from).collect();
    let spans = watch(Sequence::new(&values).unwrap()).spans(&Query::new().arms(18..=18)).unwrap();
    let starts: Vec<_> = spans.iter().map(|span| span.start..span.start + span.count).collect();
    assert_eq!(starts, [0..3, 12..21]);
    let counts = take_counts().paths;
    for path in [Path::ChainIsFamily, Path::FamilyHasSpan, Path::SeamRulesOut] {
        assert!(counts[path as usize] > 0, "{path:?}");
    }
}
