//! Splits text into *streams*: stream `s` has nibble `s` of each unit, one in each byte.

use crate::isa::Shuffle;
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

/// A word of each stream, from as many units of `text`. In every nibble the first symbol comes out
/// lowest, so that one table serves both orders.
#[inline(always)]
pub(super) fn split<W: Shuffle, const WIDTH: usize>(
    text: [W; WIDTH],
    order: BitOrder,
) -> [W; MAX_STREAMS] {
    let reversed = const {
        let (mut table, mut nibble) = ([0; 16], 0);
        while nibble < 16 {
            table[nibble] = (fields::reverse_in_bytes(nibble as u64, WIDTH) >> 4) as u8;
            nibble += 1;
        }
        table
    };
    let low_nibbles = W::splat(fields::even(4));
    let mut streams = [W::splat(0); MAX_STREAMS];
    for (byte, &word) in W::deal(text).iter().enumerate() {
        let (low, high) = (word & low_nibbles, word.shr(4) & low_nibbles);
        if WIDTH == 8 {
            streams[byte] = low;
            continue;
        }
        [streams[2 * byte], streams[2 * byte + 1]] = match order {
            BitOrder::LsbFirst => [low, high],
            BitOrder::MsbFirst if WIDTH == 4 => [high, low],
            BitOrder::MsbFirst => [high.lookup(&reversed), low.lookup(&reversed)],
        };
    }
    streams
}
