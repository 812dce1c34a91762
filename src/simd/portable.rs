//! The back end for any processor: plain Rust, in shapes that compilers vectorise.

use super::{Lane, Simd, Vector};
use std::array::from_fn;

#[derive(Clone, Copy)]
pub struct Portable;

#[derive(Clone, Copy)]
pub struct Words([u64; 2]);

/// Packs the lowest bit of each byte into one byte. The bytes must be 0 or 1.
#[inline(always)]
fn pack_flags(flags: u64) -> u64 {
    flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
}

impl Simd for Portable {
    type Vector = Words;

    const BYTES: usize = 16;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce(Self) -> R) -> R {
        work(self)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8], at: usize) -> Words {
        let (lanes, _) = bytes[at..][..Self::BYTES].as_chunks();
        Words(from_fn(|i| u64::from_le_bytes(lanes[i])))
    }

    #[inline(always)]
    fn load_words(self, words: &[u64]) -> Words {
        Words([words[0], words[1]])
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Words {
        Words([u64::from(value) * 0x0001_0001_0001_0001; 2])
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16], indices: Words) -> Words {
        indices.zip_bytes(indices, |index, _| table[index as usize % 16])
    }

    #[inline(always)]
    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64 {
        let flags: [u8; 64] = from_fn(|i| u8::from(left[i] > right[i]));
        let (groups, _) = flags.as_chunks();
        groups.iter().rfold(0, |bits, &group| bits << 8 | pack_flags(u64::from_le_bytes(group)))
    }
}

impl Words {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self([combine(self.0[0], other.0[0]), combine(self.0[1], other.0[1])])
    }

    #[inline(always)]
    fn bytes(self) -> [u8; 16] {
        (u128::from(self.0[1]) << 64 | u128::from(self.0[0])).to_le_bytes()
    }

    #[inline(always)]
    fn zip_bytes(self, other: Self, combine: impl Fn(i8, i8) -> i8) -> Self {
        let mut bytes = self.bytes();
        for (byte, other) in bytes.iter_mut().zip(other.bytes()) {
            *byte = combine(*byte as i8, other as i8) as u8;
        }
        Portable.load(&bytes, 0)
    }

    #[inline(always)]
    fn zip_16(self, other: Self, combine: impl Fn(i16, i16) -> i16) -> Self {
        let (mut bytes, others) = (self.bytes(), other.bytes());
        for (lane, &other) in bytes.as_chunks_mut().0.iter_mut().zip(others.as_chunks().0) {
            *lane = combine(i16::from_le_bytes(*lane), i16::from_le_bytes(other)).to_le_bytes();
        }
        Portable.load(&bytes, 0)
    }
}

impl Vector for Words {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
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
    fn wrapping_add_16(self, other: Self) -> Self {
        self.zip_16(other, i16::wrapping_add)
    }

    #[inline(always)]
    fn greater_16(self, other: Self) -> Self {
        self.zip_16(other, |a, b| -i16::from(a > b))
    }

    #[inline(always)]
    fn widen(self) -> [Self; 2] {
        [self.zip_16(self, |lane, _| lane << 8 >> 8), self.zip_16(self, |lane, _| lane >> 8)]
    }

    #[inline(always)]
    fn byte_mask(self) -> u64 {
        let [low, high] = self.0.map(|lane| pack_flags(lane >> 7 & 0x0101_0101_0101_0101));
        high << 8 | low
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[..2].copy_from_slice(&self.0);
    }
}
