//! Matches without an index, against their definition.

use crate::common::kinds::assert_matches;
use crate::common::series::{REPETITIVE, Random, contours, repetitive, series};
use crate::common::{strings, sweep};
use opsquares::{Error, Index, Motifs, Sequence};

#[test]
fn every_short_pattern() {
    let text: Vec<f64> = strings(4, 4).flatten().chain([f64::NAN, 1.0, 2.0]).collect();
    (1..=5).flat_map(|len| strings(3, len)).for_each(|pattern| assert_matches(&text, &pattern));
    assert_matches(&[], &[1.0]);
    assert_matches(&[1.0], &[1.0, 2.0]);
}

#[test]
fn patterns_cut_from_the_text() {
    for seed in 0..sweep(300, 1500) {
        let mut random = Random(seed);
        let values = match seed % 3 {
            0 => series(&mut random, 9000),
            1 => contours(&mut |bound| random.below(bound), 5000),
            _ => repetitive(REPETITIVE[random.below(9)], random.below(500)),
        };
        let size = [10, 20, 80, 200].map(|max| random.below(max))[random.below(4)];
        let from = values[random.below(values.len() + 1)..].iter().take(size);
        let mut pattern: Vec<f64> = from.take_while(|value| !value.is_nan()).copied().collect();
        if pattern.is_empty() || random.below(3) == 0 {
            pattern.insert(random.below(pattern.len() + 1), random.below(9) as f64);
        }
        assert_matches(&values, &pattern);
    }
}

/// Testing each start in full would take 10^11 steps.
#[test]
fn long_patterns_on_plateaus_and_ramps() {
    for name in ["constant", "ramp", "sawtooth"] {
        let text = Sequence::new(&repetitive(name, 1_000_000)).unwrap();
        let mut pattern = repetitive(name, 200_000);
        let count = |pattern: &[f64]| text.count_matches(&Sequence::new(pattern).unwrap(), None);
        assert_eq!(count(&pattern), Ok(if name == "sawtooth" { 800_000 / 7 + 1 } else { 800_001 }));
        pattern.push(-1.0);
        assert_eq!(count(&pattern), Ok(0));
    }
}

#[test]
fn bad_arguments_are_errors() {
    let with_gap = Sequence::new(&[1.0, f64::NAN, 3.0]).unwrap();
    let empty = Sequence::new::<u8>(&[]).unwrap();
    assert_eq!(with_gap.matches(&empty, None), Err(Error::EmptyPattern));
    assert_eq!(empty.matches(&with_gap, None), Err(Error::Gap { position: 1 }));
    let index = Index::new(&with_gap, None).unwrap();
    assert_eq!(index.motifs(1, Motifs::Closed, None), Err(Error::MinCount { min_count: 1 }));
}
