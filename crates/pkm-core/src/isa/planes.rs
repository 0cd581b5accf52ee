//! What the planes method asks of a word.

use super::word::Word;

/// A word seen as a row of bits, each of which belongs to another window.
pub(crate) trait Planes: Word {
    /// The word that starts a lane later, where `next` follows this one.
    fn advance(self, next: Self) -> Self;

    /// One bit for each lane that is not zero.
    fn occupied(self) -> u32;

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
}
