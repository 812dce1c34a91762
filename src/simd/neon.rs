//! The back end for 64-bit ARM. A vector is two registers, which halves the work of the loops.

use super::floats::{FLOAT_LANES, QuadFloats};
use super::{Lane, SCORE_LANES, Scores, Simd, Vector};
use std::arch::aarch64::*;
use std::mem::transmute_copy;

/// This module is compiled only for targets that have NEON throughout.
#[derive(Clone, Copy)]
pub struct Neon;

#[derive(Clone, Copy)]
pub struct Pair([uint64x2_t; 2]);

#[derive(Clone, Copy)]
pub struct PairScores([int16x8_t; 2]);

/// One register from the front of `items`.
#[inline(always)]
fn register<K: Lane>(items: &[K]) -> int8x16_t {
    // SAFETY: the target has NEON, and the slice is 16 bytes of initialised integers.
    unsafe { vld1q_s8(items[..16 / size_of::<K>()].as_ptr().cast()) }
}

/// Compares the `index`th register of two arrays.
#[inline(always)]
fn compare<K: Lane>(left: &[K], right: &[K], index: usize) -> uint8x16_t {
    let at = index * 16 / size_of::<K>();
    let (left, right) = (register(&left[at..]), register(&right[at..]));
    // SAFETY: the target has NEON, and all registers of one size may be read as each other.
    unsafe {
        match size_of::<K>() {
            1 => vcgtq_s8(left, right),
            2 => transmute_copy(&vcgtq_s16(transmute_copy(&left), transmute_copy(&right))),
            4 => transmute_copy(&vcgtq_s32(transmute_copy(&left), transmute_copy(&right))),
            _ => transmute_copy(&vcgtq_s64(transmute_copy(&left), transmute_copy(&right))),
        }
    }
}

/// Compares 16 keys from register `first` on, to a byte for each.
#[inline(always)]
fn compare_16<K: Lane>(left: &[K], right: &[K], first: usize) -> uint8x16_t {
    let mut results = [compare(left, right, first); 8];
    let mut count = size_of::<K>();
    for (index, result) in results[..count].iter_mut().enumerate() {
        *result = compare(left, right, first + index);
    }
    while count > 1 {
        count /= 2;
        for index in 0..count {
            // SAFETY: the target has NEON.
            results[index] = unsafe { vuzp1q_u8(results[2 * index], results[2 * index + 1]) };
        }
    }
    results[0]
}

/// Of two registers whose bytes are all ones or zeros: two bits in each byte, for pairwise sums.
#[inline(always)]
fn weigh(low: uint8x16_t, high: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON.
    unsafe {
        let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        vpaddq_u8(vandq_u8(low, weights), vandq_u8(high, weights))
    }
}

/// The 64 bits that two results of [`weigh`] hold.
#[inline(always)]
fn gather(low: uint8x16_t, high: uint8x16_t) -> u64 {
    // SAFETY: the target has NEON.
    unsafe {
        let nibbles = vpaddq_u8(low, high);
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(nibbles, nibbles)))
    }
}

impl Simd for Neon {
    type Vector = Pair;
    type Scores = PairScores;
    type Floats = QuadFloats;

    const BYTES: usize = 32;

    #[inline(always)]
    fn load(self, bytes: &[u8], at: usize) -> Pair {
        // SAFETY: the slice is one vector long, and any bytes are a valid one.
        unsafe { bytes[at..][..Self::BYTES].as_ptr().cast::<Pair>().read_unaligned() }
    }

    #[inline(always)]
    fn load_words(self, words: &[u64]) -> Pair {
        // SAFETY: the slice is one vector long, and any bytes are a valid one.
        unsafe { words[..4].as_ptr().cast::<Pair>().read_unaligned() }
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Pair {
        // SAFETY: the target has NEON.
        Pair([unsafe { vreinterpretq_u64_u16(vdupq_n_u16(value)) }; 2])
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16], indices: Pair) -> Pair {
        let (table, indices) = (register(table), indices.and(self.splat(0x0f0f)));
        // SAFETY: the target has NEON.
        indices.zip(indices, |lanes, _| unsafe {
            vreinterpretq_u64_s8(vqtbl1q_s8(table, vreinterpretq_u8_u64(lanes)))
        })
    }

    #[inline(always)]
    fn floats(self, lanes: &[f32; FLOAT_LANES]) -> QuadFloats {
        QuadFloats::new(lanes)
    }

    #[inline(always)]
    fn load_scores(self, lanes: &[i16; SCORE_LANES]) -> PairScores {
        // SAFETY: the array is as large as the two registers, and any bytes are valid ones.
        unsafe { lanes.as_ptr().cast::<PairScores>().read_unaligned() }
    }

    #[inline(always)]
    fn unpack(self, base: usize, packed: &[u32; 4]) -> [[usize; 2]; 4] {
        // SAFETY: the target has NEON. The load reads the 16 bytes, and a pair is one register.
        unsafe {
            let origin = vsetq_lane_u64::<0>(base as u64, vdupq_n_u64(0));
            let fields = vld1q_u16(packed.as_ptr().cast());
            let (low, high) = (vmovl_u16(vget_low_u16(fields)), vmovl_high_u16(fields));
            transmute_copy(&[
                vaddw_u32(origin, vget_low_u32(low)),
                vaddw_high_u32(origin, low),
                vaddw_u32(origin, vget_low_u32(high)),
                vaddw_high_u32(origin, high),
            ])
        }
    }

    #[inline(always)]
    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64 {
        let step = size_of::<K>();
        gather(
            weigh(compare_16(left, right, 0), compare_16(left, right, step)),
            weigh(compare_16(left, right, 2 * step), compare_16(left, right, 3 * step)),
        )
    }
}

impl Pair {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(uint64x2_t, uint64x2_t) -> uint64x2_t) -> Self {
        Self([combine(self.0[0], other.0[0]), combine(self.0[1], other.0[1])])
    }

    /// A negative number of bits shifts toward bit 0.
    #[inline(always)]
    fn shift(self, bits: i64) -> Self {
        // SAFETY: the target has NEON.
        self.zip(self, |lanes, _| unsafe { vshlq_u64(lanes, vdupq_n_s64(bits)) })
    }
}

impl Vector for Pair {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        self.zip(other, |a, b| unsafe { vandq_u64(a, b) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        self.zip(other, |a, b| unsafe { vorrq_u64(a, b) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        self.zip(other, |a, b| unsafe { veorq_u64(a, b) })
    }

    #[inline(always)]
    fn shr(self, bits: usize) -> Self {
        self.shift(-(bits as i64))
    }

    #[inline(always)]
    fn shl(self, bits: usize) -> Self {
        self.shift(bits as i64)
    }

    #[inline(always)]
    fn equal<const BITS: usize>(self, other: Self) -> Self {
        // SAFETY: the target has NEON, and all registers of one size may be read as each other.
        self.zip(other, |a, b| unsafe {
            match BITS {
                8 => transmute_copy(&vceqq_u8(transmute_copy(&a), transmute_copy(&b))),
                16 => transmute_copy(&vceqq_u16(transmute_copy(&a), transmute_copy(&b))),
                _ => transmute_copy(&vceqq_u32(transmute_copy(&a), transmute_copy(&b))),
            }
        })
    }

    #[inline(always)]
    fn max<const BITS: usize>(self, other: Self) -> Self {
        // SAFETY: the target has NEON, and all registers of one size may be read as each other.
        self.zip(other, |a, b| unsafe {
            match BITS {
                8 => transmute_copy(&vmaxq_s8(transmute_copy(&a), transmute_copy(&b))),
                _ => transmute_copy(&vmaxq_s16(transmute_copy(&a), transmute_copy(&b))),
            }
        })
    }

    #[inline(always)]
    fn saturating_add_8(self, other: Self) -> Self {
        // SAFETY: the target has NEON, and all registers of one size may be read as each other.
        self.zip(other, |a, b| unsafe {
            transmute_copy(&vqaddq_s8(transmute_copy(&a), transmute_copy(&b)))
        })
    }

    #[inline(always)]
    fn byte_mask(self) -> u64 {
        // SAFETY: the target has NEON.
        let tops = |lanes| unsafe { vcltzq_s8(vreinterpretq_s8_u64(lanes)) };
        let weighed = weigh(tops(self.0[0]), tops(self.0[1]));
        u64::from(gather(weighed, weighed) as u32)
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        // SAFETY: the slice is one vector long.
        unsafe { words[..4].as_mut_ptr().cast::<Pair>().write_unaligned(self) }
    }

    #[inline(always)]
    fn store_bytes(self, bytes: &mut [u8]) {
        // SAFETY: the slice is one vector long.
        unsafe { bytes[..32].as_mut_ptr().cast::<Pair>().write_unaligned(self) }
    }

    #[inline(always)]
    fn greatest_8(self) -> i8 {
        let [low, high] = self.0;
        // SAFETY: the target has NEON.
        unsafe { vmaxvq_s8(vmaxq_s8(vreinterpretq_s8_u64(low), vreinterpretq_s8_u64(high))) }
    }
}

impl PairScores {
    #[inline(always)]
    fn each(half: impl Fn(usize) -> int16x8_t) -> Self {
        Self([half(0), half(1)])
    }
}

impl Scores for PairScores {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self::each(|i| unsafe { vqaddq_s16(self.0[i], other.0[i]) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self::each(|i| unsafe { vmaxq_s16(self.0[i], other.0[i]) })
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self::each(|i| unsafe { vreinterpretq_s16_u16(vcgtq_s16(self.0[i], other.0[i])) })
    }

    #[inline(always)]
    fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self {
        // SAFETY: the target has NEON.
        Self::each(|i| unsafe {
            vbslq_s16(vceqq_s16(self.0[i], other.0[i]), then.0[i], otherwise.0[i])
        })
    }

    #[inline(always)]
    fn moved_up(self) -> Self {
        let [low, high] = self.0;
        // SAFETY: the target has NEON.
        Self(unsafe { [vextq_s16::<7>(vdupq_n_s16(i16::MIN), low), vextq_s16::<7>(low, high)] })
    }

    #[inline(always)]
    fn moved_down(self) -> Self {
        let [low, high] = self.0;
        // SAFETY: the target has NEON.
        Self(unsafe { [vextq_s16::<1>(low, high), vextq_s16::<1>(high, vdupq_n_s16(i16::MIN))] })
    }

    #[inline(always)]
    fn greatest(self) -> (i16, usize) {
        let [low, high] = self.0;
        // SAFETY: the target has NEON.
        unsafe {
            let score = vmaxvq_s16(vmaxq_s16(low, high));
            // Narrowing leaves a byte for each lane.
            let found = |half| {
                let equal = vmovn_u16(vceqq_s16(half, vdupq_n_s16(score)));
                u128::from(vget_lane_u64::<0>(vreinterpret_u64_u8(equal)))
            };
            (score, (found(high) << 64 | found(low)).trailing_zeros() as usize / 8)
        }
    }

    #[inline(always)]
    fn lanes(self) -> [i16; SCORE_LANES] {
        // SAFETY: the two have one size, and any bits are valid lanes.
        unsafe { transmute_copy(&self.0) }
    }
}
