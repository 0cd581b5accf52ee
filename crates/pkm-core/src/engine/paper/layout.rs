//! Section 4: where the symbols of `l` windows lie in a word.
//!
//! A word has `l` blocks of `m'` fields, where `m'` is the padded length. Text is loaded as it is
//! stored, so its bit order decides which end comes first. With `m = 3`, `m' = 4` and `l = 2`:
//!
//! ```text
//! highest bit first, as in the paper's figure     t0 t1 t2 #  | t4 t5 t6 #
//! lowest bit first                                #  t6 t5 t4 | #  t2 t1 t0
//! ```
//!
//! Bits above the last whole block are unused (correction 8).

use super::fields::Fields;
use super::word::low_bits;
use crate::{BitOrder, Format};

pub(super) struct Layout {
    symbol_tops: u64,
    block_tops: u64,
    /// All bits of the fields that are not padding.
    pub windows: u64,
    symbol_width: u8,
    block_width: u8,
    len: u8,
    padded_len: u8,
    copies: u8,
    pub order: BitOrder,
}

impl Layout {
    /// For windows of `len` symbols of a text of this format. A block must fit in `w` bits.
    pub fn new(format: Format, len: u32, padded_len: u32, w: u32) -> Self {
        let (width, order) = (format.bits(), format.order());
        let blocks = Fields::new(padded_len * width, w);
        let copies = w / blocks.width.max(1);
        debug_assert!(copies > 0 && (1..=padded_len).contains(&len));
        let padding_below = if order == BitOrder::MsbFirst { padded_len - len } else { 0 };
        Self {
            symbol_tops: Fields::new(width, copies * blocks.width).tops,
            block_tops: blocks.tops,
            windows: blocks.each(low_bits(len * width) << (padding_below * width)),
            symbol_width: width as u8,
            block_width: blocks.width as u8,
            len: len as u8,
            padded_len: padded_len as u8,
            copies: copies as u8,
            order,
        }
    }

    /// The same layout, for a caller that has its widths as constants and wants them used.
    #[inline(always)]
    pub fn constant(&self, symbol_width: u32, block_width: u32) -> Self {
        debug_assert_eq!((symbol_width, block_width), (self.symbols().width, self.blocks().width));
        Self {
            symbol_width: symbol_width as u8,
            block_width: block_width as u8,
            padded_len: (block_width / symbol_width.max(1)) as u8,
            ..*self
        }
    }

    /// Fields of `log σ` bits.
    #[inline(always)]
    pub fn symbols(&self) -> Fields {
        Fields { tops: self.symbol_tops, width: self.symbol_width.into() }
    }

    /// Fields of `m' log σ` bits.
    #[inline(always)]
    pub fn blocks(&self) -> Fields {
        Fields { tops: self.block_tops, width: self.block_width.into() }
    }

    /// `m`.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.len.into()
    }

    /// `m'`.
    #[inline(always)]
    pub fn padded_len(&self) -> u32 {
        self.padded_len.into()
    }

    /// `l`.
    #[inline(always)]
    pub fn copies(&self) -> u32 {
        self.copies.into()
    }

    /// `l m'`: how many symbols of the text a word covers.
    #[inline(always)]
    pub fn span(&self) -> u32 {
        self.copies() * self.padded_len()
    }

    /// `W`: flags every field that is not padding, in every block (correction 6).
    #[inline(always)]
    pub fn positions(&self) -> u64 {
        self.windows & self.symbols().tops
    }

    /// The lowest bit of a window's symbol `j`, within its block.
    #[inline(always)]
    pub fn symbol_at(&self, j: u32) -> u32 {
        self.nth(j, self.padded_len()) * self.symbols().width
    }

    /// The lowest bit of the block that comes `s`-th in the text.
    #[inline(always)]
    pub fn block_at(&self, s: u32) -> u32 {
        self.nth(s, self.copies()) * self.blocks().width
    }

    #[inline(always)]
    fn nth(&self, index: u32, count: u32) -> u32 {
        if self.order == BitOrder::MsbFirst { count - 1 - index } else { index }
    }
}
