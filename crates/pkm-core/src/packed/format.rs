//! How symbols are laid out in bytes.

use core::fmt;

use crate::Error;

/// Which end of a byte, and of a symbol, comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BitOrder {
    /// Bits count from each byte's lowest, and a symbol's first bit is its lowest: 8 bits is a
    /// byte string, 16 bits a little-endian array.
    #[default]
    LsbFirst,
    /// Both are turned round, as in UCSC .2bit, BAM, most radios and big-endian samples.
    MsbFirst,
}

/// The width, bit order and signedness of packed symbols.
///
/// ```
/// use pkm_core::{BitOrder, Format};
///
/// let samples = Format::new(12)?.with_signed(true).with_order(BitOrder::MsbFirst);
/// assert_eq!(samples.packed_size(3)?, 5);
/// assert!(Format::new(33).is_err());
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    /// One word, because separate bytes cost much code wherever a view is moved.
    code: u32,
}

/// The width less one, so that the compiler sees that it is 1 to 32.
const WIDTH: u32 = 31;
const MSB_FIRST: u32 = 32;
const SIGNED: u32 = 64;

impl Format {
    /// Plain bytes.
    pub const BYTES: Self = Self::clamped(8);

    /// Unsigned symbols of `bits` bits, lowest bit first.
    ///
    /// # Errors
    /// [`Error::Width`] unless `bits` is 1 to 32.
    #[inline]
    pub const fn new(bits: u32) -> Result<Self, Error> {
        if bits >= 1 && bits <= 32 { Ok(Self::clamped(bits as u8)) } else { Err(Error::Width) }
    }

    /// As [`new`](Self::new), for a width that is known to be valid.
    #[inline]
    pub(crate) const fn clamped(bits: u8) -> Self {
        Self { code: (bits as u32).wrapping_sub(1) & WIDTH }
    }

    /// The same symbols in the given bit order.
    #[inline]
    #[must_use]
    pub const fn with_order(self, order: BitOrder) -> Self {
        let flag = if matches!(order, BitOrder::MsbFirst) { MSB_FIRST } else { 0 };
        Self { code: self.code & !MSB_FIRST | flag }
    }

    /// The same symbols, read as two's complement or not.
    #[inline]
    #[must_use]
    pub const fn with_signed(self, signed: bool) -> Self {
        Self { code: self.code & !SIGNED | if signed { SIGNED } else { 0 } }
    }

    /// Bits per symbol.
    #[inline]
    pub const fn bits(self) -> u32 {
        (self.code & WIDTH) + 1
    }

    /// The bit order.
    #[inline]
    pub const fn order(self) -> BitOrder {
        if self.code & MSB_FIRST != 0 { BitOrder::MsbFirst } else { BitOrder::LsbFirst }
    }

    /// Whether symbols are two's complement.
    #[inline]
    pub const fn is_signed(self) -> bool {
        self.code & SIGNED != 0
    }

    /// The bytes that `len` symbols take.
    ///
    /// # Errors
    /// [`Error::Overflow`] if their bits cannot be counted in a `usize`.
    #[inline]
    pub fn packed_size(self, len: usize) -> Result<usize, Error> {
        Ok(len.checked_mul(self.width()).ok_or(Error::Overflow)?.div_ceil(8))
    }

    /// [`bits`](Self::bits), for address arithmetic.
    #[inline]
    pub(crate) const fn width(self) -> usize {
        self.bits() as usize
    }

    /// The symbol with every bit set.
    #[inline]
    pub(crate) const fn max(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }

    /// XOR with this turns a symbol's raw bits into its *rank*, which orders symbols as unsigned
    /// numbers and keeps their differences, and turns a rank back.
    #[inline]
    pub(crate) const fn bias(self) -> u32 {
        (self.is_signed() as u32) << (self.bits() - 1)
    }

    /// The number that a symbol's raw bits stand for: if it is signed, an `i32`, cast.
    #[inline]
    pub(crate) const fn extend(self, symbol: u32) -> u32 {
        (symbol ^ self.bias()).wrapping_sub(self.bias())
    }

    /// Checks that symbols of the two formats can be compared.
    #[inline]
    pub(crate) fn agree(self, other: Self) -> Result<(), Error> {
        match (self.code ^ other.code) & !MSB_FIRST {
            0 => Ok(()),
            SIGNED => Err(Error::SignMismatch),
            _ => Err(Error::WidthMismatch),
        }
    }

    /// The byte that a searcher stores.
    #[inline]
    pub(crate) const fn code(self) -> u8 {
        self.code as u8
    }

    #[inline]
    pub(crate) const fn from_code(code: u8) -> Self {
        Self { code: code as u32 }
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Format")
            .field("bits", &self.bits())
            .field("order", &self.order())
            .field("signed", &self.is_signed())
            .finish()
    }
}
