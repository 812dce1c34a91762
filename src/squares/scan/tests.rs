//! What the rooms' tests share: series, and the definitions to hold a search against.
//!
//! A whole search can hide a broken promise between two rooms, since a square is often found more
//! than once. So each room is tested alone.

use super::slopes;
use super::verify::Verifier;
use super::verify::grooves::{COPIES, Groove};
use super::verify::handover::Handover;
use crate::model::{Arms, Kinds, Meter, Square};
use crate::sequence::Sequence;
use crate::sequence::planes::DISTANCES;
use crate::sequence::trial::{Limit, Path, Trial};
use crate::squares::budget::Outcome;
use crate::squares::family::Found;
use crate::testing::{Random, contours, planted_square, seasons};
use std::ops::Range;

/// Hits are followed in two steps and groove planes made in pieces, as in far longer series.
struct SmallSizes;

impl Trial for SmallSizes {
    fn limit(&self, _: Limit, _: usize) -> usize {
        2
    }

    fn note(&self, _: Path) {}
}

pub struct Case {
    pub values: Vec<i16>,
    pub sequence: Sequence,
    pub random: Random,
}

pub fn cases(count: u64) -> impl Iterator<Item = Case> {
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
    pub fn differs(&self, at: usize, distance: usize, shift: usize) -> bool {
        let order = |at: usize| self.values[at].cmp(&self.values[at + distance]);
        order(at) != order(at + shift)
    }

    /// The maximal windows that agree at the stored distances with those `shift` on.
    pub fn agreements(&self, shift: usize) -> Vec<Range<usize>> {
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
    pub fn candidates(&self) -> Vec<(usize, Range<usize>)> {
        let of_arm = |arm: usize| {
            let windows =
                self.agreements(arm).into_iter().filter(move |window| window.len() >= arm);
            windows.map(move |window| (arm, window.start..window.end + 1 - arm))
        };
        (17..=self.values.len() / 2).flat_map(of_arm).collect()
    }

    /// The maximal stretches whose planes have a period, however short they are.
    fn with_period(&self, period: usize) -> impl Iterator<Item = Groove> + use<> {
        self.agreements(period).into_iter().map(move |window| {
            let [start, end, period] =
                [window.start, window.end + period, period].map(|n| n as u32);
            Groove { start, end, period }
        })
    }

    /// The groove that holds a square whose arms so agree.
    pub fn groove_around(&self, start: usize, arm: usize) -> Option<Groove> {
        let periods = (1..=arm).filter(|&period| arm.is_multiple_of(period));
        let mut stretches = periods.flat_map(|period| self.with_period(period));
        let groove = stretches.find(|groove| holds(groove, start..start + 2 * arm)).unwrap();
        (groove.values().len() >= COPIES * groove.period as usize).then_some(groove)
    }

    pub fn grooves(&self) -> Vec<Groove> {
        let mut grooves: Vec<Groove> = Vec::new();
        for period in 1..=self.values.len() / COPIES {
            for groove in self.with_period(period) {
                let is_known = |known: &Groove| {
                    holds(known, groove.values()) && groove.period.is_multiple_of(known.period)
                };
                if groove.values().len() >= (COPIES * period).max(34)
                    && !grooves.iter().any(is_known)
                {
                    grooves.push(groove);
                }
            }
        }
        grooves.retain(|groove| groove.period > 1);
        grooves
    }

    pub fn slopes(&self) -> Vec<Range<usize>> {
        let all = self.with_period(1).map(Groove::values);
        all.filter(|values| values.len() >= slopes::LONG).collect()
    }

    /// One of `range`, most often an end.
    pub fn pick(&mut self, range: Range<usize>) -> usize {
        [range.start, range.end - 1, range.start + self.random.below(range.len())]
            [self.random.below(3)]
    }
}

pub fn holds(groove: &Groove, values: Range<usize>) -> bool {
    groove.values().start <= values.start && values.end <= groove.values().end
}

pub fn holds_slope(slopes: &[Range<usize>], values: Range<usize>) -> bool {
    let shared = |slope: &Range<usize>| slope.start.max(values.start)..values.end.min(slope.end);
    slopes.iter().any(|slope| shared(slope).len() >= slopes::LONG)
}

/// Noise that ends with one exact square, and has no slope.
pub fn lone_square(random: &mut Random, Square { start, arm }: Square) -> Sequence {
    let mut values: Vec<i16> = (0..start + arm).map(|_| random.below(1000) as i16).collect();
    values.iter_mut().step_by(5).for_each(|value| *value += 1000);
    values.extend_from_within(start..);
    Sequence::new(&values).unwrap()
}

/// What one search finds by itself, with no limit on its work.
pub struct Alone {
    found: Found,
    grooves: Vec<Groove>,
}

impl Alone {
    #[inline(always)]
    pub fn run(sequence: &Sequence, search: impl FnOnce(&mut Verifier) -> Outcome) -> Self {
        let (handover, arms) = (Handover::default(), Arms { min: 1, max: usize::MAX });
        let mut verifier = Verifier::new(sequence, Kinds::EXACT, arms, &handover, Meter::UNWATCHED);
        verifier.enter(0..sequence.len());
        verifier.try_or_hand_over(Limit::TileBudget, usize::MAX, 0..1, 1, search).unwrap();
        let (found, grooves) = verifier.finish();
        Self { found, grooves }
    }

    /// Whether it has the square, or left a groove with it to the search that owns that.
    pub fn has(&self, Square { start, arm }: Square) -> bool {
        let mut spans = self.found.spans.iter();
        spans.any(|span| span.arm as usize == arm && span.starts().contains(&start))
            || self.grooves.iter().any(|groove| holds(groove, start..start + arm))
    }
}
