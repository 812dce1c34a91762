//! Samples the nearer long arms: every arm, at every aligned window of a plane.
//!
//! An arm of `8 * bytes - shift` compares the plane shifted by `shift` bits with the plane `bytes`
//! further on, so one shifted vector serves many arms at the cost of a load each.

use super::SHORT_ARMS;
use super::verify::Verifier;
use crate::engines::budget::Outcome;
use crate::model::Arms;
use crate::sequence::planes::{bit_range, set_bits};
use crate::simd::{Simd, Vector, dispatch};
use std::ops::Range;

/// The longest near arm.
pub const NEAR_ARMS: usize = 264;

/// The windows are sampled a tile of this many positions at a time.
pub const TILE: usize = 2048;

/// The starts that the windows of the tile at `base` answer for.
pub fn starts(base: usize) -> Range<usize> {
    base.saturating_sub(32)..base + TILE + 8
}

pub fn search(verifier: &mut Verifier, base: usize, arms: Arms) -> Outcome {
    let planes = verifier.sequence.planes();
    let ([below1, above1], [below2, above2]) = (planes.comparisons(1), planes.comparisons(2));
    let mut tile = Tile { base, arms, examined: [0; NEAR_ARMS + 1] };
    const _: () = assert!(SHORT_ARMS == 8 * 2 && NEAR_ARMS == 8 * 33);
    // An arm holds an aligned window of BITS if it is `2 * BITS - 1` long, plus the distance that
    // a bit looks ahead. A byte of the digest would let too much through.
    dispatch!(verifier.sequence.backend, |simd| {
        tile.sample::<_, 4, 8, 3, 5>(simd, verifier, [below1, above2, above1, below2])?;
        tile.sample::<_, 1, 16, 6, 9>(simd, verifier, [planes.digest()])?;
        tile.sample::<_, 1, 32, 10, 33>(simd, verifier, [planes.digest()])
    })
}

struct Tile {
    base: usize,
    arms: Arms,
    /// For each arm, the windows before this position have been dealt with.
    examined: [u32; NEAR_ARMS + 1],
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
        let arms = self.arms.at_least(8 * FIRST - 7).at_most(8 * LAST);
        let arms = verifier.repeats.unsettled(self.base..self.base + TILE + 8, arms);
        if arms.is_empty() {
            return Ok(());
        }
        let (segment, steps) =
            (verifier.segment.clone(), verifier.sequence.planes().comparisons(1));
        let window_starts = u64::MAX / ((1 << (BITS / 8)) - 1);
        let last_start = segment.end - 2 * arms.min;
        let bytes =
            self.base.max(segment.start) / 8..(self.base + TILE).min(last_start + BITS) / 8 + 1;
        let mut at = bytes.start / S::BYTES * S::BYTES;
        while at < bytes.end.min((self.base + TILE) / 8) {
            let wanted =
                window_starts & bit_range(bytes.start.saturating_sub(at + 3)..bytes.end - at);
            let mut window = planes;
            for plane in &mut window {
                *plane = &plane[at..][..S::BYTES + LAST.max(8)];
            }
            for shifts in [[0, 1, 2, 3], [4, 5, 6, 7]] {
                // Four shifts share each load, and two planes are enough to dismiss most vectors.
                let mut lefts = [[simd.splat(0); PLANES]; 4];
                for (left, shift) in lefts.iter_mut().zip(shifts) {
                    for (left, plane) in left.iter_mut().zip(window) {
                        *left = shifted(simd, plane, 0, shift);
                    }
                }
                let mut any = [simd.splat(0); 4];
                for ahead in FIRST..LAST + 1 {
                    for (any, left) in any.iter_mut().zip(&lefts) {
                        *any = any.or(matches::<S, BITS>(
                            simd,
                            &left[..PLANES.min(2)],
                            &window,
                            ahead,
                        ));
                    }
                }
                if any[0].or(any[1]).or(any[2].or(any[3])).byte_mask() & wanted == 0 {
                    continue;
                }
                for ((left, shift), any) in lefts.iter().zip(shifts).zip(any) {
                    let wanted =
                        wanted & any.byte_mask() & !monotone::<S, BITS>(simd, steps, at, shift);
                    if wanted == 0 {
                        continue;
                    }
                    for ahead in FIRST..LAST + 1 {
                        let hits =
                            matches::<S, BITS>(simd, left, &window, ahead).byte_mask() & wanted;
                        if hits != 0 && arms.contains(8 * ahead - shift) {
                            self.examine(verifier, 8 * ahead - shift, 8 * at + shift, hits)?;
                        }
                    }
                }
            }
            at += S::BYTES;
        }
        Ok(())
    }

    /// Bit `i` of `hits` stands for a window at `first + 8 * i`.
    fn examine(&mut self, verifier: &mut Verifier, arm: usize, first: usize, hits: u64) -> Outcome {
        for window in set_bits(hits).map(|byte| first + 8 * byte) {
            if window >= self.examined[arm] as usize && verifier.may_agree(arm, window) {
                self.examined[arm] = verifier.examine(arm, window, starts(self.base))? as u32;
            }
        }
        Ok(())
    }
}

/// The lanes where each of `left` equals its plane `ahead` bytes on.
#[inline(always)]
fn matches<S: Simd, const BITS: usize>(
    simd: S,
    left: &[S::Vector],
    planes: &[&[u8]],
    ahead: usize,
) -> S::Vector {
    let mut equal = simd.splat(u16::MAX);
    for (left, plane) in left.iter().zip(planes) {
        equal = equal.and(left.equal::<BITS>(simd.load(plane, ahead)));
    }
    equal
}

/// The vector of a plane from bit `shift` of byte `at` on.
#[inline(always)]
fn shifted<S: Simd>(simd: S, plane: &[u8], at: usize, shift: usize) -> S::Vector {
    simd.load(plane, at).shr(shift).or(simd.load(plane, at + 1).shl(8 - shift))
}

/// The windows there in which a whole byte of steps goes one way. The search by breaks answers for
/// the arms that hold them.
#[inline(always)]
fn monotone<S: Simd, const BITS: usize>(
    simd: S,
    steps: [&[u8]; 2],
    at: usize,
    shift: usize,
) -> u64 {
    let (rises, falls) = (shifted(simd, steps[0], at, shift), shifted(simd, steps[1], at, shift));
    let (none, all) = (simd.splat(0), simd.splat(u16::MAX));
    let bytes = rises
        .equal::<8>(all)
        .or(falls.equal::<8>(all))
        .or(rises.or(falls).equal::<8>(none))
        .byte_mask();
    (0..BITS / 8).fold(0, |windows, byte| windows | bytes >> byte)
}
