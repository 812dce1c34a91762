//! Turns a sampled hit into rows of squares, within a work budget.

use super::handover::{Handover, Region};
use super::repeats::{Repeat, Repeats};
use crate::engines::budget::{Budget, Outcome, within_budget};
use crate::engines::chains::{Chains, Wanted};
use crate::engines::family::{Form, Found};
use crate::engines::rows::Row;
use crate::model::{Arms, Kinds, Meter, Result};
use crate::sequence::Sequence;
use crate::sequence::planes::{DIGEST_REACH, DISTANCES, few_bits_at};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// The digest bits that [`Surroundings`] compares on each side.
const SIDE: usize = 28;

/// The digest around one position.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    digest: &'a [u8],
    from: usize,
    bits: u64,
    known: u64,
}

impl Surroundings<'_> {
    /// A quick test of whether a left arm can hold the position and the `DISTANCES` values after it.
    #[inline(always)]
    pub fn may_agree(self, arm: usize) -> bool {
        let differences = (self.bits ^ few_bits_at(self.digest, self.from + arm)) & self.known;
        let before = (differences << (64 - SIDE)).leading_zeros() as usize;
        let after = (differences >> SIDE).trailing_zeros() as usize;
        (after > 0) & ((before.max(after) >= SIDE) | (before + after + DIGEST_REACH >= arm))
    }
}

/// One thread's state.
pub struct Verifier<'a> {
    pub sequence: &'a Sequence,
    pub kinds: Kinds,
    /// The stretch without gaps that squares must stay in.
    pub segment: Range<usize>,
    pub budget: Budget<'a>,
    pub found: Found,
    pub repeats: Repeats,
    pub chains: Chains,
    handover: &'a Handover,
}

impl<'a> Verifier<'a> {
    pub fn new(
        sequence: &'a Sequence,
        kinds: Kinds,
        handover: &'a Handover,
        meter: Meter<'a>,
    ) -> Self {
        let (found, repeats, chains) = Default::default();
        Self {
            sequence,
            kinds,
            segment: 0..0,
            budget: Budget::new(0, meter),
            found,
            repeats,
            chains,
            handover,
        }
    }

    /// Runs a search for squares at `starts` unless the tree has them already, and hands them to
    /// the tree if it takes more than `cycles`.
    #[inline]
    pub fn attempt(
        &mut self,
        starts: Range<usize>,
        max_arm: usize,
        cycles: usize,
        search: impl FnOnce(&mut Self) -> Outcome,
    ) -> Result<()> {
        let end = self.segment.end.min(starts.end.saturating_add(2 * max_arm));
        let region = Region { extent: starts.start.max(self.segment.start)..end, max_arm };
        self.budget.meter.check()?;
        self.budget.cycles = cycles;
        if self.handover.covers(&region) || within_budget(search(self))?.is_some() {
            return Ok(());
        }
        self.handover.add(region)
    }

    pub fn add_row(&mut self, row: Row) -> Result<()> {
        if self.kinds.contains(row.kind) { self.found.rows.try_push(row) } else { Ok(()) }
    }

    pub fn add_family(&mut self, form: Form, first: Row, step: usize, arms: Arms) -> Result<()> {
        if self.kinds.contains(first.kind) {
            self.found.add_family(form, first, step, arms)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub fn surroundings(&self, position: usize) -> Surroundings<'a> {
        let (digest, from) = (self.sequence.planes().digest(), position.saturating_sub(SIDE));
        // Near the first value there is too little to go by.
        let known = if position < SIDE { 0 } else { u64::MAX };
        Surroundings { digest, from, bits: few_bits_at(digest, from), known }
    }

    /// Records the squares among `starts` whose left arm holds `position` and the `DISTANCES`
    /// values after it, and perhaps their neighbours. Returns a position up to which examining
    /// again would find nothing new.
    pub fn examine(&mut self, arm: usize, position: usize, starts: Range<usize>) -> Outcome<usize> {
        self.budget.spend(16)?;
        if let Some(until) = self.repeats.settled_until(position, arm) {
            return Ok(until);
        }
        let planes = self.sequence.planes();
        let mut first = starts.start.max(self.segment.start);
        let mut end = starts.end.min((self.segment.end + 1).saturating_sub(2 * arm));
        if first >= end || position < first || position + 1 >= end + arm - DISTANCES {
            return Ok(position);
        }
        let mut settled = usize::MAX;
        for distance in 1..=DISTANCES {
            let pairs = arm - distance;
            let agree_to = planes.first_difference(distance, arm, position..end - 1 + pairs);
            end = (agree_to + 1).saturating_sub(pairs);
            settled = settled.min(agree_to);
            first = if first < end {
                planes.after_last_difference(distance, arm, first..position)
            } else {
                position
            };
            self.budget.spend(16 + agree_to.saturating_sub(first) / 8)?;
            if first >= end {
                return Ok(settled);
            }
        }
        match Repeat::around(planes, first..end - 1 + 2 * arm, arm, &self.segment) {
            Some(repeat) => self.repeats.add(repeat)?,
            None => self.settle(arm, first..end)?,
        }
        Ok(settled)
    }

    /// Records the squares among `starts`, whose arms agree at the stored distances.
    pub fn settle(&mut self, arm: usize, starts: Range<usize>) -> Outcome {
        if starts.is_empty() {
            return Ok(());
        }
        let wanted = Wanted { shift: arm, least: arm, kinds: self.kinds, whole: false };
        self.budget.spend(32 + starts.len() / arm * 4)?;
        self.chains.find(
            self.sequence,
            wanted,
            starts.start..starts.end - 1 + arm,
            &mut self.budget,
        )?;
        for index in 0..self.chains.found.len() {
            let (points, kind) = self.chains.found[index].clone();
            self.add_row(Row::across(points.start..points.end + arm, arm, kind))?;
        }
        Ok(())
    }
}
