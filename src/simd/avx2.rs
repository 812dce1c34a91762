//! The 256-bit back end.

use super::floats::{FLOAT_LANES, YmmFloats};
use super::{Lane, SCORE_LANES, Scores, Simd, Vector};
use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute_copy;

/// Proof that the processor has AVX2 and the bit instructions that came with it.
#[derive(Clone, Copy)]
pub struct Avx2(());

#[derive(Clone, Copy)]
pub struct Ymm(__m256i);

#[derive(Clone, Copy)]
pub struct YmmScores(__m256i);

/// `_mm256_movemask_epi8`, out of LLVM's sight. It would treat the mask as a vector of single bits,
/// and move those about byte by byte.
#[inline]
#[target_feature(enable = "avx2")]
fn move_mask(bytes: __m256i) -> u64 {
    let mask;
    // SAFETY: one AVX2 instruction on registers. Writing 32 bits clears the upper 32.
    unsafe {
        asm!(
            "vpmovmskb {:e}, {}", lateout(reg) mask, in(ymm_reg) bytes,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    mask
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        // `unpack` and `relocate` write a square as 64-bit integers.
        (present && usize::BITS == 64).then_some(Self(()))
    }

    /// Compares the `index`th vector of two arrays.
    #[inline(always)]
    fn compare<K: Lane>(self, left: &[K], right: &[K], index: usize) -> __m256i {
        let lanes = Self::BYTES / size_of::<K>();
        let (left, right) = (&left[index * lanes..][..lanes], &right[index * lanes..][..lanes]);
        // SAFETY: the token proves AVX2, and each slice is one vector of initialised integers.
        unsafe {
            let left = _mm256_loadu_si256(left.as_ptr().cast());
            let right = _mm256_loadu_si256(right.as_ptr().cast());
            match size_of::<K>() {
                1 => _mm256_cmpgt_epi8(left, right),
                2 => _mm256_cmpgt_epi16(left, right),
                4 => _mm256_cmpgt_epi32(left, right),
                _ => _mm256_cmpgt_epi64(left, right),
            }
        }
    }

    /// Compares two vectors from the `index`th on, and halves the width of the results.
    #[inline(always)]
    fn compare_pair<K: Lane>(self, left: &[K], right: &[K], index: usize) -> __m256i {
        let (low, high) = (self.compare(left, right, index), self.compare(left, right, index + 1));
        // SAFETY: the token proves AVX2.
        unsafe { _mm256_packs_epi16(low, high) }
    }

    /// Compares 32 keys. Packing works within 128-bit halves, so a shuffle restores the order.
    #[inline(always)]
    fn greater_32<K: Lane>(self, left: &[K], right: &[K]) -> u64 {
        // SAFETY: the token proves AVX2.
        let bytes = unsafe {
            match size_of::<K>() {
                1 => self.compare(left, right, 0),
                2 => _mm256_permute4x64_epi64::<0xd8>(self.compare_pair(left, right, 0)),
                4 => _mm256_permutevar8x32_epi32(
                    _mm256_packs_epi16(
                        self.compare_pair(left, right, 0),
                        self.compare_pair(left, right, 2),
                    ),
                    _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7),
                ),
                _ => {
                    let low = _mm256_packs_epi16(
                        self.compare_pair(left, right, 0),
                        self.compare_pair(left, right, 2),
                    );
                    let high = _mm256_packs_epi16(
                        self.compare_pair(left, right, 4),
                        self.compare_pair(left, right, 6),
                    );
                    let pairs = _mm256_permute4x64_epi64::<0xd8>(_mm256_packs_epi16(low, high));
                    let order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
                    _mm256_shuffle_epi8(pairs, _mm256_broadcastsi128_si256(order))
                }
            }
        };
        Ymm(bytes).byte_mask()
    }
}

impl Simd for Avx2 {
    type Vector = Ymm;
    type Scores = YmmScores;
    type Floats = YmmFloats;

    const BYTES: usize = 32;

    #[inline(always)]
    fn load(self, bytes: &[u8], at: usize) -> Ymm {
        // SAFETY: the token proves AVX2, and the slice is one vector long.
        Ymm(unsafe { _mm256_loadu_si256(bytes[at..][..Self::BYTES].as_ptr().cast()) })
    }

    #[inline(always)]
    fn load_words(self, words: &[u64]) -> Ymm {
        // SAFETY: the token proves AVX2, and the slice is one vector long.
        Ymm(unsafe { _mm256_loadu_si256(words[..4].as_ptr().cast()) })
    }

    #[inline(always)]
    fn splat(self, value: u16) -> Ymm {
        // SAFETY: the token proves AVX2.
        Ymm(unsafe { _mm256_set1_epi16(value as i16) })
    }

    #[inline(always)]
    fn splat_8(self, byte: u8) -> Ymm {
        // SAFETY: the token proves AVX2.
        Ymm(unsafe { _mm256_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16], indices: Ymm) -> Ymm {
        let indices = indices.and(self.splat(0x0f0f));
        // SAFETY: the token proves AVX2, and the load reads the table's 16 bytes.
        Ymm(unsafe {
            _mm256_shuffle_epi8(
                _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())),
                indices.0,
            )
        })
    }

    #[inline(always)]
    fn floats(self, lanes: &[f32; FLOAT_LANES]) -> YmmFloats {
        YmmFloats::new(lanes)
    }

    #[inline(always)]
    fn load_scores(self, lanes: &[i16; SCORE_LANES]) -> YmmScores {
        // SAFETY: the token proves AVX2, and the array is one vector long.
        YmmScores(unsafe { _mm256_loadu_si256(lanes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn unpack(self, base: usize, packed: &[u32; 4]) -> [[usize; 2]; 4] {
        // SAFETY: the token proves AVX2. Each load reads 8 bytes, and two pairs are one vector.
        unsafe {
            let origin = _mm256_setr_epi64x(base as i64, 0, base as i64, 0);
            let first = _mm256_cvtepu16_epi64(_mm_loadu_si64(packed.as_ptr().cast()));
            let second = _mm256_cvtepu16_epi64(_mm_loadu_si64(packed[2..].as_ptr().cast()));
            transmute_copy(&[_mm256_add_epi64(first, origin), _mm256_add_epi64(second, origin)])
        }
    }

    #[inline(always)]
    fn relocate(self, label: usize, origin: usize, pairs: [[usize; 2]; 4]) -> [[usize; 3]; 4] {
        // From `a b c d` and `e f g h` to `L a b L`, `c d L e` and `f L g h`.
        // SAFETY: the token proves AVX2 and 64 bits, so the pairs are two vectors and the result three.
        unsafe {
            let [low, high]: [__m256i; 2] = transmute_copy(&pairs);
            let origin = _mm256_setr_epi64x(origin as i64, 0, origin as i64, 0);
            let (low, high) = (_mm256_sub_epi64(low, origin), _mm256_sub_epi64(high, origin));
            let (label, middle) =
                (_mm256_set1_epi64x(label as i64), _mm256_permute2x128_si256::<0x21>(low, high));
            transmute_copy(&[
                _mm256_blend_epi32::<0xc3>(_mm256_permute4x64_epi64::<0x10>(low), label),
                _mm256_blend_epi32::<0xf0>(middle, _mm256_unpacklo_epi64(label, middle)),
                _mm256_blend_epi32::<0x0f>(high, _mm256_unpackhi_epi64(high, label)),
            ])
        }
    }

    #[inline(always)]
    fn find_among_8(self, values: &[u32; 8], wanted: u32) -> u64 {
        // SAFETY: the token proves AVX2, and the array is one vector long.
        unsafe {
            let equal = _mm256_cmpeq_epi32(
                _mm256_loadu_si256(values.as_ptr().cast()),
                _mm256_set1_epi32(wanted as i32),
            );
            _mm256_movemask_ps(_mm256_castsi256_ps(equal)) as u64
        }
    }

    #[inline(always)]
    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64 {
        self.greater_32(left, right) | self.greater_32(&left[32..], &right[32..]) << 32
    }
}

impl Vector for Ymm {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe { _mm256_and_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe { _mm256_xor_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn shr(self, bits: usize) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe { _mm256_srlv_epi64(self.0, _mm256_set1_epi64x(bits as i64)) })
    }

    #[inline(always)]
    fn shl(self, bits: usize) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe { _mm256_sllv_epi64(self.0, _mm256_set1_epi64x(bits as i64)) })
    }

    #[inline(always)]
    fn equal<const BITS: usize>(self, other: Self) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe {
            match BITS {
                8 => _mm256_cmpeq_epi8(self.0, other.0),
                16 => _mm256_cmpeq_epi16(self.0, other.0),
                _ => _mm256_cmpeq_epi32(self.0, other.0),
            }
        })
    }

    #[inline(always)]
    fn max<const BITS: usize>(self, other: Self) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe {
            match BITS {
                8 => _mm256_max_epi8(self.0, other.0),
                _ => _mm256_max_epi16(self.0, other.0),
            }
        })
    }

    #[inline(always)]
    fn saturating_add_8(self, other: Self) -> Self {
        // SAFETY: a `Ymm` proves AVX2.
        Self(unsafe { _mm256_adds_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn byte_mask(self) -> u64 {
        // SAFETY: a `Ymm` proves AVX2.
        unsafe { move_mask(self.0) }
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        // SAFETY: a `Ymm` proves AVX2, and the slice is one vector long.
        unsafe { _mm256_storeu_si256(words[..4].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn store_bytes(self, bytes: &mut [u8]) {
        // SAFETY: a `Ymm` proves AVX2, and the slice is one vector long.
        unsafe { _mm256_storeu_si256(bytes[..32].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn greatest_8(self) -> i8 {
        // Each 16-bit lane gets the greater of its bytes on top.
        (YmmScores(self.max::<8>(self.shl(8)).0).greatest().0 >> 8) as i8
    }
}

impl Ymm {
    /// The processor must have AVX2.
    #[inline(always)]
    pub(super) unsafe fn new(bits: __m256i) -> Self {
        Self(bits)
    }
}

impl Scores for YmmScores {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: a `YmmScores` proves AVX2.
        Self(unsafe { _mm256_adds_epi16(self.0, other.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(Ymm(self.0).max::<16>(Ymm(other.0)).0)
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        // SAFETY: a `YmmScores` proves AVX2.
        Self(unsafe { _mm256_cmpgt_epi16(self.0, other.0) })
    }

    #[inline(always)]
    fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self {
        let equal = Ymm(self.0).equal::<16>(Ymm(other.0));
        // SAFETY: a `YmmScores` proves AVX2.
        Self(unsafe { _mm256_blendv_epi8(otherwise.0, then.0, equal.0) })
    }

    #[inline(always)]
    fn moved_up(self) -> Self {
        // SAFETY: a `YmmScores` proves AVX2.
        Self(unsafe {
            // Bytes move only within a half, so each half first gets the one below it.
            let below = _mm256_permute2x128_si256::<0x02>(self.0, _mm256_set1_epi16(i16::MIN));
            _mm256_alignr_epi8::<14>(self.0, below)
        })
    }

    #[inline(always)]
    fn moved_down(self) -> Self {
        // SAFETY: a `YmmScores` proves AVX2.
        Self(unsafe {
            let above = _mm256_permute2x128_si256::<0x21>(self.0, _mm256_set1_epi16(i16::MIN));
            _mm256_alignr_epi8::<2>(above, self.0)
        })
    }

    #[inline(always)]
    fn greatest(self) -> (i16, usize) {
        // SAFETY: a `YmmScores` proves AVX2.
        unsafe {
            let (low, high) =
                (_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            // The one instruction across lanes finds the least unsigned, so turn the order round.
            let turned = _mm_xor_si128(_mm_max_epi16(low, high), _mm_set1_epi16(i16::MAX));
            let score = _mm_cvtsi128_si32(_mm_minpos_epu16(turned)) as i16 ^ i16::MAX;
            let equal = move_mask(_mm256_cmpeq_epi16(self.0, _mm256_set1_epi16(score)));
            (score, equal.trailing_zeros() as usize / 2)
        }
    }

    #[inline(always)]
    fn lanes(self) -> [i16; SCORE_LANES] {
        // SAFETY: the two have one size, and any bits are valid lanes.
        unsafe { transmute_copy(&self.0) }
    }
}
