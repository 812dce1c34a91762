//! Finds the squares with one arm in each of two grooves that touch, as where a phase slips.
//!
//! The planes allow one arm in every period. If the left arm is a chain of that period, a square
//! stays one when both arms lose a period at their outer ends. So a few arms decide them all.

use crate::model::{Arms, Kinds, Result};
use crate::sequence::planes::DISTANCES;
use crate::sequence::trial::{Limit, Path};
use crate::squares::budget::Outcome;
use crate::squares::chains::{Chain, Detail, Wanted};
use crate::squares::cost;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::verify::Verifier;
use crate::squares::scan::verify::grooves::{Groove, planes_agree};
use crate::squares::spans::PackedSpan;
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// Rough cycles that two grooves may take, and more for each value of their longest arm.
const BUDGET: usize = 1 << 15;
const BUDGET_PER_VALUE: usize = 4096;

pub fn search(verifier: &mut Verifier, left: Groove, right: Groove, arms: Arms) -> Result<()> {
    debug_assert!(left.touches(right));
    let (period, left, right) = (left.period as usize, left.values(), right.values());
    let arms = arms.at_least(period + DISTANCES).at_most(left.len().min(right.len()));
    if arms.is_empty() {
        return Ok(());
    }
    let budget = BUDGET.saturating_add(arms.max.saturating_mul(BUDGET_PER_VALUE));
    let starts = right.start.saturating_sub(arms.max)..left.end;
    verifier.enter(left.start..right.end);
    verifier.try_or_hand_over(Limit::HingeBudget, budget, starts, arms.max, |verifier| {
        let window = left.start..left.start + period + DISTANCES;
        for shift in (right.start - left.start..).take(period) {
            verifier.spend(cost::HINGE_PHASE + period / cost::PHASE_VALUES_PER_CYCLE)?;
            if planes_agree(verifier.planes(), window.clone(), shift) {
                let least = arms.min + (shift % period + period - arms.min % period) % period;
                return search_arms(verifier, left, right, period, arms.at_least(least));
            }
        }
        Ok(())
    })
}

/// The arms go in steps of the period from the least.
fn search_arms(
    verifier: &mut Verifier,
    left: Range<usize>,
    right: Range<usize>,
    period: usize,
    arms: Arms,
) -> Outcome {
    let points = left.start.max(right.start.saturating_sub(arms.max))..left.end - period;
    let least = period.max(SHORT_ARMS);
    let wanted = Wanted { shift: period, least, kinds: Kinds::ORDER, detail: Detail::Whole };
    let chains = verifier.chains(wanted, points.clone())?;
    let last =
        chains.last().filter(|last| last.points.end == points.end && last.points.len() >= least);
    let (from, kind) =
        last.map_or((right.start, Kinds::ORDER), |last| (last.points.start, last.kind));
    // Up to here the left arm lies in that chain and the right in its groove, whatever the centre.
    let nested = arms.at_most(right.start.saturating_sub(from).min(right.end - left.end));
    let count = (nested.min..nested.max + 1).step_by(period).len();
    let mut nest = Nest { verifier, least: arms.min, period, is_exact: kind == Kinds::EXACT };
    nest.decide(0..count, right.start..left.end + 1, 1)?;
    for arm in (arms.min..=arms.max).step_by(period).skip(count) {
        verifier.spend(cost::HINGE_ARM)?;
        let end = (left.end.min(right.end - arm) + 1).saturating_sub(arm);
        let starts = left.start.max(right.start.saturating_sub(arm))..end;
        if !starts.is_empty() {
            verifier.sequence().note(Path::HingeArmVerifiedAlone);
            verifier.verify(arm, starts, Detail::Windows)?;
        }
    }
    Ok(())
}

/// Arms of which each has a square wherever a longer one has, about the same centre.
struct Nest<'v, 'a> {
    verifier: &'v mut Verifier<'a>,
    least: usize,
    period: usize,
    /// Whether the left groove's periods are exact copies. Then all these squares have one kind.
    is_exact: bool,
}

impl Nest<'_, '_> {
    /// Decides the arms that are `steps` periods above the least. The longest is the likeliest to
    /// be the last with a square, so this `leap`s back from there before it halves.
    fn decide(&mut self, steps: Range<usize>, centres: Range<usize>, leap: usize) -> Outcome {
        if steps.is_empty() || centres.is_empty() {
            return Ok(());
        }
        let step = steps.end - leap.min(steps.len().div_ceil(2));
        let arm = self.least + step * self.period;
        let wanted =
            Wanted { shift: arm, least: arm, kinds: Kinds::ORDER, detail: Detail::Windows };
        let mut chains = Vec::new();
        chains.try_extend(self.verifier.chains(wanted, centres.start - arm..centres.end - 1)?)?;
        let (mut from, leap) = (centres.start, leap.saturating_mul(2));
        for Chain { points, kind } in chains {
            let squares = points.start + arm..points.end + 1;
            self.decide(steps.start..step, from..squares.start, leap)?;
            self.add(steps.start..step + 1, squares.clone(), kind)?;
            self.decide(step + 1..steps.end, squares.clone(), usize::MAX)?;
            from = squares.end;
        }
        self.decide(steps.start..step, from..centres.end, leap)
    }

    fn add(&mut self, steps: Range<usize>, centres: Range<usize>, kind: Kinds) -> Outcome {
        for arm in steps.map(|step| self.least + step * self.period) {
            let starts = centres.start - arm..centres.end - arm;
            if self.is_exact {
                self.verifier.sequence().note(Path::ExactCopiesAtHinge);
                self.verifier.spend(cost::HINGE_ARM)?;
                self.verifier.add_span(PackedSpan::new(starts, arm, kind))?;
            } else {
                self.verifier.sequence().note(Path::DriftingCopiesAtHinge);
                self.verifier.verify(arm, starts, Detail::Kinds)?;
            }
        }
        Ok(())
    }
}
