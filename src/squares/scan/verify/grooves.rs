//! Stretches whose planes have a period: finding them, and remembering the latest.
//!
//! In such a *groove*, a long arm must be a multiple of the period. Each is searched once as a
//! whole, so sampling can pass over it.

use crate::model::{Arms, Result};
use crate::sequence::planes::{DISTANCES, Planes};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// A groove holds at least this many periods, which bounds their total length by O(n log n).
pub const COPIES: usize = 4;

/// A maximal stretch in which the pairs at the stored distances repeat with this least period.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Groove {
    pub start: u32,
    pub end: u32,
    pub period: u32,
}

impl Groove {
    /// The groove that `values`, which have the period `arm`, are a part of.
    pub fn around(
        planes: Planes,
        values: Range<usize>,
        arm: usize,
        segment: &Range<usize>,
    ) -> Option<Self> {
        // The least period divides the arm, so try to take out each prime factor.
        let (mut period, mut rest, mut factor) = (arm, arm as u32, 2);
        while rest > 1 {
            if u64::from(factor).pow(2) > rest.into() {
                factor = rest;
            }
            if !rest.is_multiple_of(factor) {
                factor += 1 + factor % 2;
                continue;
            }
            rest /= factor;
            if has_period(planes, values.clone(), period / factor as usize) {
                period /= factor as usize;
            }
        }
        let least = period.saturating_mul(COPIES);
        let groove = Self::extend(planes, values, period, least, segment);
        (groove.values().len() >= least).then_some(groove)
    }

    /// `values` must have the period, and be at least that and the stored distances long. Once the
    /// groove is seen to have fewer than `least` values, this returns some range that has too.
    pub fn extend(
        planes: Planes,
        values: Range<usize>,
        period: usize,
        least: usize,
        segment: &Range<usize>,
    ) -> Self {
        debug_assert!(
            values.len() >= period + DISTANCES && has_period(planes, values.clone(), period)
        );
        let Range { mut start, mut end } = *segment;
        // Bounds that grow keep the cost in proportion to the groove, whichever plane ends it.
        let first = least.saturating_sub(values.len()).max(256);
        'reach: for reach in
            std::iter::successors(Some(first), |reach| Some(reach.saturating_mul(8)))
        {
            let within = values.start.saturating_sub(reach)..values.end.saturating_add(reach);
            (start, end) = (start.max(within.start), end.min(within.end));
            for distance in 1..=DISTANCES {
                let beyond = period + distance;
                start = planes.after_last_difference(distance, period, start..values.start);
                end = planes.first_difference(distance, period, values.end - beyond..end - beyond)
                    + beyond;
                // Most are too short, and one distance is enough to show that.
                if end - start < least {
                    break 'reach;
                }
            }
            let is_closed =
                |bound: usize, limit: usize, wall: usize| bound != limit || bound == wall;
            if is_closed(start, within.start, segment.start)
                && is_closed(end, within.end, segment.end)
            {
                break;
            }
            (start, end) = (segment.start, segment.end);
        }
        Self { start: start as u32, end: end as u32, period: period as u32 }
    }

    /// Whether `next` has the same period, and begins before this one is over or just after.
    pub fn touches(self, next: Self) -> bool {
        self.period == next.period && self.start < next.start && next.start <= self.end
    }

    /// A window this long has the phase of the period written in its planes.
    fn margin(self) -> usize {
        self.period as usize + DISTANCES + 1
    }

    /// Whether `position` and the `DISTANCES` values after it lie a margin inside.
    fn surrounds(self, position: usize) -> bool {
        let Range { start, end } = self.values();
        start + self.margin() <= position && position + DISTANCES + self.margin() < end
    }

    pub fn values(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub fn has_period(planes: Planes, values: Range<usize>, period: usize) -> bool {
    planes_agree(planes, values.start..values.end - period, period)
}

/// Whether `values` and those `shift` on agree at the stored distances.
pub fn planes_agree(planes: Planes, values: Range<usize>, shift: usize) -> bool {
    (1..=DISTANCES).all(|distance| {
        let end = values.end - distance;
        planes.first_difference(distance, shift, values.start..end) == end
    })
}

/// The grooves that one thread has met.
#[derive(Default)]
pub struct Grooves {
    /// Some are here more than once.
    all: Vec<Groove>,
    /// The latest two for each power of two of the period. Such grooves overlap only at their ends.
    recent: Vec<Groove>,
}

impl Grooves {
    pub fn into_all(self) -> Vec<Groove> {
        self.all
    }

    pub fn add(&mut self, groove: Groove) -> Result<()> {
        let alike = |index: &usize| self.recent[*index].period.ilog2() == groove.period.ilog2();
        if let Some(older) = (0..self.recent.len()).rev().filter(alike).nth(1) {
            self.recent.remove(older);
        }
        self.recent.try_push(groove)?;
        self.all.try_push(groove)
    }

    /// If a groove has all squares of `arm` whose left arm holds `position` and the `DISTANCES`
    /// values after it: the first position for which that is not so.
    #[inline]
    pub fn owns_until(&self, position: usize, arm: usize) -> Option<usize> {
        self.recent.iter().find_map(|groove| {
            let until = groove.values().end.saturating_sub(arm + DISTANCES);
            let inside = (groove.values().start..until).contains(&position);
            (inside && (arm as u32).is_multiple_of(groove.period)).then_some(until)
        })
    }

    /// Whether every square of `arm` whose left arm holds `position` and the `DISTANCES` values after
    /// it has that arm inside one groove, and its right arm inside another.
    #[inline]
    pub fn lies_across(&self, position: usize, arm: usize) -> bool {
        let around = |position| self.recent.iter().filter(move |groove| groove.surrounds(position));
        around(position).any(|left| {
            // An arm that held the edge of one groove would hold the same edge of the other.
            let (start, end) = (left.values().start + arm, left.values().end + arm);
            around(position + arm).any(|right| {
                right.period == left.period
                    && right != left
                    && right.values().start != start
                    && right.values().end != end
            })
        })
    }

    /// The part of `arms` that may have a square outside the grooves whose left arm holds one of
    /// `positions`, and the `DISTANCES` values after it.
    #[inline]
    pub fn arms_that_reach_out(&self, positions: Range<usize>, arms: Arms) -> Arms {
        self.recent.iter().fold(arms, |arms, groove| {
            let margin = groove.margin();
            if arms.min < margin || positions.start < groove.values().start + margin {
                return arms;
            }
            arms.at_least(groove.values().end.saturating_sub(positions.end + margin))
        })
    }
}
