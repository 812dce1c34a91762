//! Runs against their definition.

use crate::common::series::{REPETITIVE, Random, periodic, repetitive, series, smooth, walk};
use crate::common::*;
use opsquares::{Backend, Distinct, Engine, Error, Kinds, Query, Run, Sequence};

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
fn one_span_can_hold_many_long_runs() {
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

/// Noise with stretches of a small period, which drift, cross and are cut by gaps.
fn small_periods(random: &mut Random, len: usize) -> Vec<f64> {
    let mut values = Vec::new();
    while values.len() < len {
        let (period, levels) = (1 + random.below(9), 2 + random.below(12));
        let unit: Vec<_> = (0..period).map(|_| random.below(levels)).collect();
        let (drift, is_ragged) = (random.below(4), random.below(3) == 0);
        let longest = [3, 14, 30, 70][random.below(4)];
        for at in 0..random.below(longest) + period {
            let jitter = if is_ragged { random.below(2) } else { 0 };
            values.push((unit[at % period] + at / period * drift + jitter) as f64);
        }
        values.extend((random.below(12) == 0).then_some(f64::NAN));
    }
    values
}

#[test]
fn small_periods_of_every_length_hide_those_inside_them() {
    for seed in 0..sweep(150, 1500) {
        let random = &mut Random(seed);
        let values = small_periods(random, 300);
        let all = brute::runs(&values);
        for kinds in all_kinds() {
            assert_runs(&values, &all, &ANY_ARM, kinds, [2, 0]);
            let filters = [random.below(5), random.below(2) * random.below(36)];
            assert_runs(&values, &all, &some_arms(random, 8), kinds, filters);
        }
    }
}

/// Among this many squares of its arm, a block compares further planes and sweeps them all again.
#[test]
fn a_short_rise_is_one_run_among_many_squares_of_half_its_length() {
    for len in 14..=17 {
        let season = (0..200).map(|at| f64::from(at * 3 % 7 + at / 7));
        let values: Vec<_> = season.chain((0..len).map(f64::from)).chain([0.0]).collect();
        let all = brute::runs(&values);
        assert!(all.contains(&Run {
            start: 200,
            period: 1,
            length: len as usize,
            kind: Kinds::ORDER
        }));
        assert_runs(&values, &all, &ANY_ARM, Kinds::ORDER, [2, 0]);
    }
}

#[test]
fn a_run_is_whole_wherever_it_crosses_the_edge_of_a_block() {
    for seed in 0..sweep(6, 60) {
        let random = &mut Random(seed);
        let values = small_periods(random, 120);
        let all = brute::runs(&values);
        for before in 4096 - values.len()..=4096 {
            let moved = [vec![f64::NAN; before], values.clone()].concat();
            let length = [0, 0, 9, 16, 32][random.below(5)];
            let wanted = all.iter().filter(|run| run.length >= length);
            let expected: Vec<_> =
                wanted.map(|run| Run { start: run.start + before, ..*run }).collect();
            let query = Query::new().kinds(all_kinds()[2]).min_length(length);
            assert_same(
                &Sequence::new(&moved).unwrap().runs(&query).unwrap(),
                &expected,
                &(seed, before),
            );
        }
    }
}

#[test]
fn dense_runs_over_many_blocks_agree_with_the_tree() {
    for seed in 0..sweep(20, 200) {
        let random = &mut Random(seed);
        let values =
            if seed % 4 == 0 { walk(random, 13_000) } else { small_periods(random, 13_000) };
        let query = Query::new()
            .kinds(all_kinds()[[0, 2, 1, 0][seed as usize % 4]])
            .arms(1 + random.below(3)..)
            .min_length(random.below(2) * random.below(if seed % 4 == 0 { 16 } else { 40 }));
        let expected = Sequence::new(&values).unwrap().runs(&query.engine(Engine::Tree)).unwrap();
        assert!(!expected.is_empty(), "seed {seed}");
        for backend in Backend::available() {
            let found = Sequence::with_backend(&values, None, backend).unwrap().runs(&query);
            assert_same(&found.unwrap(), &expected, &(seed, backend));
        }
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
fn runs_are_of_both_kinds_unless_the_query_says_otherwise() {
    // C D E C C D E C, and then the same figure at two pitches.
    let notes = [60, 62, 64, 60, 60, 62, 64, 60, 70, 75, 71, 73, 72, 77, 74, 76];
    let (melody, long) = (Sequence::new(&notes).unwrap(), Query::new().min_length(8));
    let kinds = |query: Query| -> Vec<_> {
        melody.runs(&query).unwrap().iter().map(|run| (run.start, run.kind)).collect()
    };
    assert_eq!(kinds(long), [(0, Kinds::EXACT), (8, Kinds::ORDER)]);
    assert_eq!(kinds(long.engine(Engine::Tree)), kinds(long));
    assert_eq!(kinds(long.kinds(Kinds::ORDER)), [(8, Kinds::ORDER)]);
    assert_eq!(kinds(long.engine(Engine::Paper)), [(8, Kinds::ORDER)]);
    assert_eq!(melody.count(&long.arms(4..)), Ok(1));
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

#[test]
fn a_quadratic_number_of_runs_is_refused_unless_the_period_is_bounded() {
    let season = |len| Sequence::new(&periodic("sine-times-trend", &mut Random(1), len, 12.0));
    let (short, long, all) = (season(20_000).unwrap(), season(400_000).unwrap(), Query::new());
    assert_eq!(short.runs(&all).unwrap(), short.runs(&all.periods(..=10_000)).unwrap());
    assert_eq!(long.runs(&all), Err(Error::TooManyRuns));
    assert!(long.runs(&all.periods(..=100)).unwrap().len() > 10_000);
}
