//! Decides every short arm for one block of starts, a bit for each.
//!
//! A vector shifts only within its 64-bit lanes. So each lane is loaded twice, 32 bits apart, and
//! answers for 32 starts each time. The other 32 bits are what those starts' arms look at:
//!
//! ```text
//! position      0       32      64      96      128
//! first load    [starts  ahead ][starts  ahead ]
//! second load           [starts  ahead ][starts  ahead ]
//! ```
//!
//! A sweep grows all windows by one value in each round. Two windows of d + 1 values differ if their
//! first d do, or their last d, or the pair d apart that only they hold. For an arm of 3:
//!
//! ```text
//! value                          6 8 7 0 8 6 1 9
//! 1 apart differs from 3 on      0 0 1 1          windows of 2
//! that, or its neighbour         0 1 1
//! 2 apart differs from 3 on      0 0 0
//! either                         0 1 1            windows of 3: only start 0 is a square
//! ```
//!
//! The stored planes settle arms up to 6 so. Longer arms take a few rounds as a filter, and what
//! passes is tested one by one, or swept with more planes if that is cheaper.

use super::block_planes::{self, BlockPlanes, GAPS};
use super::one_by_one::verify_each;
use super::starts::{STARTS, Starts, WORDS, population};
use crate::model::{Arms, Kinds, Query, Result};
use crate::sequence::planes::DISTANCES;
use crate::sequence::{Sequence, with_keys};
use crate::simd::{Simd, Vector, dispatch};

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
    pub kinds: Kinds,
    /// The first start.
    pub base: usize,
    pub found: Starts,
    planes: BlockPlanes,
    /// If the squares only serve to find runs, the query for those.
    runs: Option<Query<'a>>,
}

impl<'a> Block<'a> {
    pub fn new(sequence: &'a Sequence, kinds: Kinds) -> Result<Self> {
        Ok(Self {
            sequence,
            kinds,
            base: 0,
            found: Starts::new(sequence.len())?,
            planes: BlockPlanes::new()?,
            runs: None,
        })
    }

    /// For arms above 6: it leaves out the squares inside runs of period 1, and may leave out others
    /// that are in none of the query's runs.
    pub fn keep_to_runs(&mut self, query: &Query<'a>) {
        self.runs = Some(*query);
    }

    /// Finds the squares in up to `words` words of starts from `base`, a multiple of 64.
    pub fn search(&mut self, base: usize, words: usize, arms: Arms) -> Result<()> {
        dispatch!(self.sequence.backend, |simd| self.search_with(simd, base, words, arms))
    }

    #[inline(always)]
    pub(super) fn search_with(
        &mut self,
        simd: impl Simd,
        base: usize,
        words: usize,
        arms: Arms,
    ) -> Result<()> {
        self.base = base;
        self.found.reset((self.sequence.len() - base).div_ceil(64).min(words));
        self.planes.load(self.sequence, base, self.found.words);
        macro_rules! search_arms {
                ($($arm:literal)*) => {$(
                    if arms.contains($arm) {
                        self.search_arm::<_, $arm>(simd)?;
                    }
                )*};
            }
        search_arms!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
        Ok(())
    }

    #[inline(always)]
    fn search_arm<S: Simd, const ARM: usize>(&mut self, simd: S) -> Result<()> {
        let has_any = if ARM <= DISTANCES && self.kinds == Kinds::EXACT {
            // Equal arms rank alike.
            self.sweep(simd, ARM, 0, true)
        } else {
            self.sweep(simd, ARM, filter_depth(ARM), ARM <= DISTANCES)
        };
        if !has_any {
            self.found.vacate(ARM);
        } else if ARM > DISTANCES && self.narrow_to_runs(simd, ARM) {
            let (mut one_way, words) = ([0; WORDS], self.found.words);
            let mut candidates = population(self.found.of(ARM));
            if candidates > words / 4 {
                self.take_one_way(simd, ARM, &mut one_way);
                candidates = population(self.found.of(ARM));
            }
            if self.is_cheaper_one_by_one(ARM, candidates) {
                self.verify_each(ARM, &one_way);
            } else {
                self.planes.extend(self.sequence, self.base, words, ARM)?;
                self.sweep(simd, ARM, ARM - 1, true);
                self.narrow_to_runs(simd, ARM);
            }
        }
        Ok(())
    }

    /// Keeps the starts whose arms agree at distances up to `depth`, and are of a wanted kind if
    /// `check_kind`. Says whether there are any.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, arm: usize, depth: usize, check_kind: bool) -> bool {
        let (zeros, ones) = (simd.splat(0), simd.splat(u16::MAX));
        let unless = |kind: Kinds| if self.kinds.contains(kind) { 0 } else { u16::MAX };
        let drop_exact = simd.splat(unless(Kinds::EXACT));
        let drop_order = simd.splat(unless(Kinds::ORDER));

        let planes = self.planes.up_to(if check_kind { arm } else { depth });
        let mut any = zeros;
        let found = self.found.edit(arm, S::BYTES / 8);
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
            let kept = join_halves(simd, halves).xor(ones);
            kept.store(words);
            any = any.or(kept);
        }
        !simd.is_zero(any)
    }

    /// If only runs are wanted, drops the candidates that lie in one of period 1, and all of them if
    /// too few stand in a line. Says whether any may be left.
    #[inline(always)]
    fn narrow_to_runs<S: Simd>(&mut self, simd: S, arm: usize) -> bool {
        let Some(query) = &self.runs else { return true };
        let (planes, lanes) = (self.planes.up_to(1), S::BYTES / 8);
        let (ones, mut any) = (simd.splat(u16::MAX), simd.splat(0));
        for (index, words) in self.found.edit(arm, lanes).chunks_exact_mut(lanes).enumerate() {
            // If a square's first `arm + 1` values are monotone then it all is, and so is its span.
            let mut turns = [ones; 2];
            for (half, turns) in turns.iter_mut().enumerate() {
                let at = index * S::BYTES % (STARTS / 8) + 4 * half;
                let rises = simd.load(planes, block_planes::below(1) + at);
                let falls = simd.load(planes, block_planes::above(1) + at);
                *turns = any_of_next(rises.xor(rises.shr(1)).or(falls.xor(falls.shr(1))), arm - 1);
            }
            let kept = simd.load_words(words).and(join_halves(simd, turns));
            kept.store(words);
            // Past the end of a word, any start may be a candidate.
            let least = (query.least_run(arm) - 2 * arm).min(63) + 1;
            any = any.or(any_of_next(kept.xor(ones), least).xor(ones));
        }
        let has_any = !simd.is_zero(any);
        if !has_any {
            self.found.clear(arm);
        }
        has_any
    }

    /// Whether that beats making and sweeping more planes, by rough cycle counts.
    fn is_cheaper_one_by_one(&self, arm: usize, candidates: usize) -> bool {
        let width = self.sequence.key_width();
        // A candidate is fetched, and each of its values is compared with a whole window.
        let for_a_candidate = 24 + arm * width * arm.next_power_of_two() / 12;
        // A word needs a comparison of 64 keys for each new plane, and then a round for each distance.
        let for_a_word = arm.saturating_sub(self.planes.distances) * 4 * width + 2 * arm;
        candidates * for_a_candidate <= self.found.words * for_a_word
    }

    /// Turns the candidates of `arm` into squares, and adds the `known` ones.
    #[inline(never)]
    fn verify_each(&mut self, arm: usize, known: &[u64; WORDS]) {
        let Self { sequence, kinds, base, found, .. } = self;
        dispatch!(sequence.backend, |_| found.change(
            arm,
            #[inline(always)]
            |found| {
                with_keys!(sequence.keys(), |keys| match arm {
                    ..=8 => verify_each::<_, 8>(&keys[*base..], found, arm, *kinds),
                    _ => verify_each::<_, 16>(&keys[*base..], found, arm, *kinds),
                });
                found.iter_mut().zip(known).for_each(|(found, squares)| *found |= squares);
            }
        ));
    }

    /// Takes out the candidates that never fall or never rise, which are squares as they stand.
    /// Those of a wanted kind go to `squares`.
    #[inline(always)]
    fn take_one_way<S: Simd>(&mut self, simd: S, arm: usize, squares: &mut [u64; WORDS]) {
        let ones = simd.splat(u16::MAX);
        let only = |kind: Kinds| if self.kinds.contains(kind) { u16::MAX } else { 0 };
        let (exact, order) = (simd.splat(only(Kinds::EXACT)), simd.splat(only(Kinds::ORDER)));
        let (planes, lanes) = (self.planes.up_to(1), S::BYTES / 8);
        let words = self
            .found
            .edit(arm, lanes)
            .chunks_exact_mut(lanes)
            .zip(squares.chunks_exact_mut(lanes));
        for (index, (candidates, squares)) in words.enumerate() {
            let mut steps = [ones; 2];
            for (steps, plane) in
                steps.iter_mut().zip([block_planes::below(1), block_planes::above(1)])
            {
                let at = plane + index * S::BYTES;
                let (low, high) = (simd.load(planes, at), simd.load(planes, at + 4));
                // A candidate's later steps repeat its first `arm`.
                *steps = join_halves(simd, [any_of_next(low, arm), any_of_next(high, arm)]);
            }
            let (all, turns, moves) =
                (simd.load_words(candidates), steps[0].and(steps[1]), steps[0].or(steps[1]));
            all.and(turns).store(candidates);
            all.and(turns.xor(ones)).and(exact.xor(moves.and(exact.xor(order)))).store(squares);
        }
    }
}

/// The 64 starts of each lane, from the answers of its two loads.
#[inline(always)]
fn join_halves<S: Simd>(simd: S, [first, second]: [S::Vector; 2]) -> S::Vector {
    simd.splat(u16::MAX).shr(32).select(first, second.shl(32))
}

/// Sets each bit that has a set bit among the `width` from it on. Each step can double the reach:
///
/// ```text
/// width 1    0 0 0 0 0 1 0
/// width 2    0 0 0 0 1 1 0
/// width 4    0 0 1 1 1 1 0
/// width 5    0 1 1 1 1 1 0
/// ```
#[inline(always)]
pub(super) fn any_of_next<V: Vector>(mut bits: V, width: usize) -> V {
    let mut covered = 1;
    while covered < width {
        let step = covered.min(width - covered);
        bits = bits.or(bits.shr(step));
        covered += step;
    }
    bits
}
