//! Decides every short arm for one block of starts, a bit for each.
//!
//! Each 64-bit lane holds 32 starts and the 32 positions after them, so that every shift stays
//! inside its lane.

use super::SHORT_ARMS;
use crate::distinct::Seen;
use crate::monitor::Meter;
use crate::query::Arms;
use crate::sequence::planes::{DISTANCES, set_bits};
use crate::sequence::{Key, keys, with_keys};
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch, prefetch};
use crate::{Kinds, Result, Sequence, memory};
use std::hint::select_unpredictable;
use std::ops::Range;

/// The starts in a full block.
pub const STARTS: usize = 4096;
const WORDS: usize = STARTS / 64;

/// The bytes of a plane that a full block reads.
const PLANE_BYTES: usize = STARTS / 8 + 8;

/// Where the gap plane is among a block's planes.
const GAPS: usize = 0;

/// Where the two planes of a distance are, one after the other.
const fn comparisons(distance: usize) -> usize {
    (2 * distance - 1) * PLANE_BYTES
}

/// How many distances are compared before the starts that remain are tested in full. The longer
/// the arm, the more each distance rules out.
const fn filter_depth(arm: usize) -> usize {
    match arm {
        0..=7 => arm - 1,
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
    has_gaps: bool,
    /// For each arm, `stride` words with a bit for each start of a square.
    found: Vec<u64>,
    stride: usize,
    /// Bit `arm - 1` is set where `found` may hold a square. The other arms' words are all zero.
    occupied: u64,
    /// The block's part of each stored plane, at fixed offsets, and then the planes of greater
    /// distances, which are made when there are many candidates.
    planes: Vec<u8>,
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
            planes: memory::filled(comparisons(DISTANCES + 1), 0, Meter::UNWATCHED)?,
            distances: DISTANCES,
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
    pub fn arms(&self) -> impl Iterator<Item = usize> {
        set_bits(self.occupied).map(|bit| bit + 1)
    }

    /// Drops the squares that repeat an earlier word or shape.
    pub fn drop_repeats(&mut self, seen: &mut Seen, meter: Meter) -> Result<()> {
        // Longest first: if a square is a repeat, then so is every shorter one at its start.
        let mut repeats = [0; WORDS];
        for arm in (1..=SHORT_ARMS).rev().filter(|arm| self.occupied >> (arm - 1) & 1 == 1) {
            let words = self.words_of(arm);
            let starts = &mut self.found[words];
            seen.mark_repeats(arm, self.base, starts, &mut repeats, meter)?;
            starts.iter_mut().zip(repeats).for_each(|(starts, repeats)| *starts &= !repeats);
        }
        Ok(())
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
        self.copy_planes();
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

    fn copy_planes(&mut self) {
        let (stored, bytes) = (self.sequence.planes(), 8 * self.words + 8);
        let mut copy = |plane: &[u8], at: usize| {
            self.planes[at..][..bytes].copy_from_slice(&plane[self.base / 8..][..bytes]);
        };
        copy(stored.gaps(), GAPS);
        for distance in 1..=DISTANCES {
            let [below, above] = stored.comparisons(distance);
            copy(below, comparisons(distance));
            copy(above, comparisons(distance) + PLANE_BYTES);
        }
        self.distances = DISTANCES;
        // A vector may reach past the last word, and must find nothing there.
        self.planes[GAPS..][bytes..PLANE_BYTES].fill(u8::MAX);
        self.has_gaps = self.planes[GAPS..][..PLANE_BYTES] != [0; PLANE_BYTES];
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
                self.add_planes(ARM)?;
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

        let planes = &self.planes[..comparisons(if check_kind { arm } else { depth } + 1)];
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
                    let below = simd.load(planes, comparisons(distance) + at);
                    let above = simd.load(planes, comparisons(distance) + PLANE_BYTES + at);
                    let differ = below.xor(below.shr(arm)).or(above.xor(above.shr(arm)));
                    *refuted = refuted.or(refuted.shr(1)).or(differ);
                }
                *refuted = any_of_next(*refuted, arm - depth);
                if check_kind {
                    let unequal = simd
                        .load(planes, comparisons(arm) + at)
                        .or(simd.load(planes, comparisons(arm) + PLANE_BYTES + at));
                    let order = any_of_next(unequal, arm);
                    *refuted = refuted.or(drop_exact.xor(order.and(drop_exact.xor(drop_order))));
                }
                if self.has_gaps {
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
            let new_planes = arm.saturating_sub(self.distances) * 4 * size_of_val(&keys[0]);
            let cheaper = one_by_one <= self.words * (new_planes + 2 * arm);
            if cheaper {
                verify_each(&keys[self.base..], &mut self.found[words], arm, self.kinds);
            }
            cheaper
        }))
    }

    #[inline(never)]
    fn add_planes(&mut self, distances: usize) -> Result<()> {
        memory::grow(&mut self.planes, comparisons(distances + 1), 0)?;
        let words = (self.sequence.len() - self.base).div_ceil(64).min(WORDS + 1);
        for distance in self.distances + 1..=distances {
            let (below, above) = self.planes[comparisons(distance)..].split_at_mut(PLANE_BYTES);
            let planes = [&mut below[..8 * words], above];
            dispatch!(self.sequence.backend, |simd| with_keys!(self.sequence.keys(), |keys| {
                compare_all(simd, &keys[self.base..], distance, planes)
            }));
            self.distances = distance;
        }
        Ok(())
    }
}

#[inline(always)]
fn compare_all<K: Key>(
    simd: impl Simd,
    keys: &[K],
    distance: usize,
    [below, above]: [&mut [u8]; 2],
) {
    let pairs = keys.as_chunks().0.iter().zip(keys[distance..].as_chunks().0);
    let words = below.as_chunks_mut().0.iter_mut().zip(above.as_chunks_mut().0);
    for ((here, there), (below, above)) in pairs.zip(words) {
        *below = simd.greater(there, here).to_le_bytes();
        *above = simd.greater(here, there).to_le_bytes();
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
    // The sweep read only planes, so the keys are far away.
    let fetch_first = |index: usize, word: u64| {
        let start = select_unpredictable(word == 0, 0, 64 * index + word.trailing_zeros() as usize);
        prefetch(keys, start);
        prefetch(keys, start + 2 * arm - 1);
    };
    for (index, &word) in words.iter().enumerate() {
        pending[index] = word;
        fetch_first(index, word);
        busy |= u64::from(word != 0) << index;
    }
    // One candidate from each word in turn: a loop for each word would be mispredicted.
    while busy != 0 {
        for index in set_bits(busy) {
            let bit = pending[index].trailing_zeros() as usize;
            pending[index] &= pending[index] - 1;
            fetch_first(index, pending[index]);
            busy ^= u64::from(pending[index] == 0) << index;
            let (left, right) = keys[64 * index + bit..][..2 * arm].split_at(arm);
            let wanted = kinds.contains(Kinds::of(keys::equal(left, right)));
            let square = keys::agree_from(left, right, filter_depth(arm) + 1);
            words[index] ^= u64::from(!(wanted & square)) << bit;
        }
    }
}
