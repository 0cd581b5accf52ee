//! From packed symbols to bit planes, and from planes to rows.
//!
//! A row has a set bit for each symbol that *mismatches*. The *basic* rows come straight from the
//! planes: one for each symbol of 1 or 2 bits, and for nibbles one for each value of either half.
//! The row of any other class is made from those.

use crate::isa::{Planes, Word};
use crate::packed::fields;

/// The most classes that get a row besides the basic ones.
pub(super) const MAX_CLASSES: usize = 16;

/// How many basic rows there are.
#[inline(always)]
pub(super) const fn basic(width: usize) -> usize {
    if width >= 3 { 8 } else { 2 * width }
}

/// Transposes each `N` by `N` square of bits: bit `b` of a field of `words[s]` changes places with
/// bit `s` of that field of `words[b]`. `N` is 1, 2, 4 or 8.
#[inline(always)]
pub(super) fn transpose<W: Planes, const N: usize>(words: [W; N]) -> [W; N] {
    swap_squares::<W, N, 4>(swap_squares::<W, N, 2>(swap_squares::<W, N, 1>(words)))
}

/// As [`transpose`] of eight words, but squares of `WIDTH` bits move whole, which saves steps.
#[inline(always)]
pub(super) fn transpose_fields<W: Planes, const WIDTH: usize>(words: [W; 8]) -> [W; 8] {
    match WIDTH {
        1 => transpose(words),
        2 => swap_squares::<W, 8, 4>(swap_squares::<W, 8, 2>(words)),
        4 => swap_squares::<W, 8, 4>(words),
        _ => words,
    }
}

/// Transposes each 2 by 2 arrangement of squares of `SIDE` bits, but not the squares themselves.
#[inline(always)]
fn swap_squares<W: Planes, const N: usize, const SIDE: usize>(mut words: [W; N]) -> [W; N] {
    for pair in 0..if SIDE < N { N / 2 } else { 0 } {
        let i = pair / SIDE * 2 * SIDE + pair % SIDE;
        (words[i], words[i + SIDE]) =
            words[i].exchange(words[i + SIDE], SIDE as u32, fields::even(SIDE));
    }
    words
}

/// Basic row `row` of the symbols whose bit `b` is in `planes[b]`.
#[inline(always)]
pub(super) fn decode<W: Word, const WIDTH: usize>(planes: &[W; WIDTH], row: usize) -> W {
    let (low, high) = (planes[row / 4 * 2 % WIDTH], planes[(row / 4 * 2 + 1) % WIDTH]);
    let low = if row & 1 == 0 { low } else { !low };
    if WIDTH == 1 { low } else { low | if row & 2 == 0 { high } else { !high } }
}

/// The basic rows whose union is the row of `symbol` alone.
#[inline(always)]
pub(super) fn of_symbol<const WIDTH: usize>(symbol: usize) -> [usize; 2] {
    if WIDTH >= 4 { [symbol % 4, 4 + symbol / 4 % 4] } else { [symbol % 4; 2] }
}
