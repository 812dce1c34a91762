//! Finds the squares whose arms hold an end or a beginning of a regular stretch.
//!
//! Both arms hold such a *break* at the same offset, so the arm is the distance between two of
//! them. The work follows the number of stretches, not their length.

use super::verify::Verifier;
use crate::engines::budget::Outcome;
use crate::model::{Arms, Result};
use crate::sequence::planes::set_bits;
use crate::simd::{Simd, dispatch};
use std::ops::Range;

/// Rough cycles that a probe may spend, and more for each value of its longest arm.
const PROBE_BUDGET: usize = 1 << 15;
const PROBE_BUDGET_PER_VALUE: usize = 384;

#[derive(Clone, Copy)]
pub struct Stretch {
    pub start: u32,
    pub end: u32,
}

impl Stretch {
    pub fn new(values: Range<usize>) -> Self {
        Self { start: values.start as u32, end: values.end as u32 }
    }

    pub fn values(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

struct Breaks<'a> {
    stretches: &'a [Stretch],
    /// The length of the shortest stretch that is listed. A window *shows* a break if it holds that
    /// much of the stretch, and the value beyond.
    least: usize,
    /// The most ends that a right arm can hold without showing them.
    hidden: usize,
    arms: Arms,
}

/// `stretches` are all those of one sort in the verifier's segment with `least` values or more.
pub fn search(
    verifier: &mut Verifier,
    stretches: &[Stretch],
    least: usize,
    arms: Arms,
) -> Result<()> {
    let Some(closest) = stretches.windows(2).map(|pair| pair[1].end - pair[0].end).min() else {
        return Ok(());
    };
    let breaks = Breaks { stretches, least, hidden: least.div_ceil(closest as usize), arms };
    // An arm that shows c ends has the partner of each from c to c + hidden stretches on. So one
    // distance between two ends in every c - 1 is enough to try, and it is the same for the partners.
    for level in (0..=stretches.len().ilog2()).rev() {
        let stride = 1 << level;
        let (nearest, too_far) = (
            if level == 0 { 2 } else { breaks.hidden + 1 + stride },
            breaks.hidden + 1 + 2 * stride,
        );
        for probe in (0..stretches.len().saturating_sub(nearest + 1)).step_by(stride) {
            let partners = &stretches[probe + nearest..stretches.len().min(probe + too_far + 1)];
            let distance = stretches[probe + 1].end - stretches[probe].end;
            if stride > 8
                || partners
                    .windows(2)
                    .fold(false, |any, pair| any | (pair[1].end - pair[0].end == distance))
            {
                breaks.probe_pair(verifier, probe, stride, partners)?;
            }
        }
    }
    (0..stretches.len() - 1).try_for_each(|probe| breaks.probe_single(verifier, probe))
}

impl Breaks<'_> {
    fn end(&self, index: usize) -> usize {
        self.stretches[index].end as usize
    }

    /// The first start from which a left arm does not show the end `back` stretches before `probe`.
    fn after(&self, probe: usize, back: usize) -> usize {
        probe.checked_sub(back).map_or(0, |index| self.end(index) + 1 - self.least)
    }

    /// Answers for the left arms that show this end and the next, and no earlier probe of its level.
    fn probe_pair(
        &self,
        verifier: &mut Verifier,
        probe: usize,
        stride: usize,
        partners: &[Stretch],
    ) -> Result<()> {
        let (end, next) = (self.end(probe), self.end(probe + 1));
        let arm_to = |partner: &Stretch| partner.end as usize - end;
        let position = end - self.least;
        let reach =
            self.arms.at_least(arm_to(&partners[0])).at_most(arm_to(&partners[partners.len() - 2]));
        let arms = verifier.repeats.unsettled(position..position + 1, reach);
        if arms.is_empty() {
            return Ok(());
        }
        let starts = self.after(probe, stride)..position + 1;
        let distance = (next - end) as u32;
        attempt(verifier, starts.clone(), arms.max, |verifier| {
            for first in (0..partners.len() - 1).step_by(64) {
                let group = &partners[first..partners.len().min(first + 65)];
                for partner in set_bits(ends_apart(verifier, group, distance)) {
                    let arm = arm_to(&group[partner]);
                    if arms.contains(arm) && verifier.may_agree(arm, position) {
                        let first = starts.start.max((next + 1).saturating_sub(arm));
                        verifier.examine(arm, position, first..starts.end)?;
                    }
                }
            }
            Ok(())
        })
    }

    /// Answers for the left arms that show this end and no other, or only this beginning.
    #[inline(always)]
    fn probe_single(&self, verifier: &mut Verifier, probe: usize) -> Result<()> {
        let Range { start, end } = self.stretches[probe].values();
        let (first, position) = (self.after(probe, 1), end - self.least);
        // The ends between a break and its partner are hidden, and so close together.
        let (mut passed, next) = (end, self.end(probe + 1));
        for partner in self.stretches[probe + 1..].iter().map(|partner| partner.values()) {
            let arm = partner.end - end;
            if self.arms.contains(arm) && verifier.may_agree(arm, position) {
                examine(
                    verifier,
                    arm,
                    position,
                    first.max((end + 1).saturating_sub(arm))..position + 1,
                )?;
            }
            let arm = partner.start - start;
            if passed < end + self.least
                && self.arms.contains(arm)
                && verifier.may_agree(arm, start)
            {
                let starts = first.max((start + self.least).saturating_sub(arm))
                    ..start.min((end + 1).saturating_sub(arm));
                examine(verifier, arm, start, starts)?;
            }
            passed = partner.end;
            if passed >= next + self.least {
                break;
            }
        }
        Ok(())
    }
}

#[inline(never)]
fn examine(
    verifier: &mut Verifier,
    arm: usize,
    position: usize,
    starts: Range<usize>,
) -> Result<()> {
    attempt(verifier, starts.clone(), arm, |verifier| {
        verifier.examine(arm, position, starts).map(drop)
    })
}

fn attempt<'a>(
    verifier: &mut Verifier<'a>,
    starts: Range<usize>,
    max_arm: usize,
    search: impl FnOnce(&mut Verifier<'a>) -> Outcome,
) -> Result<()> {
    let starts = starts.start.max(starts.end.saturating_sub(max_arm))..starts.end;
    let budget = max_arm.saturating_mul(PROBE_BUDGET_PER_VALUE).saturating_add(PROBE_BUDGET);
    verifier.attempt(starts, max_arm, budget, search)
}

/// A bit for each of up to 64 stretches whose end is `distance` before the next one's.
fn ends_apart(verifier: &Verifier, stretches: &[Stretch], distance: u32) -> u64 {
    let mut flags = [false; 64];
    dispatch!(verifier.sequence.backend, |simd| {
        for (flag, (stretch, next)) in flags.iter_mut().zip(stretches.iter().zip(&stretches[1..])) {
            *flag = next.end - stretch.end == distance;
        }
        simd.test_each(&flags, |flag| flag)
    })
}
