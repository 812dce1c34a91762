//! Stretches that are flat, strictly rising or strictly falling. Sampling learns nothing in them.

use super::breaks::{self, Stretch};
use super::verify::Verifier;
use crate::engines::chains;
use crate::engines::family::Form;
use crate::engines::rows::Row;
use crate::model::{Arms, Kinds, Result};
use crate::sequence::planes::{Planes, first_set, set_bits};
use crate::sequence::with_keys;
use crate::sys::memory::TryGrow;
use std::cmp::Ordering;

/// The values of a long stretch. Its steps fill a byte of the planes.
const LONG: usize = 9;

/// Which of the 57 positions from `at` begin a long stretch.
#[inline(always)]
fn long_from(planes: Planes, at: usize) -> u64 {
    let [rises, falls] = planes.steps(at);
    let three = !((rises ^ rises >> 1) | (falls ^ falls >> 1)) & u64::MAX >> 1;
    let four = three & three >> 1;
    let six = four & four >> 2;
    six & six >> 3
}

/// Whether the `len` values from `at` hold a long stretch. They must be from 9 to 64.
#[inline(always)]
pub fn holds_long(planes: Planes, at: usize, len: usize) -> bool {
    long_from(planes, at) << (64 - (len + 1 - LONG)) != 0
}

/// Finds the squares of the verifier's segment whose arms hold a long stretch.
pub fn search(verifier: &mut Verifier, arms: Arms) -> Result<()> {
    let (planes, segment) = (verifier.sequence.planes(), verifier.segment.clone());
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut at = segment.start;
    while at + LONG <= segment.end {
        verifier.budget.meter.check()?;
        let (long, mut next) = (long_from(planes, at), at + 57);
        for start in set_bits(long & !(long << 1)).map(|bit| at + bit) {
            let stretch = start..planes.monotone_end(start.min(segment.end - 1)..segment.end);
            if stretch.len() < LONG {
                break;
            }
            next = next.max(stretch.end - 1);
            let stretch = Stretch::new(stretch);
            add_fan(verifier, stretch, arms)?;
            if let Some(&before) = stretches.last().filter(|before| before.end == stretch.start) {
                add_hinge(verifier, before, stretch, arms)?;
            }
            stretches.try_push(stretch)?;
        }
        at = next;
    }
    breaks::search(verifier, &stretches, LONG, arms)
}

fn direction(verifier: &Verifier, stretch: Stretch) -> Ordering {
    let start = stretch.values().start;
    with_keys!(verifier.sequence.keys(), |keys| keys[start].cmp(&keys[start + 1]))
}

/// The squares inside a stretch.
fn add_fan(verifier: &mut Verifier, stretch: Stretch, arms: Arms) -> Result<()> {
    if stretch.values().len() / 2 < arms.min {
        return Ok(());
    }
    let kind = Kinds::of(direction(verifier, stretch).is_eq());
    verifier.add_family(Form::Fan, Row::across(stretch.values(), arms.min, kind), 1, arms)
}

/// The squares with one arm in each of two stretches that touch.
fn add_hinge(verifier: &mut Verifier, left: Stretch, right: Stretch, arms: Arms) -> Result<()> {
    let (centre, longest) = (right.values().start, left.values().len().min(right.values().len()));
    let slope = direction(verifier, left);
    if longest < arms.min || slope != direction(verifier, right) {
        return Ok(());
    }
    // Only the left arm that begins with the centre's value can equal its right arm.
    let sequence = verifier.sequence;
    let level = with_keys!(sequence.keys(), |keys| {
        let before = &keys[centre - longest..centre];
        longest - before.partition_point(|key| key.cmp(&keys[centre]) == slope)
    });
    let is_exact =
        first_set(centre - level..centre, |at| chains::unequal(sequence, at, level)) == centre;
    let exact = if is_exact { level } else { 0 };
    let row = |arm: usize| Row::new(centre - arm..centre - arm + 1, arm, Kinds::of(arm == exact));
    // The longest square's row may go on, so it cannot be in a family.
    let inner = arms.at_most(longest - 1);
    for part in [inner.at_most(exact.saturating_sub(1)), inner.at_least(exact + 1)] {
        if !part.is_empty() {
            verifier.add_family(Form::Hinge, row(part.min), 1, part)?;
        }
    }
    let single = [exact, longest].into_iter().filter(|&arm| arms.contains(arm));
    single.map(row).try_for_each(|row| verifier.add_row(row))
}
