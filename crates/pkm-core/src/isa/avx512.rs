//! AVX-512.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::fields::Fields;
use super::kernel::Kernel;
use super::planes::Planes;
use super::shuffle::Shuffle;
use super::word::Word;
use crate::invariant::impossible;
use crate::packed::fields;

cpufeatures::new!(
    features,
    "avx512f",
    "avx512bw",
    "avx512dq",
    "avx512vl",
    "avx512vbmi",
    "avx512vbmi2",
    "avx512vpopcntdq",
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
            enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi1,bmi2,popcnt"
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
    fn shr_each(self, bits: Self) -> Self {
        simd!(Self(_mm512_srlv_epi64(self.0, bits.0)))
    }

    #[inline(always)]
    fn swap_bytes(self) -> Self {
        simd!(Self(_mm512_shuffle_epi8(
            self.0,
            _mm512_broadcast_i32x4(_mm_set_epi64x(0x0809_0a0b_0c0d_0e0f, 0x0001_0203_0405_0607))
        )))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        simd!(Self(_mm512_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        simd!(Self(_mm512_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let Some(bytes) = bytes.first_chunk::<64>() else { return impossible(Self::splat(0)) };
        // SAFETY: the array has the vector's size, and the load needs no alignment.
        Self(unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn read_at(bytes: &[u8], at: usize) -> Self {
        match bytes.get(at..) {
            Some(rest) if rest.len() >= 64 => Self::read(rest),
            Some(rest @ [_, ..]) => {
                // SAFETY: the mask names the bytes of `rest`, and the others are not touched.
                Self(unsafe {
                    _mm512_maskz_loadu_epi8((1 << rest.len()) - 1, rest.as_ptr().cast())
                })
            }
            _ => Self::splat(0),
        }
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        let Some(bytes) = bytes.first_chunk_mut::<64>() else { return impossible(()) };
        // SAFETY: the array has the vector's size, and the store needs no alignment.
        unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn gather(bytes: &[u8], stride: usize, order: [u8; 16]) -> Self {
        let [a, b, c, d] = [0, 1, 2, 3].map(|part| part * stride as u64 * fields::bottoms(8));
        let order = simd!(Self(_mm512_broadcast_i32x4(bytemuck::must_cast(order))));
        let indices = order.add(Self::from_lanes([a, a, b, b, c, c, d, d]));
        simd!(Self(_mm512_permutexvar_epi8(indices.0, Self::read(bytes).0)))
    }

    #[inline(always)]
    fn mul(self, factor: u64) -> Self {
        simd!(Self(_mm512_mullo_epi64(self.0, Self::splat(factor).0)))
    }

    #[inline(always)]
    fn popcount(self) -> Self {
        simd!(Self(_mm512_popcnt_epi64(self.0)))
    }
}

impl Fields for Vector {
    #[inline(always)]
    fn sub_fields<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm512_sub_epi8(self.0, other.0),
            _mm512_sub_epi16(self.0, other.0),
            _mm512_sub_epi32(self.0, other.0)
        )
    }

    #[inline(always)]
    fn min_fields<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm512_min_epu8(self.0, other.0),
            _mm512_min_epu16(self.0, other.0),
            _mm512_min_epu32(self.0, other.0)
        )
    }

    #[inline(always)]
    fn equal<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self.0, other.0)),
            _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, other.0)),
            _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(self.0, other.0))
        )
    }

    #[inline(always)]
    fn at_most<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm512_movm_epi8(_mm512_cmple_epu8_mask(self.0, other.0)),
            _mm512_movm_epi16(_mm512_cmple_epu16_mask(self.0, other.0)),
            _mm512_movm_epi32(_mm512_cmple_epu32_mask(self.0, other.0))
        )
    }

    #[inline(always)]
    fn tally<const N: usize>(self, flags: Self) -> Self {
        self.sub_fields::<N>(flags)
    }

    #[inline(always)]
    fn tops(self) -> u64 {
        simd!(_mm512_movepi8_mask(self.0))
    }

    #[inline(always)]
    fn splat_halves(value: u32) -> Self {
        simd!(Self(_mm512_set1_epi32(value as i32)))
    }

    #[inline(always)]
    fn mul_halves(self, factor: u32) -> Self {
        simd!(Self(_mm512_mullo_epi32(self.0, Self::splat_halves(factor).0)))
    }
}

impl Planes for Vector {
    #[inline(always)]
    fn advance(self, next: Self) -> Self {
        simd!(Self(_mm512_alignr_epi64::<1>(next.0, self.0)))
    }

    #[inline(always)]
    fn occupied(self) -> u32 {
        simd!(_mm512_test_epi64_mask(self.0, self.0)).into()
    }

    #[inline(always)]
    fn add_bits(self, a: Self, b: Self) -> (Self, Self) {
        // The carry is made from the sum and not from `self`, so that no register is copied.
        let sum = self.logic::<0x96>(a, b);
        (sum, a.logic::<0xd4>(b, sum))
    }

    #[inline(always)]
    fn exchange(self, other: Self, shift: u32, mask: u64) -> (Self, Self) {
        const SELECT: i32 = 0xe4;
        let mask = Self::splat(mask);
        (self.logic::<SELECT>(other.shl(shift), mask), self.shr(shift).logic::<SELECT>(other, mask))
    }

    #[inline(always)]
    fn funnel(self, next: Self, shift: u32) -> Self {
        simd!(Self(_mm512_shrdv_epi64(self.0, next.0, Self::splat(shift.into()).0)))
    }
}

impl Shuffle for Vector {
    #[inline(always)]
    fn lookup(self, table: &[u8; 16]) -> Self {
        let table = simd!(_mm512_broadcast_i32x4(bytemuck::must_cast(*table)));
        simd!(Self(_mm512_shuffle_epi8(table, self.0)))
    }

    #[inline(always)]
    fn next_byte(self) -> Self {
        simd!(Self(_mm512_permutexvar_epi8(Self::count::<1, 1>().0, self.0)))
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        let even = simd!(_mm512_permutex2var_epi8(self.0, Self::count::<0, 2>().0, next.0));
        let odd = simd!(_mm512_permutex2var_epi8(self.0, Self::count::<1, 2>().0, next.0));
        (Self(even), Self(odd))
    }
}

impl Vector {
    /// The bytes `FIRST`, `FIRST + STEP`, `FIRST + 2 * STEP` and so on.
    #[inline(always)]
    fn count<const FIRST: u8, const STEP: u8>() -> Self {
        Self::read(&const {
            let (mut bytes, mut i) = ([0; 64], 0);
            while i < 64 {
                bytes[i as usize] = FIRST + i * STEP;
                i += 1;
            }
            bytes
        })
    }

    /// Bit `4 * self + 2 * b + c` of `TABLE`, in every bit.
    #[inline(always)]
    fn logic<const TABLE: i32>(self, b: Self, c: Self) -> Self {
        simd!(Self(_mm512_ternarylogic_epi64::<TABLE>(self.0, b.0, c.0)))
    }
}
