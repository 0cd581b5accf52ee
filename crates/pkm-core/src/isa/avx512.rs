//! AVX-512.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::{Kernel, Word, bit_operators};

cpufeatures::new!(
    features,
    "avx512f",
    "avx512bw",
    "avx512dq",
    "avx512vl",
    "avx512vbmi",
    "avx512vbmi2",
    "avx512vpopcntdq",
    "gfni",
    "bmi1",
    "bmi2",
    "popcnt"
);

/// Proof that the processor has the instructions.
pub(super) struct Cpu(());

#[inline]
pub(super) fn detect() -> Option<Cpu> {
    features::get().then_some(Cpu(()))
}

impl Cpu {
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(
            enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,gfni,bmi1,bmi2,popcnt"
        )]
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
struct Vector(__m512i);

bit_operators!(Vector, _mm512_and_si512, _mm512_or_si512, _mm512_xor_si512);

impl Word for Vector {
    type Lanes = [u64; 8];
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(lane: u64) -> Self {
        simd!(Self(_mm512_set1_epi64(lane as i64)))
    }

    #[inline(always)]
    fn from_lanes(lanes: [u64; 8]) -> Self {
        // SAFETY: both types are 512 plain bits.
        Self(unsafe { core::mem::transmute::<[u64; 8], __m512i>(lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 8] {
        // SAFETY: both types are 512 plain bits.
        unsafe { core::mem::transmute::<__m512i, [u64; 8]>(self.0) }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        simd!(_mm512_test_epi64_mask(self.0, self.0) == 0)
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        simd!(Self(_mm512_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        simd!(Self(_mm512_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        simd!(Self(_mm512_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        simd!(Self(_mm512_sub_epi64(self.0, other.0)))
    }
}
