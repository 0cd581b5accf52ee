//! A copy of some text, from which any gram is one load with no test of bounds.

use core::ops::Range;

use super::entry::CHECK_BITS;
use super::pattern::{REACH, field_bits};
use crate::engine::host::shared::spread;
use crate::isa::{self, AHEAD, LINE, WIDEST, Word};
use crate::options::Backend;
use crate::packed::fields;
use crate::packed::format::{BitOrder, Format};
use crate::packed::seq::Seq;
use crate::slices::{first, from, from_mut};

/// The bytes of the copy. A power of two, so that a mask proves a load to be in bounds.
pub(super) const COPY: usize = 1024;
/// The bytes before the first window, for the context of its first gram.
const MARGIN: usize = 8;

/// It has a field for each symbol, the first in the lowest bits.
pub(super) struct Block {
    /// With room for a word to be read at any bit.
    pub bytes: [u8; COPY + 2 * WIDEST],
    /// The first symbol's position in the text, and its first bit in the copy.
    first: usize,
    first_bit: usize,
    /// The logarithm of the bits in a field.
    pub field: u32,
}

impl Block {
    /// How many windows a block can hold, with their first [`REACH`] bytes and some context.
    #[inline]
    pub fn windows(format: Format) -> usize {
        (8 * (COPY - REACH - WIDEST)) >> field_bits(format).trailing_zeros()
    }

    #[inline(always)]
    pub fn new(format: Format) -> Self {
        Self { bytes: [0; _], first: 0, first_bit: 0, field: field_bits(format).trailing_zeros() }
    }

    #[inline]
    pub fn fill(&mut self, backend: Backend, text: &Seq, symbols: Range<usize>) {
        let (width, out) = (text.format.width(), from_mut(&mut self.bytes, MARGIN));
        let bit = text.data.skip + symbols.start * width;
        (self.first, self.first_bit) = (symbols.start, 8 * MARGIN);
        let is_reversed = text.format.order() == BitOrder::MsbFirst;
        if !width.is_power_of_two() || is_reversed && (width > 8 || bit & (width - 1) != 0) {
            return spread::fill_any(backend, text, symbols.start, symbols.len(), out);
        }
        let bytes = first(from(text.data.bytes, bit / 8), symbols.len() * width / 8 + 2);
        for line in 0..bytes.len() / LINE {
            isa::prefetch(bytes, AHEAD + line * LINE);
        }
        out.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        self.first_bit += bit % 8;
        if is_reversed {
            for word in out.as_chunks_mut().0.iter_mut().take(bytes.len().div_ceil(8)) {
                *word = fields::reverse_in_bytes(u64::from_le_bytes(*word), width).to_le_bytes();
            }
        }
    }

    #[inline(always)]
    pub fn bit(&self, position: usize) -> usize {
        self.first_bit + ((position - self.first) << self.field)
    }

    #[inline(always)]
    pub fn position(&self, bit: usize) -> usize {
        self.first.wrapping_add(bit.wrapping_sub(self.first_bit) >> self.field)
    }

    /// At least 56 bits from `bit` on.
    #[inline(always)]
    pub fn load(&self, bit: usize) -> u64 {
        u64::read(from(&self.bytes, bit / 8 % COPY)) >> (bit % 8)
    }

    /// The context of the gram of `gram_bits` bits at `bit`.
    #[inline(always)]
    pub fn context(&self, bit: usize, gram_bits: usize) -> u64 {
        self.load(bit.wrapping_sub(CHECK_BITS)) & ((1 << CHECK_BITS) - 1)
            | self.load(bit + gram_bits) << CHECK_BITS
    }
}
