//! Plain integers.

use super::fields::Fields;
use super::kernel::Kernel;
use super::planes::Planes;
use super::shuffle::Shuffle;
use super::word::Word;
use crate::invariant::Assured;
use crate::packed::bits::word_at;
use crate::packed::fields;

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<u64>()
}

impl Word for u64 {
    type Lanes = [u64; 1];
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(lane: u64) -> Self {
        lane
    }

    #[inline(always)]
    fn from_lanes([lane]: [u64; 1]) -> Self {
        lane
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 1] {
        [self]
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        self << bits
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        self >> bits
    }

    #[inline(always)]
    fn shr_each(self, bits: Self) -> Self {
        self.wrapping_shr(bits as u32)
    }

    #[inline(always)]
    fn swap_bytes(self) -> Self {
        Self::swap_bytes(self)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.wrapping_sub(other)
    }

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes(bytes.first_chunk().copied().assured())
    }

    #[inline(always)]
    fn read_at(bytes: &[u8], at: usize) -> Self {
        word_at(bytes, at)
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        bytes.first_chunk_mut().map(|bytes| *bytes = self.to_le_bytes()).assured();
    }
}

impl Fields for u64 {
    #[inline(always)]
    fn sub_fields<const N: usize>(self, other: Self) -> Self {
        let tops = top_bits::<N>();
        ((self | tops) - (other & !tops)) ^ ((self ^ !other) & tops)
    }

    #[inline(always)]
    fn min_fields<const N: usize>(self, other: Self) -> Self {
        other ^ (self ^ other) & self.at_most::<N>(other).fill::<N>()
    }

    #[inline(always)]
    fn equal<const N: usize>(self, other: Self) -> Self {
        !fields::nonzero(self ^ other, top_bits::<N>())
    }

    #[inline(always)]
    fn at_most<const N: usize>(self, other: Self) -> Self {
        let low_bits_fit = (other | top_bits::<N>()) - (self & !top_bits::<N>());
        !self & other | !(self ^ other) & low_bits_fit
    }

    #[inline(always)]
    fn tally<const N: usize>(self, flags: Self) -> Self {
        self + ((flags & top_bits::<N>()) >> (8 * N - 1))
    }

    #[inline(always)]
    fn fill<const N: usize>(self) -> Self {
        let tops = self & top_bits::<N>();
        tops | (tops - (tops >> (8 * N - 1)))
    }

    #[inline(always)]
    fn tops(self) -> u64 {
        (self & top_bits::<1>()).wrapping_mul(0x0002_0408_1020_4081) >> 56
    }

    #[inline(always)]
    fn splat_halves(value: u32) -> Self {
        Self::from(value) << 32 | Self::from(value)
    }

    #[inline(always)]
    fn mul_halves(self, factor: u32) -> Self {
        let high = (self & !Self::from(u32::MAX)).wrapping_mul(factor.into());
        high | Self::from((self as u32).wrapping_mul(factor))
    }
}

impl Planes for u64 {
    #[inline(always)]
    fn advance(self, next: Self) -> Self {
        next
    }

    #[inline(always)]
    fn occupied(self) -> u32 {
        (self != 0).into()
    }

    #[inline(always)]
    fn funnel(self, next: Self, shift: u32) -> Self {
        // Two shifts would become x86's double shift, which AMD's processors run as microcode.
        static UP: [u64; 64] = {
            let (mut factors, mut shift) = ([0; 64], 1);
            while shift < 64 {
                factors[shift] = 1 << (64 - shift);
                shift += 1;
            }
            factors
        };
        self >> (shift % 64) | next.wrapping_mul(UP[shift as usize % 64])
    }
}

/// A byte at a time, which is too slow for any plan to take it.
impl Shuffle for u64 {
    #[inline(always)]
    fn lookup(self, table: &[u8; 16]) -> Self {
        Self::from_le_bytes(self.to_le_bytes().map(|byte| table[usize::from(byte % 16)]))
    }

    #[inline(always)]
    fn next_byte(self) -> Self {
        self >> 8
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        let bytes = (u128::from(next) << 64 | u128::from(self)).to_le_bytes();
        let every_other =
            |first| Self::from_le_bytes(core::array::from_fn(|i| bytes[first + 2 * i]));
        (every_other(0), every_other(1))
    }
}

/// The top bit of each field of `N` bytes.
#[inline(always)]
const fn top_bits<const N: usize>() -> u64 {
    fields::bottoms(8 * N) << (8 * N - 1)
}
