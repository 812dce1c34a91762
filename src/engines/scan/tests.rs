//! The promises on which one search passes over what another owns, each against its definition.
//!
//! A whole search can hide a broken one, since a square is often found more than once.

use super::far_planes::FarPlanes;
use super::follow::Follower;
use super::grooves::{COPIES, Groove, Grooves};
use super::handover::{Handover, Region};
use super::surroundings::Surroundings;
use super::{short_grooves, slopes};
use crate::engines::budget::Budget;
use crate::model::{Arms, Meter};
use crate::sequence::planes::DISTANCES;
use crate::sequence::{Sequence, Trial};
use crate::sys::memory::TryGrow;
use crate::testing::{Random, contours, planted_square, seasons};
use std::ops::Range;

/// Hits are followed in two steps and far planes made in pieces, as in far longer series.
struct SmallSizes;

impl Trial for SmallSizes {
    fn limit(&self, _: &'static str, _: usize) -> usize {
        2
    }

    fn note(&self, _: &'static str) {}
}

struct Case {
    values: Vec<i16>,
    sequence: Sequence,
    random: Random,
}

fn cases(count: u64) -> impl Iterator<Item = Case> {
    (0..count).map(|seed| {
        let mut random = Random(seed);
        let whole = |values: Vec<f64>| values.into_iter().map(|value| value as i16).collect();
        let values: Vec<i16> = match seed % 4 {
            0 => whole(contours(&mut |bound| random.below(bound), 250)),
            1 => planted_square(&mut random).0,
            _ => whole(seasons(&mut |bound| random.below(bound), 250)),
        };
        Case { sequence: Sequence::new(&values).unwrap().on_trial(&SmallSizes), values, random }
    })
}

impl Case {
    fn differs(&self, at: usize, distance: usize, shift: usize) -> bool {
        let order = |at: usize| self.values[at].cmp(&self.values[at + distance]);
        order(at) != order(at + shift)
    }

    /// The maximal windows that agree at the stored distances with those `shift` on.
    fn agreements(&self, shift: usize) -> Vec<Range<usize>> {
        let (mut windows, mut start, end) = (Vec::new(), 0, self.values.len() - shift);
        for later in 0..end {
            let mut pairs = (start.max(later.saturating_sub(DISTANCES))..later).rev();
            if let Some(earlier) = pairs.find(|&at| self.differs(at, later - at, shift)) {
                windows.push(start..later);
                start = earlier + 1;
            }
        }
        windows.push(start..end);
        windows
    }

    /// Each long arm with a maximal run of the starts at which its two windows so agree.
    fn candidates(&self) -> Vec<(usize, Range<usize>)> {
        let of_arm = |arm: usize| {
            let windows =
                self.agreements(arm).into_iter().filter(move |window| window.len() >= arm);
            windows.map(move |window| (arm, window.start..window.end + 1 - arm))
        };
        (17..=self.values.len() / 2).flat_map(of_arm).collect()
    }

    /// The groove that holds a square whose arms so agree.
    fn groove_around(&self, start: usize, arm: usize) -> Option<Groove> {
        let mut periods = (1..=arm).filter(|&period| arm.is_multiple_of(period));
        let groove = periods.find_map(|period| {
            let holds = |window: &Range<usize>| {
                window.start <= start && start + 2 * arm <= window.end + period
            };
            let window = self.agreements(period).into_iter().find(holds)?;
            Some([window.start, window.end + period, period].map(|number| number as u32))
        });
        let [start, end, period] = groove.unwrap();
        (end - start >= COPIES as u32 * period).then_some(Groove { start, end, period })
    }

    fn grooves(&self) -> Vec<Groove> {
        let mut grooves = Vec::new();
        for period in 2..=self.values.len() / COPIES {
            for window in self.agreements(period) {
                let [start, end, period] =
                    [window.start, window.end + period, period].map(|number| number as u32);
                let is_known = |known: &Groove| {
                    known.start <= start && end <= known.end && period % known.period == 0
                };
                let is_slope = || {
                    self.agreements(1)
                        .iter()
                        .any(|slope| slope.start <= window.start && end as usize <= slope.end + 1)
                };
                if end - start >= (COPIES as u32 * period).max(34)
                    && !grooves.iter().any(is_known)
                    && !is_slope()
                {
                    grooves.push(Groove { start, end, period });
                }
            }
        }
        grooves
    }

    /// One of `range`, most often an end.
    fn pick(&mut self, range: Range<usize>) -> usize {
        [range.start, range.end - 1, range.start + self.random.below(range.len())]
            [self.random.below(3)]
    }
}

/// The positions that a left arm holds with the `DISTANCES` values after them.
fn held(start: usize, arm: usize) -> Range<usize> {
    start..start + arm - DISTANCES
}

fn holds(groove: &Groove, values: Range<usize>) -> bool {
    groove.values().start <= values.start && values.end <= groove.values().end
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
fn every_slope_and_short_groove_is_seen() {
    let mut listed = 0;
    for mut case in cases(400) {
        let (len, all_slopes, mut grooves) =
            (case.values.len(), case.agreements(1), case.grooves());
        let holds_slope = |values: Range<usize>| {
            let shared = |slope: &Range<usize>| {
                (slope.start.max(values.start)..values.end.min(slope.end + 1)).len()
            };
            all_slopes.iter().any(|slope| shared(slope) >= slopes::LONG)
        };
        for at in 0..len - slopes::LONG {
            let window = at..case.pick(at + slopes::LONG..len.min(at + 57));
            assert_eq!(
                slopes::any_in(case.sequence.planes(), at, window.len()),
                holds_slope(window)
            );
        }
        grooves.retain(|groove| {
            let values = groove.values();
            groove.period <= 16 && values.len() >= short_grooves::LONG && !holds_slope(values)
        });
        let mut found = Vec::new();
        let keep = |groove| found.try_push(groove);
        short_grooves::for_each(case.sequence.planes(), 0..len, Meter::UNWATCHED, keep).unwrap();
        // The expected ones hold as many periods as any groove.
        found.retain(|groove| groove.values().len() >= COPIES * groove.period as usize);
        grooves.sort_by_key(|groove| groove.start);
        assert!(found == grooves, "{:?}", case.values);
        listed += found.len();
    }
    assert!(listed > 100);
}

#[test]
fn far_planes_let_through_the_starts_that_agree_in_them() {
    let mut seen = [0; 2];
    for mut case in cases(500) {
        for groove in case.grooves() {
            let (values, period) = (groove.values(), groove.period as usize);
            let distances =
                [(DISTANCES + 1).next_multiple_of(period), case.pick(7..values.len() / 2)];
            let mut planes = FarPlanes::new(&case.sequence, groove, Meter::UNWATCHED).unwrap();
            planes.add(&case.sequence, distances[1], Meter::UNWATCHED).unwrap();
            for arm in (period..=values.len() / 2).step_by(period) {
                let end = values.end + 1 - 2 * arm;
                let starts = case.pick(values.start..end)..end;
                let is_alive = |start: &usize| {
                    let agrees = |&distance: &usize| {
                        (*start..(start + arm).saturating_sub(distance))
                            .all(|at| !case.differs(at, distance, arm))
                    };
                    distances.iter().all(agrees)
                };
                let expected = starts
                    .clone()
                    .find(is_alive)
                    .map(|first| first..(first..end).find(|start| !is_alive(start)).unwrap_or(end));
                assert_eq!(planes.first_alive(arm, arm, starts.clone()).0, expected);
                seen[usize::from(expected.is_some())] += 1;
                assert!(expected.is_none_or(|alive| planes.skip(arm, starts).0 <= alive.start));
            }
        }
    }
    assert!(seen[0] > 100 && seen[1] > 100);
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
