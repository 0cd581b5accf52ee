//! Splits text into *streams*: stream `s` has nibble `s` of each unit, one in each byte.

use super::pattern::PHASES;
use crate::isa::{Shuffle, words};
use crate::packed::fields;
use crate::packed::format::BitOrder;
use crate::packed::seq::Seq;
use crate::slices::from;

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

/// As [`origin`], for any width. There may be no such byte, at the start of a text or in all of it.
#[inline(always)]
pub(super) fn unit_before(text: &Seq, start: usize) -> Option<(usize, usize)> {
    let width = text.format.width();
    let bit = text.data.skip + start * width;
    let lead = (0..PHASES).find(|lead| lead * width % 8 == bit % 8)?;
    Some((bit.checked_sub(lead * width)? / 8, lead))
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

/// Splits symbols of 3, 5, 6 or 7 bits, which lie across bytes. First each unit gets a *slot* of
/// `SLOT` bytes, the next power of two, in which it is a little-endian number.
pub(super) struct Across<const WIDTH: usize, const SLOT: usize> {
    /// Which byte of the text each byte of 16 takes.
    sources: [u8; 16],
}

impl<const WIDTH: usize, const SLOT: usize> Across<WIDTH, SLOT> {
    #[inline(always)]
    pub fn new(order: BitOrder) -> Self {
        let source = |i: usize| {
            let byte = (i % SLOT).min(WIDTH - 1);
            i / SLOT * WIDTH + if order == BitOrder::MsbFirst { WIDTH - 1 - byte } else { byte }
        };
        Self { sources: core::array::from_fn(|i| source(i) as u8) }
    }

    /// A word of each stream, from as many units at the start of `text`, which has the bytes of
    /// `SLOT` words. For `MsbFirst` the streams come out last first.
    #[inline(always)]
    pub fn split<W: Shuffle>(&self, text: &[u8]) -> [W; MAX_STREAMS] {
        let bytes = W::deal(words!(i in SLOT => {
            W::gather(from(text, i * W::BYTES / SLOT * WIDTH), 16 / SLOT * WIDTH, self.sources)
        }));
        let low_bits = |count: usize| fields::bottoms(8) * ((1 << count) - 1);
        words!(stream in MAX_STREAMS => {
            let (byte, bit, wanted) = (stream * WIDTH / 8, stream * WIDTH % 8, WIDTH.min(4));
            let here = wanted.min(8 - bit);
            let rest = W::splat(low_bits(wanted) ^ low_bits(here));
            bytes[byte].shr(bit as u32) & W::splat(low_bits(here))
                | bytes[(byte + 1) % SLOT].shl(here as u32) & rest
        })
    }
}
