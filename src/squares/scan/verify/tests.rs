//! Following a hit, knowing a groove and handing over, each against its definition.

use super::follow::Follower;
use super::grooves::{Groove, Grooves};
use super::handover::{Handover, Region};
use super::surroundings::Surroundings;
use crate::model::{Arms, Meter};
use crate::sequence::planes::DISTANCES;
use crate::squares::budget::Budget;
use crate::squares::scan::tests::{cases, holds};
use crate::testing::Random;
use std::ops::Range;

/// The positions that a left arm holds with the `DISTANCES` values after them.
fn held(start: usize, arm: usize) -> Range<usize> {
    start..start + arm - DISTANCES
}

#[test]
fn a_hit_leads_to_the_starts_that_hold_it() {
    let mut kept = 0;
    for mut case in cases(600) {
        let (candidates, mut follower) = (case.candidates(), Follower::default());
        for (arm, near) in candidates.iter().cloned() {
            let all = 0..case.values.len() + 1 - 2 * arm;
            let [one, other] = [all.clone(), [near.clone(), all][case.random.below(2)].clone()]
                .map(|range| case.pick(range));
            let starts = one.min(other)..one.max(other) + 1;
            let start = case.pick(near);
            let position = case.pick(start.saturating_sub(1)..start + arm);
            let mut budget = Budget::new(usize::MAX, Meter::UNWATCHED);
            let (alive, until) = follower
                .narrow(&case.sequence, arm, position, starts.clone(), &mut budget)
                .ok()
                .unwrap();
            let runs =
                || candidates.iter().filter(|other| other.0 == arm).map(|other| other.1.clone());
            assert!(
                alive.is_empty()
                    || runs().any(|run| run.start <= alive.start && alive.end <= run.end)
            );
            for start in runs().flatten().filter(|start| starts.contains(start)) {
                let Range { start: first, end } = held(start, arm);
                if position < end && first < until.max(position + 1) {
                    assert!(
                        alive.contains(&start),
                        "{arm} at {start} from {position}: {:?}",
                        case.values
                    );
                    kept += 1;
                }
            }
        }
    }
    assert!(kept > 10_000);
}

#[test]
fn the_surroundings_let_every_square_through() {
    let mut tried = 0;
    for case in cases(400) {
        for (arm, starts) in case.candidates() {
            for position in starts.start..held(starts.end - 1, arm).end {
                assert!(Surroundings::of(case.sequence.planes(), position).may_agree(arm));
                tried += 1;
            }
        }
    }
    assert!(tried > 10_000);
}

#[test]
fn a_groove_is_maximal_and_has_the_least_period() {
    let mut seen = [0; 2];
    for mut case in cases(400) {
        for (arm, starts) in case.candidates().into_iter().step_by(3) {
            let (start, segment) = (case.pick(starts), 0..case.values.len());
            let found =
                Groove::around(case.sequence.planes(), start..start + 2 * arm, arm, &segment);
            assert!(found == case.groove_around(start, arm), "{arm} at {start}: {:?}", case.values);
            seen[usize::from(found.is_some())] += 1;
        }
    }
    assert!(seen[0] > 100 && seen[1] > 100);
}

#[test]
fn only_what_known_grooves_own_is_passed_over() {
    let mut passed = [0; 3];
    for mut case in cases(600) {
        let (grooves, mut known) = (case.grooves(), Grooves::default());
        grooves.iter().for_each(|&groove| known.add(groove).unwrap());
        for (arm, starts) in case.candidates() {
            for start in [starts.start, starts.end - 1] {
                let context = (start, arm, case.values.clone());
                let is_inside = grooves.iter().any(|groove| holds(groove, start..start + 2 * arm));
                let is_across =
                    grooves.iter().filter(|left| holds(left, start..start + arm)).any(|left| {
                        grooves.iter().any(|&right| {
                            left.touches(right) && holds(&right, start + arm..start + 2 * arm)
                        })
                    });
                for position in held(start, arm) {
                    let earlier = case.pick(position.saturating_sub(9)..position + 1);
                    let arms = Arms { min: case.pick(17..arm + 1), max: usize::MAX };
                    let promises = [
                        (
                            known.owns_until(earlier, arm).is_some_and(|until| position < until),
                            is_inside,
                        ),
                        (known.lies_across(position, arm), is_across),
                        (
                            !known.arms_that_reach_out(earlier..position + 1, arms).contains(arm),
                            is_inside,
                        ),
                    ];
                    for (index, (is_passed, is_owned)) in promises.into_iter().enumerate() {
                        assert!(is_owned || !is_passed, "{index} at {position}: {context:?}");
                        passed[index] += usize::from(is_passed);
                    }
                }
            }
        }
    }
    assert!(passed.iter().all(|&count| count > 1000), "{passed:?}");
}

#[test]
fn the_pieces_of_the_tree_hold_every_region_that_was_given_up() {
    let mut covered = 0;
    for seed in 0..500 {
        let (mut random, handover, mut given_up) = (Random(seed), Handover::default(), Vec::new());
        for _ in 0..8 {
            let (start, max_arm) = (random.below(100), 1 + random.below(3));
            let longest = [5, 60][random.below(2)];
            let region = Region { extent: start..start + 1 + random.below(longest), max_arm };
            given_up.push(region.clone());
            if handover.covers(&region) {
                covered += 1;
            } else {
                handover.add(region).unwrap();
            }
        }
        let pieces: Vec<_> = handover.take().pieces(random.below(30)).collect();
        for Region { extent, max_arm } in given_up {
            for (start, arm) in
                extent.clone().flat_map(|start| (1..=max_arm).map(move |arm| (start, arm)))
            {
                let holds_it = |piece: &Region| {
                    piece.extent.start <= start
                        && start + 2 * arm <= piece.extent.end
                        && arm <= piece.max_arm
                };
                assert!(start + 2 * arm > extent.end || pieces.iter().any(holds_it), "seed {seed}");
            }
        }
    }
    assert!(covered > 100);
}
