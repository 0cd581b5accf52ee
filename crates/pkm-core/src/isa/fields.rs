//! What the fields method asks of a word.

use super::word::Word;
use crate::packed::fields;

/// A word seen as a row of unsigned *fields* of `N` bytes: 1, 2 or 4. A
/// comparison gives *flags*: a word in which the top bit of each field is the answer, and whose
/// other bits only the word's own methods understand. Flags combine with `&` and `|`, and a field
/// of all ones or all zeros is a valid flag.
pub(crate) trait Fields: Word {
    /// Wrapping.
    fn sub_fields<const N: usize>(self, other: Self) -> Self;
    fn min_fields<const N: usize>(self, other: Self) -> Self;
    fn equal<const N: usize>(self, other: Self) -> Self;
    fn at_most<const N: usize>(self, other: Self) -> Self;
    /// Adds 1 to each flagged field. None may overflow.
    fn tally<const N: usize>(self, flags: Self) -> Self;

    /// Flags the fields in `low..=low + span`, wrapping. That must not be every value.
    #[inline(always)]
    fn within<const N: usize>(self, low: Self, span: Self) -> Self {
        self.sub_fields::<N>(low).at_most::<N>(span)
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

    /// A bit for the last byte of each flagged field.
    #[inline(always)]
    fn flagged<const N: usize>(self) -> u64 {
        self.tops() & fields::bottoms(N) << (N - 1)
    }

    /// `value` in both halves of every lane.
    fn splat_halves(value: u32) -> Self;

    /// Multiplies each half of a lane, wrapping.
    fn mul_halves(self, factor: u32) -> Self;

    /// Each half of a lane gets the low 32 bits of the whole lane, shifted by that half of `bits`,
    /// which is under 32.
    #[inline(always)]
    fn shr_into_halves(self, bits: Self) -> Self {
        let low = Self::splat(u32::MAX.into());
        self.shr_each(bits & low) & low | self.shr_each(bits.shr(32)).shl(32)
    }

    /// The low `N` bytes of `value` in every field.
    #[inline(always)]
    fn splat_fields<const N: usize>(value: u32) -> Self {
        let max = u32::MAX >> (32 - 8 * N);
        Self::splat_halves((value & max) * (u32::MAX / max))
    }
}
