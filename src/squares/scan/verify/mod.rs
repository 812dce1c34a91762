//! Turns the hits of the searches into spans of squares, within a work budget.
//!
//! A hit says only that one window stands again an arm later. To compare all pairs of values for
//! each start about it would take O(arm³). So each step is dearer than the last, and gets fewer:
//!
//! ```text
//! hit                          |
//! surroundings            [---------]            one word of the digest, O(1)
//! follow          x [---------------------] x    all planes, up to a difference each way, O(arm / 56)
//! chains              [-----------------]        the values themselves, O(arm log arm)
//! ```
//!
//! Two things end that early. `grooves` notices when the arms lie in a periodic stretch, which is
//! then listed for a search of its own. And a search that spends its budget leaves its region to
//! the tree, through `handover`.

mod follow;
pub mod grooves;
pub mod handover;
pub mod surroundings;

use crate::model::{Arms, Kinds, Meter, Result};
use crate::sequence::Sequence;
use crate::sequence::planes::Planes;
use crate::sequence::trial::{Limit, Path};
use crate::simd::dispatch;
use crate::squares::budget::{Budget, Outcome, within_budget};
use crate::squares::chains::{Chain, Chains, Detail, Survey, Wanted};
use crate::squares::cost;
use crate::squares::family::{Form, Found};
use crate::squares::spans::PackedSpan;
use crate::sys::memory::TryGrow;
use follow::Follower;
use grooves::{COPIES, Groove, Grooves, has_period};
use handover::{Handover, Region};
use std::ops::Range;

/// Arms up to this are cheaper to verify one by one than to leave to the search of hinges.
const NEAR_HINGES: usize = 96;

/// A search says where squares may be. This decides whether they are, keeps what one thread has
/// found, and passes to the tree whatever costs too much.
pub struct Verifier<'a> {
    sequence: &'a Sequence,
    kinds: Kinds,
    arms: Arms,
    segment: Range<usize>,
    budget: Budget<'a>,
    found: Found,
    grooves: Grooves,
    follower: Follower,
    /// The latest arm that agreed in the planes outside a groove.
    latest_arm: usize,
    chains: Chains,
    handover: &'a Handover,
}

impl<'a> Verifier<'a> {
    /// It keeps the squares of `kinds` and `arms`.
    pub fn new(
        sequence: &'a Sequence,
        kinds: Kinds,
        arms: Arms,
        handover: &'a Handover,
        meter: Meter<'a>,
    ) -> Self {
        let (segment, found, grooves, follower, latest_arm, chains) = Default::default();
        let budget = Budget::new(0, meter);
        Self {
            sequence,
            kinds,
            arms,
            segment,
            budget,
            found,
            grooves,
            follower,
            latest_arm,
            chains,
            handover,
        }
    }

    /// The squares, and the grooves that are still to be searched. Either may hold duplicates.
    pub fn finish(self) -> (Found, Vec<Groove>) {
        (self.found, self.grooves.into_all())
    }

    /// From now on squares must stay inside `segment`, which has no gaps.
    pub fn enter(&mut self, segment: Range<usize>) {
        debug_assert!(!self.sequence.is_gap(segment.start) && segment.end <= self.sequence.len());
        self.segment = segment;
    }

    #[inline(always)]
    pub fn segment(&self) -> Range<usize> {
        self.segment.clone()
    }

    #[inline(always)]
    pub fn sequence(&self) -> &'a Sequence {
        self.sequence
    }

    #[inline(always)]
    pub fn planes(&self) -> Planes<'a> {
        self.sequence.planes()
    }

    #[inline(always)]
    pub fn meter(&self) -> Meter<'a> {
        self.budget.meter
    }

    /// Runs a search that owns squares at `starts` with arms up to `max_arm`, unless the tree has
    /// them already. If it spends more than `cycles`, the tree gets them all. Tests force that
    /// budget by its `limit`.
    #[inline]
    pub fn try_or_hand_over(
        &mut self,
        limit: Limit,
        cycles: usize,
        starts: Range<usize>,
        max_arm: usize,
        search: impl FnOnce(&mut Self) -> Outcome,
    ) -> Result<()> {
        let end = self.segment.end.min(starts.end.saturating_add(2 * max_arm));
        let region = Region { extent: starts.start.max(self.segment.start)..end, max_arm };
        self.budget.meter.check()?;
        self.budget.cycles = self.sequence.limit(limit, cycles);
        if self.handover.covers(&region) {
            self.sequence.note(Path::TreeHasRegionAlready);
        } else if within_budget(search(self))?.is_none() {
            self.sequence.note(Path::RegionHandedOver);
            self.handover.add(region)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn spend(&mut self, cycles: usize) -> Outcome {
        self.budget.spend(cycles)
    }

    pub fn kinds(&self) -> Kinds {
        self.kinds
    }

    pub fn cycles_left(&self) -> usize {
        self.budget.cycles
    }

    /// Keeps squares that are certain, if they are wanted.
    pub fn add_span(&mut self, span: PackedSpan) -> Result<()> {
        debug_assert!(span.start < span.end && span.extent().end <= self.segment.end);
        match self.found.spans.last_mut() {
            _ if !self.kinds.contains(span.kind) || !self.arms.contains(span.arm as usize) => {}
            Some(last)
                if (last.arm, last.kind) == (span.arm, span.kind)
                    && (last.start..=last.end).contains(&span.start) =>
            {
                last.end = last.end.max(span.end);
            }
            _ => self.found.spans.try_push(span)?,
        }
        Ok(())
    }

    /// Each of the family's spans must be maximal, and in no other family.
    pub fn add_family(
        &mut self,
        form: Form,
        first: PackedSpan,
        step: usize,
        arms: Arms,
    ) -> Result<()> {
        if self.kinds.contains(first.kind) {
            self.found.add_family(form, first, step, arms)?;
        }
        Ok(())
    }

    /// Notes values that stand earlier too, for the distinct modes.
    pub fn add_copy(&mut self, values: Range<usize>) -> Result<()> {
        self.found.copies.try_push((values.start, values.end))
    }

    /// Leaves the squares inside a groove to the search of multiples.
    pub fn add_groove(&mut self, groove: Groove) -> Result<()> {
        debug_assert!(groove.period > 1, "the search of slopes owns those");
        self.grooves.add(groove)
    }

    /// See [`Grooves::arms_that_reach_out`].
    #[inline(always)]
    pub fn arms_that_reach_out(&self, positions: Range<usize>, arms: Arms) -> Arms {
        self.grooves.arms_that_reach_out(positions, arms)
    }

    /// Follows a hit along the planes, and verifies the starts that are left.
    ///
    /// That finds the squares among `starts` whose left arm holds `position` and the `DISTANCES`
    /// values after it, or the groove that they lie in. Returns a position before which another hit
    /// of this arm would lead to nothing new.
    pub fn follow(&mut self, arm: usize, position: usize, starts: Range<usize>) -> Outcome<usize> {
        self.budget.spend(cost::HIT)?;
        if let Some(until) = self.grooves.owns_until(position, arm) {
            self.sequence.note(Path::HitInKnownGroove);
            return Ok(until);
        } else if self.grooves.lies_across(position, arm) {
            self.sequence.note(Path::HitAcrossKnownGrooves);
            return Ok(position);
        }
        let Range { start, end } = self.segment;
        let starts = starts.start.max(start)..starts.end.min((end + 1).saturating_sub(2 * arm));
        let (alive, followed_to) = dispatch!(self.sequence.backend, |_| {
            self.follower.narrow(self.sequence, arm, position, starts, &mut self.budget)
        })?;
        if !alive.is_empty() {
            let values = alive.start..alive.end - 1 + 2 * arm;
            match Groove::around(self.planes(), values, arm, &self.segment) {
                Some(groove) => self.add_groove(groove)?,
                None => {
                    self.look_for_hinge(alive.start, arm)?;
                    self.verify(arm, alive, Detail::Windows)?;
                }
            }
        }
        Ok(followed_to)
    }

    /// If two far arms agree in turn, they may lie in two grooves that have their difference as a
    /// period. Many more would follow.
    fn look_for_hinge(&mut self, start: usize, arm: usize) -> Result<()> {
        let period = arm.abs_diff(std::mem::replace(&mut self.latest_arm, arm));
        if arm > self.sequence.limit(Limit::ArmAtHinge, NEAR_HINGES)
            && (1..=arm / COPIES).contains(&period)
            && has_period(self.planes(), start..start + arm, period)
        {
            for values in [start..start + arm, start + arm..start + 2 * arm] {
                let groove = Groove::around(self.planes(), values, period, &self.segment);
                let groove = groove.filter(|groove| groove.period > 1);
                groove.map_or(Ok(()), |groove| self.add_groove(groove))?;
            }
        }
        Ok(())
    }

    /// Keeps the squares among `starts`, whose arms must agree in the planes. Returns their chains.
    pub fn verify(
        &mut self,
        arm: usize,
        starts: Range<usize>,
        detail: Detail,
    ) -> Outcome<&[Chain]> {
        debug_assert!(!starts.is_empty() && starts.end - 1 + 2 * arm <= self.segment.end);
        let wanted = Wanted { shift: arm, least: arm, kinds: self.kinds, detail };
        self.budget.spend(cost::VERIFY + starts.len() / arm * cost::EXACT_PROBE)?;
        for index in 0..self.chains(wanted, starts.start..starts.end - 1 + arm)?.len() {
            let Chain { points, kind } = self.chains.found[index].clone();
            self.add_span(PackedSpan::across(points.start..points.end + arm, arm, kind))?;
        }
        Ok(&self.chains.found)
    }

    /// Finds chains within the budget, and keeps none.
    pub fn chains(&mut self, wanted: Wanted, points: Range<usize>) -> Outcome<&[Chain]> {
        self.chains.find(self.sequence, wanted, points, &mut self.budget)?;
        Ok(&self.chains.found)
    }

    /// See [`Chains::survey`].
    pub fn survey(&mut self, shift: usize, arms: Arms) -> Outcome<Survey> {
        let points = self.segment.start..self.segment.end - shift;
        self.chains.survey(self.sequence, shift, points, arms, &mut self.budget)
    }
}

#[cfg(test)]
mod tests;
