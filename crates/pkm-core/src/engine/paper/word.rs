//! The machine word that the algorithms are generic over.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use crate::invariant::Assured;
use crate::{BitOrder, isa};

/// A row of words of [`BITS`](Self::BITS) bits, each in a lane, that all do the same thing.
///
/// Masks and other constants are the same in every lane, so they are kept as plain `u64`, which
/// hold a word in their low bits. Arithmetic wraps, and shifts are by fewer than `BITS`.
pub(super) trait Word:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// The paper's `w`.
    const BITS: u32;
    const LANES: usize;

    fn splat(word: u64) -> Self;
    fn from_fn(word_of_lane: impl FnMut(usize) -> u64) -> Self;
    /// The words that lie one after another at the start of `bytes`, which must hold them.
    fn read(bytes: &[u8], order: BitOrder) -> Self;
    fn lane(self, lane: usize) -> u64;
    fn is_zero(self) -> bool;

    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;
    /// The word from bit `bits` on of the number that has `high` above this one.
    #[inline(always)]
    #[cfg_attr(any(target_os = "none", pkm_compact), allow(dead_code))]
    fn funnel(self, high: Self, bits: u32) -> Self {
        self.shr(bits) | high.shl(1).shl(Self::BITS - 1 - bits)
    }
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// This and `popcount` are not in AC0.
    fn mul(self, factor: u64) -> Self;
    fn popcount(self) -> Self;
}

impl<V: isa::Planes> Word for V {
    const BITS: u32 = u64::BITS;
    const LANES: usize = <V as isa::Word>::LANES;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        isa::Word::splat(word)
    }

    #[inline(always)]
    fn from_fn(mut word_of_lane: impl FnMut(usize) -> u64) -> Self {
        let mut lanes = V::Lanes::default();
        for (lane, word) in lanes.as_mut().iter_mut().enumerate() {
            *word = word_of_lane(lane);
        }
        V::from_lanes(lanes)
    }

    #[inline(always)]
    fn read(bytes: &[u8], order: BitOrder) -> Self {
        let words = <V as isa::Word>::read(bytes);
        if order == BitOrder::MsbFirst { words.swap_bytes() } else { words }
    }

    #[inline(always)]
    fn lane(self, lane: usize) -> u64 {
        self.lanes().as_ref().get(lane).copied().assured()
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        isa::Word::is_zero(self)
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        isa::Word::shl(self, bits)
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        isa::Word::shr(self, bits)
    }

    #[inline(always)]
    fn funnel(self, high: Self, bits: u32) -> Self {
        isa::Planes::funnel(self, high, bits)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        isa::Word::add(self, other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        isa::Word::sub(self, other)
    }

    #[inline(always)]
    fn mul(self, factor: u64) -> Self {
        isa::Word::mul(self, factor)
    }

    #[inline(always)]
    fn popcount(self) -> Self {
        isa::Word::popcount(self)
    }
}

/// The lowest 1 to 64 bits.
#[inline]
pub(super) fn low_bits(count: u32) -> u64 {
    u64::MAX >> (u64::BITS - count)
}

/// A copy of `value` every `period` bits, from the lowest; the last may be cut short.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline)]
pub(super) fn repeat(mut value: u64, mut period: u32) -> u64 {
    while period < u64::BITS {
        value |= value << period;
        period *= 2;
    }
    value
}
