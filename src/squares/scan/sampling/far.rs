//! Samples the far arms: one anchor for each left arm, against the digest an arm further on.
//!
//! An anchor is the 16 windows of 32 digest bits that start at consecutive positions. Whatever the
//! arm, one of them faces a window that starts at a multiple of 16, which is a lane. So each of the
//! 16 is spread over a vector, and compared with plain loads. With an anchor at 100:
//!
//! ```text
//! partner's lane at       400   416   432   ...
//! window at 100, arm      300   316   332
//! window at 101, arm      299   315   331
//! ...
//! window at 115, arm      285   301   317
//! ```
//!
//! Only the first 16 bits of the windows are compared until some lane is equal. An anchor serves
//! all the starts whose left arm holds it, so a level with longer arms needs fewer.

use super::near::NEAR_ARMS;
use crate::model::Arms;
use crate::sequence::planes::{DIGEST_REACH, bits_at, set_bits};
use crate::sequence::trial::Path;
use crate::simd::{Simd, Vector, dispatch};
use crate::squares::budget::Outcome;
use crate::squares::cost;
use crate::squares::scan::periodic::short_grooves;
use crate::squares::scan::slopes;
use crate::squares::scan::verify::Verifier;
use std::ops::Range;

/// The bits of a lane, and so the number of an anchor's windows. A window is two lanes.
const LANE: usize = 16;

/// In a mask of bytes, the first of each lane.
const LANE_STARTS: u64 = 0x5555_5555_5555_5555;

/// The values that one window of the digest depends on.
const WINDOW: usize = 2 * LANE + DIGEST_REACH;

/// The values that an anchor's windows depend on.
pub const ANCHOR: usize = LANE - 1 + WINDOW;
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
pub(super) fn search_with<S: Simd>(
    simd: S,
    verifier: &mut Verifier,
    starts: Range<usize>,
    arms: Arms,
    met_short_groove: &mut bool,
) -> Outcome {
    let digest = verifier.planes().digest();
    let anchor = starts.end - 1;
    if slopes::any_in(verifier.planes(), anchor, ANCHOR) {
        verifier.sequence().note(Path::FarAnchorHoldsSlope);
        return Ok(());
    }
    let arms = arms.at_most((verifier.segment().end - starts.start) / 2);
    let arms = verifier.arms_that_reach_out(anchor..anchor + LANE, arms);
    if arms.is_empty() {
        return Ok(());
    }

    let bits = bits_at(digest, anchor);
    let mut first_halves = [simd.splat(0); LANE];
    for (shift, half) in first_halves.iter_mut().enumerate() {
        *half = simd.splat((bits >> shift) as u16);
    }

    // Few anchors have a hit, and the others need not know.
    let mut is_first_hit = true;
    let bytes = (anchor + arms.min) / LANE * 2..(anchor + arms.max).div_ceil(LANE) * 2 + 1;
    for at in bytes.step_by(S::BYTES) {
        let partners = simd.load(digest, at);
        let mut any = simd.splat(0);
        for half in first_halves {
            any = any.or(partners.equal::<LANE>(half));
        }
        if any.byte_mask() == 0 {
            continue;
        }
        if std::mem::take(&mut is_first_hit) && short_grooves::begins_at(verifier.planes(), anchor)
        {
            verifier.sequence().note(Path::FarAnchorHoldsShortGroove);
            *met_short_groove = true;
            return Ok(());
        }
        for (shift, half) in first_halves.into_iter().enumerate() {
            let second_half = simd.splat((bits >> (shift + LANE)) as u16);
            let hits = partners
                .equal::<LANE>(half)
                .and(simd.load(digest, at + 2).equal::<LANE>(second_half));
            for byte in set_bits(hits.byte_mask() & LANE_STARTS) {
                let (window, partner) = (anchor + shift, 8 * (at + byte));
                let arm = partner - window;
                verifier.spend(cost::FAR_HIT)?;
                if arms.contains(arm) && half_an_arm_away_matches(verifier, window, arm) {
                    verifier.sequence().note(Path::FarHitFollowed);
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
