//! What kernels may ask of an integer or a vector.

#![cfg_attr(
    any(target_os = "none", pkm_compact),
    allow(dead_code, reason = "most of it serves the engine for hosts")
)]

use core::ops::{BitAnd, BitOr, BitXor, Not};

/// A row of 64-bit lanes. Lane 0 is first in memory, and each lane is little-endian.
///
/// Methods with a parameter `N` see it as a row of unsigned *fields* of `N` bytes: 1, 2 or 4. A
/// comparison gives *flags*: a word in which the top bit of each field is the answer, and whose
/// other bits only the word's own methods understand. Flags combine with `&` and `|`, and a field
/// of all ones or all zeros is a valid flag.
pub(crate) trait Word:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// `[u64; LANES]`.
    type Lanes: Copy + Default + AsRef<[u64]> + AsMut<[u64]>;
    const LANES: usize;
    const BYTES: usize = Self::LANES * 8;

    fn splat(lane: u64) -> Self;
    fn from_lanes(lanes: Self::Lanes) -> Self;
    fn lanes(self) -> Self::Lanes;
    fn is_zero(self) -> bool;

    /// The first `BYTES` bytes, or zero if there are fewer.
    fn read(bytes: &[u8]) -> Self;
    /// The `BYTES` bytes from `at`. Those past the end are not read, and come out as anything.
    fn read_at(bytes: &[u8], at: usize) -> Self;
    /// Fills the first `BYTES` bytes, or none if there are fewer.
    fn write(self, bytes: &mut [u8]);

    /// Shifts each lane by fewer than 64 bits.
    fn shl(self, bits: u32) -> Self;
    /// Shifts each lane by fewer than 64 bits.
    fn shr(self, bits: u32) -> Self;
    /// Shifts each lane by the fewer than 64 bits that its own lane of `bits` says.
    fn shr_each(self, bits: Self) -> Self;
    /// The word that starts a lane later, where `next` follows this one.
    fn advance(self, next: Self) -> Self;
    /// Turns round the bytes of each lane.
    fn swap_bytes(self) -> Self;
    /// Lane by lane, wrapping.
    fn add(self, other: Self) -> Self;
    /// Lane by lane, wrapping.
    fn sub(self, other: Self) -> Self;

    /// One bit for each lane that is not zero.
    fn occupied(self) -> u32;

    /// Wrapping.
    fn sub_fields<const N: usize>(self, other: Self) -> Self;
    fn min_fields<const N: usize>(self, other: Self) -> Self;
    fn equal<const N: usize>(self, other: Self) -> Self;
    fn at_most<const N: usize>(self, other: Self) -> Self;
    /// Adds 1 to each flagged field. None may overflow.
    fn tally<const N: usize>(self, flags: Self) -> Self;
    /// Flags the fields that are not in `low..=low + span`, wrapping.
    #[inline(always)]
    fn outside<const N: usize>(self, low: Self, span: Self) -> Self {
        !self.sub_fields::<N>(low).at_most::<N>(span)
    }

    /// Turns flags into fields of all ones or all zeros.
    #[inline(always)]
    fn fill<const N: usize>(self) -> Self {
        self
    }

    /// The absolute difference of each pair of fields.
    #[inline(always)]
    fn distance<const N: usize>(self, other: Self) -> Self {
        let less = self.min_fields::<N>(other);
        self.sub(less) | other.sub(less)
    }

    /// The top bit of each byte.
    fn tops(self) -> u64;

    /// `value` in both halves of every lane.
    fn splat_halves(value: u32) -> Self;

    /// The low `N` bytes of `value` in every field.
    #[inline(always)]
    fn splat_fields<const N: usize>(value: u32) -> Self {
        let max = u32::MAX >> (32 - 8 * N);
        Self::splat_halves((value & max) * (u32::MAX / max))
    }

    /// Asks for the cache line of `bytes[at]`, which need not exist.
    #[inline(always)]
    fn prefetch(_bytes: &[u8], _at: usize) {}

    /// A full adder in every bit: the sum and the carry.
    #[inline(always)]
    fn add_bits(self, a: Self, b: Self) -> (Self, Self) {
        let odd = a ^ b;
        (self ^ odd, a & b | self & odd)
    }

    /// Exchanges the bits `mask << shift` of `self` with the bits `mask` of `other`.
    /// Those two masks must be each other's complement.
    #[inline(always)]
    fn exchange(self, other: Self, shift: u32, mask: u64) -> (Self, Self) {
        let change = (self.shr(shift) ^ other) & Self::splat(mask);
        (self ^ change.shl(shift), other ^ change)
    }

    /// In each lane, the 64 bits from bit `shift` on of the 128 in `self` and then `next`.
    #[inline(always)]
    fn funnel(self, next: Self, shift: u32) -> Self {
        self.shr(shift) | next.shl(1).shl(63 - shift)
    }

    /// Lane by lane, wrapping.
    #[inline(always)]
    fn mul(self, factor: u64) -> Self {
        self.map(|lane| lane.wrapping_mul(factor))
    }

    /// The number of set bits in each lane.
    #[inline(always)]
    fn popcount(self) -> Self {
        self.map(|lane| lane.count_ones().into())
    }

    /// For simple operations that the compiler vectorises as well as we could.
    #[inline(always)]
    fn map(self, f: impl Fn(u64) -> u64) -> Self {
        let mut lanes = self.lanes();
        for lane in lanes.as_mut() {
            *lane = f(*lane);
        }
        Self::from_lanes(lanes)
    }
}

/// Implements `&`, `|`, `^` and `!` for a word, from the first three as functions.
#[allow(unused_macros, reason = "some targets have no vector type")]
macro_rules! bit_operators {
    ($word:ty, $and:expr, $or:expr, $xor:expr) => {
        bit_operators!(@one $word, BitAnd, bitand, $and);
        bit_operators!(@one $word, BitOr, bitor, $or);
        bit_operators!(@one $word, BitXor, bitxor, $xor);
        impl core::ops::Not for $word {
            type Output = Self;
            #[inline(always)]
            fn not(self) -> Self {
                self ^ Self::splat(!0)
            }
        }
    };
    (@one $word:ty, $trait:ident, $method:ident, $function:expr) => {
        impl core::ops::$trait for $word {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                simd!(Self($function(self.0, other.0)))
            }
        }
    };
}

/// Chooses an expression by the field size `N`.
#[allow(unused_macros, reason = "some targets have no vector type")]
macro_rules! by_size {
    ($one:expr, $two:expr, $four:expr $(,)?) => {
        simd!(Self(match N {
            1 => $one,
            2 => $two,
            _ => $four,
        }))
    };
}
