//! An integer seen as a row of fields, with a symbol in each.

#![cfg_attr(
    any(target_os = "none", pkm_compact),
    allow(dead_code, reason = "most of it serves the engine for hosts")
)]

use core::ops::{BitAnd, BitOr, Not, Sub};

/// The top bit of each field that is not zero, where `tops` has the top bit of every field. This is
/// the paper's `fnf`.
#[inline(always)]
pub(crate) fn nonzero<T>(word: T, tops: T) -> T
where
    T: Copy + Not<Output = T> + BitAnd<Output = T> + BitOr<Output = T> + Sub<Output = T>,
{
    // A field's lower bits borrow from its top bit unless they are all zero.
    (!(tops - (word & !tops)) | word) & tops
}

/// The lowest bit of each field. `width` is a power of two.
#[inline(always)]
pub(crate) const fn bottoms(width: usize) -> u64 {
    u64::MAX / (u64::MAX >> (64 - width))
}

/// All bits of every other field, from the first. `width` is a power of two up to 32.
#[inline(always)]
pub(crate) const fn even(width: usize) -> u64 {
    u64::MAX / ((1 << width) + 1)
}

/// Turns round the order of the fields in each byte. `width` is a power of two.
#[inline(always)]
pub(crate) const fn reverse_in_bytes(mut word: u64, width: usize) -> u64 {
    let mut size = 4;
    while size >= 1 {
        if size >= width {
            word = word >> size & even(size) | (word & even(size)) << size;
        }
        size /= 2;
    }
    word
}

/// Moves bit `i` to the bottom of field `i`, for as many as fit.
#[inline(always)]
pub(crate) fn widen<const WIDTH: usize>(bits: u64) -> u64 {
    let mut word = bits & u64::MAX >> (64 - 64 / WIDTH);
    for step in (0..(64 / WIDTH).ilog2()).rev() {
        let count = 1 << step;
        word =
            (word | word << (count * (WIDTH - 1))) & (bottoms(count * WIDTH) * ((1 << count) - 1));
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_fields_that_are_not_zero() {
        for word in 0..1_u32 << 9 {
            let expected = (0..3).map(|i| u32::from(word >> (3 * i) & 7 != 0) << (3 * i + 2)).sum();
            assert_eq!(nonzero(word, 0o444), expected);
        }
    }

    #[test]
    fn moves_fields() {
        assert_eq!(reverse_in_bytes(0b1000_0000_0001_1011, 1), 0b0000_0001_1101_1000);
        assert_eq!(reverse_in_bytes(0b1000_0000_0001_1011, 2), 0b0000_0010_1110_0100);
        assert_eq!(reverse_in_bytes(0x1234, 4), 0x2143);
        assert_eq!(reverse_in_bytes(0x1234, 8), 0x1234);
        assert_eq!(widen::<4>(0xf_8005), 0x1000_0000_0000_0101);
    }
}
