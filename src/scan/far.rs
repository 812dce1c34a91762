//! Samples the far arms: one anchor for each left arm, against the digest an arm further on.
//!
//! An anchor is the 32 windows of 32 digest bits that start at consecutive positions. Whatever the
//! arm, one of them faces an aligned word of the digest.

use super::verify::{Outcome, Verifier};
use crate::query::Arms;
use crate::sequence::planes::{DISTANCES, bits_at, set_bits};
use crate::simd::{Simd, Vector, dispatch};
use std::ops::Range;

/// The values that one window of the digest depends on.
const WINDOW: usize = 32 + DISTANCES;

/// Splits arms into levels, longest first. Each level has its own anchors.
pub fn levels(arms: Arms) -> impl Iterator<Item = Arms> + Clone {
    let mut rest = arms;
    std::iter::from_fn(move || {
        // Narrow levels compare less; wide ones set up fewer anchors.
        let level = rest.at_least(if rest.max > 4096 { rest.max / 3 * 2 } else { rest.max / 2 });
        rest.max = level.min - 1;
        (!level.is_empty()).then_some(level)
    })
}

/// How many starts one anchor can answer for: it must lie inside the left arm of each.
pub fn stride(level: Arms) -> usize {
    level.min + 1 - (31 + WINDOW)
}

/// Searches `starts`, at most a stride of them, from an anchor at the last.
pub fn search(verifier: &mut Verifier, starts: Range<usize>, arms: Arms) -> Outcome {
    dispatch!(verifier.sequence.backend, |simd| search_with(simd, verifier, starts, arms))
}

#[inline(always)]
fn search_with<S: Simd>(
    simd: S,
    verifier: &mut Verifier,
    starts: Range<usize>,
    arms: Arms,
) -> Outcome {
    const GROUP: usize = 16;
    let digest = verifier.sequence.planes.digest();
    let anchor = starts.end - 1;
    let arms = arms.at_most((verifier.segment.end - starts.start) / 2);

    let bits = bits_at(digest, anchor);
    let mut windows = [[0; 4]; 32];
    for (shift, window) in windows.iter_mut().enumerate() {
        *window = ((bits >> shift) as u32).to_le_bytes();
    }
    let windows = windows.as_flattened();

    let first = (anchor + arms.min).div_ceil(32);
    let words = &digest.as_chunks().0[first..=(anchor + arms.max).div_ceil(32)];
    for (group_index, group) in words.chunks(GROUP).enumerate() {
        let mut any = simd.splat(0);
        for &word in group {
            let word = simd.splat(u32::from_le_bytes(word));
            for vector in 0..windows.len() / S::BYTES {
                any = any.or(simd.load(windows, vector * S::BYTES).equal::<32>(word));
            }
        }
        if any.byte_mask() == 0 {
            continue;
        }
        for (index, &word) in group.iter().enumerate() {
            let partner = 32 * (first + GROUP * group_index + index);
            let word = simd.splat(u32::from_le_bytes(word));
            for at in (0..windows.len()).step_by(S::BYTES) {
                let hits = simd.load(windows, at).equal::<32>(word).byte_mask();
                for byte in set_bits(hits & 0x1111_1111_1111_1111) {
                    let window = anchor + (at + byte) / 4;
                    let arm = partner - window;
                    verifier.spend(8)?;
                    if arms.contains(arm) && half_an_arm_away_matches(verifier, window, arm) {
                        verifier.examine(arm, window, starts.clone())?;
                    }
                }
            }
        }
    }
    Ok(())
}

/// A left arm reaches half its length to one side of the window. Looking there first dismisses
/// two distant plateaus without walking along them.
#[inline(always)]
fn half_an_arm_away_matches(verifier: &Verifier, window: usize, arm: usize) -> bool {
    let digest = verifier.sequence.planes.digest();
    let matches = |at: usize| {
        at + arm < verifier.segment.end
            && (bits_at(digest, at) ^ bits_at(digest, at + arm)) as u32 == 0
    };
    let reach = (arm - WINDOW) / 2;
    matches(window + reach) || window.checked_sub(reach).is_some_and(matches)
}
