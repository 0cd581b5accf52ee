//! Reads eight segments of a text, or of its mask, side by side.

use crate::engine::host::shared::spread::Spreader;
use crate::isa::{Word, words};
use crate::packed::bits::Bits;
use crate::packed::fields;
use crate::packed::format::BitOrder;
use crate::packed::seq::Seq;
use crate::slices::from;

/// Bytes of whole symbols. Those past the end come out as anything.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// The text's own bytes, less the first `shift` bits.
    Bytes { bytes: &'a [u8], shift: u32, order: BitOrder },
    /// Symbols of 3 bits, as nibbles.
    Nibbles(Spreader<'a, 4>),
}

impl<'a> Source<'a> {
    /// The symbols from `first` on.
    pub fn symbols(text: &Seq<'a>, first: usize) -> Self {
        match text.format.width() {
            3 => Self::Nibbles(Spreader::new(text, first)),
            width => Self::bits(text.data, first * width, text.format.order()),
        }
    }

    /// The bits from `first` on.
    pub fn bits(bits: Bits<'a>, first: usize, order: BitOrder) -> Self {
        let bit = bits.skip + first;
        Self::Bytes { bytes: from(bits.bytes, bit / 8), shift: bit as u32 % 8, order }
    }

    /// The order of the symbols in a byte.
    pub fn order(&self) -> BitOrder {
        match self {
            Self::Bytes { order, .. } => *order,
            Self::Nibbles(_) => BitOrder::LsbFirst,
        }
    }

    /// Eight segments that are `length` bytes apart, if `N` bytes of each can be read as they are.
    #[inline(always)]
    pub fn segments<const N: usize>(&self, length: usize) -> Option<[&'a [u8; N]; 8]> {
        let Self::Bytes { bytes, shift: 0, .. } = *self else { return None };
        let mut segments = [bytes.first_chunk()?; 8];
        for (s, segment) in segments.iter_mut().enumerate() {
            *segment = bytes.get(s * length..)?.first_chunk()?;
        }
        Some(segments)
    }

    /// The words at byte `at` of eight segments that are `length` bytes apart.
    #[inline(always)]
    pub fn column<W: Word>(&self, at: usize, length: usize) -> [W; 8] {
        words!(s in 8 => self.read(at + s * length))
    }

    #[inline(always)]
    fn read<W: Word>(&self, at: usize) -> W {
        match *self {
            Self::Nibbles(spreader) => spreader.read(at / W::BYTES),
            Self::Bytes { bytes, shift: 0, .. } => W::read_at(bytes, at),
            Self::Bytes { bytes, shift, order } => {
                let (this, next) = (W::read_at(bytes, at), W::read_at(bytes, at + 1));
                let (low, high, kept) = match order {
                    BitOrder::LsbFirst => (this, next, 8 - shift),
                    BitOrder::MsbFirst => (next, this, shift),
                };
                // In each byte: the top `kept` bits of `low`, and above them the rest from `high`.
                let mask = W::splat(fields::bottoms(8) * ((1 << kept) - 1));
                low.shr(8 - kept) & mask | high.shl(kept) & !mask
            }
        }
    }
}
