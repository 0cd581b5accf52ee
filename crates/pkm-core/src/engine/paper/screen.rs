//! Section 4, small `k`: a first pass over 1-bit and 2-bit text that only asks whether a stretch
//! has a match at all.
//!
//! It runs the same rounds without the sentinels. A block that runs out of flags then borrows from
//! the next and spoils it, but by then the answer is yes. So a round takes two operations, not
//! three, and blocks need no padding and can fill the word. With `m = 4` and `k = 1`:
//!
//! ```text
//! A'                          0110 0100
//! A' & (A' - 1)               0100 0000     k times
//! (A' - 1) & !A' & V          0000 1000     a block is empty
//! ```

use super::layout::Layout;
use super::models::Pattern;
use super::search::Search;
use super::word::Word;
use crate::{BitOrder, Query, Seq};

pub(super) struct Screen {
    /// Its blocks are a power of two of whole bytes.
    layout: Layout,
    /// `A`, with each copy at the bottom of its block in either bit order.
    pattern: u64,
    /// The lowest bit of each field of those copies that is not wild.
    tame: u64,
    k: u32,
}

impl Screen {
    /// For a query of the Hamming distance that fits a word of `w` bits, if no symbol of `text`
    /// straddles two bytes.
    pub fn new(query: &Query, text: &Seq, w: u32) -> Option<Self> {
        let (format, m) = (text.format, query.len() as u32);
        (format.bits() <= 2 && text.data.skip.is_multiple_of(format.width())).then(|| {
            let layout = Layout::new(format, m, m.next_power_of_two().max(8 / format.bits()), w);
            let Pattern { symbols, tame, .. } = Pattern::new(&layout, query, 0);
            let padding_below = layout.windows.trailing_zeros();
            let tame = tame >> (padding_below + format.bits() - 1);
            Self { layout, pattern: symbols >> padding_below, tame, k: query.k }
        })
    }

    /// Passes over the stretches of `search`, short of the last, that have no match. A stretch has
    /// a word of text for each lane.
    #[inline(always)]
    pub fn skip<V: Word>(&self, search: &mut Search) {
        let (layout, data, width) = (&self.layout, search.text.data, search.text.format.width());
        // A lane takes two words. Its windows start in the first, or else end in the second.
        let lead = match layout.order {
            BitOrder::LsbFirst => 0,
            BitOrder::MsbFirst => V::BITS as usize - (layout.len() as usize - 1) * width,
        };
        let Some(first) = (data.skip + search.starts.start * width).checked_sub(lead) else {
            return;
        };
        let Some(bytes) = data.bytes.get(first / 8..) else { return };
        let stretch = V::LANES * V::BITS as usize / width;
        let most = (search.starts.len() - 1) / stretch;
        // Each arm becomes a loop with these as constants.
        let clear = match (width, (layout.padded_len() - layout.len()) as usize * width >= 8) {
            (1, false) => self.clear_for_k::<V>(bytes, most, 1, false),
            (1, true) => self.clear_for_k::<V>(bytes, most, 1, true),
            (_, false) => self.clear_for_k::<V>(bytes, most, 2, false),
            (_, true) => self.clear_for_k::<V>(bytes, most, 2, true),
        };
        search.starts.start += (clear * stretch).saturating_sub(first % 8 / width);
    }

    #[inline(always)]
    fn clear_for_k<V: Word>(&self, bytes: &[u8], most: usize, width: u32, spare: bool) -> usize {
        match self.k {
            1 => self.clear::<V>(bytes, most, width, spare, 1),
            2 => self.clear::<V>(bytes, most, width, spare, 2),
            3 => self.clear::<V>(bytes, most, width, spare, 3),
            k => self.clear::<V>(bytes, most, width, spare, k),
        }
    }

    /// How many stretches at the start of `bytes`, up to `most`, have no match.
    #[inline(always)]
    fn clear<V: Word>(
        &self,
        mut bytes: &[u8],
        most: usize,
        width: u32,
        spare: bool,
        k: u32,
    ) -> usize {
        let (order, word) = (self.layout.order, V::BITS as usize / 8);
        let mut clear = 0;
        while clear < most && bytes.len() >= (V::LANES + 1) * word {
            let (first, second) = (V::read(bytes, order), V::read(&bytes[word..], order));
            let words = if order == BitOrder::LsbFirst { (first, second) } else { (second, first) };
            if self.any(words, width, spare, k) {
                break;
            }
            (bytes, clear) = (&bytes[V::LANES * word..], clear + 1);
        }
        clear
    }

    /// Whether a window matches, of the words `B_i` that are shifted out of a low and a high word.
    /// If a block has a `spare` byte of padding, the high word is needed only once a byte.
    #[inline(always)]
    fn any<V: Word>(&self, words: (V, V), width: u32, spare: bool, k: u32) -> bool {
        let ((mut low, mut high), blocks) = (words, self.layout.blocks());
        let (ones, mut empty) = (V::splat(blocks.ones()), V::splat(0));
        for _ in 0..blocks.width / 8 {
            for symbol in 0..8 / width {
                let shift = symbol * width;
                let mut b = low.shr(shift);
                if shift > 0 && !spare {
                    b = b | high.shl(V::BITS - shift);
                }
                let x = V::splat(self.pattern) ^ b;
                let mut a = (x | x.shr(width - 1)) & V::splat(self.tame);
                for _ in 0..k {
                    a = a & a.sub(ones);
                }
                // Where no flag lies on a block's top bit, only a borrow can set it.
                empty = empty | if width > 1 || spare { a.sub(ones) } else { a.sub(ones) & !a };
            }
            (low, high) = (low.shr(8) | high.shl(V::BITS - 8), high.shr(8));
        }
        !(empty & V::splat(blocks.tops)).is_zero()
    }
}
