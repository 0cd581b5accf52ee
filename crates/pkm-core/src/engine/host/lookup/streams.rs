//! Splits text into *streams*: stream `s` has nibble `s` of each unit, one in each byte.

use super::pattern::PHASES;
use crate::isa::{Shuffle, words};
use crate::packed::fields;
use crate::packed::format::BitOrder;
use crate::packed::seq::Seq;

/// The most streams that a width has.
pub(super) const MAX_STREAMS: usize = 8;

/// How many nibbles a unit has.
#[inline(always)]
pub(super) const fn count(width: usize) -> usize {
    if width >= 4 { MAX_STREAMS } else { 2 * width }
}

/// Where units start for a search from window `start`: the byte in which that lies, and how many
/// symbols come before it there.
#[inline(always)]
pub(super) fn origin(text: &Seq, width: usize, start: usize) -> (usize, usize) {
    let bit = text.data.skip + start * width;
    (bit / 8, (bit % 8) >> width.trailing_zeros())
}

/// As [`origin`], for any width: units start at the nearest symbol, up to `start`, that starts a byte.
/// It is `None` if that lies before the text, or if there is none, as when 6 bits start at an odd bit.
#[inline(always)]
pub(super) fn unit_before(text: &Seq, start: usize) -> Option<(usize, usize)> {
    let width = text.format.width();
    let bit = text.data.skip + start * width;
    let lead = (0..PHASES).find(|lead| lead * width % 8 == bit % 8)?;
    Some((bit.checked_sub(lead * width)? / 8, lead))
}

/// A word of each stream, where `bytes[i]` has byte `i` of each unit. `N` is `WIDTH` rounded up to a
/// power of two. In every nibble the first symbol comes out lowest, so that one table serves both orders.
#[inline(always)]
pub(super) fn split<W: Shuffle, const WIDTH: usize, const N: usize>(
    bytes: [W; N],
    order: BitOrder,
) -> [W; MAX_STREAMS] {
    if WIDTH > 2 {
        return words!(stream in MAX_STREAMS => symbol::<W, WIDTH, N>(&bytes, stream, order));
    }
    let reversed = const {
        let (mut table, mut nibble) = ([0; 16], 0);
        while nibble < 16 {
            table[nibble] = (fields::reverse_in_bytes(nibble as u64, N) >> 4) as u8;
            nibble += 1;
        }
        table
    };
    let low_nibbles = W::splat(fields::even(4));
    let mut streams = [W::splat(0); MAX_STREAMS];
    for (pair, &word) in streams.as_chunks_mut().0.iter_mut().zip(&bytes) {
        let (low, high) = (word & low_nibbles, word.shr(4) & low_nibbles);
        *pair = match order {
            BitOrder::LsbFirst => [low, high],
            BitOrder::MsbFirst => [high.lookup(&reversed), low.lookup(&reversed)],
        };
    }
    streams
}

/// The low nibble of symbol number `index` of each unit, which may lie across two of its `bytes`.
#[inline(always)]
fn symbol<W: Shuffle, const WIDTH: usize, const N: usize>(
    bytes: &[W; N],
    index: usize,
    order: BitOrder,
) -> W {
    // A unit is one number, whose least significant byte is its first or its last.
    let is_reversed = order == BitOrder::MsbFirst;
    let byte = |i: usize| bytes[if is_reversed { (WIDTH - 1).wrapping_sub(i) } else { i } % N];
    let at = WIDTH * if is_reversed { PHASES - 1 - index } else { index };

    let low_bits = |count: usize| fields::bottoms(8) * ((1 << count) - 1);
    let (wanted, in_first) = (WIDTH.min(4), WIDTH.min(4).min(8 - at % 8));
    byte(at / 8).shr(at as u32 % 8) & W::splat(low_bits(in_first))
        | byte(at / 8 + 1).shl(in_first as u32) & W::splat(low_bits(wanted) ^ low_bits(in_first))
}
