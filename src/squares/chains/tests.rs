//! The chains and the survey against every pair of points.

use super::{Chains, Detail, Wanted, clearance};
use crate::model::{Arms, Kinds, Meter};
use crate::sequence::Sequence;
use crate::squares::budget::Budget;
use crate::testing::Random;
use std::collections::BTreeSet;
use std::ops::Range;

struct Made {
    values: Vec<f64>,
    shift: usize,
    /// The least lengths of a chain that are worth asking for.
    leasts: Range<usize>,
}

impl Made {
    /// The first values of the points, and then their second.
    fn of_sides(values: Vec<f64>) -> Self {
        let shift = values.len() / 2;
        Self { values, shift, leasts: 2..2 + shift / 3 }
    }
}

/// A season whose levels tie, but for drifts and for errors in the last bits.
fn near_ties(random: &mut Random) -> Made {
    let mut below = |bound| random.below(bound);
    let (period, levels, once_in) = (6 + below(40), 3 + below(60), [2, 10, 100][below(3)]);
    let (is_wave, held, drift) = (below(2) == 0, 1 + below(5) / 3, [0.0, 0.0, 0.2, 0.5][below(4)]);
    let unit: Vec<_> = (0..period)
        .map(|at| if is_wave { at.min(period - at) } else { below(levels) * 3 + at % 3 })
        .collect();
    let mut values = Vec::new();
    for at in 0..period * (3 + below(12)) {
        let error = if below(once_in) == 0 { below(4) as f64 * 1e-11 } else { 0.0 };
        let value = unit[at % period] as f64 - 2.0 + drift * (at / period) as f64 + error;
        values.extend(std::iter::repeat_n(value, held));
    }
    let shift = period * held;
    Made { values, shift, leasts: shift..4 * shift }
}

/// Points in which some levels fall together on one side, and a few lie anywhere.
fn merged_levels(random: &mut Random) -> Made {
    let (levels, merged) = [(4, 0), (12, 3), (90, 14)][random.below(3)];
    let (count, held) = [(6, 20), (20, 1), (70, 1)][random.below(3)];
    let (lowest, once_in) = (random.below(levels - merged), [8, 1000][random.below(2)]);
    let (mut points, side): (Vec<[usize; 2]>, _) = (Vec::new(), random.below(2));
    while points.len() < count * held {
        let level = random.below(levels);
        let mut point = [level, level - level.saturating_sub(lowest).min(merged)];
        if random.below(once_in) == 0 {
            point[1] = random.below(levels);
        }
        if points.last().is_none_or(|last| last[0].cmp(&point[0]) == last[1].cmp(&point[1])) {
            points.extend(std::iter::repeat_n(point, held));
        }
    }
    let sides = [(side, 0), (1 - side, 1000)]
        .map(|(side, lift)| points.iter().map(move |point| (point[side] + lift) as f64));
    Made::of_sides(sides.into_iter().flatten().collect())
}

/// The one conflict is a tie of first values, between which a rough sort puts six near ties.
fn tie_around_near_ties() -> Made {
    let low = [(0, 0), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7), (0, 1)];
    let low = low.map(|(first, second)| (1.0 + f64::from(first) * 1e-14, f64::from(second)));
    let others = (8..24).map(|level| (f64::from(level), f64::from(level)));
    let zigzag = low
        .into_iter()
        .chain(others)
        .zip(100..)
        .flat_map(|(point, high)| [point, (high.into(), high.into())]);
    let (firsts, seconds): (Vec<f64>, Vec<f64>) = zigzag.map(|(x, y)| (x, y + 1000.0)).unzip();
    Made::of_sides([firsts, seconds].concat())
}

/// Calls `check` with a sequence, what it was made from, a number of points, and the pairs of those that conflict.
fn for_each_case(mut check: impl FnMut(&Sequence, &Made, usize, &[(usize, usize)], &mut Random)) {
    let mut conflicts_seen = 0;
    for seed in 0..1800 {
        let mut random = Random(seed);
        let made = match seed {
            0 => tie_around_near_ties(),
            1..800 => merged_levels(&mut random),
            _ => near_ties(&mut random),
        };
        let (values, shift) = (&made.values, made.shift);
        let conflict = |&(one, other): &(usize, usize)| {
            values[one].total_cmp(&values[other])
                != values[one + shift].total_cmp(&values[other + shift])
        };
        let all = values.len() - shift;
        let len = (1..all).find(|&point| conflict(&(point - 1, point))).unwrap_or(all);
        let pairs = (0..len).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let conflicts: Vec<_> = pairs.filter(conflict).collect();
        conflicts_seen += usize::from(!conflicts.is_empty());
        check(&Sequence::new(values).unwrap(), &made, len, &conflicts, &mut random);
    }
    assert!(conflicts_seen > 500);
}

#[test]
fn the_maximal_chains_are_those_between_the_conflicts() {
    for_each_case(|sequence, &Made { shift, ref leasts, .. }, len, conflicts, random| {
        let (mut expected, mut start) = (Vec::new(), 0);
        for pairs in conflicts.chunk_by(|one, next| one.1 == next.1) {
            let (earlier, later) = pairs[pairs.len() - 1];
            if earlier >= start {
                expected.push(start..later);
                start = earlier + 1;
            }
        }
        expected.push(start..len);
        let least = leasts.start + random.below(leasts.len());
        expected.retain(|chain| chain.len() >= least);
        let (mut chains, mut budget) =
            (Chains::default(), Budget::new(usize::MAX, Meter::UNWATCHED));
        for detail in [Detail::Whole, Detail::Windows] {
            let wanted = Wanted { shift, least, kinds: Kinds::ORDER, detail };
            assert!(chains.find(sequence, wanted, 0..len, &mut budget).is_ok());
            let mut found: Vec<_> = chains.found.iter().map(|chain| chain.points.clone()).collect();
            found.retain(|chain| chain.len() >= least);
            let [found_starts, starts] = [&found, &expected].map(|chains| {
                chains
                    .iter()
                    .flat_map(|chain| chain.start..=chain.end - least)
                    .collect::<BTreeSet<_>>()
            });
            assert_eq!(found_starts, starts);
            assert!(detail == Detail::Windows || found == expected, "{found:?} {expected:?}");
        }
    });
}

#[test]
fn a_pivot_is_clear_up_to_its_nearest_conflicts() {
    for_each_case(|sequence, &Made { shift, .. }, len, conflicts, random| {
        let pivot = random.below(len);
        let before = conflicts.iter().rfind(|pair| pair.1 == pivot).map_or(0, |pair| pair.0 + 1);
        let after = conflicts.iter().find(|pair| pair.0 == pivot).map_or(len, |pair| pair.1);
        assert_eq!(clearance(sequence, shift, pivot, 0..len), before..after);
    });
}

#[test]
fn a_survey_has_every_distance_that_it_covers() {
    let mut covered = 0;
    for_each_case(|sequence, &Made { shift, .. }, len, conflicts, random| {
        let max = 2 + random.below(4 * shift);
        let mut budget = Budget::new(usize::MAX, Meter::UNWATCHED);
        let survey =
            Chains::default().survey(sequence, shift, 0..len, Arms { min: 2, max }, &mut budget);
        let survey = survey.ok().unwrap();
        assert!(!survey.covers(shift, max + 1) && !survey.covers(2 * shift, 2));
        assert!(survey.is_full || survey.covers(shift, max));
        let Some(arm) = (2..=max).rfind(|&arm| survey.covers(shift, arm)) else { return };
        let distances = conflicts.iter().map(|(earlier, later)| later - earlier);
        let expected: BTreeSet<_> = distances.filter(|&distance| distance < arm).collect();
        assert!(expected.iter().rev().eq(&survey.distances), "{expected:?} {:?}", survey.distances);
        covered += usize::from(!expected.is_empty());
    });
    assert!(covered > 300);
}
