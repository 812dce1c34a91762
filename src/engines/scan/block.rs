//! Decides every short arm for one block of starts, a bit for each.
//!
//! Each 64-bit lane holds 32 starts and the 32 positions after them, so that every shift stays
//! inside its lane.

use super::SHORT_ARMS;
use super::block_planes::{self, BlockPlanes, GAPS};
use super::one_by_one::verify_each;
use crate::model::{Arms, Kinds, Meter, Result};
use crate::sequence::planes::{DISTANCES, set_bits};
use crate::sequence::{Sequence, with_keys};
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::memory;
use std::ops::Range;

/// The starts in a full block.
pub const STARTS: usize = 4096;
pub const WORDS: usize = STARTS / 64;

/// How many distances are compared before the starts that remain are tested in full. The longer
/// the arm, the more each distance rules out.
const fn filter_depth(arm: usize) -> usize {
    match arm {
        _ if arm <= DISTANCES + 1 => arm - 1,
        8 => 4,
        9..=12 => 2,
        _ => 1,
    }
}

pub struct Block<'a> {
    sequence: &'a Sequence,
    kinds: Kinds,
    /// The first start.
    base: usize,
    /// The number of 64-start words in use.
    words: usize,
    /// For each arm, `stride` words with a bit for each start of a square.
    found: Vec<u64>,
    stride: usize,
    /// Bit `arm - 1` is set where `found` may hold a square. The other arms' words are all zero.
    occupied: u64,
    planes: BlockPlanes,
}

impl<'a> Block<'a> {
    pub fn new(sequence: &'a Sequence, kinds: Kinds) -> Result<Self> {
        let stride = sequence.len().div_ceil(64).next_multiple_of(MAX_BYTES / 8).min(WORDS);
        Ok(Self {
            sequence,
            kinds,
            base: 0,
            words: 0,
            found: memory::filled(SHORT_ARMS * stride, 0, Meter::UNWATCHED)?,
            stride,
            occupied: 0,
            planes: BlockPlanes::new()?,
        })
    }

    /// The starts of the squares of `arm`, as bits from the block's first start.
    #[inline(always)]
    pub fn starts(&self, arm: usize) -> &[u64] {
        &self.found[self.words_of(arm)]
    }

    /// A vector of those words from `first_word` on. Its lanes past the last word mean nothing.
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, arm: usize, first_word: usize) -> S::Vector {
        simd.load_words(&self.found[(arm - 1) * self.stride + first_word..])
    }

    /// The arms that may have a square, ascending.
    #[inline(always)]
    pub fn arms(&self) -> impl Iterator<Item = usize> + use<> {
        set_bits(self.occupied).map(|bit| bit + 1)
    }

    /// The same, for a filter to clear bits in.
    pub fn starts_mut(&mut self, arm: usize) -> &mut [u64] {
        let words = self.words_of(arm);
        &mut self.found[words]
    }

    /// How far the squares from `start` on follow one another in this block, and whether that is
    /// their end rather than the block's.
    pub fn row_end(&self, start: usize, arm: usize) -> (usize, bool) {
        let mut end = start;
        while let Some(word) = self.starts(arm).get(end.wrapping_sub(self.base) / 64) {
            let (run, rest) = ((word >> (end % 64)).trailing_ones() as usize, 64 - end % 64);
            end += run;
            if run < rest {
                return (end, true);
            }
        }
        (end, false)
    }

    pub fn count(&self) -> usize {
        self.count_up_to(usize::MAX)
    }

    pub fn has_at_most(&self, squares: usize) -> bool {
        self.count_up_to(squares) <= squares
    }

    /// Stops counting once it is past `limit`.
    fn count_up_to(&self, limit: usize) -> usize {
        dispatch!(self.sequence.backend, |_| {
            let mut count = 0;
            for arm in self.arms() {
                count += population(self.starts(arm));
                if count > limit {
                    break;
                }
            }
            count
        })
    }

    /// Moves to the block at `base`, a multiple of `STARTS`, and finds its squares.
    pub fn search(&mut self, base: usize, arms: Arms) -> Result<()> {
        self.base = base;
        self.words = (self.sequence.len() - base).div_ceil(64).min(WORDS);
        self.planes.load(self.sequence, base, self.words);
        for stale in set_bits(self.occupied).filter(|bit| !arms.contains(bit + 1)) {
            self.found[stale * self.stride..][..self.stride].fill(0);
        }
        self.occupied = 0;
        dispatch!(self.sequence.backend, |simd| {
            macro_rules! search_arms {
                ($($arm:literal)*) => {$(
                    if arms.contains($arm) {
                        self.search_arm::<_, $arm>(simd)?;
                    }
                )*};
            }
            search_arms!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
            Ok(())
        })
    }

    #[inline(always)]
    fn words_of(&self, arm: usize) -> Range<usize> {
        (arm - 1) * self.stride..(arm - 1) * self.stride + self.words
    }

    #[inline(always)]
    fn search_arm<S: Simd, const ARM: usize>(&mut self, simd: S) -> Result<()> {
        if self.sweep(simd, ARM, filter_depth(ARM), ARM <= DISTANCES) {
            self.occupied |= 1 << (ARM - 1);
            if ARM > DISTANCES && !self.settle_one_by_one(ARM) {
                self.planes.extend(self.sequence, self.base, ARM)?;
                self.sweep(simd, ARM, ARM - 1, true);
            }
        }
        Ok(())
    }

    /// Keeps the starts whose arms agree at distances up to `depth`, and are of a wanted kind if
    /// `check_kind`. Says whether there are any.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, arm: usize, depth: usize, check_kind: bool) -> bool {
        let (zeros, ones) = (simd.splat(0), simd.splat(u16::MAX));
        let low_half = ones.shr(32);
        let unless = |kind: Kinds| if self.kinds.contains(kind) { 0 } else { u16::MAX };
        let drop_exact = simd.splat(unless(Kinds::EXACT));
        let drop_order = simd.splat(unless(Kinds::ORDER));

        let planes = self.planes.up_to(if check_kind { arm } else { depth });
        let vectors = self.words.div_ceil(S::BYTES / 8);
        let mut any = zeros;
        let found = &mut self.found[(arm - 1) * self.stride..][..vectors * S::BYTES / 8];
        for (index, words) in found.chunks_exact_mut(S::BYTES / 8).enumerate() {
            let mut halves = [zeros; 2];
            for (half, refuted) in halves.iter_mut().enumerate() {
                // The remainder changes nothing, but spares the bounds checks.
                let at = index * S::BYTES % (STARTS / 8) + 4 * half;
                // After each round, a bit says that the windows of `distance + 1` values differ.
                for distance in 1..depth + 1 {
                    let below = simd.load(planes, block_planes::below(distance) + at);
                    let above = simd.load(planes, block_planes::above(distance) + at);
                    let differ = below.xor(below.shr(arm)).or(above.xor(above.shr(arm)));
                    *refuted = refuted.or(refuted.shr(1)).or(differ);
                }
                *refuted = any_of_next(*refuted, arm - depth);
                if check_kind {
                    let unequal = simd
                        .load(planes, block_planes::below(arm) + at)
                        .or(simd.load(planes, block_planes::above(arm) + at));
                    let order = any_of_next(unequal, arm);
                    *refuted = refuted.or(drop_exact.xor(order.and(drop_exact.xor(drop_order))));
                }
                if self.planes.has_gaps {
                    *refuted = refuted.or(any_of_next(simd.load(planes, GAPS + at), 2 * arm));
                }
            }
            let kept = halves[0].and(low_half).or(halves[1].shl(32)).xor(ones);
            kept.store(words);
            any = any.or(kept);
        }
        any.equal::<8>(zeros).xor(ones).byte_mask() != 0
    }

    /// Turns the candidates of `arm` into squares, unless more planes would do it faster.
    #[inline(never)]
    fn settle_one_by_one(&mut self, arm: usize) -> bool {
        let sequence = self.sequence;
        let words = self.words_of(arm);
        dispatch!(sequence.backend, |_| with_keys!(sequence.keys(), |keys| {
            // Rough cycle counts.
            let unchecked = arm - filter_depth(arm);
            let one_by_one = population(self.starts(arm)) * (24 + 2 * unchecked * unchecked);
            let new_planes = arm.saturating_sub(self.planes.distances) * 4 * size_of_val(&keys[0]);
            let cheaper = one_by_one <= self.words * (new_planes + 2 * arm);
            if cheaper {
                let candidates = &mut self.found[words];
                verify_each(&keys[self.base..], candidates, arm, filter_depth(arm), self.kinds);
            }
            cheaper
        }))
    }
}

/// Sets each bit that has a set bit among the `width` from it on.
#[inline(always)]
fn any_of_next<V: Vector>(mut bits: V, width: usize) -> V {
    let mut covered = 1;
    while covered < width {
        let step = covered.min(width - covered);
        bits = bits.or(bits.shr(step));
        covered += step;
    }
    bits
}

#[inline(always)]
fn population(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}
