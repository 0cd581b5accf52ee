//! NEON, which is part of the target: nothing is detected.

#![allow(unsafe_code)]

use core::arch::aarch64::*;

use super::fields::Fields;
use super::kernel::Kernel;
use super::planes::Planes;
use super::shuffle::Shuffle;
use super::word::Word;
use crate::invariant::impossible;

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Vector>()
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: this file is compiled only for targets that have NEON.
        unsafe { $body }
    };
}

/// Applies one of three intrinsics to two vectors, by the field size `N`.
macro_rules! fields {
    ($a:ident, $b:ident: $one:ident, $two:ident, $four:ident) => {
        by_size!(
            vreinterpretq_u64_u8($one(vreinterpretq_u8_u64($a.0), vreinterpretq_u8_u64($b.0))),
            vreinterpretq_u64_u16($two(vreinterpretq_u16_u64($a.0), vreinterpretq_u16_u64($b.0))),
            vreinterpretq_u64_u32($four(vreinterpretq_u32_u64($a.0), vreinterpretq_u32_u64($b.0))),
        )
    };
}

#[derive(Clone, Copy)]
struct Vector(uint64x2_t);

bit_operators!(Vector, vandq_u64, vorrq_u64, veorq_u64);

impl Word for Vector {
    type Lanes = [u64; 2];
    const LANES: usize = 2;

    #[inline(always)]
    fn splat(lane: u64) -> Self {
        simd!(Self(vdupq_n_u64(lane)))
    }

    #[inline(always)]
    fn from_lanes([low, high]: [u64; 2]) -> Self {
        simd!(Self(vcombine_u64(vcreate_u64(low), vcreate_u64(high))))
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 2] {
        simd!([vgetq_lane_u64::<0>(self.0), vgetq_lane_u64::<1>(self.0)])
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        let words = simd!(vreinterpretq_u32_u64(self.0));
        simd!(vgetq_lane_u64::<0>(vreinterpretq_u64_u32(vpmaxq_u32(words, words))) == 0)
    }

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let Some(bytes) = bytes.first_chunk::<16>() else { return impossible(Self::splat(0)) };
        // SAFETY: the array has the vector's size, and the load needs no alignment.
        Self(unsafe { vreinterpretq_u64_u8(vld1q_u8(bytes.as_ptr())) })
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        let Some(bytes) = bytes.first_chunk_mut::<16>() else { return impossible(()) };
        // SAFETY: the array has the vector's size, and the store needs no alignment.
        unsafe { vst1q_u8(bytes.as_mut_ptr(), vreinterpretq_u8_u64(self.0)) }
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        simd!(Self(vshlq_u64(self.0, vdupq_n_s64(bits.into()))))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        simd!(Self(vshlq_u64(self.0, vdupq_n_s64(-i64::from(bits)))))
    }

    #[inline(always)]
    fn shr_each(self, bits: Self) -> Self {
        simd!(Self(vshlq_u64(self.0, vnegq_s64(vreinterpretq_s64_u64(bits.0)))))
    }

    #[inline(always)]
    fn swap_bytes(self) -> Self {
        simd!(Self(vreinterpretq_u64_u8(vrev64q_u8(vreinterpretq_u8_u64(self.0)))))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        simd!(Self(vaddq_u64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        simd!(Self(vsubq_u64(self.0, other.0)))
    }

    #[inline(always)]
    fn gather(bytes: &[u8], _: usize, order: [u8; 16]) -> Self {
        let [bytes, order] = [Self::read(bytes), Self::read(&order)];
        let picked =
            simd!(vqtbl1q_u8(vreinterpretq_u8_u64(bytes.0), vreinterpretq_u8_u64(order.0)));
        simd!(Self(vreinterpretq_u64_u8(picked)))
    }

    #[inline(always)]
    fn popcount(self) -> Self {
        simd!(Self(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(self.0)))))))
    }
}

impl Fields for Vector {
    #[inline(always)]
    fn sub_fields<const N: usize>(self, other: Self) -> Self {
        fields!(self, other: vsubq_u8, vsubq_u16, vsubq_u32)
    }

    #[inline(always)]
    fn min_fields<const N: usize>(self, other: Self) -> Self {
        fields!(self, other: vminq_u8, vminq_u16, vminq_u32)
    }

    #[inline(always)]
    fn equal<const N: usize>(self, other: Self) -> Self {
        fields!(self, other: vceqq_u8, vceqq_u16, vceqq_u32)
    }

    #[inline(always)]
    fn at_most<const N: usize>(self, other: Self) -> Self {
        fields!(self, other: vcleq_u8, vcleq_u16, vcleq_u32)
    }

    #[inline(always)]
    fn tally<const N: usize>(self, flags: Self) -> Self {
        self.sub_fields::<N>(flags)
    }

    #[inline(always)]
    fn tops(self) -> u64 {
        let [low, high] = self.lanes();
        low.tops() | high.tops() << 8
    }

    #[inline(always)]
    fn splat_halves(value: u32) -> Self {
        simd!(Self(vreinterpretq_u64_u32(vdupq_n_u32(value))))
    }

    #[inline(always)]
    fn mul_halves(self, factor: u32) -> Self {
        simd!(Self(vreinterpretq_u64_u32(vmulq_n_u32(vreinterpretq_u32_u64(self.0), factor))))
    }
}

impl Planes for Vector {
    #[inline(always)]
    fn advance(self, next: Self) -> Self {
        simd!(Self(vextq_u64::<1>(self.0, next.0)))
    }

    #[inline(always)]
    fn occupied(self) -> u32 {
        let [low, high] = self.lanes();
        low.occupied() | high.occupied() << 1
    }

    #[inline(always)]
    fn add_bits(self, a: Self, b: Self) -> (Self, Self) {
        let odd = a ^ b;
        (self ^ odd, simd!(Self(vbslq_u64(odd.0, self.0, a.0))))
    }

    #[inline(always)]
    fn exchange(self, other: Self, shift: u32, mask: u64) -> (Self, Self) {
        let mask = Self::splat(mask).0;
        let low = simd!(vbslq_u64(mask, self.0, other.shl(shift).0));
        (Self(low), simd!(Self(vbslq_u64(mask, self.shr(shift).0, other.0))))
    }
}

impl Shuffle for Vector {
    #[inline(always)]
    fn lookup(self, table: &[u8; 16]) -> Self {
        let table = Self::read(table);
        simd!(Self(vreinterpretq_u64_u8(vqtbl1q_u8(table.bytes(), self.bytes()))))
    }

    #[inline(always)]
    fn next_byte(self) -> Self {
        simd!(Self(vreinterpretq_u64_u8(vextq_u8::<1>(self.bytes(), self.bytes()))))
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        let uint8x16x2_t(even, odd) = simd!(vuzpq_u8(self.bytes(), next.bytes()));
        simd!((Self(vreinterpretq_u64_u8(even)), Self(vreinterpretq_u64_u8(odd))))
    }
}

impl Vector {
    #[inline(always)]
    fn bytes(self) -> uint8x16_t {
        simd!(vreinterpretq_u8_u64(self.0))
    }
}
