//! Slopes and the search by their breaks, each by itself.

use super::{LONG, any_in, breaks, tracts};
use crate::model::{Arms, Square};
use crate::sequence::Sequence;
use crate::squares::scan::tests::{Alone, cases, holds_slope};
use crate::testing::Random;

#[test]
fn every_slope_is_seen() {
    let mut seen = 0;
    for mut case in cases(400) {
        let (len, slopes) = (case.values.len(), case.slopes());
        for at in 0..len - LONG {
            let window = at..case.pick(at + LONG..len.min(at + 57));
            assert_eq!(
                any_in(case.sequence.planes(), at, window.len()),
                holds_slope(&slopes, window)
            );
        }
        Alone::run(&case.sequence, |verifier| {
            assert!(tracts(verifier)?.iter().map(|tract| tract.values()).eq(slopes.clone()));
            Ok(())
        });
        seen += slopes.len();
    }
    assert!(seen > 400);
}

#[test]
fn an_arm_is_found_however_many_breaks_it_shows() {
    for seed in 0..3000 {
        let random = &mut Random(seed);
        // Ramps that begin anywhere, with a few values of noise between.
        let mut ramps = |least: usize, more: usize| {
            let mut values = Vec::new();
            for _ in 0..least + random.below(more) {
                let level = 100 * random.below(10);
                values.extend(level..level + LONG + random.below(9));
                values.extend((0..random.below(4)).map(|_| 100 * random.below(10) + 50));
            }
            values.into_iter().map(|value| value as i16).collect::<Vec<_>>()
        };
        let (before, after) = (ramps(0, 9), ramps(0, 3));
        // The zigzag at its end make sure that the arm shows the end of its last slope.
        let arm =
            [ramps(1, 1 << (seed % 6)), vec![2000, -1, 2000, -1, 2000, -1, 2000, -1]].concat();
        let square = Square { start: before.len(), arm: arm.len() };
        let sequence = Sequence::new(&[before, arm.clone(), arm, after].concat()).unwrap();
        let found = Alone::run(&sequence, |verifier| {
            let arms = Arms { min: 17, max: sequence.len() / 2 };
            Ok(breaks::search(verifier, &tracts(verifier)?, LONG, arms)?)
        });
        assert!(found.has(square), "seed {seed}");
    }
}
