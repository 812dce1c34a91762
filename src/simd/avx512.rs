//! The 512-bit back end.

use super::avx2::{Avx2, Ymm, YmmScores};
use super::floats::{FLOAT_LANES, ZmmFloats};
use super::{Lane, SCORE_LANES, Simd, Vector};
use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute_copy;

/// Proof that the processor has the AVX-512 subsets F, BW, DQ and VL, and all that [`Avx2`] needs.
#[derive(Clone, Copy)]
pub struct Avx512 {
    avx2: Avx2,
    /// The first processors with AVX-512 lack this subset.
    has_vbmi2: bool,
}

#[derive(Clone, Copy)]
pub struct Zmm(__m512i);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        let has_vbmi2 = is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(|avx2| Self { avx2, has_vbmi2 })
    }
}

impl Simd for Avx512 {
    type Vector = Zmm;
    type Scores = YmmScores;
    type Floats = ZmmFloats;

    const BYTES: usize = 64;

    #[inline(always)]
    fn load(self, bytes: &[u8], at: usize) -> Zmm {
        // SAFETY: the token proves AVX-512, and the slice is one vector long.
        Zmm(unsafe { _mm512_loadu_si512(bytes[at..][..Self::BYTES].as_ptr().cast()) })
    }

    #[inline(always)]
    fn load_words(self, words: &[u64]) -> Zmm {
        // SAFETY: the token proves AVX-512, and the slice is one vector long.
        Zmm(unsafe { _mm512_loadu_si512(words[..8].as_ptr().cast()) })
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Zmm {
        // SAFETY: the token proves AVX-512.
        Zmm(unsafe { _mm512_set1_epi16(value as i16) })
    }

    #[inline(always)]
    fn splat_8(self, byte: u8) -> Zmm {
        // SAFETY: the token proves AVX-512.
        Zmm(unsafe { _mm512_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16], indices: Zmm) -> Zmm {
        let indices = indices.and(self.splat(0x0f0f));
        // SAFETY: the token proves AVX-512, and the load reads the table's 16 bytes.
        Zmm(unsafe {
            _mm512_shuffle_epi8(
                _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast())),
                indices.0,
            )
        })
    }

    #[inline(always)]
    fn floats(self, lanes: &[f32; FLOAT_LANES]) -> ZmmFloats {
        ZmmFloats::new(lanes)
    }

    #[inline(always)]
    fn load_scores(self, lanes: &[i16; SCORE_LANES]) -> YmmScores {
        self.avx2.load_scores(lanes)
    }

    #[inline(always)]
    fn unpack(self, base: usize, packed: &[u32; 4]) -> [[usize; 2]; 4] {
        // SAFETY: the token proves AVX-512. This reads 16 bytes, and four pairs are one vector.
        unsafe {
            let fields = _mm512_cvtepu16_epi64(_mm_loadu_si128(packed.as_ptr().cast()));
            let origin = _mm512_maskz_set1_epi64(0x55, base as i64);
            transmute_copy(&_mm512_add_epi64(fields, origin))
        }
    }

    #[inline(always)]
    fn relocate(self, label: usize, origin: usize, pairs: [[usize; 2]; 4]) -> [[usize; 3]; 4] {
        self.avx2.relocate(label, origin, pairs)
    }

    #[inline(always)]
    fn find_among_8(self, values: &[u32; 8], wanted: u32) -> u64 {
        self.avx2.find_among_8(values, wanted)
    }

    #[inline(always)]
    fn compress(self, bytes: &[u8; 64], keep: u64) -> Option<[u8; 64]> {
        // The intrinsic could not be inlined into code that must also run without VBMI2.
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw")]
        unsafe fn compress(mut bytes: __m512i, keep: u64) -> __m512i {
            // SAFETY: the caller has seen VBMI2, and this touches only the named registers.
            unsafe {
                asm!(
                    "vpcompressb {0}{{{1}}}, {0}",
                    inout(zmm_reg) bytes,
                    in(kreg) keep,
                    options(nomem, nostack, preserves_flags)
                );
            }
            bytes
        }
        if !self.has_vbmi2 {
            return None;
        }
        // SAFETY: the token proves AVX-512 and now VBMI2, and 64 bytes are one vector.
        Some(unsafe { transmute_copy(&compress(transmute_copy(bytes), keep)) })
    }

    #[inline(always)]
    fn compress_16(self, values: &[u32; 16], keep: u16) -> Option<[u32; 16]> {
        // SAFETY: the token proves AVX-512, and 16 such numbers are one vector.
        Some(unsafe { transmute_copy(&_mm512_maskz_compress_epi32(keep, transmute_copy(values))) })
    }

    #[inline(always)]
    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64 {
        // Left to itself, the compiler takes each part through the vector registers.
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw")]
        fn join([first, second, third, fourth]: [u16; 4]) -> u64 {
            let bits;
            // SAFETY: this touches only the named registers.
            unsafe {
                asm!(
                    "kunpckwd {0}, {1}, {0}",
                    "kunpckwd {2}, {3}, {2}",
                    "kunpckdq {0}, {2}, {0}",
                    "kmovq {4}, {0}",
                    inout(kreg) first => _,
                    in(kreg) second,
                    inout(kreg) third => _,
                    in(kreg) fourth,
                    lateout(reg) bits,
                    options(pure, nomem, nostack, preserves_flags)
                );
            }
            bits
        }
        let lanes = Self::BYTES / size_of::<K>();
        // SAFETY: the token proves AVX-512, and each slice is one vector of integers.
        unsafe {
            macro_rules! part {
                ($compare:ident, $index:expr) => {
                    $compare(
                        _mm512_loadu_si512(left[$index * lanes..][..lanes].as_ptr().cast()),
                        _mm512_loadu_si512(right[$index * lanes..][..lanes].as_ptr().cast()),
                    )
                };
            }
            let mut quarters = [0; 4];
            match size_of::<K>() {
                1 => return part!(_mm512_cmpgt_epi8_mask, 0),
                2 => {
                    let (low, high) =
                        (part!(_mm512_cmpgt_epi16_mask, 0), part!(_mm512_cmpgt_epi16_mask, 1));
                    return u64::from(low) | u64::from(high) << 32;
                }
                4 => {
                    for (index, quarter) in quarters.iter_mut().enumerate() {
                        *quarter = part!(_mm512_cmpgt_epi32_mask, index);
                    }
                }
                _ => {
                    for (index, quarter) in quarters.iter_mut().enumerate() {
                        *quarter = _mm512_kunpackb(
                            part!(_mm512_cmpgt_epi64_mask, 2 * index + 1).into(),
                            part!(_mm512_cmpgt_epi64_mask, 2 * index).into(),
                        );
                    }
                }
            }
            join(quarters)
        }
    }
}

impl Vector for Zmm {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe { _mm512_and_si512(self.0, other.0) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe { _mm512_or_si512(self.0, other.0) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe { _mm512_xor_si512(self.0, other.0) })
    }

    #[inline(always)]
    fn shr(self, bits: usize) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe { _mm512_srlv_epi64(self.0, _mm512_set1_epi64(bits as i64)) })
    }

    #[inline(always)]
    fn shl(self, bits: usize) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe { _mm512_sllv_epi64(self.0, _mm512_set1_epi64(bits as i64)) })
    }

    #[inline(always)]
    fn equal<const BITS: usize>(self, other: Self) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe {
            match BITS {
                8 => _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self.0, other.0)),
                16 => _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, other.0)),
                _ => _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(self.0, other.0)),
            }
        })
    }

    #[inline(always)]
    fn max<const BITS: usize>(self, other: Self) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe {
            match BITS {
                8 => _mm512_max_epi8(self.0, other.0),
                _ => _mm512_max_epi16(self.0, other.0),
            }
        })
    }

    #[inline(always)]
    fn saturating_add_8(self, other: Self) -> Self {
        // SAFETY: a `Zmm` proves AVX-512.
        Self(unsafe { _mm512_adds_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn byte_mask(self) -> u64 {
        // SAFETY: a `Zmm` proves AVX-512.
        unsafe { _mm512_movepi8_mask(self.0) }
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        // SAFETY: a `Zmm` proves AVX-512, and the slice is one vector long.
        unsafe { _mm512_storeu_si512(words[..8].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn store_bytes(self, bytes: &mut [u8]) {
        // SAFETY: a `Zmm` proves AVX-512, and the slice is one vector long.
        unsafe { _mm512_storeu_si512(bytes[..64].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn greatest_8(self) -> i8 {
        // SAFETY: a `Zmm` proves AVX-512, and with it the AVX2 that a `Ymm` stands for.
        let half = unsafe {
            let high = _mm512_extracti64x4_epi64::<1>(self.0);
            Ymm::new(_mm256_max_epi8(_mm512_castsi512_si256(self.0), high))
        };
        half.greatest_8()
    }
}
