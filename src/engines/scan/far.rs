//! Samples the far arms: one anchor for each left arm, against the digest an arm further on.
//!
//! An anchor is the 16 windows of 32 digest bits that start at consecutive positions. Whatever the
//! arm, one of them faces a window that starts at a multiple of 16.

use super::near::NEAR_ARMS;
use super::verify::Verifier;
use super::{short_grooves, slopes};
use crate::engines::budget::Outcome;
use crate::model::Arms;
use crate::sequence::planes::{DIGEST_REACH, bits_at, set_bits};
use crate::simd::{Simd, Vector, dispatch};
use std::ops::Range;

/// The values that one window of the digest depends on.
const WINDOW: usize = 32 + DIGEST_REACH;

/// The values that an anchor's windows depend on.
pub const ANCHOR: usize = 15 + WINDOW;
const _: () = assert!(short_grooves::LONG <= ANCHOR && ANCHOR <= NEAR_ARMS);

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

/// How many starts one anchor can own: it must lie inside the left arm of each.
pub fn stride(level: Arms) -> usize {
    level.min + 1 - ANCHOR
}

/// Searches `starts`, at most a stride of them, from an anchor at the last. One that holds a slope or a
/// short groove is left to their searches, and the latter sets `met_short_groove`.
pub fn search(
    verifier: &mut Verifier,
    starts: Range<usize>,
    arms: Arms,
    met_short_groove: &mut bool,
) -> Outcome {
    debug_assert!(arms.min > ANCHOR && (1..=stride(arms)).contains(&starts.len()));
    dispatch!(verifier.sequence().backend, |simd| {
        search_with(simd, verifier, starts, arms, met_short_groove)
    })
}

#[inline(always)]
fn search_with<S: Simd>(
    simd: S,
    verifier: &mut Verifier,
    starts: Range<usize>,
    arms: Arms,
    met_short_groove: &mut bool,
) -> Outcome {
    let digest = verifier.planes().digest();
    let anchor = starts.end - 1;
    if slopes::any_in(verifier.planes(), anchor, ANCHOR) {
        verifier.sequence().note("a far anchor holds a slope");
        return Ok(());
    }
    let arms = arms.at_most((verifier.segment().end - starts.start) / 2);
    let arms = verifier.arms_that_reach_out(anchor..anchor + 16, arms);
    if arms.is_empty() {
        return Ok(());
    }

    let bits = bits_at(digest, anchor);
    let mut first_halves = [simd.splat(0); 16];
    for (shift, half) in first_halves.iter_mut().enumerate() {
        *half = simd.splat((bits >> shift) as u16);
    }

    // Few anchors have a hit, and the others need not know.
    let mut is_first_hit = true;
    let bytes = (anchor + arms.min) / 16 * 2..(anchor + arms.max).div_ceil(16) * 2 + 1;
    for at in bytes.step_by(S::BYTES) {
        let partners = simd.load(digest, at);
        let mut any = simd.splat(0);
        for half in first_halves {
            any = any.or(partners.equal::<16>(half));
        }
        if any.byte_mask() == 0 {
            continue;
        }
        if std::mem::take(&mut is_first_hit) && short_grooves::begins_at(verifier.planes(), anchor)
        {
            verifier.sequence().note("a far anchor holds a short groove");
            *met_short_groove = true;
            return Ok(());
        }
        for (shift, half) in first_halves.into_iter().enumerate() {
            let second_half = simd.splat((bits >> (shift + 16)) as u16);
            let hits =
                partners.equal::<16>(half).and(simd.load(digest, at + 2).equal::<16>(second_half));
            for byte in set_bits(hits.byte_mask() & 0x5555_5555_5555_5555) {
                let (window, partner) = (anchor + shift, 8 * (at + byte));
                let arm = partner - window;
                verifier.spend(8)?;
                if arms.contains(arm) && half_an_arm_away_matches(verifier, window, arm) {
                    verifier.sequence().note("a far hit is followed");
                    verifier.follow(arm, window, starts.clone())?;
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
    let digest = verifier.planes().digest();
    let matches = |at: usize| {
        at + arm < verifier.segment().end
            && (bits_at(digest, at) ^ bits_at(digest, at + arm)) as u32 == 0
    };
    let reach = (arm - WINDOW) / 2;
    matches(window + reach) || window.checked_sub(reach).is_some_and(matches)
}
