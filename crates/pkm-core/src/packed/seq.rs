//! Views of packed symbols.

use core::ops::Range;

use super::bits::{Bits, RUN};
use super::format::Format;
use crate::error::Error;
use crate::slices::{first, from};

/// A borrowed view of packed symbols, some of which may be marked as unknown.
///
/// Symbols follow each other with no gaps. The bytes need no alignment and no padding.
///
/// ```
/// use pkm_core::{Format, Seq};
///
/// // Four symbols of 4 bits, of which the third is unknown.
/// let seq = Seq::new(Format::new(4)?, &[0x21, 0x43], 4)?.with_unknown(&[0b0100], 0)?;
/// assert_eq!((seq.get(0), seq.get(3), seq.get(4)), (Some(1), Some(4), None));
/// assert!(seq.is_unknown(2));
/// assert_eq!(seq.slice(1..3).and_then(|part| part.get(0)), Some(2));
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Seq<'a> {
    pub(crate) data: Bits<'a>,
    /// One bit per symbol; empty if there is no mask.
    pub(crate) unknown: Bits<'a>,
    pub(crate) len: usize,
    pub(crate) format: Format,
}

impl<'a> Seq<'a> {
    /// The first `len` symbols of `data`.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if `data` has fewer, [`Error::Overflow`] if no slice could hold them.
    #[inline]
    pub fn new(format: Format, data: &'a [u8], len: usize) -> Result<Self, Error> {
        Self::at_bit(format, data, 0, len)
    }

    /// The `len` symbols that start at bit `first_bit` of `data`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    #[inline]
    pub fn at_bit(
        format: Format,
        data: &'a [u8],
        first_bit: usize,
        len: usize,
    ) -> Result<Self, Error> {
        let count = len.checked_mul(format.width()).filter(|&count| count <= MAX_BITS);
        let data = Bits::new(data).cut(first_bit, count.ok_or(Error::Overflow)?);
        Ok(Self { data: data.ok_or(Error::TooSmall)?, unknown: Bits::default(), len, format })
    }

    /// Adds a mask of one bit per symbol, in the data's bit order, that starts at bit `first_bit`
    /// of `mask`. A set bit marks a symbol of a text as unknown, and one of a pattern as wild.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the mask is shorter than the view.
    #[inline]
    pub fn with_unknown(self, mask: &'a [u8], first_bit: usize) -> Result<Self, Error> {
        let unknown = Bits::new(mask).cut(first_bit, self.len).ok_or(Error::TooSmall)?;
        Ok(Self { unknown, ..self })
    }

    /// A part of the view, or `None` if `range` does not lie in it.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Option<Self> {
        let len = range.end.checked_sub(range.start).filter(|_| range.end <= self.len)?;
        let width = self.format.width();
        Some(Self {
            data: self.data.cut(range.start * width, len * width)?,
            // No part can be cut from a mask that is not there.
            unknown: self.unknown.cut(range.start, len).unwrap_or(Bits::new(&[])),
            len,
            format: self.format,
        })
    }

    /// The number of symbols.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no symbol.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How the symbols are laid out.
    #[inline]
    pub fn format(&self) -> Format {
        self.format
    }

    /// The raw bits of symbol `index`, or `None` past the end.
    #[inline]
    pub fn get(&self, index: usize) -> Option<u32> {
        (index < self.len).then(|| self.symbol(index))
    }

    /// Whether the mask marks symbol `index`.
    #[inline]
    pub fn is_unknown(&self, index: usize) -> bool {
        index < self.len && self.unknown.bit(index, self.format.order())
    }

    #[inline]
    pub(crate) fn has_mask(&self) -> bool {
        !self.unknown.bytes.is_empty()
    }

    /// Whether no symbol lies across two bytes, given a width of 1, 2, 4 or 8.
    #[cfg_attr(any(target_os = "none", pkm_compact), allow(dead_code))]
    #[inline(always)]
    pub(crate) fn is_within_bytes(&self) -> bool {
        self.data.skip & (self.format.width() - 1) == 0
    }

    /// Whether one of the `count` symbols from `at` is unknown. It may also say so for one that
    /// lies next to them.
    #[inline(always)]
    pub(crate) fn any_unknown(&self, at: usize, count: usize) -> bool {
        if !self.has_mask() || count == 0 {
            false
        } else if count <= RUN {
            self.unknown.run(at, count, self.format.order()) != 0
        } else {
            let bit = self.unknown.skip + at;
            let bytes = first(from(self.unknown.bytes, bit / 8), (bit % 8 + count).div_ceil(8));
            bytes.iter().fold(0, |any, byte| any | byte) != 0
        }
    }

    #[inline]
    pub(crate) fn symbol(&self, index: usize) -> u32 {
        let width = self.format.width();
        self.data.symbol(index * width, width, self.format.order())
    }

    /// How many windows of `m` symbols the view has.
    #[inline]
    pub(crate) fn windows(&self, m: usize) -> usize {
        (self.len + 1).saturating_sub(m)
    }
}

/// The longest view, in bits. The slack lets kernels address a block past the end without overflow.
const MAX_BITS: usize = usize::MAX - (1 << 24);
