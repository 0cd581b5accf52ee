//! What every kernel may ask of an integer or a vector.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use crate::invariant::Assured;
use crate::packed::bits::word_at;

/// A row of 64-bit lanes. Lane 0 is first in memory, and each lane is little-endian.
pub(crate) trait Word:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// `[u64; LANES]`.
    type Lanes: Copy + Default + AsRef<[u64]> + AsMut<[u64]>;
    const LANES: usize;
    const BYTES: usize = Self::LANES * 8;

    fn splat(lane: u64) -> Self;
    fn from_lanes(lanes: Self::Lanes) -> Self;
    fn lanes(self) -> Self::Lanes;
    fn is_zero(self) -> bool;

    /// The first `BYTES` bytes, which must be there.
    fn read(bytes: &[u8]) -> Self;
    /// The `BYTES` bytes from `at`. Those past the end are not read, and come out as anything.
    #[inline(always)]
    fn read_at(bytes: &[u8], at: usize) -> Self {
        if let Some(whole) = bytes.get(at..at.wrapping_add(Self::BYTES)) {
            return Self::read(whole);
        }
        let mut lanes = Self::Lanes::default();
        for (i, lane) in lanes.as_mut().iter_mut().enumerate() {
            *lane = word_at(bytes, at + 8 * i);
        }
        Self::from_lanes(lanes)
    }
    /// Fills the first `BYTES` bytes, which must be there.
    fn write(self, bytes: &mut [u8]);

    /// Shifts each lane by fewer than 64 bits.
    fn shl(self, bits: u32) -> Self;
    /// Shifts each lane by fewer than 64 bits.
    fn shr(self, bits: u32) -> Self;
    /// Shifts each lane by the fewer than 64 bits that its own lane of `bits` says.
    fn shr_each(self, bits: Self) -> Self;
    /// Turns round the bytes of each lane.
    fn swap_bytes(self) -> Self;
    /// Lane by lane, wrapping.
    fn add(self, other: Self) -> Self;
    /// Lane by lane, wrapping.
    fn sub(self, other: Self) -> Self;

    /// Byte `i` of each 16 is `bytes[order[i]]`, from `stride` bytes further on for each next 16.
    /// `stride` is at most 16, each index is below 16, and `bytes` must have 16 bytes, and `BYTES`.
    #[inline(always)]
    fn gather(bytes: &[u8], stride: usize, order: [u8; 16]) -> Self {
        let byte = |i: usize| bytes.get(i / 16 * stride + usize::from(order[i % 16])).copied();
        let mut lanes = Self::Lanes::default();
        for (l, lane) in lanes.as_mut().iter_mut().enumerate() {
            *lane = u64::from_le_bytes(core::array::from_fn(|i| byte(8 * l + i).assured()));
        }
        Self::from_lanes(lanes)
    }

    /// Lane by lane, wrapping.
    #[inline(always)]
    fn mul(self, factor: u64) -> Self {
        self.map(|lane| lane.wrapping_mul(factor))
    }

    /// The number of set bits in each lane.
    #[inline(always)]
    fn popcount(self) -> Self {
        self.map(|lane| lane.count_ones().into())
    }

    /// For simple operations that the compiler vectorises as well as we could.
    #[inline(always)]
    fn map(self, f: impl Fn(u64) -> u64) -> Self {
        let mut lanes = self.lanes();
        for lane in lanes.as_mut() {
            *lane = f(*lane);
        }
        Self::from_lanes(lanes)
    }
}

/// The bytes of the widest word.
pub(crate) const WIDEST: usize = 64;

/// An array of words `W`. It is `core::array::from_fn`, but sure to be inlined, as code that handles
/// a word must be.
#[allow(unused_macros, reason = "it serves the engine for hosts")]
macro_rules! words {
    ($index:ident in $count:expr => $word:expr) => {{
        let mut words = [W::splat(0); $count];
        for ($index, word) in words.iter_mut().enumerate() {
            *word = $word;
        }
        words
    }};
}
#[allow(unused_imports)]
pub(crate) use words;
