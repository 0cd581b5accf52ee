//! WebAssembly's vectors, which are part of the target: nothing is detected.

use core::arch::wasm32::*;

use bytemuck::must_cast;

use super::fields::Fields;
use super::kernel::Kernel;
use super::planes::Planes;
use super::shuffle::Shuffle;
use super::word::Word;
use crate::invariant::Assured;

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Vector>()
}

/// These intrinsics are all safe.
macro_rules! simd {
    ($body:expr) => {
        $body
    };
}

#[derive(Clone, Copy)]
struct Vector(v128);

bit_operators!(Vector, v128_and, v128_or, v128_xor);

impl Word for Vector {
    type Lanes = [u64; 2];
    const LANES: usize = 2;

    #[inline(always)]
    fn splat(lane: u64) -> Self {
        Self(u64x2_splat(lane))
    }

    #[inline(always)]
    fn from_lanes([low, high]: [u64; 2]) -> Self {
        Self(u64x2(low, high))
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 2] {
        [u64x2_extract_lane::<0>(self.0), u64x2_extract_lane::<1>(self.0)]
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        !v128_any_true(self.0)
    }

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self(must_cast(bytes.first_chunk::<16>().copied().assured()))
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        bytes.first_chunk_mut::<16>().map(|bytes| *bytes = must_cast(self.0)).assured();
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(u64x2_shl(self.0, bits))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(u64x2_shr(self.0, bits))
    }

    #[inline(always)]
    fn shr_each(self, bits: Self) -> Self {
        let ([low, high], [low_bits, high_bits]) = (self.lanes(), bits.lanes());
        Self::from_lanes([low.shr_each(low_bits), high.shr_each(high_bits)])
    }

    #[inline(always)]
    fn swap_bytes(self) -> Self {
        Self(u8x16_shuffle::<7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8>(self.0, self.0))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(u64x2_add(self.0, other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(u64x2_sub(self.0, other.0))
    }

    #[inline(always)]
    fn gather(bytes: &[u8], _: usize, order: [u8; 16]) -> Self {
        Self(u8x16_swizzle(Self::read(bytes).0, must_cast(order)))
    }
}

impl Fields for Vector {
    #[inline(always)]
    fn sub_fields<const N: usize>(self, Self(other): Self) -> Self {
        by_size!(u8x16_sub(self.0, other), u16x8_sub(self.0, other), u32x4_sub(self.0, other))
    }

    #[inline(always)]
    fn min_fields<const N: usize>(self, Self(other): Self) -> Self {
        by_size!(u8x16_min(self.0, other), u16x8_min(self.0, other), u32x4_min(self.0, other))
    }

    #[inline(always)]
    fn equal<const N: usize>(self, Self(other): Self) -> Self {
        by_size!(u8x16_eq(self.0, other), u16x8_eq(self.0, other), u32x4_eq(self.0, other))
    }

    #[inline(always)]
    fn at_most<const N: usize>(self, Self(other): Self) -> Self {
        by_size!(u8x16_le(self.0, other), u16x8_le(self.0, other), u32x4_le(self.0, other))
    }

    #[inline(always)]
    fn tally<const N: usize>(self, flags: Self) -> Self {
        self.sub_fields::<N>(flags)
    }

    #[inline(always)]
    fn tops(self) -> u64 {
        u8x16_bitmask(self.0).into()
    }

    #[inline(always)]
    fn splat_halves(value: u32) -> Self {
        Self(u32x4_splat(value))
    }

    #[inline(always)]
    fn mul_halves(self, factor: u32) -> Self {
        Self(u32x4_mul(self.0, u32x4_splat(factor)))
    }
}

impl Planes for Vector {
    #[inline(always)]
    fn advance(self, next: Self) -> Self {
        Self(u64x2_shuffle::<1, 2>(self.0, next.0))
    }

    #[inline(always)]
    fn occupied(self) -> u32 {
        u64x2_bitmask(u64x2_ne(self.0, u64x2_splat(0))).into()
    }
}

impl Shuffle for Vector {
    #[inline(always)]
    fn lookup(self, table: &[u8; 16]) -> Self {
        Self(u8x16_swizzle(must_cast(*table), self.0))
    }

    #[inline(always)]
    fn next_byte(self) -> Self {
        Self(u8x16_shuffle::<1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0>(self.0, self.0))
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        // Engines have a fast instruction for narrowing, but not for every shuffle.
        let low = |word: Self| v128_and(word.0, u16x8_splat(0xff));
        let high = |word: Self| u16x8_shr(word.0, 8);
        let even = u8x16_narrow_i16x8(low(self), low(next));
        (Self(even), Self(u8x16_narrow_i16x8(high(self), high(next))))
    }
}
