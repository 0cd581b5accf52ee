//! AVX2.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::{Kernel, Word, bit_operators};

cpufeatures::new!(features, "avx2", "bmi1", "bmi2", "popcnt");

/// Proof that the processor has the instructions.
pub(super) struct Cpu(());

#[inline]
pub(super) fn detect() -> Option<Cpu> {
    features::get().then_some(Cpu(()))
}

impl Cpu {
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enter<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Vector>()
        }
        // SAFETY: `self` comes from `detect`, which found these features.
        unsafe { enter(kernel) }
    }
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: code that names `Vector` runs only under `Cpu::run`, so the features are there.
        unsafe { $body }
    };
}

#[derive(Clone, Copy)]
struct Vector(__m256i);

bit_operators!(Vector, _mm256_and_si256, _mm256_or_si256, _mm256_xor_si256);

impl Word for Vector {
    type Lanes = [u64; 4];
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(lane: u64) -> Self {
        simd!(Self(_mm256_set1_epi64x(lane as i64)))
    }

    #[inline(always)]
    fn from_lanes(lanes: [u64; 4]) -> Self {
        // SAFETY: both types are 256 plain bits.
        Self(unsafe { core::mem::transmute::<[u64; 4], __m256i>(lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 4] {
        // SAFETY: both types are 256 plain bits.
        unsafe { core::mem::transmute::<__m256i, [u64; 4]>(self.0) }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        simd!(_mm256_testz_si256(self.0, self.0) != 0)
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        simd!(Self(_mm256_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        simd!(Self(_mm256_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        simd!(Self(_mm256_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        simd!(Self(_mm256_sub_epi64(self.0, other.0)))
    }
}
