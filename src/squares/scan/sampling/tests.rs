//! Each sampler alone finds a square that it owns, wherever that stands among its windows.

use super::far;
use super::near::{self, LEAD, NEAR_ARMS, TILE};
use crate::model::{Arms, Square};
use crate::simd::for_each_simd;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::tests::{Alone, lone_square};
use crate::testing::Random;

#[test]
fn the_tiles_find_each_near_arm_at_each_phase() {
    for arm in SHORT_ARMS + 1..=NEAR_ARMS {
        let random = &mut Random(arm as u64);
        // The least arms of a tier have the least to spare, so they meet every phase.
        let step = if arm % 8 == 1 { 1 } else { 17 };
        for phase in (arm % step..LEAD).step_by(step) {
            let square = Square { start: [phase, TILE + 8 - phase][random.below(2)], arm };
            let (sequence, arms) = (lone_square(random, square), Arms { min: arm, max: arm });
            for_each_simd!(|simd| {
                let found = Alone::run(&sequence, |verifier| {
                    let mut bases = (0..sequence.len()).step_by(TILE);
                    let latest = &mut near::Latest::default();
                    bases.try_for_each(|base| near::search_with(simd, verifier, base, arms, latest))
                });
                assert!(found.has(square), "{square:?}");
            });
        }
    }
}

#[test]
fn an_anchor_finds_each_arm_of_its_level_from_its_first_and_last_start() {
    for level in far::levels(Arms { min: NEAR_ARMS + 1, max: 700 }) {
        for arm in level.min..=level.max {
            let random = &mut Random(arm as u64);
            let first = random.below(40);
            let starts = first..first + far::stride(level);
            for start in [starts.start, starts.end - 1] {
                let square = Square { start, arm };
                let sequence = lone_square(random, square);
                for_each_simd!(|simd| {
                    let found = Alone::run(&sequence, |verifier| {
                        far::search_with(simd, verifier, starts.clone(), level, &mut false)
                    });
                    assert!(found.has(square), "{square:?}");
                });
            }
        }
    }
}
