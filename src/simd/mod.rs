//! The vector back ends, and the small set of operations that the kernels are written over.
//!
//! A back end's token can be had only on a processor that has its instructions, and vectors come
//! only from a token. That is what makes every operation here safe to call.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod floats;
#[cfg(neon)]
mod neon;
mod portable;

pub(crate) use floats::{FLOAT_LANES, Floats};

use std::ffi::CStr;
use std::fmt;

/// The widest vector of any back end, in bytes. Buffers are padded by it.
pub const MAX_BYTES: usize = 64;

/// A set of vector instructions that this processor has. All give the same results.
///
/// ```
/// use opsquares::{Backend, Query, Sequence};
///
/// for backend in Backend::available() {
///     assert_eq!(Sequence::with_backend(&[1, 2], None, backend)?.count(&Query::new())?, 1);
/// }
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Backend(pub(crate) Token);

#[derive(Clone, Copy)]
pub(crate) enum Token {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(neon)]
    Neon(neon::Neon),
    Portable(portable::Portable),
}

impl Backend {
    const PORTABLE: Self = Self(Token::Portable(portable::PORTABLE));

    /// The back ends that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(|token| Self(Token::Avx512(token))),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(|token| Self(Token::Avx2(token))),
            #[cfg(neon)]
            Some(Self(Token::Neon(neon::Neon))),
            Some(Self::PORTABLE),
        ]
        .into_iter()
        .flatten()
    }

    /// The fastest one, which sequences use unless told otherwise.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }

    /// `"avx512"`, `"avx2"`, `"neon"` or `"portable"`.
    pub fn name(self) -> &'static str {
        self.c_name().to_str().unwrap_or_default()
    }

    pub(crate) fn c_name(self) -> &'static CStr {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(_) => c"avx512",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => c"avx2",
            #[cfg(neon)]
            Token::Neon(_) => c"neon",
            Token::Portable(_) => c"portable",
        }
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Compiles `$body` for each back end, and runs the copy for `$backend` with its token as `$simd`.
/// Only what is inlined into the body gets the back end's instructions.
///
/// Each copy is a function inside the caller, so a profile names it, as in `Walk::run::avx2`.
macro_rules! dispatch {
    ($backend:expr, |$simd:pat_param| $body:expr) => {
        match $backend.0 {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx512(token) => $crate::simd::dispatch!(
                @enter avx512, "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt",
                token, |$simd| $body
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2(token) => $crate::simd::dispatch!(
                @enter avx2, "avx2,bmi1,bmi2,lzcnt,popcnt", token, |$simd| $body
            ),
            #[cfg(neon)]
            $crate::simd::Token::Neon(token) => {
                $crate::simd::with(token, #[inline(always)] |$simd| $body)
            }
            $crate::simd::Token::Portable(token) => {
                $crate::simd::with(token, #[inline(always)] |$simd| $body)
            }
        }
    };
    (@enter $name:ident, $features:literal, $token:ident, |$simd:pat_param| $body:expr) => {{
        #[target_feature(enable = $features)]
        fn $name<T, R>(token: T, work: impl FnOnce(T) -> R) -> R {
            work(token)
        }
        #[allow(unsafe_code)]
        #[inline(always)]
        fn enter<T, R>(token: T, work: impl FnOnce(T) -> R) -> R {
            // SAFETY: the back end's `detect` saw each of these features before it made the token.
            unsafe { $name(token, work) }
        }
        enter($token, #[inline(always)] |$simd| $body)
    }};
}
pub(crate) use dispatch;

/// Runs `work` on a back end whose instructions the whole target has.
#[inline(always)]
pub(crate) fn with<S: Simd, R>(token: S, work: impl FnOnce(S) -> R) -> R {
    work(token)
}

/// An integer that the back ends compare. Only this module may implement it: they rely on any bytes
/// being a valid one, and choose their instructions by its size.
pub trait Lane: Copy + Ord {}

impl Lane for i8 {}
impl Lane for i16 {}
impl Lane for i32 {}
impl Lane for i64 {}

/// Aligned bytes as lanes.
#[inline(always)]
pub fn as_lanes<K: Lane>(bytes: &[u8]) -> &[K] {
    // SAFETY: a lane is a primitive integer, for which any bytes are valid.
    unsafe { bytes.align_to() }.1
}

#[inline(always)]
pub fn as_bytes<K: Lane>(lanes: &[K]) -> &[u8] {
    // SAFETY: a lane is a primitive integer, which has no padding.
    unsafe { std::slice::from_raw_parts(lanes.as_ptr().cast(), size_of_val(lanes)) }
}

pub fn flags_as_bytes(flags: &[bool]) -> &[u8] {
    // SAFETY: a `bool` is one initialised byte.
    unsafe { std::slice::from_raw_parts(flags.as_ptr().cast(), flags.len()) }
}

/// Starts to bring `items[index]` into the cache. Any index will do.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    fetch::<T, true>(items, index);
}

/// The same for a stream that is needed later. The second level can await more lines at once.
#[inline(always)]
pub fn prefetch_far<T>(items: &[T], index: usize) {
    fetch::<T, false>(items, index);
}

#[inline(always)]
fn fetch<T, const NEAR: bool>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    // SAFETY: SSE is part of x86-64, and a prefetch never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if NEAR {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        } else {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }
    }
    // SAFETY: a prefetch never faults, and changes no register.
    #[cfg(neon)]
    unsafe {
        use std::arch::asm;
        if NEAR {
            asm!("prfm pldl1keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags));
        } else {
            asm!("prfm pldl2keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags));
        }
    }
    #[cfg(not(any(target_arch = "x86_64", neon)))]
    let _ = address;
}

/// A back end's token.
pub(crate) trait Simd: Copy {
    type Vector: Vector;
    type Scores: Scores;
    type Floats: Floats;

    /// The width of a vector.
    const BYTES: usize;

    /// The same back end for a kernel that mostly adds and compares bytes, rather than shifts bits.
    /// Only the portable one tells the two apart.
    #[inline(always)]
    fn bytewise(self) -> impl Simd {
        self
    }

    /// The vector at `bytes[at..]`, as little-endian 64-bit lanes.
    fn load(self, bytes: &[u8], at: usize) -> Self::Vector;

    /// The vector at the front of `words`.
    fn load_words(self, words: &[u64]) -> Self::Vector;

    /// `value` in every 16-bit lane.
    fn splat(self, value: u16) -> Self::Vector;

    #[inline(always)]
    fn splat_8(self, byte: u8) -> Self::Vector {
        self.splat(u16::from_le_bytes([byte; 2]))
    }

    #[inline(always)]
    fn is_zero(self, bits: Self::Vector) -> bool {
        bits.equal::<8>(self.splat(0)).byte_mask() == u64::MAX >> (64 - Self::BYTES)
    }

    /// For each byte of `indices`, the entry of `table` that its low four bits name.
    fn look_up(self, table: &[i8; 16], indices: Self::Vector) -> Self::Vector;

    /// For each byte, `weights.each` times the number of its set bits.
    #[inline(always)]
    fn weigh_bits(self, weights: &BitWeights, bytes: Self::Vector) -> Self::Vector {
        let low = self.look_up(&weights.nibbles, bytes);
        low.saturating_add_8(self.look_up(&weights.nibbles, bytes.shr(4)))
    }

    fn floats(self, lanes: &[f32; FLOAT_LANES]) -> Self::Floats;

    fn load_scores(self, lanes: &[i16; SCORE_LANES]) -> Self::Scores;

    /// The scores at `lanes[at..]`.
    #[inline(always)]
    fn scores_at(self, lanes: &[i16], at: usize) -> Self::Scores {
        self.load_scores(&lanes[at..at + SCORE_LANES].as_chunks().0[0])
    }

    #[inline(always)]
    fn splat_scores(self, score: i16) -> Self::Scores {
        self.load_scores(&[score; SCORE_LANES])
    }

    /// For each number, its low 16 bits plus `base`, and its high 16.
    #[inline(always)]
    fn unpack(self, base: usize, packed: &[u32; 4]) -> [[usize; 2]; 4] {
        packed.map(|packed| [base + (packed & 0xffff) as usize, (packed >> 16) as usize])
    }

    /// For each pair: `label`, its first less `origin`, and its second.
    #[inline(always)]
    fn relocate(self, label: usize, origin: usize, pairs: [[usize; 2]; 4]) -> [[usize; 3]; 4] {
        pairs.map(|[first, second]| [label, first - origin, second])
    }

    /// Bit `i` says whether `left[i] > right[i]`.
    fn greater<K: Lane>(self, left: &[K; 64], right: &[K; 64]) -> u64;

    /// Moves the bytes whose bits are in `keep` to the front, if one instruction can.
    #[inline(always)]
    fn compress(self, _bytes: &[u8; 64], _keep: u64) -> Option<[u8; 64]> {
        None
    }

    /// The same for 16 wider numbers, which more processors can do.
    #[inline(always)]
    fn compress_16(self, _values: &[u32; 16], _keep: u16) -> Option<[u32; 16]> {
        None
    }

    /// Bit `i` says whether `values[i] == wanted`.
    #[inline(always)]
    fn find_among_8(self, values: &[u32; 8], wanted: u32) -> u64 {
        (0..8).fold(0, |found, index| found | u64::from(values[index] == wanted) << index)
    }

    /// Bit `i` says whether there is an `items[i]` and it passes `test`.
    #[inline(always)]
    fn test_each<T: Copy>(self, items: &[T], test: impl Fn(T) -> bool) -> u64 {
        let mut flags = [0; 64];
        for (flag, &item) in flags.iter_mut().zip(items) {
            *flag = test(item).into();
        }
        self.greater::<i8>(&flags, &[0; 64])
    }
}

pub(crate) trait Vector: Copy {
    fn and(self, other: Self) -> Self;

    fn or(self, other: Self) -> Self;

    fn xor(self, other: Self) -> Self;

    /// Shifts each 64-bit lane toward bit 0 by less than 64.
    fn shr(self, bits: usize) -> Self;

    /// Shifts each 64-bit lane away from bit 0 by less than 64.
    fn shl(self, bits: usize) -> Self;

    /// All ones in each lane of `BITS` (8, 16 or 32) where the two are equal, else zeros.
    fn equal<const BITS: usize>(self, other: Self) -> Self;

    /// The greater in each signed lane of `BITS` (8 or 16).
    fn max<const BITS: usize>(self, other: Self) -> Self;

    /// Adds signed bytes, and stops at their limits.
    fn saturating_add_8(self, other: Self) -> Self;

    /// The bits of `chosen` where `self` has ones, and elsewhere those of `other`.
    #[inline(always)]
    fn select(self, chosen: Self, other: Self) -> Self {
        other.xor(other.xor(chosen).and(self))
    }

    /// The top bit of each byte.
    fn byte_mask(self) -> u64;

    /// Writes the 64-bit lanes to the front of `words`.
    fn store(self, words: &mut [u64]);

    /// Writes the vector to the front of `bytes`, as [`Simd::load`] reads it.
    fn store_bytes(self, bytes: &mut [u8]);

    /// The greatest signed byte.
    fn greatest_8(self) -> i8;
}

/// What [`Simd::weigh_bits`] gives a bit, and each pattern of four.
#[derive(Clone, Copy)]
pub struct BitWeights {
    each: u8,
    nibbles: [i8; 16],
}

impl BitWeights {
    /// Eight bits of this weight still fit a signed byte.
    pub const MAX: u8 = 15;

    pub fn new(each: u8) -> Self {
        assert!(each <= Self::MAX);
        Self { each, nibbles: std::array::from_fn(|bits| bits.count_ones() as i8 * each as i8) }
    }
}

/// The lanes of [`Scores`]. An alignment depends on their number, so every back end has as many.
pub const SCORE_LANES: usize = 16;

/// Signed 16-bit lanes, which can also move to their neighbours.
pub(crate) trait Scores: Copy {
    /// Adds, and stops at the limits.
    fn add(self, other: Self) -> Self;

    fn max(self, other: Self) -> Self;

    /// -1 in each lane where `self` is greater, else 0.
    fn greater(self, other: Self) -> Self;

    /// `then` in each lane where `self` equals `other`, and `otherwise` in the rest.
    fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self;

    /// Each lane gets the one below it, and the first gets `i16::MIN`.
    fn moved_up(self) -> Self;

    /// Each lane gets the one above it, and the last gets `i16::MIN`.
    fn moved_down(self) -> Self;

    /// The greatest score, and the first lane that has it.
    fn greatest(self) -> (i16, usize);

    fn lanes(self) -> [i16; SCORE_LANES];
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod wide;
#[cfg(test)]
pub(crate) use wide::{Wide, for_each_simd};
