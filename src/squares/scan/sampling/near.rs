//! Samples the near arms: every arm, at evenly spaced windows of a plane.
//!
//! A vector can be loaded only from a whole byte. So the window in the *right* arm is the aligned
//! one, and an arm is written as `8 * ahead - shift`. The plane is shifted by each of 0 to 7 bits
//! once, and each further `ahead` then costs one load for 8 arms. Here windows are bytes, and the
//! arm is 21, which is 3 bytes ahead less a shift of 3:
//!
//! ```text
//! position         0       8       16      24      32      40
//! shifted by 3        [lane 0][lane 1][lane 2]
//! 3 bytes ahead                            [lane 0][lane 1][lane 2]
//!                     |<------- 21 ------->|
//! ```
//!
//! Equal lanes are hits. The longer the arm, the larger the window that it is sure to hold, and the
//! further apart windows may stand: see [`TIERS`].

use crate::model::Arms;
use crate::sequence::planes::{DIGEST_REACH, bit_range, set_bits};
use crate::sequence::trial::Path;
use crate::simd::{Simd, Vector, dispatch};
use crate::squares::budget::Outcome;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::slopes;
use crate::squares::scan::verify::Verifier;
use crate::squares::scan::verify::surroundings::Surroundings;
use std::ops::Range;

/// How one range of arms is sampled.
#[derive(Clone, Copy)]
struct Tier {
    /// The least and the greatest `ahead`, in bytes.
    first: usize,
    last: usize,
    /// The bits of a window, which is a lane.
    window: usize,
    /// The positions from one window to the next.
    spacing: usize,
    /// How many values after its own a window's last bit depends on.
    reach: usize,
}

/// The first compares the signs 1 and 2 apart, since a byte of the digest would let too much
/// through. The others compare the digest.
const TIERS: [Tier; 5] = [
    Tier { first: 3, last: 5, window: 8, spacing: 8, reach: 2 }, // Arms 17 to 40
    Tier { first: 6, last: 9, window: 16, spacing: 16, reach: DIGEST_REACH }, // 41 to 72
    Tier { first: 10, last: 13, window: 32, spacing: 32, reach: DIGEST_REACH }, // 73 to 104
    Tier { first: 14, last: 21, window: 32, spacing: 64, reach: DIGEST_REACH }, // 105 to 168
    Tier { first: 22, last: 33, window: 32, spacing: 128, reach: DIGEST_REACH }, // 169 to 264
];

/// The last three tiers are one pass, which [`any_sparse_match`] guards.
const SPARSE: Tier = Tier { first: TIERS[2].first, ..TIERS[4] };

impl Tier {
    const fn least_arm(self) -> usize {
        8 * self.first - 7
    }

    #[inline(always)]
    fn aheads(self) -> Range<usize> {
        self.first..self.last + 1
    }
}

// The sampler's promise. No arm is left out, and wherever one begins it holds a whole window.
const _: () = {
    let (mut index, mut longest) = (0, SHORT_ARMS);
    while index < TIERS.len() {
        let tier = TIERS[index];
        assert!(tier.least_arm() == longest + 1);
        assert!(tier.spacing - 1 + tier.window + tier.reach <= tier.least_arm());
        (index, longest) = (index + 1, 8 * tier.last);
    }
};

/// The longest near arm.
pub const NEAR_ARMS: usize = 8 * SPARSE.last;

/// The windows are sampled a tile of this many positions at a time.
pub const TILE: usize = 2048;

/// The first window that counts lies less than this far into a left arm.
pub const LEAD: usize = SPARSE.spacing;

/// The starts that the tile at `base` owns.
pub fn starts(base: usize) -> Range<usize> {
    base.saturating_sub(LEAD)..base + TILE + 8
}

/// The vector that each pass compared last. Several short segments lie in one, and share the work.
#[derive(Default)]
pub struct Latest([Option<Compared>; 3]);

#[derive(Clone, Copy)]
struct Compared {
    /// The vector's first byte in the planes.
    at: usize,
    /// For each shift, the bytes of the windows that are equal at any `ahead` of the tier.
    hits: [u64; 8],
}

/// Finds the squares of `arms` whose first window lies in the tile at `base`.
pub fn search(verifier: &mut Verifier, base: usize, arms: Arms, latest: &mut Latest) -> Outcome {
    dispatch!(verifier.sequence().backend, |simd| search_with(simd, verifier, base, arms, latest))
}

#[inline(always)]
pub(super) fn search_with(
    simd: impl Simd,
    verifier: &mut Verifier,
    base: usize,
    arms: Arms,
    Latest([first, second, sparse]): &mut Latest,
) -> Outcome {
    let planes = verifier.planes();
    let ([below1, above1], [below2, above2]) = (planes.comparisons(1), planes.comparisons(2));
    let mut tile = Tile { base, arms, followed: None };
    tile.sample(simd, verifier, TIERS[0], [below1, above1, below2, above2], first)?;
    tile.sample(simd, verifier, TIERS[1], [planes.digest()], second)?;
    tile.sample(simd, verifier, SPARSE, [planes.digest()], sparse)
}

struct Tile {
    base: usize,
    arms: Arms,
    /// For each arm, the windows before this position have been dealt with. Most tiles never need it.
    followed: Option<[u32; NEAR_ARMS + 1]>,
}

impl Tile {
    /// Once this is inlined the tier is a constant, so its loops unroll.
    #[inline(always)]
    fn sample<S: Simd, const PLANES: usize>(
        &mut self,
        simd: S,
        verifier: &mut Verifier,
        tier: Tier,
        planes: [&[u8]; PLANES],
        latest: &mut Option<Compared>,
    ) -> Outcome {
        let arms = self.arms.at_least(tier.least_arm()).at_most(8 * tier.last);
        let arms = verifier.arms_that_reach_out(self.base..starts(self.base).end, arms);
        if arms.is_empty() {
            return Ok(());
        }
        let (segment, steps) = (verifier.segment(), verifier.planes().comparisons(1));
        // A mask has a bit for each byte of a vector. These are the first bytes of its lanes.
        let window_starts = u64::MAX / ((1 << (tier.window / 8)) - 1);
        let last_start = segment.end - 2 * arms.min;
        let bytes = self.base.max(segment.start) / 8
            ..(self.base + TILE).min(last_start + tier.spacing) / 8 + 1;
        let first = bytes.start / S::BYTES * S::BYTES;
        for at in (first..bytes.end.min((self.base + TILE) / 8)).step_by(S::BYTES) {
            // A window may begin up to 3 bytes before the first byte that it is wanted for.
            let wanted =
                window_starts & bit_range(bytes.start.saturating_sub(at + 3)..bytes.end - at);
            let mut window = planes;
            for plane in &mut window {
                *plane = &plane[at..][..S::BYTES + tier.last.max(8)];
            }
            let Compared { hits: by_shift, .. } = match latest {
                Some(compared) if compared.at == at => compared,
                _ => latest.insert(Compared { at, hits: hits_by_shift(simd, tier, window) }),
            };
            // The few shifts with a hit are done again, to learn its arm.
            let busy =
                by_shift.iter().rfold(0, |busy, hits| busy << 1 | u64::from(hits & wanted != 0));
            for shift in set_bits(busy) {
                let (left, mut wanted) =
                    (all_shifted(simd, window, shift), wanted & by_shift[shift]);
                if PLANES == 1 {
                    let steps = all_shifted(simd, [&steps[0][at..], &steps[1][at..]], shift);
                    wanted &= !on_slope(simd, tier, steps);
                }
                for ahead in tier.aheads().take_while(|_| wanted != 0) {
                    let hits = matches(simd, tier, &left, &window, ahead).byte_mask() & wanted;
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
            if self.followed.as_ref().is_none_or(|followed| window >= followed[arm] as usize)
                && Surroundings::of(verifier.planes(), window).may_agree(arm)
            {
                verifier.sequence().note(Path::NearHitFollowed);
                let until = verifier.follow(arm, window, starts(self.base))?;
                #[expect(
                    clippy::unnecessary_lazy_evaluations,
                    reason = "it is a kilobyte to clear"
                )]
                let followed = self.followed.get_or_insert_with(|| [0; NEAR_ARMS + 1]);
                followed[arm] = until as u32;
            }
        }
        Ok(())
    }
}

/// Compares one vector at all shifts, with no branch on what each finds.
#[inline(always)]
fn hits_by_shift<S: Simd, const PLANES: usize>(
    simd: S,
    tier: Tier,
    planes: [&[u8]; PLANES],
) -> [u64; 8] {
    if tier.spacing > tier.window && !any_sparse_match(simd, planes[0]) {
        return [0; 8];
    }
    // The compiler would not unroll a loop, and a shift by a variable costs more.
    macro_rules! at_shifts {
        ($($shift:literal)*) => { [$(hits_at_shift(simd, tier, planes, $shift)),*] };
    }
    at_shifts!(0 1 2 3 4 5 6 7)
}

/// The bytes of the windows that are equal at any `ahead` of the tier.
#[inline(always)]
fn hits_at_shift<S: Simd, const PLANES: usize>(
    simd: S,
    tier: Tier,
    planes: [&[u8]; PLANES],
    shift: usize,
) -> u64 {
    let (left, mut any) = (all_shifted(simd, planes, shift), simd.splat(0));
    for ahead in tier.aheads() {
        any = any.or(matches(simd, tier, &left, &planes, ahead));
    }
    match left[..] {
        [rises, falls, ..] => any.byte_mask() & !on_slope(simd, tier, [rises, falls]),
        _ => any.byte_mask(),
    }
}

/// Whether a vector of 32-bit windows of the digest needs a closer look, which in noise it seldom
/// does.
///
/// Where a tier needs only every second or fourth window, the lanes between can serve other shifts.
/// So the 8 shifted vectors are folded into 4 and then 2. These are the shifts in four lanes:
///
/// ```text
/// spacing 32     0 0 0 0    1 1 1 1    2 2 2 2    3 3 3 3    and so on to 7
/// spacing 64     0 4 0 4    1 5 1 5    2 6 2 6    3 7 3 7
/// spacing 128    0 4 2 6    1 5 3 7
/// ```
#[inline(always)]
fn any_sparse_match<S: Simd>(simd: S, digest: &[u8]) -> bool {
    const { assert!(TIERS[2].spacing == 32 && TIERS[3].spacing == 64 && TIERS[4].spacing == 128) };
    let mut lefts = [simd.splat(0); 8];
    for (shift, left) in lefts.iter_mut().enumerate() {
        *left = shifted(simd, digest, shift);
    }
    let odd_lanes = simd.splat(u16::MAX).shl(32);
    let odd_words = simd.load_words(const { [[0, u64::MAX]; 4].as_flattened() });
    let any = any_match(simd, &lefts, digest, TIERS[2].aheads());
    for shift in 0..4 {
        lefts[shift] = odd_lanes.select(lefts[shift + 4], lefts[shift]);
    }
    let any = any.or(any_match(simd, &lefts[..4], digest, TIERS[3].aheads()));
    for shift in 0..2 {
        lefts[shift] = odd_words.select(lefts[shift + 2], lefts[shift]);
    }
    any.or(any_match(simd, &lefts[..2], digest, TIERS[4].aheads())).byte_mask() != 0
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
fn matches<S: Simd>(
    simd: S,
    tier: Tier,
    left: &[S::Vector],
    planes: &[&[u8]],
    ahead: usize,
) -> S::Vector {
    if let [left] = left {
        return equal_windows(tier, *left, simd.load(planes[0], ahead));
    }
    let mut differences = simd.splat(0);
    for (left, plane) in left.iter().zip(planes) {
        differences = differences.or(left.xor(simd.load(plane, ahead)));
    }
    equal_windows(tier, differences, simd.splat(0))
}

#[inline(always)]
fn equal_windows<V: Vector>(tier: Tier, left: V, right: V) -> V {
    match tier.window {
        8 => left.equal::<8>(right),
        16 => left.equal::<16>(right),
        _ => left.equal::<32>(right),
    }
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
fn on_slope<S: Simd>(simd: S, tier: Tier, [rises, falls]: [S::Vector; 2]) -> u64 {
    const _: () = assert!(slopes::LONG == 8 + 1);
    let (none, all) = (simd.splat(0), simd.splat(u16::MAX));
    let bytes = rises
        .equal::<8>(all)
        .or(falls.equal::<8>(all))
        .or(rises.or(falls).equal::<8>(none))
        .byte_mask();
    (0..tier.window / 8).fold(0, |windows, byte| windows | bytes >> byte)
}
