//! Every engine and back end against brute force, and against each other where that is too slow.

use crate::common::series::{REPETITIVE, Random, repetitive, series, walk};
use crate::common::trial::{Budgets, steer};
use crate::common::*;
use opsquares::{Backend, Distinct, Engine, Kinds, Query, Sequence, Span, Square};
use std::io::Write;

#[test]
fn the_back_ends_under_test_are_named() {
    let names: Vec<_> = Backend::available().map(Backend::name).collect();
    let missing: Vec<_> =
        ["avx512", "avx2"].into_iter().filter(|name| !names.contains(name)).collect();
    // Past the test harness's capture, so that a back end is never skipped in silence.
    writeln!(
        std::io::stderr(),
        "\nback ends tested: {names:?}; not on this processor: {missing:?}"
    )
    .unwrap();
    assert_eq!(names.last(), Some(&"portable"));
    assert_eq!(names[0], Backend::best().name());
}

#[test]
fn every_short_string() {
    for (alphabet, max_len) in sweep([(2, 7), (3, 4), (4, 3)], [(2, 11), (3, 7), (4, 6)]) {
        (0..=max_len)
            .flat_map(|len| strings(alphabet, len))
            .for_each(|values| assert_all_modes(&values));
    }
}

#[test]
fn every_short_string_with_gaps() {
    for values in (1..=sweep(4, 7)).flat_map(|len| strings(3, len)) {
        let values: Vec<_> =
            values.iter().map(|&value| if value == 2.0 { f64::NAN } else { value }).collect();
        assert_all_modes(&values);
    }
}

#[test]
fn the_repaired_rule_misses_nothing_on_nine_values_of_four_letters() {
    let paper = Query::new().engine(Engine::Paper);
    let late_newcomer = Sequence::new(&[1, 1, 2, 1, 1, 3]).unwrap();
    assert!(late_newcomer.find(&paper).unwrap().contains(&Square { start: 0, arm: 3 }));
    for values in strings(4, 9) {
        let expected =
            brute::squares(&values).into_iter().filter(|&(_, kind)| kind == Kinds::ORDER);
        let expected: Vec<_> = expected.map(|(square, _)| square).collect();
        assert_eq!(Sequence::new(&values).unwrap().find(&paper).unwrap(), expected, "{values:?}");
    }
}

#[test]
fn random_patchworks_with_random_queries() {
    for seed in 0..sweep(200, 600) {
        let mut random = Random(seed);
        let values = series(&mut random, if seed % 10 == 0 { 700 } else { 200 });
        let all = brute::squares(&values);
        for _ in 0..3 {
            let min = [1, 1, 1 + random.below(20), 1 + random.below(80)][random.below(4)];
            let max = [usize::MAX, min, min + random.below(60)][random.below(3)];
            assert_all_engines(
                &values,
                &all,
                &(min..=max),
                all_kinds()[random.below(3)],
                DISTINCTS[random.below(3)],
            );
        }
    }
}

#[test]
fn repetitive_series() {
    REPETITIVE.iter().for_each(|name| assert_all_modes(&repetitive(name, 300)));
}

/// Too long for brute force, and long enough to use several blocks, far arms and the handover.
#[test]
fn the_scan_agrees_with_the_tree_on_long_patchworks() {
    for seed in 0..sweep(50, 120) {
        let mut random = Random(seed);
        let mut values = Vec::new();
        for _ in 0..3 {
            let noise = random.below(3000);
            values.extend(walk(&mut random, noise).iter().map(|value| (4.0 * value).round()));
            values.extend(series(&mut random, 6000));
        }
        let max = [usize::MAX, usize::MAX, 1 + random.below(1000)][random.below(3)];
        let query = Query::new()
            .arms(..=max)
            .kinds(all_kinds()[random.below(3)])
            .distinct(DISTINCTS[random.below(3)]);
        for backend in 0..Backend::available().count() {
            assert!(
                assert_scan_matches_tree(&values, &query, 4 * backend + random.below(4), &seed) > 0
            );
        }
    }
}

#[test]
fn planted_squares_are_found_across_word_block_and_level_boundaries() {
    let mut random = Random(7);
    let noise: Vec<f64> = (0..14_000).map(|_| random.below(30_000) as f64).collect();
    let arms = (1..=80).chain(255..=275).chain([511, 512, 513, 1000, 2047, 2048, 4097]);
    for arm in arms {
        let straddling = [64, 2048, 4096].into_iter().flat_map(|edge: usize| {
            [0, 1, arm / 2, arm, 2 * arm - 1, 2 * arm].map(|back| edge.saturating_sub(back))
        });
        for start in straddling.chain([0, noise.len() - 2 * arm, random.below(5000)]) {
            let (mut values, shift) = (noise.clone(), random.below(2) as f64);
            (start..start + arm).for_each(|at| values[at + arm] = values[at] + shift);
            let kinds = if shift == 0.0 { Kinds::EXACT } else { Kinds::ORDER };
            let query = Query::new().arms(arm.min(12)..).kinds(kinds);
            for backend in Backend::available() {
                let found =
                    Sequence::with_backend(&values, None, backend).unwrap().find(&query).unwrap();
                assert!(found.contains(&Square { start, arm }), "({start}, {arm}) on {backend:?}");
            }
        }
    }
}

/// Sampling looks at as few as one window in 128 positions.
#[test]
fn each_near_arm_is_found_at_each_phase_before_a_tile_ends() {
    let mut random = Random(9);
    let noise: Vec<u8> = (0..2800).map(|_| random.below(200) as u8).collect();
    for (arm, start) in (17..=264).flat_map(|arm| (1900..2060).map(move |start| (arm, start))) {
        // From 1,921 a square that ends the series needs one more tile for a single window.
        let rest = if start == 1921 { 0 } else { random.below(2) * 200 };
        let mut values = noise[..start + 2 * arm + rest].to_vec();
        // So that the window before the left arm seldom agrees too.
        values[start - 1] = [0, u8::MAX][random.below(2)];
        values.copy_within(start..start + arm, start + arm);
        let query = Query::new().arms(arm..=arm).kinds(Kinds::EXACT);
        for backend in Backend::available() {
            let found =
                Sequence::with_backend(&values, None, backend).unwrap().find(&query).unwrap();
            assert!(found.contains(&Square { start, arm }), "({start}, {arm}) on {backend:?}");
        }
    }
}

#[test]
fn a_lone_long_square_is_found_wherever_it_stands() {
    let mut random = Random(8);
    let noise: Vec<u8> = (0..300_000).map(|_| random.below(200) as u8).collect();
    for _ in 0..sweep(100, 300) {
        let longest = noise.len() >> (1 + random.below(10));
        let arm = 17 + random.below(longest - 17);
        let start = random.below(noise.len() - 2 * arm + 1);
        let mut values = noise.clone();
        values.copy_within(start..start + arm, start + arm);
        let query = Query::new().arms(17..).kinds(Kinds::EXACT);
        for backend in Backend::available() {
            let found =
                Sequence::with_backend(&values, None, backend).unwrap().find(&query).unwrap();
            assert!(found.contains(&Square { start, arm }), "({start}, {arm}) on {backend:?}");
        }
    }
}

#[test]
fn one_flaw_between_the_ends_of_an_arm_spoils_a_square() {
    for arm in (6..=40).chain([64, 65, 129, 300, 700]) {
        let mut random = Random(arm as u64);
        let mut values: Vec<f64> = (0..arm).map(|_| 10.0 * random.below(3000) as f64).collect();
        (values[0], values[arm - 1]) = (5.0, 5.0);
        values.extend_from_within(..);
        values[2 * arm - 1] += 1.0;
        let both = Query::new().arms(arm..).kinds(Kinds::ORDER | Kinds::EXACT);
        for sequence in Backend::available().flat_map(|backend| every_width(&values, backend)) {
            assert_eq!(sequence.count(&both), Ok(0), "arm {arm}");
        }
    }
}

#[test]
fn occurrences_do_not_depend_on_flanks_or_offset() {
    let core = REPETITIVE.map(|name| repetitive(name, 150)).concat();
    let alone = Sequence::new(&core).unwrap().find(&Query::new()).unwrap();
    assert!(alone.iter().any(|square| square.arm > 16));
    for offset in [1, 7, 63, 2000, 4095] {
        let values =
            [walk(&mut Random(1), offset), core.clone(), walk(&mut Random(2), 500)].concat();
        let mut inside = Sequence::new(&values).unwrap().find(&Query::new()).unwrap();
        inside.retain(|square| {
            square.start >= offset && square.start + 2 * square.arm <= offset + core.len()
        });
        inside.iter_mut().for_each(|square| square.start -= offset);
        assert!(inside == alone, "offset {offset}");
    }
}

/// OEIS A221989.
#[test]
fn permutations_with_no_square_of_arm_two_or_more() {
    for engine in ENGINES {
        let query = Query::new().arms(2..).engine(engine);
        let mut square_free = vec![Vec::<u8>::new()];
        for (len, expected) in (0..sweep(9, 10)).zip([1, 2, 6, 12, 34, 104, 406, 1112, 3980, 15216])
        {
            let longer = square_free.iter().flat_map(|prefix| {
                (0..=len).map(|last| {
                    prefix
                        .iter()
                        .map(|&value| value + u8::from(value >= last))
                        .chain([last])
                        .collect::<Vec<_>>()
                })
            });
            square_free = longer
                .filter(|values| Sequence::new(values).unwrap().count(&query) == Ok(0))
                .collect();
            assert_eq!(square_free.len(), expected, "{engine:?}");
        }
    }
}

#[test]
fn the_staircase_has_its_closed_form_of_distinct_words() {
    for (sigma, k) in [(2, 500), (3, 40), (10, 100), (41, 25)] {
        let staircase: Vec<_> = (0..sigma * k).map(|i| i / k).collect();
        let expected = (1..=sigma / 2).map(|i| sigma * k - 2 * i * k + 1).sum::<usize>()
            + (sigma - 1) * (k - 1);
        for engine in ENGINES {
            let query = Query::new().engine(engine).distinct(Distinct::Words);
            assert_eq!(Sequence::new(&staircase).unwrap().count(&query), Ok(expected as u64));
        }
    }
}

#[test]
fn a_long_ramp_is_counted_and_spanned_without_listing() {
    let len = 300_000;
    let ramp = Sequence::new(&repetitive("ramp", len)).unwrap();
    for engine in [Engine::Auto, Engine::Tree] {
        let query = Query::new().engine(engine);
        assert_eq!(ramp.count(&query), Ok((len as u64).pow(2) / 4));
        assert_eq!(
            ramp.count(&query.distinct(Distinct::Words).arms(21..)),
            Ok((len as u64 - 40).pow(2) / 4)
        );
        assert_eq!(ramp.count(&query.distinct(Distinct::Shapes)), Ok(len as u64 / 2));
        assert_eq!(ramp.longest(&query), Ok(Some(Square { start: 0, arm: len / 2 })));
        let expected = (1..=len / 2).map(|arm| Span {
            start: 0,
            arm,
            count: len - 2 * arm + 1,
            kind: Kinds::ORDER,
        });
        assert!(ramp.spans(&query).unwrap().into_iter().eq(expected));
    }
}

#[test]
fn a_long_repetitive_region_is_searched_in_pieces_under_an_arm_limit() {
    let zigzag = Sequence::new(&repetitive("rising-zigzag", 120_000)).unwrap();
    let query = Query::new().arms(10..=300);
    let expected = (10..=300).step_by(2).map(|arm| Span {
        start: 0,
        arm,
        count: 120_001 - 2 * arm,
        kind: Kinds::ORDER,
    });
    let expected: Vec<_> = expected.collect();
    assert_same(&zigzag.spans(&query).unwrap(), &expected, &"the usual budgets");
    assert_same(&steer(zigzag, Budgets::Zero, 1).spans(&query).unwrap(), &expected, &"no budget");
}

#[test]
fn threads_change_no_result() {
    let mut random = Random(3);
    let mut values = Vec::new();
    while values.len() < 400_000 {
        values.extend(walk(&mut random, 20_000));
        values.extend(series(&mut random, 3000));
    }
    let sequence = Sequence::new(&values).unwrap();
    for query in [Query::new(), Query::new().arms(3..=12).kinds(Kinds::ORDER | Kinds::EXACT)] {
        let answers = |query: Query| {
            let (spans, runs) = (sequence.spans(&query).unwrap(), sequence.runs(&query).unwrap());
            let listed = (sequence.find(&query).unwrap(), spans, runs);
            assert!(!listed.0.is_empty() && !listed.1.is_empty() && !listed.2.is_empty());
            (listed, sequence.count(&query).unwrap(), sequence.longest(&query).unwrap().unwrap())
        };
        let alone = answers(query);
        assert_eq!(Ok(alone.1), sequence.count(&query.engine(Engine::Tree)));
        for threads in [0, 2, 5, usize::MAX] {
            assert!(answers(query.threads(threads)) == alone, "{threads} threads");
        }
    }
}

#[test]
fn the_last_short_shape_or_word_is_found_though_all_others_stood_blocks_before() {
    let (mut values, mut gaps) = (Vec::new(), Vec::new());
    for word in 0..=u8::MAX {
        values.extend(
            [word >> 6, word >> 4 & 3, word >> 2 & 3, word & 3].into_iter().chain([0; 4096]),
        );
        gaps.extend([false; 4].into_iter().chain([true; 4096]));
    }
    let sequence = Sequence::with_gaps(&values, &gaps).unwrap();
    for (kinds, distinct, counts) in [
        (Kinds::ORDER, Distinct::Shapes, [2, 26]),
        (Kinds::EXACT, Distinct::Shapes, [1, 3]),
        (Kinds::ORDER | Kinds::EXACT, Distinct::Shapes, [3, 29]),
        (Kinds::ORDER, Distinct::Words, [12, 72]),
        (Kinds::EXACT, Distinct::Words, [4, 16]),
    ] {
        let query = Query::new().kinds(kinds).distinct(distinct);
        assert_eq!([1, 2].map(|arm| sequence.count(&query.arms(arm..=arm)).unwrap()), counts);
        assert_eq!(sequence.count(&query), Ok(counts[0] + counts[1]));
    }
}

/// The shapes come late and few to a block, so a wrong count loses the last. A span that reaches the
/// end of a block has the next one's first starts searched twice.
#[test]
fn the_last_shape_without_ties_is_found_though_all_others_stood_blocks_before() {
    for (arm, shapes) in [(1, 2), (2, 12), (3, 120)] {
        let len: usize = 2 * arm;
        let digits = |number: usize| (0..len as u32).map(move |at| number / len.pow(at) % len);
        let squares: Vec<Vec<_>> = (0..len.pow(len as u32))
            .map(|number| digits(number).map(|digit| digit as f64).collect::<Vec<_>>())
            .filter(|word| (0..len).all(|value| word.contains(&(value as f64))))
            .filter(|word| brute::isomorphic(&word[..arm], &word[arm..]))
            .collect();
        let mut values = vec![f64::NAN; 4096 * (shapes + 1)];
        for (index, square) in squares.iter().enumerate() {
            values[8192 * (index / 2) + 4095 + 16 * (index % 2)..][..len].copy_from_slice(square);
        }
        let sequence = Sequence::new(&values).unwrap();
        let query = Query::new().distinct(Distinct::Shapes).arms(arm..=arm);
        assert_eq!(sequence.count(&query), Ok(shapes as u64));
        assert_eq!(sequence.spans(&query.kinds(all_kinds()[2])).unwrap().len(), shapes);
    }
}

/// Noise has had all its short shapes long before the one tie, which is 1 to 5 values apart.
#[test]
fn shapes_are_distinct_though_the_only_tie_comes_late() {
    let squares = [
        [1, 2, 3, 3, 4, 5],
        [1, 2, 5, 2, 3, 4],
        [1, 4, 5, 1, 2, 3],
        [2, 4, 5, 1, 2, 3],
        [3, 4, 5, 1, 2, 3],
    ];
    for (seed, square) in squares.into_iter().enumerate() {
        let random = &mut Random(seed as u64);
        let mut values: Vec<_> = (0..20_000 + 15 * seed).map(|_| random.share()).collect();
        values.extend(square.map(f64::from));
        let query = Query::new().kinds(all_kinds()[2]).distinct(Distinct::Shapes);
        assert!(assert_scan_matches_tree(&values, &query, seed, &square) > 0);
        assert_eq!(Sequence::new(&values).unwrap().count(&query.arms(3..=3)), Ok(121));
    }
}

/// From many ties to hardly any, so that the untied shapes are complete early, late or never.
#[test]
fn shapes_are_distinct_however_common_ties_are() {
    let mut seen = 0;
    for seed in 0..sweep(24, 240) {
        let (random, scale) = (&mut Random(seed), f64::from(1 << (seed % 12)));
        let len = 9000 + random.below(30_000);
        let mut values: Vec<_> = walk(random, len).iter().map(|x| (x * scale).round()).collect();
        (0..seed % 5 * 40).for_each(|_| values[random.below(len)] = f64::NAN);
        let query = Query::new().kinds(all_kinds()[random.below(3)]).distinct(Distinct::Shapes);
        seen += assert_scan_matches_tree(&values, &query, random.below(12), &seed);
    }
    assert!(seen > 10_000);
}

#[test]
fn an_exact_span_is_found_though_all_words_and_shapes_that_only_rank_alike_stood_blocks_before() {
    let values: Vec<u8> = [0, 1].repeat(5000).into_iter().chain([1]).collect();
    let expected = [(0, 2, Kinds::ORDER), (9999, 1, Kinds::EXACT)]
        .map(|(start, count, kind)| Span { start, arm: 1, count, kind });
    for distinct in [Distinct::Words, Distinct::Shapes] {
        let query = Query::new().kinds(all_kinds()[2]).arms(..=1).distinct(distinct);
        assert_eq!(Sequence::new(&values).unwrap().spans(&query).unwrap(), expected);
    }
}

/// Each alphabet has had all its shortest words before the last block, which brings one more value.
#[test]
fn words_of_few_values_are_distinct_though_a_new_value_comes_late() {
    for (alphabet, is_late) in (1..=9).flat_map(|alphabet| [(alphabet, false), (alphabet, true)]) {
        let random = &mut Random(alphabet as u64);
        let mut values: Vec<_> = (0..30_000).map(|_| 7.0 * random.below(alphabet) as f64).collect();
        values[100] = f64::NAN;
        if is_late {
            values.extend((0..200).map(|_| 7.0 * random.below(alphabet + 1) as f64));
        }
        let mut seen = 0;
        for (choice, kinds) in all_kinds().into_iter().enumerate() {
            let query = Query::new().kinds(kinds).distinct(Distinct::Words).arms(..=20);
            seen +=
                assert_scan_matches_tree(&values, &query, alphabet + choice, &(alphabet, is_late));
        }
        assert!(seen > 0);
    }
}

/// Most words of a slow walk are lone, and its copied stretches begin and end anywhere.
#[test]
fn a_word_is_dropped_only_if_all_of_it_stood_before() {
    for seed in 0..sweep(12, 120) {
        let random = &mut Random(seed);
        let mut values = walk(random, 12_000);
        if seed % 2 == 0 {
            values.iter_mut().for_each(|value| *value = (*value * 9.0).round());
        }
        for _ in 0..60 {
            let (from, len) = (random.below(11_950), 1 + random.below(40));
            values.copy_within(from..from + len, random.below(11_950));
        }
        let query = Query::new().kinds(all_kinds()[2]).distinct(Distinct::Words);
        assert!(assert_scan_matches_tree(&values, &query, random.below(12), &seed) > 5000);
        let mut offsets: Vec<_> =
            (0..40).map(|_| random.below(12_000)).chain([0, 12_000]).collect();
        offsets.sort_unstable();
        kinds::assert_collection(&values, &offsets, &query.arms(..=40));
    }
}
