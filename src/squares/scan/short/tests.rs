//! The sweeps and the listing against their definitions, at every width of vector.

use super::block::Block;
use super::listing::{entry, list_with, unpack_one};
use super::run_block::{RunBlock, SMALL_PERIODS};
use super::starts::{Starts, WORDS};
use crate::model::{Arms, Kinds, Query, Run, Square};
use crate::sequence::Sequence;
use crate::sequence::planes::DISTANCES;
use crate::simd::for_each_simd;
use crate::squares::scan::SHORT_ARMS;
use crate::testing::{Random, seasons, series};
use std::ops::Range;

fn squares(block: &Starts) -> Vec<Square> {
    let all = (0..64 * block.words)
        .flat_map(|start| (1..=SHORT_ARMS).map(move |arm| Square { start, arm }));
    all.filter(|square| block.from(square.arm, square.start) & 1 == 1).collect()
}

fn case(random: &mut Random, seed: u64) -> (Vec<f64>, Kinds) {
    let values = match seed % 2 {
        0 => series(random, 1200),
        _ => seasons(&mut |bound| random.below(bound), 1200),
    };
    let kinds = [Kinds::ORDER, Kinds::EXACT, Kinds::ORDER | Kinds::EXACT][random.below(3)];
    (values, kinds)
}

fn is_square(values: &[f64], Square { start, arm }: Square, kinds: Kinds) -> bool {
    let Some(both) = values.get(start..start + 2 * arm) else { return false };
    let (left, right) = both.split_at(arm);
    let agree =
        |(i, j): (usize, usize)| left[i].partial_cmp(&left[j]) == right[i].partial_cmp(&right[j]);
    !both.iter().any(|value| value.is_nan())
        && kinds.contains(Kinds::of(left == right))
        && (0..arm).flat_map(|i| (0..i).map(move |j| (i, j))).all(agree)
}

#[test]
fn a_block_has_the_squares_of_the_definition() {
    let mut arms_seen = [false; SHORT_ARMS];
    for seed in 0..150 {
        let random = &mut Random(seed);
        let (values, kinds) = case(random, seed);
        let all = (0..values.len())
            .flat_map(|start| (1..=SHORT_ARMS).map(move |arm| Square { start, arm }));
        let expected: Vec<_> = all.filter(|&square| is_square(&values, square, kinds)).collect();
        expected.iter().for_each(|square| arms_seen[square.arm - 1] = true);
        let sequence = Sequence::new(&values).unwrap();
        let mut block = Block::new(&sequence, kinds).unwrap();
        for_each_simd!(|simd| {
            block.search_with(simd, 0, WORDS, Arms { min: 1, max: SHORT_ARMS }).unwrap();
            assert!(squares(&block.found) == expected, "seed {seed}");
        });
    }
    assert_eq!(arms_seen, [true; SHORT_ARMS]);
}

fn has_shift(values: &[f64], range: Range<usize>, shift: usize) -> bool {
    let Some(values) = values.get(range) else { return false };
    let agree = |(i, j): (usize, usize)| {
        let order = values[i].partial_cmp(&values[j]);
        order.is_some() && order == values[i + shift].partial_cmp(&values[j + shift])
    };
    !values.iter().any(|value| value.is_nan())
        && (0..values.len() - shift).flat_map(|i| (0..i).map(move |j| (i, j))).all(agree)
}

/// The maximal chain from a square, or its first 20 values.
fn chain_from(values: &[f64], Square { start, arm: period }: Square) -> Option<Run> {
    let lengths = (2 * period..=20).take_while(|len| has_shift(values, start..start + len, period));
    let length = lengths.last()?;
    let kind = Kinds::of(values[start..][..period] == values[start + period..][..period]);
    let is_maximal = start == 0 || !has_shift(values, start - 1..start + length, period);
    is_maximal.then_some(Run { start, period, length, kind })
}

#[test]
fn a_run_block_settles_only_runs_and_misses_no_short_one() {
    let (mut settled, mut unsettled) = ([0; SMALL_PERIODS], [0; SMALL_PERIODS]);
    for seed in 0..150 {
        let random = &mut Random(seed);
        let (values, kinds) = case(random, seed);
        let query = Query::new().kinds(kinds).min_length(random.below(2) * random.below(16));
        let is_wanted = |run: &Run| {
            kinds.contains(run.kind)
                && run.length >= query.min_length
                && !(1..run.period).any(|shift| has_shift(&values, run.range(), shift))
        };
        let expected: Vec<_> = (0..values.len())
            .flat_map(|start| (1..=SMALL_PERIODS).map(move |arm| Square { start, arm }))
            .map(|first| (first, chain_from(&values, first).filter(is_wanted)))
            .collect();
        let sequence = Sequence::new(&values).unwrap();
        let mut block = RunBlock::new(&sequence, &query).unwrap();
        for_each_simd!(|simd| {
            block.search_with(simd, 0);
            for &(first, run) in &expected {
                let is_listed = block.firsts.from(first.arm, first.start) & 1 == 1;
                match is_listed.then(|| block.reader(0)(entry(first))) {
                    Some(found) if found.length == 0 => unsettled[first.arm - 1] += 1,
                    // A far conflict begins this one, which the caller finds in an unsettled chain.
                    None if run.is_some_and(|run| run.length > run.period + DISTANCES) => {}
                    found => {
                        assert_eq!(found, run, "seed {seed}");
                        settled[first.arm - 1] += usize::from(found.is_some());
                    }
                }
            }
        });
    }
    assert!(settled.iter().chain(&unsettled).all(|&count| count > 10), "{settled:?} {unsettled:?}");
}

#[test]
fn a_listing_has_each_set_bit_in_order() {
    for seed in 0..200 {
        let (random, mut block) = (&mut Random(seed), Starts::new(64 * WORDS).unwrap());
        block.reset(1 + random.below(WORDS));
        for arm in 1..=[3, 8, SHORT_ARMS][random.below(3)] {
            // Every bit, every other, and so on, so that a word of entries is full or nearly empty.
            let halvings = random.below(1 + seed as usize % 8);
            for word in block.edit(arm, 1) {
                *word = (0..halvings).fold(u64::MAX, |word, _| word & random.bits());
            }
        }
        let words = 8 * random.below(block.words.div_ceil(8))..block.words;
        let mut expected = squares(&block);
        expected.retain(|square| square.start >= 64 * words.start);
        for_each_simd!(|simd| {
            let mut entries = Vec::new();
            let len = list_with(simd, &block, words.clone(), &mut entries).unwrap();
            let listed = entries[..len].iter().map(|&entry| unpack_one(0, entry));
            assert!(listed.eq(expected.iter().copied()), "seed {seed}");
        });
    }
}
