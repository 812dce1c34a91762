//! Samples the nearer long arms: every arm, at every aligned window of a plane.
//!
//! An arm of `8 * bytes - shift` compares the plane shifted by `shift` bits with the plane `bytes`
//! further on, so one shifted vector serves many arms at the cost of a load each. Walks, genomes and
//! other noise need the sparse match, which spares them most of those loads.

use super::surroundings::Surroundings;
use super::verify::Verifier;
use super::{SHORT_ARMS, slopes};
use crate::engines::budget::Outcome;
use crate::model::Arms;
use crate::sequence::planes::{DIGEST_REACH, bit_range, set_bits};
use crate::simd::{Simd, Vector, dispatch};
use std::ops::Range;

/// The longest near arm.
pub const NEAR_ARMS: usize = 264;

/// The windows are sampled a tile of this many positions at a time.
pub const TILE: usize = 2048;

/// The first window that counts lies less than this far into a left arm.
pub const LEAD: usize = 128;

/// The starts that the tile at `base` owns.
pub fn starts(base: usize) -> Range<usize> {
    base.saturating_sub(LEAD)..base + TILE + 8
}

pub fn search(verifier: &mut Verifier, base: usize, arms: Arms) -> Outcome {
    let planes = verifier.planes();
    let ([below1, above1], [below2, above2]) = (planes.comparisons(1), planes.comparisons(2));
    let mut tile = Tile { base, arms, followed: [0; NEAR_ARMS + 1] };
    const _: () = assert!(SHORT_ARMS == 8 * 2 && NEAR_ARMS == 8 * 33);
    // A byte of the digest would let too much through.
    dispatch!(verifier.sequence().backend, |simd| {
        tile.sample::<_, 4, 8, 3, 5>(simd, verifier, [below1, above1, below2, above2])?;
        tile.sample::<_, 1, 16, 6, 9>(simd, verifier, [planes.digest()])?;
        tile.sample::<_, 1, 32, 10, 33>(simd, verifier, [planes.digest()])
    })
}

struct Tile {
    base: usize,
    arms: Arms,
    /// For each arm, the windows before this position have been dealt with.
    followed: [u32; NEAR_ARMS + 1],
}

impl Tile {
    /// Samples the arms whose length in bytes, rounded up, is `FIRST..=LAST`.
    #[inline(always)]
    fn sample<
        S: Simd,
        const PLANES: usize,
        const BITS: usize,
        const FIRST: usize,
        const LAST: usize,
    >(
        &mut self,
        simd: S,
        verifier: &mut Verifier,
        planes: [&[u8]; PLANES],
    ) -> Outcome {
        // An arm holds an aligned window, and the values that its last bit looks ahead to.
        const { assert!(2 * BITS - 1 + if PLANES == 1 { DIGEST_REACH } else { 2 } <= 8 * FIRST - 7) };
        let arms = self.arms.at_least(8 * FIRST - 7).at_most(8 * LAST);
        let arms = verifier.arms_that_reach_out(self.base..starts(self.base).end, arms);
        if arms.is_empty() {
            return Ok(());
        }
        let (segment, steps) = (verifier.segment(), verifier.planes().comparisons(1));
        let window_starts = u64::MAX / ((1 << (BITS / 8)) - 1);
        let last_start = segment.end - 2 * arms.min;
        let bytes = self.base.max(segment.start) / 8
            ..(self.base + TILE).min(last_start + if BITS == 32 { LEAD } else { BITS }) / 8 + 1;
        let first = bytes.start / S::BYTES * S::BYTES;
        for at in (first..bytes.end.min((self.base + TILE) / 8)).step_by(S::BYTES) {
            let wanted =
                window_starts & bit_range(bytes.start.saturating_sub(at + 3)..bytes.end - at);
            let mut window = planes;
            for plane in &mut window {
                *plane = &plane[at..][..S::BYTES + LAST.max(8)];
            }
            if BITS == 32 && !any_sparse_match(simd, window[0]) {
                continue;
            }
            // All shifts come first, with no branch on what each finds.
            let (mut lanes, mut busy) = ([0; 8], 0);
            for (shift, lanes) in lanes.iter_mut().enumerate() {
                let (left, mut any) = (all_shifted(simd, window, shift), simd.splat(0));
                for ahead in FIRST..LAST + 1 {
                    any = any.or(matches::<S, BITS>(simd, &left, &window, ahead));
                }
                *lanes = any.byte_mask() & wanted;
                if let [rises, falls, ..] = left[..] {
                    *lanes &= !on_slope::<S, BITS>(simd, [rises, falls]);
                }
                busy |= u64::from(*lanes != 0) << shift;
            }
            for shift in set_bits(busy) {
                let (left, mut wanted) = (all_shifted(simd, window, shift), lanes[shift]);
                if PLANES == 1 {
                    let steps = all_shifted(simd, [&steps[0][at..], &steps[1][at..]], shift);
                    wanted &= !on_slope::<S, BITS>(simd, steps);
                }
                for ahead in (FIRST..LAST + 1).take_while(|_| wanted != 0) {
                    let hits = matches::<S, BITS>(simd, &left, &window, ahead).byte_mask() & wanted;
                    if hits != 0 && arms.contains(8 * ahead - shift) {
                        self.follow_hits(verifier, 8 * ahead - shift, 8 * at + shift, hits)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Bit `i` of `hits` stands for a window at `first + 8 * i`.
    fn follow_hits(
        &mut self,
        verifier: &mut Verifier,
        arm: usize,
        first: usize,
        hits: u64,
    ) -> Outcome {
        for window in set_bits(hits).map(|byte| first + 8 * byte) {
            if window >= self.followed[arm] as usize
                && Surroundings::of(verifier.planes(), window).may_agree(arm)
            {
                verifier.sequence().note("a near hit is followed");
                self.followed[arm] = verifier.follow(arm, window, starts(self.base))? as u32;
            }
        }
        Ok(())
    }
}

/// Whether a vector of 32-bit windows of the digest needs a closer look, which in noise it seldom
/// does. An arm of 14 bytes holds one of every two such windows, and one of 22 bytes one of every
/// four. So neighbouring lanes can take different shifts.
#[inline(always)]
fn any_sparse_match<S: Simd>(simd: S, digest: &[u8]) -> bool {
    const _: () =
        assert!(64 + 31 + DIGEST_REACH <= 8 * 14 - 7 && LEAD + 31 + DIGEST_REACH <= 8 * 22 - 7);
    let mut lefts = [simd.splat(0); 8];
    for (shift, left) in lefts.iter_mut().enumerate() {
        *left = shifted(simd, digest, shift);
    }
    let odd_lanes = simd.splat(u16::MAX).shl(32);
    let odd_words = simd.load_words(const { [[0, u64::MAX]; 4].as_flattened() });
    let any = any_match(simd, &lefts, digest, 10..14);
    for shift in 0..4 {
        lefts[shift] = lefts[shift].xor(lefts[shift].xor(lefts[shift + 4]).and(odd_lanes));
    }
    let any = any.or(any_match(simd, &lefts[..4], digest, 14..22));
    for shift in 0..2 {
        lefts[shift] = lefts[shift].xor(lefts[shift].xor(lefts[shift + 2]).and(odd_words));
    }
    any.or(any_match(simd, &lefts[..2], digest, 22..34)).byte_mask() != 0
}

#[inline(always)]
fn any_match<S: Simd>(
    simd: S,
    lefts: &[S::Vector],
    plane: &[u8],
    aheads: Range<usize>,
) -> S::Vector {
    let mut any = simd.splat(0);
    for ahead in aheads {
        let right = simd.load(plane, ahead);
        for left in lefts {
            any = any.or(left.equal::<32>(right));
        }
    }
    any
}

/// The lanes where each of `left` equals its plane `ahead` bytes on.
#[inline(always)]
fn matches<S: Simd, const BITS: usize>(
    simd: S,
    left: &[S::Vector],
    planes: &[&[u8]],
    ahead: usize,
) -> S::Vector {
    if let [left] = left {
        return left.equal::<BITS>(simd.load(planes[0], ahead));
    }
    let mut differences = simd.splat(0);
    for (left, plane) in left.iter().zip(planes) {
        differences = differences.or(left.xor(simd.load(plane, ahead)));
    }
    differences.equal::<BITS>(simd.splat(0))
}

/// The first vector of a plane from bit `shift` on.
#[inline(always)]
fn shifted<S: Simd>(simd: S, plane: &[u8], shift: usize) -> S::Vector {
    simd.load(plane, 0).shr(shift).or(simd.load(plane, 1).shl(8 - shift))
}

#[inline(always)]
fn all_shifted<S: Simd, const PLANES: usize>(
    simd: S,
    planes: [&[u8]; PLANES],
    shift: usize,
) -> [S::Vector; PLANES] {
    let mut vectors = [simd.splat(0); PLANES];
    for (vector, plane) in vectors.iter_mut().zip(planes) {
        *vector = shifted(simd, plane, shift);
    }
    vectors
}

/// The windows in which a whole byte of steps goes one way. The search of slopes owns the arms that
/// hold them.
#[inline(always)]
fn on_slope<S: Simd, const BITS: usize>(simd: S, [rises, falls]: [S::Vector; 2]) -> u64 {
    const _: () = assert!(slopes::LONG == 8 + 1);
    let (none, all) = (simd.splat(0), simd.splat(u16::MAX));
    let bytes = rises
        .equal::<8>(all)
        .or(falls.equal::<8>(all))
        .or(rises.or(falls).equal::<8>(none))
        .byte_mask();
    (0..BITS / 8).fold(0, |windows, byte| windows | bytes >> byte)
}
