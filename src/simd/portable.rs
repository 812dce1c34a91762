//! The back end for any processor: plain Rust, in shapes that compilers vectorise.

use super::floats::{FLOAT_LANES, Plain};
use super::{BitWeights, Lane, SCORE_LANES, Scores, Simd, Vector};
use std::array::from_fn;
use std::marker::PhantomData;

#[derive(Clone, Copy)]
pub struct Portable<F = Words>(PhantomData<F>);

pub const PORTABLE: Portable = Portable(PhantomData);

/// How a vector is held. A compiler makes vectors only of work that keeps to the form's own size,
/// and takes five times as long over the other's. See [`Simd::bytewise`].
pub trait Form: Copy {
    const IS_BYTES: bool;

    fn bytes(self) -> [u8; 16];
    fn of_bytes(bytes: [u8; 16]) -> Self;

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        from_fn(|i| u64::from_le_bytes(self.bytes().as_chunks().0[i]))
    }

    #[inline(always)]
    fn of(words: [u64; 2]) -> Self {
        Self::of_bytes(words.map(u64::to_le_bytes).as_flattened().as_chunks().0[0])
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let (left, right) = (self.words(), other.words());
        Self::of([combine(left[0], right[0]), combine(left[1], right[1])])
    }

    #[inline(always)]
    fn zip_bytes(self, other: Self, combine: impl Fn(i8, i8) -> i8) -> Self {
        let (mut bytes, others) = (self.bytes(), other.bytes());
        for (byte, other) in bytes.iter_mut().zip(others) {
            *byte = combine(*byte as i8, other as i8) as u8;
        }
        Self::of_bytes(bytes)
    }

    /// For what treats each bit by itself, and so can go by either size.
    #[inline(always)]
    fn zip_bits(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        if Self::IS_BYTES {
            self.zip_bytes(other, |a, b| combine(a as u64, b as u64) as i8)
        } else {
            self.zip(other, combine)
        }
    }

    #[inline(always)]
    fn zip_16(self, other: Self, combine: impl Fn(i16, i16) -> i16) -> Self {
        let (mut bytes, others) = (self.bytes(), other.bytes());
        for (lane, &other) in bytes.as_chunks_mut().0.iter_mut().zip(others.as_chunks().0) {
            *lane = combine(i16::from_le_bytes(*lane), i16::from_le_bytes(other)).to_le_bytes();
        }
        Self::of_bytes(bytes)
    }
}

#[derive(Clone, Copy)]
pub struct Words([u64; 2]);

impl Form for Words {
    const IS_BYTES: bool = false;

    #[inline(always)]
    fn bytes(self) -> [u8; 16] {
        (u128::from(self.0[1]) << 64 | u128::from(self.0[0])).to_le_bytes()
    }

    #[inline(always)]
    fn of_bytes(bytes: [u8; 16]) -> Self {
        let (words, _) = bytes.as_chunks();
        Self([u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1])])
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        self.0
    }

    #[inline(always)]
    fn of(words: [u64; 2]) -> Self {
        Self(words)
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Bytes([u8; 16]);

impl Form for Bytes {
    const IS_BYTES: bool = true;

    #[inline(always)]
    fn bytes(self) -> [u8; 16] {
        self.0
    }

    #[inline(always)]
    fn of_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }
}

/// Packs the lowest bit of each byte into one byte. The bytes must be 0 or 1.
#[inline(always)]
fn pack_flags(flags: u64) -> u64 {
    flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
}

impl<F: Form> Simd for Portable<F> {
    type Vector = F;
    type Scores = [i16; SCORE_LANES];
    type Floats = Plain;

    const BYTES: usize = 16;

    #[inline(always)]
    fn bytewise(self) -> impl Simd {
        Portable::<Bytes>(PhantomData)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8], at: usize) -> F {
        F::of_bytes(bytes[at..][..Self::BYTES].as_chunks().0[0])
    }

    #[inline(always)]
    fn load_words(self, words: &[u64]) -> F {
        F::of([words[0], words[1]])
    }

    #[inline(always)]
    fn splat(self, value: u16) -> F {
        F::of([u64::from(value) * 0x0001_0001_0001_0001; 2])
    }

    #[inline(always)]
    fn splat_8(self, byte: u8) -> F {
        F::of_bytes([byte; 16])
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16], indices: F) -> F {
        indices.zip_bytes(indices, |index, _| table[index as usize % 16])
    }

    #[inline(always)]
    fn weigh_bits(self, weights: &BitWeights, bytes: F) -> F {
        F::of_bytes(bytes.bytes().map(|bits| (bits.count_ones() as u8).wrapping_mul(weights.each)))
    }

    #[inline(always)]
    fn floats(self, lanes: &[f32; FLOAT_LANES]) -> Plain {
        Plain::new(lanes)
    }

    #[inline(always)]
    fn load_scores(self, lanes: &[i16; SCORE_LANES]) -> [i16; SCORE_LANES] {
        *lanes
    }

    #[inline(always)]
    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64 {
        let flags: [u8; 64] = from_fn(|i| u8::from(left[i] > right[i]));
        let (groups, _) = flags.as_chunks();
        groups.iter().rfold(0, |bits, &group| bits << 8 | pack_flags(u64::from_le_bytes(group)))
    }
}

impl<F: Form> Vector for F {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip_bits(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip_bits(other, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.zip_bits(other, |a, b| a ^ b)
    }

    #[inline(always)]
    fn shr(self, bits: usize) -> Self {
        self.zip(self, |a, _| a >> bits)
    }

    #[inline(always)]
    fn shl(self, bits: usize) -> Self {
        self.zip(self, |a, _| a << bits)
    }

    #[inline(always)]
    fn equal<const BITS: usize>(self, other: Self) -> Self {
        let tops = (u64::MAX / ((1 << BITS) - 1)) << (BITS - 1);
        self.zip(other, |a, b| {
            // Adding to a lane's low bits carries into its top bit unless they are all zero.
            let equal = !((((a ^ b) & !tops) + !tops) | (a ^ b)) & tops;
            equal | (equal - (equal >> (BITS - 1)))
        })
    }

    #[inline(always)]
    fn max<const BITS: usize>(self, other: Self) -> Self {
        if BITS == 8 { self.zip_bytes(other, i8::max) } else { self.zip_16(other, i16::max) }
    }

    #[inline(always)]
    fn saturating_add_8(self, other: Self) -> Self {
        self.zip_bytes(other, i8::saturating_add)
    }

    #[inline(always)]
    fn byte_mask(self) -> u64 {
        let [low, high] = self.words().map(|lane| pack_flags(lane >> 7 & 0x0101_0101_0101_0101));
        high << 8 | low
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[..2].copy_from_slice(&self.words());
    }

    #[inline(always)]
    fn store_bytes(self, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(&self.bytes());
    }

    #[inline(always)]
    fn greatest_8(self) -> i8 {
        self.bytes().iter().fold(i8::MIN, |greatest, &byte| greatest.max(byte as i8))
    }
}

impl Scores for [i16; SCORE_LANES] {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        from_fn(|i| self[i].saturating_add(other[i]))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        from_fn(|i| self[i].max(other[i]))
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        from_fn(|i| -i16::from(self[i] > other[i]))
    }

    #[inline(always)]
    fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self {
        from_fn(|i| otherwise[i] ^ ((otherwise[i] ^ then[i]) & -i16::from(self[i] == other[i])))
    }

    #[inline(always)]
    fn moved_up(self) -> Self {
        from_fn(|i| if i == 0 { i16::MIN } else { self[i - 1] })
    }

    #[inline(always)]
    fn moved_down(self) -> Self {
        from_fn(|i| if i == SCORE_LANES - 1 { i16::MIN } else { self[i + 1] })
    }

    #[inline(always)]
    fn greatest(self) -> (i16, usize) {
        let score = self.iter().fold(i16::MIN, |greatest, &score| greatest.max(score));
        (score, self.iter().position(|&lane| lane == score).unwrap_or(0))
    }

    #[inline(always)]
    fn lanes(self) -> Self {
        self
    }
}
