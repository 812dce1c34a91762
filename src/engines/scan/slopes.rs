//! Finds the squares whose arms hold a *slope*: enough values that are flat, strictly rising or
//! strictly falling. Sampling learns nothing there, as in counters, held prices and read depths.

use super::breaks::{self, Stretch};
use super::verify::Verifier;
use crate::engines::chains;
use crate::engines::family::Form;
use crate::engines::rows::Row;
use crate::model::{Arms, Kinds, Result};
use crate::sequence::planes::{Planes, bit_range, first_set};
use crate::sequence::with_keys;
use crate::simd::dispatch;
use std::cmp::Ordering;

/// The fewest values of a slope. Its steps fill a byte of the planes.
pub const LONG: usize = 9;

/// Which of the 57 positions from `at` begin `LONG` values of a slope.
#[inline(always)]
fn long_from(planes: Planes, at: usize) -> u64 {
    let [rises, falls] = planes.steps(at);
    let three = !((rises ^ rises >> 1) | (falls ^ falls >> 1)) & u64::MAX >> 1;
    let four = three & three >> 1;
    let six = four & four >> 2;
    six & six >> 3
}

/// Whether the `len` values from `at` hold a slope.
#[inline(always)]
pub fn any_in(planes: Planes, at: usize, len: usize) -> bool {
    debug_assert!((LONG..=64).contains(&len));
    long_from(planes, at) << (64 - (len + 1 - LONG)) != 0
}

/// Finds the squares of the verifier's segment whose arms hold a slope.
pub fn search(verifier: &mut Verifier, arms: Arms) -> Result<()> {
    let stretches = dispatch!(verifier.sequence().backend, |_| stretches(verifier))?;
    let mut before = Stretch::new(0..0);
    for (done, &stretch) in stretches.iter().enumerate() {
        verifier.meter().tick(done, 0)?;
        // Few slopes of an ordinary series are as long as an arm.
        if stretch.values().len() >= arms.min {
            add_fan(verifier, stretch, arms)?;
            if before.end == stretch.start && before.values().len() >= arms.min {
                add_hinge(verifier, before, stretch, arms)?;
            }
            before = stretch;
        }
    }
    breaks::search(verifier, &stretches, LONG, arms)
}

/// The slopes of the verifier's segment.
#[inline(always)]
fn stretches(verifier: &Verifier) -> Result<Vec<Stretch>> {
    const STEP: usize = 56;
    const BATCH: usize = 32 * STEP;
    let (planes, segment) = (verifier.planes(), &verifier.segment());
    let (mut stretches, starts_end) = (Vec::new(), segment.end + 1 - LONG);
    // The first and the last start of `LONG` values in each slope, in turns.
    let (mut edges, mut len, mut carry) = ([0; BATCH / 4 + 8], 0, 0);
    for from in (segment.start..=starts_end).step_by(BATCH) {
        verifier.meter().check()?;
        for at in (from..(starts_end + 1).min(from + BATCH)).step_by(STEP) {
            let long = long_from(planes, at) & bit_range(0..STEP.min(starts_end - at));
            let mut bits = (long ^ (long << 1 | carry)) & bit_range(0..STEP);
            let end = len + bits.count_ones() as usize;
            // Four are written whether they are there or not, which spares most of the branches.
            loop {
                for edge in &mut edges[len..][..4] {
                    *edge = (at as u32).wrapping_add(bits.trailing_zeros());
                    bits &= bits.wrapping_sub(1);
                }
                len += 4;
                if bits == 0 {
                    break;
                }
            }
            (len, carry) = (end, long >> (STEP - 1));
        }
        stretches.try_reserve(len / 2)?;
        let pairs = edges[..len].as_chunks().0.iter();
        stretches
            .extend(pairs.map(|&[start, past]| Stretch { start, end: past + LONG as u32 - 1 }));
        (edges[0], len) = (edges[len.saturating_sub(1)], len % 2);
    }
    Ok(stretches)
}

fn direction(verifier: &Verifier, stretch: Stretch) -> Ordering {
    let start = stretch.values().start;
    with_keys!(verifier.sequence().keys(), |keys| keys[start].cmp(&keys[start + 1]))
}

/// The squares inside a slope.
fn add_fan(verifier: &mut Verifier, stretch: Stretch, arms: Arms) -> Result<()> {
    if stretch.values().len() / 2 < arms.min {
        return Ok(());
    }
    verifier.sequence().note("a slope is a family");
    let kind = Kinds::of(direction(verifier, stretch).is_eq());
    verifier.add_family(Form::Fan, Row::across(stretch.values(), arms.min, kind), 1, arms)
}

/// The squares with one arm in each of two slopes that touch.
fn add_hinge(verifier: &mut Verifier, left: Stretch, right: Stretch, arms: Arms) -> Result<()> {
    let (centre, longest) = (right.values().start, left.values().len().min(right.values().len()));
    let slope = direction(verifier, left);
    if slope != direction(verifier, right) {
        return Ok(());
    }
    // Only the left arm that begins with the centre's value can equal its right arm.
    let sequence = verifier.sequence();
    sequence.note("two slopes touch");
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
