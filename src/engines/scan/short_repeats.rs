//! Finds the squares whose far arms hold a long repeat of a short period, as in a satellite. Far
//! sampling would find a hit at every turn there.

use super::breaks::{self, Stretch};
use super::repeats::{Repeat, has_period};
use super::slopes;
use super::verify::Verifier;
use crate::model::{Arms, Result};
use crate::sequence::planes::{DIGEST_REACH, DISTANCES, Planes, bits_at, set_bits};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// The longest short period.
const SHORT_PERIODS: usize = 16;

/// The values of such a repeat that is long enough to matter.
pub const LONG: usize = 48;

/// The values that tell a short period. One such window in every `LONG - WINDOW` is looked at.
const WINDOW: usize = 2 * SHORT_PERIODS + DIGEST_REACH;
const _: () = assert!(SHORT_PERIODS + DISTANCES < WINDOW && WINDOW < LONG);

/// Rough cycles that two touching repeats may take, and more for each arm.
const BUDGET: usize = 1 << 15;
const BUDGET_PER_ARM: usize = 1024;

/// The least short period of the `len` values from `at`.
#[inline(always)]
fn short_period(planes: Planes, at: usize, len: usize) -> Option<usize> {
    debug_assert!(len >= WINDOW);
    let bits = bits_at(planes.digest(), at) as u32;
    let alike = |period: usize| u64::from((bits ^ bits >> period) as u16 == 0) << period;
    let candidates = (2..SHORT_PERIODS + 1).fold(0, |all, period| all | alike(period));
    set_bits(candidates).find(|&period| has_period(planes, at..at + len, period))
}

/// Whether [`search`] owns the left arms that hold the `LONG` values from `at`.
#[inline(always)]
pub fn begins_at(planes: Planes, at: usize) -> bool {
    short_period(planes, at, LONG).is_some()
}

/// Finds the squares of the verifier's segment whose arms hold a long repeat of a short period, and
/// no slope. Those inside one repeat are left to the search of multiples.
pub fn search(verifier: &mut Verifier, arms: Arms) -> Result<()> {
    let (planes, segment) = (verifier.planes(), verifier.segment());
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut at = segment.start;
    while at + WINDOW <= segment.end {
        verifier.meter().check()?;
        let period = if slopes::any_in(planes, at, WINDOW) {
            None
        } else {
            short_period(planes, at, WINDOW)
        };
        let Some(period) = period else {
            at += LONG - WINDOW;
            continue;
        };
        let repeat = Repeat::extend(planes, at..at + WINDOW, period, &segment);
        at = repeat.values().end + 1 - WINDOW;
        if repeat.values().len() >= LONG {
            if repeat.values().len() / 2 >= arms.min {
                verifier.add_repeat(repeat)?;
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
    let budget = BUDGET.saturating_add(arms.max.saturating_mul(BUDGET_PER_ARM));
    let budget = verifier.sequence().limit("hinge budget", budget);
    verifier.try_or_hand_over(starts, arms.max, budget, |verifier| {
        verifier.sequence().note("two short repeats touch");
        for arm in arms.min..=arms.max {
            let starts = right.start.saturating_sub(arm)..left.end + 1 - arm;
            verifier.follow(arm, left.end - LONG, starts)?;
        }
        Ok(())
    })
}
