//! Finds the squares whose arms hold a *slope*: 9 values or more that are flat, strictly rising or
//! strictly falling, as in counters, held prices and read depths.
//!
//! Sampling learns nothing there, since all windows of a slope are alike, and a slope of m values
//! holds m²/4 squares. So the work follows the s slopes in place of the n values. It is one pass
//! over the planes, and then O(s log s). A square is of one of three sorts:
//!
//! ```text
//!      /                 /   /                /__  /__
//!     /                 /   /                /    /
//!    /                 /   /                /    /
//!   [-][-]            [--][--]             [---][---]
//! in one slope      an arm in each of two     each arm holds a slope's end
//! ```
//!
//! The first two are families in closed form, and this file makes them. [`breaks`] finds the third.

use crate::sequence::trial::Path;
pub mod breaks;

use crate::model::{Arms, Kinds, Result};
use crate::sequence::planes::{Planes, bit_range, first_set};
use crate::sequence::with_keys;
use crate::simd::dispatch;
use crate::squares::chains;
use crate::squares::family::Form;
use crate::squares::scan::verify::Verifier;
use crate::squares::spans::PackedSpan;
use breaks::Tract;
use std::cmp::Ordering;

/// The fewest values of a slope. Its steps fill a byte of the planes.
pub const LONG: usize = 9;

/// Which of the 57 positions from `at` begin `LONG` values of a slope.
#[inline(always)]
fn long_from(planes: Planes, at: usize) -> u64 {
    let [rises, falls] = planes.steps(at);
    // Two equal steps are three values of a slope. Each line joins two such that share a step.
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
    let tracts = dispatch!(verifier.sequence().backend, |_| tracts(verifier))?;
    let mut before = Tract::new(0..0);
    for (done, &tract) in tracts.iter().enumerate() {
        verifier.meter().tick(done, 0)?;
        // Few slopes of an ordinary series are as long as an arm.
        if tract.values().len() >= arms.min {
            add_fan(verifier, tract, arms)?;
            if before.end == tract.start && before.values().len() >= arms.min {
                add_hinge(verifier, before, tract, arms)?;
            }
            before = tract;
        }
    }
    breaks::search(verifier, &tracts, LONG, arms)
}

/// The slopes of the verifier's segment.
#[inline(always)]
fn tracts(verifier: &Verifier) -> Result<Vec<Tract>> {
    const STEP: usize = 56;
    // Small, since a collection clears the room for one in each of its series.
    const BATCH: usize = 8 * STEP;
    let (planes, segment) = (verifier.planes(), &verifier.segment());
    let (mut tracts, starts_end) = (Vec::new(), segment.end + 1 - LONG);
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
        tracts.try_reserve(len / 2)?;
        let pairs = edges[..len].as_chunks().0.iter();
        tracts.extend(pairs.map(|&[start, past]| Tract { start, end: past + LONG as u32 - 1 }));
        (edges[0], len) = (edges[len.saturating_sub(1)], len % 2);
    }
    Ok(tracts)
}

fn direction(verifier: &Verifier, tract: Tract) -> Ordering {
    let start = tract.values().start;
    with_keys!(verifier.sequence().keys(), |keys| keys[start].cmp(&keys[start + 1]))
}

/// The squares inside a slope.
fn add_fan(verifier: &mut Verifier, tract: Tract, arms: Arms) -> Result<()> {
    if tract.values().len() / 2 < arms.min {
        return Ok(());
    }
    verifier.sequence().note(Path::SlopeIsFamily);
    let kind = Kinds::of(direction(verifier, tract).is_eq());
    verifier.add_family(Form::Fan, PackedSpan::across(tract.values(), arms.min, kind), 1, arms)
}

/// The squares with one arm in each of two slopes that touch.
fn add_hinge(verifier: &mut Verifier, left: Tract, right: Tract, arms: Arms) -> Result<()> {
    let (centre, longest) = (right.values().start, left.values().len().min(right.values().len()));
    let slope = direction(verifier, left);
    if slope != direction(verifier, right) {
        return Ok(());
    }
    // Only the left arm that begins with the centre's value can equal its right arm.
    let sequence = verifier.sequence();
    sequence.note(Path::SlopesTouch);
    let level = with_keys!(sequence.keys(), |keys| {
        let before = &keys[centre - longest..centre];
        longest - before.partition_point(|key| key.cmp(&keys[centre]) == slope)
    });
    let is_exact =
        first_set(centre - level..centre, |at| chains::unequal(sequence, at, level)) == centre;
    let exact = if is_exact { level } else { 0 };
    let span =
        |arm: usize| PackedSpan::new(centre - arm..centre - arm + 1, arm, Kinds::of(arm == exact));
    // The longest square's span may go on, so it cannot be in a family.
    let inner = arms.at_most(longest - 1);
    for part in [inner.at_most(exact.saturating_sub(1)), inner.at_least(exact + 1)] {
        if !part.is_empty() {
            verifier.add_family(Form::Hinge, span(part.min), 1, part)?;
        }
    }
    let single = [exact, longest].into_iter().filter(|&arm| arms.contains(arm));
    single.map(span).try_for_each(|span| verifier.add_span(span))
}

#[cfg(test)]
mod tests;
