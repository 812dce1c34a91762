//! The squares inside a repeat, and those that reach out of a repeat with a short period.

use super::breaks::{self, Stretch};
use super::monotone;
use super::repeats::{COPIES, Repeat, has_period};
use super::verify::Verifier;
use crate::engines::budget::Outcome;
use crate::engines::chains::{Wanted, clearance};
use crate::engines::family::Form;
use crate::engines::rows::Row;
use crate::model::{Arms, Kinds, Result};
use crate::sequence::planes::{DIGEST_REACH, Planes, bits_at, set_bits};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// In a repeat with a period up to this, far sampling would find a hit at every turn.
const SHORT_PERIODS: usize = 16;

/// The values of such a repeat that is long enough to matter.
const LONG: usize = 48;

/// Rough cycles that a repeat may take, and more for each of its values.
const BUDGET: usize = 1 << 15;
const BUDGET_PER_VALUE: usize = 1024;

/// The least short period of the `len` values from `at`, which must be at least `PROBE`.
#[inline(always)]
fn short_period(planes: Planes, at: usize, len: usize) -> Option<usize> {
    let bits = bits_at(planes.digest(), at) as u32;
    let alike = |period: usize| u64::from((bits ^ bits >> period) as u16 == 0) << period;
    let candidates = (2..SHORT_PERIODS + 1).fold(0, |all, period| all | alike(period));
    set_bits(candidates).find(|&period| has_period(planes, at..at + len, period))
}
const PROBE: usize = 32 + DIGEST_REACH;

/// Whether [`search_short`] answers for the left arms that hold the `LONG` values from `at`.
#[inline(always)]
pub fn begins_long(planes: Planes, at: usize) -> bool {
    short_period(planes, at, LONG).is_some()
}

/// Finds the squares of the verifier's segment whose arms hold a long repeat of a short period, and
/// no long monotone stretch. The repeats themselves are left for [`search_inside`].
pub fn search_short(verifier: &mut Verifier, arms: Arms) -> Result<()> {
    let (planes, segment) = (verifier.sequence.planes(), verifier.segment.clone());
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut at = segment.start;
    while at + PROBE <= segment.end {
        verifier.budget.meter.check()?;
        let period = if monotone::holds_long(planes, at, PROBE) {
            None
        } else {
            short_period(planes, at, PROBE)
        };
        let Some(period) = period else {
            at += LONG - PROBE;
            continue;
        };
        let repeat = Repeat::extend(planes, at..at + PROBE, period, &segment);
        at = repeat.values().end + 1 - PROBE;
        if repeat.values().len() >= LONG {
            if repeat.values().len() / 2 >= arms.min {
                verifier.repeats.all.try_push(repeat)?;
            }
            for before in stretches.iter().rev().take_while(|before| before.end >= repeat.start) {
                search_hinge(verifier, before.values(), repeat.values(), arms)?;
            }
            stretches.try_push(Stretch::new(repeat.values()))?;
        }
    }
    breaks::search(verifier, &stretches, LONG, arms)
}

/// The squares with one arm in each of two repeats that touch.
fn search_hinge(
    verifier: &mut Verifier,
    left: Range<usize>,
    right: Range<usize>,
    arms: Arms,
) -> Result<()> {
    let arms = arms.at_most(left.len().min(right.len()));
    if arms.is_empty() {
        return Ok(());
    }
    let starts = right.start.saturating_sub(arms.max)..left.end;
    verifier.attempt(
        starts,
        arms.max,
        BUDGET.saturating_add(arms.max.saturating_mul(BUDGET_PER_VALUE)),
        |verifier| {
            for arm in arms.min..=arms.max {
                let starts = right.start.saturating_sub(arm)..left.end + 1 - arm;
                verifier.examine(arm, left.end - LONG, starts)?;
            }
            Ok(())
        },
    )
}

/// A long chain in a repeat. It has a row for each multiple of its shift.
struct Cycle {
    values: Range<usize>,
    kind: Kinds,
    /// From this arm on those rows are maximal, and so can be a family.
    closed_from: usize,
}

/// Finds the squares inside a repeat whose arms are multiples of its period.
pub fn search_inside(verifier: &mut Verifier, repeat: Repeat, arms: Arms) -> Result<()> {
    let (values, families) = (repeat.values(), verifier.found.families.len());
    let arms = arms.at_most(values.len() / 2);
    let budget = BUDGET.saturating_add(values.len().saturating_mul(BUDGET_PER_VALUE));
    verifier.segment = values.clone();
    verifier.attempt(values, arms.max, budget, |verifier| {
        search_multiples(verifier, repeat, arms)
            .inspect_err(|_| verifier.found.families.truncate(families))
    })
}

fn search_multiples(verifier: &mut Verifier, repeat: Repeat, arms: Arms) -> Outcome {
    let (values, period) = (repeat.values(), repeat.period as usize);
    let (mut cycles, mut shift) = (Vec::new(), period);
    for arm in (period..=arms.max).step_by(period) {
        verifier.budget.spend(16 + 4 * cycles.len())?;
        if cycles.is_empty() && arm <= values.len() / COPIES {
            (cycles, shift) = (find_cycles(verifier, values.clone(), arm)?, arm);
            for Cycle { values, .. } in cycles.iter().filter(|cycle| cycle.kind == Kinds::EXACT) {
                verifier.found.copies.try_push((values.start + shift, values.end))?;
            }
            for cycle in cycles.iter().filter(|cycle| cycle.closed_from <= cycle.values.len() / 2) {
                let first = Row::across(cycle.values.clone(), cycle.closed_from, cycle.kind);
                verifier.add_family(Form::Fan, first, shift, arms)?;
            }
        }
        if matches!(&cycles[..], [only] if only.values == values && shift == period && arm >= only.closed_from)
        {
            break;
        }
        if arm < arms.min {
            continue;
        }
        let mut from = values.start;
        for cycle in cycles.iter().filter(|cycle| arm % shift == 0 && cycle.values.len() / 2 >= arm)
        {
            let row = Row::across(cycle.values.clone(), arm, cycle.kind);
            verifier.settle(arm, from..row.starts().start)?;
            if arm < cycle.closed_from {
                verifier.add_row(row)?;
            }
            from = row.starts().end;
        }
        verifier.settle(arm, from..values.end + 1 - 2 * arm)?;
    }
    Ok(())
}

/// The long chains of `shift` in a repeat, unless they cover less than half of it. Then a multiple
/// of the shift may do better.
fn find_cycles(verifier: &mut Verifier, values: Range<usize>, shift: usize) -> Outcome<Vec<Cycle>> {
    let Verifier { sequence, kinds, chains, budget, .. } = verifier;
    let wanted =
        Wanted { shift, least: ((COPIES - 1) * shift).max(16), kinds: *kinds, whole: true };
    chains.find(sequence, wanted, values.start..values.end - shift, budget)?;
    let mut cycles = Vec::new();
    if chains.found.iter().map(|(points, _)| points.len() + shift).sum::<usize>() < values.len() / 2
    {
        return Ok(cycles);
    }
    for (Range { start, end }, kind) in chains.found.iter().cloned() {
        // An arm that holds the conflict which ends the chain is unlike any arm inside the chain.
        let mut conflict = 0;
        if start > 0 && !sequence.is_gap(start - 1) {
            conflict = clearance(sequence, shift, start - 1, start - 1..end).len();
        }
        if !sequence.is_gap(end + shift) {
            conflict = conflict.max(clearance(sequence, shift, end, start..end + 1).len());
        }
        budget.spend(64 + conflict)?;
        let closed_from = (conflict + shift + 1).next_multiple_of(shift);
        cycles.try_push(Cycle { values: start..end + shift, kind, closed_from })?;
    }
    Ok(cycles)
}
