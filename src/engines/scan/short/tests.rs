//! The sweeps and the listing against their definitions, at every width of vector.

use super::block::Block;
use super::listing::{list_with, unpack_one};
use super::starts::{Starts, WORDS};
use crate::engines::scan::SHORT_ARMS;
use crate::model::{Arms, Kinds, Square};
use crate::sequence::Sequence;
use crate::simd::for_each_simd;
use crate::testing::{Random, seasons, series};

fn squares(block: &Starts) -> Vec<Square> {
    let all = (0..64 * block.words)
        .flat_map(|start| (1..=SHORT_ARMS).map(move |arm| Square { start, arm }));
    all.filter(|square| block.from(square.arm, square.start) & 1 == 1).collect()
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
        let values = match seed % 2 {
            0 => series(random, 1200),
            _ => seasons(&mut |bound| random.below(bound), 1200),
        };
        let kinds = [Kinds::ORDER, Kinds::EXACT, Kinds::ORDER | Kinds::EXACT][random.below(3)];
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
