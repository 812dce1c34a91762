//! Each stage by itself, against sums that were worked out on paper and against plain loops.

use super::consensus::{Consensus, Unit};
use super::{Letters, Series, chance::Chance, runs, words};
use crate::model::Meter;
use crate::repeats::align::Path;
use crate::repeats::ranks;
use crate::sequence::Sequence;
use crate::simd::{Backend, Simd, dispatch};
use crate::testing::Random;

const METER: Meter = Meter::UNWATCHED;

fn whole(sequence: &Sequence) -> Series<'_> {
    Series { sequence, range: 0..sequence.len(), number: 0 }
}

fn read(text: &[u8]) -> Letters {
    let mut letters = Letters::default();
    letters.read(&whole(&Sequence::from_text(text).unwrap()), METER).unwrap();
    letters
}

fn unit(text: &[u8], width: usize) -> Unit {
    let (letters, mut chance) = (read(text), Chance::default());
    chance.reset(&letters, METER).unwrap();
    chance.focus(Backend::best(), &letters, letters.all(), METER).unwrap();
    Consensus::default()
        .learn(&letters, &chance, &Path::straight(letters.all(), width).unwrap(), METER)
        .unwrap()
}

#[test]
fn ranks_count_the_lesser_values_and_half_of_the_equal_ones() {
    for seed in 0..200 {
        let random = &mut Random(seed);
        let (len, shift) = (random.below(900), random.below(64));
        let mut draw = || {
            [0, u64::MAX, random.bits() >> shift][random.below(40).max(seed as usize % 3).min(2)]
        };
        let values: Vec<u64> = (0..len).map(|_| draw()).collect();
        let halves = |value: &u64| {
            values
                .iter()
                .map(|other| u32::from(other < value) + u32::from(other <= value))
                .sum::<u32>()
        };
        let ranks = ranks::of(&whole(&Sequence::new(&values).unwrap()), METER).unwrap();
        assert!(values.iter().map(|value| (halves(value) - 1) / 2).eq(ranks), "seed {seed}");
    }
}

/// The example of `docs/aligning.md`.
#[test]
fn a_unit_saves_two_bits_a_base_after_its_first_copy_and_pays_for_its_flaws() {
    let (flawless, flawed) = (unit(&b"GATC".repeat(6), 4), unit(b"GATCGATCGATCGTTCGATCGATC", 4));
    // 20 bases save 40 bits. The width costs 2, and it costs 1.1 each to deny flaws and slips.
    assert!((flawless.score - 35.7).abs() < 0.1, "{}", flawless.score);
    // The flaw saves 0.4 bits and not 2, and takes 5.6 to name.
    assert!((flawed.score - 28.5).abs() < 0.2, "{}", flawed.score);
    assert!(flawed.columns.iter().map(|column| column.letter).eq(0..4) && flawed.agreeing == 23);
}

#[test]
fn only_the_glycines_of_a_collagen_are_firm() {
    let random = &mut Random(1);
    let text: Vec<u8> =
        (0..300).map(|at| if at % 3 == 0 { b'G' } else { b'H' + random.below(18) as u8 }).collect();
    assert!(unit(&text, 3).columns.iter().map(|column| column.is_free).eq([false, true, true]));
}

#[test]
fn words_find_a_period_of_any_length_and_none_by_chance() {
    for period in [600, 20_000, 700_000] {
        let (random, mut seeds) = (&mut Random(2), Vec::new());
        let unit: Vec<u8> = (0..period).map(|_| random.below(4) as u8).collect();
        words::search(&read(&unit), 512, &mut seeds, METER).unwrap();
        assert!(seeds.is_empty());
        words::search(&read(&unit.repeat(2)), 512, &mut seeds, METER).unwrap();
        assert!(
            !seeds.is_empty() && seeds.iter().all(|seed| seed.period == period as f64),
            "{period}"
        );
    }
}

#[test]
fn runs_are_those_of_a_plain_loop_on_every_back_end() {
    for seed in 0..100 {
        let (random, least) = (&mut Random(seed), [8, 12][seed as usize % 2]);
        let mut codes = Vec::new();
        while codes.len() < 700 {
            let unit: Vec<u8> = (0..=random.below(19)).map(|_| random.below(3) as u8).collect();
            codes.extend(unit.iter().cycle().take(random.below(150)));
        }
        let mut expected = Vec::new();
        for lag in 1..20 {
            let same = |&at: &usize| codes[at] == codes[at - lag];
            for start in (20..500).filter(|at| same(at) && (*at == 20 || !same(&(at - 1)))) {
                let (len, unit) =
                    ((start..codes.len()).take_while(same).count(), &codes[start - lag..start]);
                if len >= least
                    && !(1..lag).any(|turn| unit[turn..].iter().chain(&unit[..turn]).eq(unit))
                {
                    expected.push((start - lag..(start + len).min(500), lag as f64));
                }
            }
        }
        for backend in Backend::available() {
            let mut seeds = Vec::new();
            dispatch!(backend, |simd| runs::search(
                simd.bytewise(),
                &codes,
                20..500,
                0,
                least,
                &mut seeds
            ))
            .unwrap();
            assert!(
                seeds.into_iter().map(|seed| (seed.range, seed.period)).eq(expected.clone()),
                "seed {seed}"
            );
        }
    }
}
