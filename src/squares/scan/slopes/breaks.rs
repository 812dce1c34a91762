//! Finds the squares whose arms hold an end or a beginning of a slope or a short groove.
//!
//! Both arms hold such a *break* at the same offset, so the arm is the distance between two of
//! them. The work follows the number of tracts, not their length:
//!
//! ```text
//! tracts          ====  ======   ====  ======   =====
//! ends               0       1      2       3       4
//! distance to next   8       7      8       8
//! arms              [-------------][-------------]       from end 0 to end 2 is 15
//! ```
//!
//! To try every two ends would be quadratic, so the list of ends is sampled as `far` samples values:
//!
//! - Each end gets a hash of what lies between it and the next. Above, ends 0 and 2 hash alike.
//! - An arm that shows c ends has its partner about c ends on, and holds c - 1 hashes. So level k
//!   takes every 2^k-th end as an anchor, and looks for its hash from 2^k to 2^(k+1) ends on.
//! - An arm that shows one break has no hash. Its partner is among the next few, which are all tried.

use crate::model::{Arms, Result};
use crate::sequence::planes::{DIGEST_REACH, bit_range, few_bits_at, set_bits};
use crate::sequence::trial::{Limit, Path};
use crate::simd::{Simd, dispatch};
use crate::squares::budget::Outcome;
use crate::squares::scan::verify::Verifier;
use crate::squares::scan::verify::surroundings::Surroundings;
use crate::sys::memory;
use std::ops::Range;

/// Rough cycles that an anchor may spend, and more for each value of its longest arm.
const BUDGET: usize = 1 << 15;
const BUDGET_PER_VALUE: usize = 384;

/// The hashes that are compared at once.
const SIDE: usize = 8;

/// The values of a slope or a short groove.
#[derive(Clone, Copy)]
pub struct Tract {
    pub start: u32,
    pub end: u32,
}

impl Tract {
    pub fn new(values: Range<usize>) -> Self {
        Self { start: values.start as u32, end: values.end as u32 }
    }

    pub fn values(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

struct Breaks<'a> {
    tracts: &'a [Tract],
    hashes: &'a [u32],
    /// The length of the shortest tract that is listed. A window *shows* a break if it holds that
    /// much of the tract, and the value beyond.
    least: usize,
    /// The most ends that a right arm can hold without showing them.
    hidden: usize,
    arms: Arms,
}

/// `tracts` are all those of one sort in the verifier's segment with `least` values or more.
pub fn search(verifier: &mut Verifier, tracts: &[Tract], least: usize, arms: Arms) -> Result<()> {
    debug_assert!(tracts.iter().all(|tract| tract.values().len() >= least));
    debug_assert!(tracts.is_sorted_by(|a, b| a.start < b.start && a.end < b.end));
    let Some(closest) = tracts.windows(2).map(|pair| pair[1].end - pair[0].end).min() else {
        return Ok(());
    };
    let hashes = &hashes(verifier, tracts)?;
    let breaks = Breaks { tracts, hashes, least, hidden: least.div_ceil(closest as usize), arms };
    // An arm that shows c ends has the partner of each from c to c + hidden tracts on. So one
    // pair of ends in every c - 1 is enough to try, and it has the hash of the partners.
    dispatch!(verifier.sequence().backend, |simd| {
        for level in (0..=tracts.len().ilog2()).rev() {
            let stride = 1 << level;
            let (nearest, too_far) = (
                if level == 0 { 2 } else { breaks.hidden + 1 + stride },
                breaks.hidden + 1 + 2 * stride,
            );
            let mut anchor = 0;
            while anchor + nearest + 1 < tracts.len() {
                let partners = anchor + nearest..(tracts.len() - 1).min(anchor + too_far);
                if breaks.any_alike(simd, anchor, partners.clone()) {
                    breaks.anchor_on_pair(verifier, anchor, stride, partners)?;
                }
                anchor += stride;
                verifier.meter().tick(anchor, 0)?;
            }
        }
        for anchor in 0..tracts.len() - 1 {
            verifier.meter().tick(anchor, 0)?;
            breaks.anchor_on_single(verifier, anchor)?;
        }
        Ok(())
    })
}

/// For each end, a hash of the distance to the next and of the shape that lies between. Hashes are
/// read `SIDE` at a time, so more follow.
fn hashes(verifier: &Verifier, tracts: &[Tract]) -> Result<Vec<u32>> {
    let digest = verifier.planes().digest();
    memory::tabulate(tracts.len() + SIDE, verifier.meter(), |index| {
        let Some([tract, next]) = tracts.get(index..index + 2) else { return 0 };
        // The digest up to the next end, or its first 56 bits, by a multiplicative hash.
        let distance = next.end - tract.end;
        let shape = few_bits_at(digest, tract.end as usize - DIGEST_REACH);
        let hash = (shape << (63 - distance.min(56))).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> 32) as u32 ^ distance
    })
}

impl Breaks<'_> {
    /// A bit for each of the first eight `partners` that has the hash of `anchor`.
    #[inline(always)]
    fn alike(&self, simd: impl Simd, anchor: usize, partners: Range<usize>) -> u64 {
        let hashes = &self.hashes[partners.start..][..8].as_chunks().0[0];
        simd.find_among_8(hashes, self.hashes[anchor]) & bit_range(0..partners.len())
    }

    #[inline(always)]
    fn any_alike(&self, simd: impl Simd, anchor: usize, mut partners: Range<usize>) -> bool {
        while self.alike(simd, anchor, partners.clone()) == 0 {
            if partners.len() <= 8 {
                return false;
            }
            partners.start += 8;
        }
        true
    }

    /// An arm that shows twice `SIDE` pairs of ends shows `SIDE` to one side of any. In a noisy tone
    /// one hash says little.
    #[inline(always)]
    fn a_side_is_alike(&self, anchor: usize, partner: usize) -> bool {
        let side = |from: usize| &self.hashes[from..][..SIDE].as_chunks::<SIDE>().0[0];
        side(anchor) == side(partner)
            || anchor + 1 >= SIDE && side(anchor + 1 - SIDE) == side(partner + 1 - SIDE)
    }

    fn end(&self, index: usize) -> usize {
        self.tracts[index].end as usize
    }

    /// The last start from which a left arm shows an end.
    fn last_start(&self, index: usize) -> usize {
        self.end(index) - self.least
    }

    /// The first start from which a left arm does not show the end `back` tracts before `anchor`.
    fn after(&self, anchor: usize, back: usize) -> usize {
        anchor.checked_sub(back).map_or(0, |index| self.last_start(index) + 1)
    }

    /// Owns the left arms that show this end and the next, and no earlier anchor of its level.
    #[inline(never)]
    fn anchor_on_pair(
        &self,
        verifier: &mut Verifier,
        anchor: usize,
        stride: usize,
        partners: Range<usize>,
    ) -> Result<()> {
        let (end, next) = (self.end(anchor), self.end(anchor + 1));
        let arm_to = |partner: usize| self.end(partner) - end;
        let position = self.last_start(anchor);
        let reach = self.arms.at_least(arm_to(partners.start)).at_most(arm_to(partners.end - 1));
        let arms = verifier.arms_that_reach_out(position..position + 1, reach);
        if arms.is_empty() {
            return Ok(());
        }
        let starts = self.after(anchor, stride)..position + 1;
        within_break_budget(verifier, starts.clone(), arms.max, |verifier| {
            for first in partners.clone().step_by(64) {
                let group = &self.hashes[first..partners.end.min(first + 64)];
                let alike = dispatch!(verifier.sequence().backend, |simd| simd
                    .test_each(group, |hash| hash == self.hashes[anchor]));
                for partner in set_bits(alike) {
                    let arm = arm_to(first + partner);
                    if arms.contains(arm)
                        && (stride < 2 * SIDE || self.a_side_is_alike(anchor, first + partner))
                        && Surroundings::of(verifier.planes(), position).may_agree(arm)
                    {
                        let first = starts.start.max((next + 1).saturating_sub(arm));
                        verifier.sequence().note(Path::TwoBreaksStandAgain);
                        verifier.follow(arm, position, first..starts.end)?;
                    }
                }
            }
            Ok(())
        })
    }

    /// Owns the left arms that show this end and no other, or only this beginning.
    #[inline(always)]
    fn anchor_on_single(&self, verifier: &mut Verifier, anchor: usize) -> Result<()> {
        let Range { start, end } = self.tracts[anchor].values();
        let (first, position) = (self.after(anchor, 1), self.last_start(anchor));
        let (at_start, at_end) = (
            Surroundings::of(verifier.planes(), start),
            Surroundings::of(verifier.planes(), position),
        );
        // The ends between a break and its partner are hidden, and so close together.
        let (mut passed, next) = (end, self.end(anchor + 1));
        for partner in self.tracts[anchor + 1..].iter().map(|partner| partner.values()) {
            let arm = partner.end - end;
            if at_end.may_agree(arm) && self.arms.contains(arm) {
                follow_alone(
                    verifier,
                    arm,
                    position,
                    first.max((end + 1).saturating_sub(arm))..position + 1,
                )?;
            }
            let arm = partner.start - start;
            if passed < end + self.least && at_start.may_agree(arm) && self.arms.contains(arm) {
                let starts = first.max((start + self.least).saturating_sub(arm))
                    ..start.min((end + 1).saturating_sub(arm));
                follow_alone(verifier, arm, start, starts)?;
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
fn follow_alone(
    verifier: &mut Verifier,
    arm: usize,
    position: usize,
    starts: Range<usize>,
) -> Result<()> {
    within_break_budget(verifier, starts.clone(), arm, |verifier| {
        verifier.sequence().note(Path::OneBreakStandsAgain);
        verifier.follow(arm, position, starts).map(drop)
    })
}

fn within_break_budget<'a>(
    verifier: &mut Verifier<'a>,
    starts: Range<usize>,
    max_arm: usize,
    search: impl FnOnce(&mut Verifier<'a>) -> Outcome,
) -> Result<()> {
    let starts = starts.start.max(starts.end.saturating_sub(max_arm))..starts.end;
    let budget = max_arm.saturating_mul(BUDGET_PER_VALUE).saturating_add(BUDGET);
    verifier.try_or_hand_over(Limit::BreakBudget, budget, starts, max_arm, search)
}
