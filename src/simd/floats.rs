//! Sixteen floats, for kernels whose loops a compiler would cut into the wrong vectors. They have
//! only the operations that round alike on every processor.

use std::mem::transmute_copy;
use std::ops::{Add, Mul, Sub};

pub const FLOAT_LANES: usize = 16;

pub(crate) trait Floats:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn lanes(self) -> [f32; FLOAT_LANES];

    /// Lane `k` gets lane `from[k]`, which is below 16.
    fn pick(self, from: [u32; FLOAT_LANES]) -> Self;

    /// The sum of the lanes, by halves.
    #[inline(always)]
    fn total(self) -> f32 {
        let sums = self + self.pick([8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7]);
        let [a, b, c, d, ..] =
            (sums + sums.pick([4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11])).lanes();
        (a + c) + (b + d)
    }
}

/// Makes `$name` a set of floats in `$parts`, with one function on parts for each operation.
macro_rules! floats {
    ($name:ident($parts:ty), |$own:ident, $from:ident| $pick:expr; $($trait:ident $method:ident $function:expr),*) => {
        #[derive(Clone, Copy)]
        pub struct $name($parts);

        impl $name {
            /// Only a back end may call this, since its token proves the instructions.
            #[inline(always)]
            pub(super) fn new(lanes: &[f32; FLOAT_LANES]) -> Self {
                // SAFETY: the parts are 16 floats, for which any bits are valid.
                Self(unsafe { transmute_copy(lanes) })
            }
        }

        impl Floats for $name {
            #[inline(always)]
            fn lanes(self) -> [f32; FLOAT_LANES] {
                // SAFETY: the parts are 16 floats.
                unsafe { transmute_copy(&self.0) }
            }

            #[inline(always)]
            #[allow(unused_unsafe)]
            fn pick(self, $from: [u32; FLOAT_LANES]) -> Self {
                let $own = self;
                // SAFETY: a value of this type comes from a back end that has the instructions.
                unsafe { $pick }
            }
        }

        $(impl $trait for $name {
            type Output = Self;

            #[inline(always)]
            #[allow(unused_unsafe)]
            fn $method(mut self, other: Self) -> Self {
                for (own, other) in self.0.iter_mut().zip(other.0) {
                    // SAFETY: a value of this type comes from a back end that has the instruction.
                    *own = unsafe { $function(*own, other) };
                }
                self
            }
        })*
    };
}

floats!(
    Plain([f32; 16]), |own, from| Self(from.map(|lane| own.0[lane as usize % 16]));
    Add add f32::add, Sub sub f32::sub, Mul mul f32::mul);

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
#[cfg(target_arch = "x86_64")]
floats!(
    YmmFloats([__m256; 2]), |own, from| {
        let mut picked = own;
        for (part, from) in picked.0.iter_mut().zip(transmute_copy::<_, [__m256i; 2]>(&from)) {
            let (low, high) = (_mm256_permutevar8x32_ps(own.0[0], from), _mm256_permutevar8x32_ps(own.0[1], from));
            *part = _mm256_blendv_ps(low, high, _mm256_castsi256_ps(_mm256_slli_epi32::<28>(from)));
        }
        picked
    };
    Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps);
#[cfg(target_arch = "x86_64")]
floats!(
    ZmmFloats([__m512; 1]), |own, from| Self([_mm512_permutexvar_ps(transmute_copy(&from), own.0[0])]);
    Add add _mm512_add_ps, Sub sub _mm512_sub_ps, Mul mul _mm512_mul_ps);

#[cfg(neon)]
use std::arch::aarch64::*;
#[cfg(neon)]
floats!(
    QuadFloats([float32x4_t; 4]), |own, from| Self::new(&Plain(own.lanes()).pick(from).0);
    Add add vaddq_f32, Sub sub vsubq_f32, Mul mul vmulq_f32);
