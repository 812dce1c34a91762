//! Decides every short arm for one block of starts, a bit for each.
//!
//! Each 64-bit lane holds 32 starts and the 32 positions after them, so that every shift stays
//! inside its lane.

use super::SHORT_ARMS;
use crate::monitor::Meter;
use crate::query::Arms;
use crate::sequence::planes::{DISTANCES, bits_at, first_set, set_bits};
use crate::sequence::{Key, keys, with_keys};
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch};
use crate::{Kinds, Result, Sequence, memory};
use std::ops::Range;

/// The starts in a full block.
pub const STARTS: usize = 4096;
const WORDS: usize = STARTS / 64;

/// The bytes of a plane that a full block reads.
const PLANE_BYTES: usize = STARTS / 8 + 8;

/// How many distances are compared before the starts that remain are tested in full. The longer
/// the arm, the more each distance rules out.
const fn filter_depth(arm: usize) -> usize {
    match arm {
        0..=5 => arm - 1,
        6..=7 => DISTANCES,
        8 => 3,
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
    has_gaps: bool,
    /// For each arm, `stride` words with a bit for each start of a square.
    found: Vec<u64>,
    stride: usize,
    /// Bit `arm - 1` is set where `found` may hold a square. The other arms' words are all zero.
    occupied: u64,
    /// Comparison planes past `DISTANCES`, made when a block has many candidates.
    far_planes: Vec<u8>,
    /// The greatest distance that has planes for this block.
    distances: usize,
}

impl<'a> Block<'a> {
    pub fn new(sequence: &'a Sequence, kinds: Kinds) -> Result<Self> {
        let stride = sequence.len().div_ceil(64).next_multiple_of(MAX_BYTES / 8).min(WORDS);
        Ok(Self {
            sequence,
            kinds,
            base: 0,
            words: 0,
            has_gaps: false,
            found: memory::filled(SHORT_ARMS * stride, 0, Meter::UNWATCHED)?,
            stride,
            occupied: 0,
            far_planes: Vec::new(),
            distances: DISTANCES,
        })
    }

    /// The starts of the squares of `arm`, as bits from the block's first start.
    #[inline(always)]
    pub fn starts(&self, arm: usize) -> &[u64] {
        &self.found[self.words_of(arm)]
    }

    /// The arms that may have a square, ascending.
    #[inline(always)]
    pub fn arms(&self) -> impl Iterator<Item = usize> {
        set_bits(self.occupied).map(|bit| bit + 1)
    }

    pub fn count(&self) -> usize {
        dispatch!(self.sequence.backend, |_| {
            let mut count = 0;
            for arm in self.arms() {
                count += population(self.starts(arm));
            }
            count
        })
    }

    /// Moves to the block at `base`, a multiple of `STARTS`, and finds its squares.
    pub fn search(&mut self, base: usize, arms: Arms) -> Result<()> {
        self.base = base;
        self.words = (self.sequence.len() - base).div_ceil(64).min(WORDS);
        self.distances = DISTANCES;
        let end = base + 64 * self.words + 2 * SHORT_ARMS;
        self.has_gaps = first_set(base..end, |at| bits_at(self.sequence.planes.gaps(), at)) < end;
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
            if ARM > DISTANCES {
                self.settle(ARM)?;
            }
        }
        Ok(())
    }

    /// Keeps the starts whose arms agree at distances up to `depth`, and are of a wanted kind if
    /// `check_kind`. Says whether there are any.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, arm: usize, depth: usize, check_kind: bool) -> bool {
        let (zeros, ones) = (simd.splat(0), simd.splat(u32::MAX));
        let low_half = ones.shr(32);
        let unless = |kind: Kinds| if self.kinds.contains(kind) { 0 } else { u32::MAX };
        let drop_exact = simd.splat(unless(Kinds::EXACT));
        let drop_order = simd.splat(unless(Kinds::ORDER));

        let (planes, offset) = (&self.sequence.planes, self.base / 8);
        let vectors = self.words.div_ceil(S::BYTES / 8);
        let bytes = vectors * S::BYTES + 4;
        let far_planes = &self.far_planes;
        let plane = |distance: usize, side: usize| match distance.checked_sub(DISTANCES + 1) {
            None => &planes.comparisons(distance)[side][offset..][..bytes],
            Some(far) => &far_planes[(2 * far + side) * PLANE_BYTES..][..bytes],
        };
        let gaps = &planes.gaps()[offset..][..bytes];

        let mut any = zeros;
        let found = &mut self.found[(arm - 1) * self.stride..][..vectors * S::BYTES / 8];
        for (index, words) in found.chunks_exact_mut(S::BYTES / 8).enumerate() {
            let mut halves = [zeros; 2];
            for (half, refuted) in halves.iter_mut().enumerate() {
                let at = index * S::BYTES + 4 * half;
                // After each round, a bit says that the windows of `distance + 1` values differ.
                for distance in 1..depth + 1 {
                    let below = simd.load(plane(distance, 0), at);
                    let above = simd.load(plane(distance, 1), at);
                    let differ = below.xor(below.shr(arm)).or(above.xor(above.shr(arm)));
                    *refuted = refuted.or(refuted.shr(1)).or(differ);
                }
                *refuted = any_of_next(*refuted, arm - depth);
                if check_kind {
                    let unequal = simd.load(plane(arm, 0), at).or(simd.load(plane(arm, 1), at));
                    let order = any_of_next(unequal, arm);
                    *refuted = refuted.or(drop_exact.xor(order.and(drop_exact.xor(drop_order))));
                }
                if self.has_gaps {
                    *refuted = refuted.or(any_of_next(simd.load(gaps, at), 2 * arm));
                }
            }
            let kept = halves[0].and(low_half).or(halves[1].shl(32)).xor(ones);
            kept.store(words);
            any = any.or(kept);
        }
        any.equal::<8>(zeros).xor(ones).byte_mask() != 0
    }

    /// Turns the candidates of `arm` into squares: one by one if few, by more planes if many.
    #[inline(never)]
    fn settle(&mut self, arm: usize) -> Result<()> {
        let sequence = self.sequence;
        let words = self.words_of(arm);
        dispatch!(sequence.backend, |simd| with_keys!(&sequence.keys, |keys| {
            // Rough cycle counts.
            let unchecked = arm - filter_depth(arm);
            let one_by_one = population(self.starts(arm)) * (12 + unchecked * unchecked);
            let new_planes = arm.saturating_sub(self.distances) * 4 * size_of_val(&keys[0]);
            if one_by_one <= self.words * (new_planes + 2 * arm) {
                verify_each(&keys[self.base..], &mut self.found[words], arm, self.kinds);
            } else {
                self.add_planes(simd, keys, arm)?;
                self.sweep(simd, arm, arm - 1, true);
            }
            Ok(())
        }))
    }

    #[inline(always)]
    fn add_planes<K: Key>(&mut self, simd: impl Simd, keys: &[K], distances: usize) -> Result<()> {
        if self.far_planes.is_empty() {
            let bytes = 2 * (SHORT_ARMS - DISTANCES) * PLANE_BYTES;
            self.far_planes = memory::filled(bytes, 0, Meter::UNWATCHED)?;
        }
        let words = (self.sequence.len() - self.base).div_ceil(64).min(WORDS + 1);
        while self.distances < distances {
            let planes = &mut self.far_planes[2 * (self.distances - DISTANCES) * PLANE_BYTES..];
            self.distances += 1;
            for word in 0..words {
                let sides = keys::compare(simd, keys, self.base + 64 * word, self.distances);
                for (side, bits) in sides.into_iter().enumerate() {
                    planes[side * PLANE_BYTES + 8 * word..][..8]
                        .copy_from_slice(&bits.to_le_bytes());
                }
            }
        }
        Ok(())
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

/// Clears the candidates that are no square of a wanted kind.
#[inline(always)]
fn verify_each<K: Key>(keys: &[K], words: &mut [u64], arm: usize, kinds: Kinds) {
    let mut pending = [0; WORDS];
    let mut busy = 0;
    for (index, &word) in words.iter().enumerate() {
        pending[index] = word;
        busy |= u64::from(word != 0) << index;
    }
    // One candidate from each word in turn: a loop for each word would be mispredicted.
    while busy != 0 {
        for index in set_bits(busy) {
            let bit = pending[index].trailing_zeros() as usize;
            pending[index] &= pending[index] - 1;
            busy ^= u64::from(pending[index] == 0) << index;
            let (left, right) = keys[64 * index + bit..][..2 * arm].split_at(arm);
            let wanted = kinds.contains(Kinds::of(keys::equal(left, right)));
            let square = keys::agree_from(left, right, filter_depth(arm) + 1);
            words[index] ^= u64::from(!(wanted & square)) << bit;
        }
    }
}
