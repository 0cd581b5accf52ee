//! Reading and writing runs of bits at any offset, in either order.

use super::fields;
use super::format::BitOrder;
use crate::invariant::Assured;
use crate::slices::from;

/// The longest run that one `usize` load holds wherever in a byte it starts.
pub(crate) const RUN: usize = usize::BITS as usize - 8;

/// How many groups of eight `count` things make: the bytes of so many bits, or the words of so many
/// bytes. Unlike `div_ceil` it takes two instructions; no count here is within 7 of overflowing.
#[inline(always)]
pub(crate) const fn eights(count: usize) -> usize {
    count.wrapping_add(7) / 8
}

/// A string of bits that starts `skip` bits into `bytes`. Bits past the end read as zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bits<'a> {
    pub bytes: &'a [u8],
    pub skip: usize,
}

impl<'a> Bits<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, skip: 0 }
    }

    /// Bits `at..at + count` alone, without a byte that holds none of them.
    #[inline]
    pub fn cut(self, at: usize, count: usize) -> Option<Self> {
        let first = self.skip.checked_add(at)?;
        let end = count.checked_add(first.checked_add(7)?)? / 8;
        let bytes = if count == 0 { &[] } else { self.bytes.get(first / 8..end)? };
        Some(Self { bytes, skip: first % 8 })
    }

    /// The bytes from `byte` on, to be prefetched. Past the end they still have an address that
    /// exists: asking for one that does not costs a walk through the page tables each time.
    #[cfg_attr(any(target_os = "none", pkm_compact), allow(dead_code))]
    #[inline]
    pub fn ahead(self, byte: usize) -> &'a [u8] {
        from(self.bytes, byte.min(self.bytes.len()))
    }

    /// Bit `at`.
    #[inline]
    pub fn bit(self, at: usize, order: BitOrder) -> bool {
        let at = self.skip + at;
        let shift = if order == BitOrder::MsbFirst { 7 - at % 8 } else { at % 8 };
        self.bytes.get(at / 8).is_some_and(|byte| byte >> shift & 1 != 0)
    }

    /// The number in the 1 to [`RUN`] bits from `at`. The first bit is its lowest or its highest,
    /// as `order` says, so symbols inside the run keep their values.
    #[inline]
    pub fn run(self, at: usize, count: usize, order: BitOrder) -> usize {
        let at = self.skip + at;
        let rest = from(self.bytes, at / 8);
        let word =
            rest.first_chunk().map_or_else(|| short_word(rest), |b| usize::from_le_bytes(*b));
        let spare = usize::BITS as usize - count;
        match order {
            BitOrder::LsbFirst => word >> (at % 8) & usize::MAX >> spare,
            BitOrder::MsbFirst => word.swap_bytes() << (at % 8) >> spare,
        }
    }

    /// At least 56 bits of the symbols of `WIDTH` bits from number `at` on, the first in the lowest
    /// field whatever the order. Bits past the end come out as anything.
    #[cfg_attr(any(target_os = "none", pkm_compact), allow(dead_code))]
    #[inline(always)]
    pub fn fields<const WIDTH: usize>(self, at: usize, order: BitOrder) -> u64 {
        let word = self.stored_fields::<WIDTH>(at, order);
        match order {
            BitOrder::LsbFirst => word,
            BitOrder::MsbFirst => fields::reverse_in_bytes(word.swap_bytes(), WIDTH),
        }
    }

    /// As [`fields`](Self::fields), but the first is in the lowest or the highest, as `order` says.
    #[cfg_attr(any(target_os = "none", pkm_compact), allow(dead_code))]
    #[inline(always)]
    pub fn stored_fields<const WIDTH: usize>(self, at: usize, order: BitOrder) -> u64 {
        let bit = self.skip + at * WIDTH;
        // One test of bounds, where `word_at` makes two for the sake of short texts.
        let word = match self.bytes.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_le_bytes(*word),
            None => last_bytes(self.bytes, bit / 8),
        };
        match order {
            BitOrder::LsbFirst => word >> (bit % 8),
            BitOrder::MsbFirst => word.swap_bytes() << (bit % 8),
        }
    }

    /// As [`run`](Self::run), for 1 to 32 bits on any target.
    #[inline]
    pub fn symbol(self, at: usize, count: usize, order: BitOrder) -> u32 {
        if RUN >= 32 || count <= RUN {
            return self.run(at, count, order) as u32;
        }
        let first = self.run(at, 16, order) as u32;
        let second = self.run(at + 16, count - 16, order) as u32;
        match order {
            BitOrder::LsbFirst => first | second << 16,
            BitOrder::MsbFirst => first << (count - 16) | second,
        }
    }

    /// As [`run`](Self::run), for 1 to 64 bits, which may touch nine bytes. Bits past the end come out
    /// as anything.
    #[inline(never)]
    pub fn word(&self, at: usize, count: usize, order: BitOrder) -> u64 {
        let (byte, skip) = ((self.skip + at) / 8, (self.skip + at) % 8);
        let (word, ninth) =
            (word_at(self.bytes, byte), self.bytes.get(byte + 8).map_or(0, |&it| u64::from(it)));
        match order {
            BitOrder::LsbFirst => {
                (word >> skip | ninth << (8 - skip) << 56) & u64::MAX >> (64 - count)
            }
            BitOrder::MsbFirst => (word.swap_bytes() << skip | ninth >> (8 - skip)) >> (64 - count),
        }
    }
}

/// The 8 bytes from `at`, little-endian. Those past the end come out as anything, which spares the
/// end of a short text the loop of [`short_word`].
#[inline(always)]
pub(crate) fn word_at(bytes: &[u8], at: usize) -> u64 {
    let Some(last) = bytes.len().checked_sub(8) else { return last_bytes(bytes, at) };
    let word = |at| u64::from_le_bytes(from(bytes, at).first_chunk().copied().assured());
    if at <= last {
        return word(at);
    }
    core::hint::cold_path();
    word(last).wrapping_shr(8 * (at - last) as u32)
}

/// [`word_at`] where fewer than 8 bytes are left. Inlined, its loop would take registers
/// from every kernel.
#[cold]
#[inline(never)]
fn last_bytes(bytes: &[u8], at: usize) -> u64 {
    from(bytes, at).iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The indices of the set bits, rising.
#[cfg_attr(any(target_os = "none", pkm_compact), allow(dead_code))]
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

/// The little-endian value of fewer bytes than a word has.
#[inline]
fn short_word(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | usize::from(byte))
}

/// Stores the low `count` bits of `value`, at most 32, at bit `at` of `out`: the inverse of
/// [`Bits::symbol`]. Other bits keep their values.
pub(crate) fn write(out: &mut [u8], mut at: usize, mut count: usize, value: u32, order: BitOrder) {
    let first = at;
    while count > 0 {
        let take = count.min(8 - at % 8);
        count -= take;
        let (from, to) = match order {
            BitOrder::LsbFirst => (at - first, at % 8),
            BitOrder::MsbFirst => (count, 8 - at % 8 - take),
        };
        let mask = (((1u32 << take) - 1) << to) as u8;
        if let Some(byte) = out.get_mut(at / 8) {
            *byte = *byte & !mask | ((value >> from) as u8) << to & mask;
        }
        at += take;
    }
}

/// Copies the first `count` bits of `from` to bit `at` of `out`.
pub(crate) fn copy(out: &mut [u8], at: usize, from: Bits, count: usize, order: BitOrder) {
    convert(out, at, from, count, 1, (order, order));
}

/// As [`copy`], for symbols of `width` bits, from the first bit order to the second.
pub(crate) fn convert(
    out: &mut [u8],
    at: usize,
    from: Bits,
    count: usize,
    width: usize,
    (from_order, order): (BitOrder, BitOrder),
) {
    let mut done = 0;
    if from_order == order
        && (at | from.skip).is_multiple_of(8)
        && let Some(to) = out.get_mut(at / 8..at / 8 + count / 8)
        && let Some(bytes) = from.bytes.get(from.skip / 8..from.skip / 8 + count / 8)
    {
        to.iter_mut().zip(bytes).for_each(|(to, byte)| *to = *byte);
        done = count / 8 * 8;
    }
    while done < count {
        let take = if from_order == order { (count - done).min(32) } else { width };
        write(out, at + done, take, from.symbol(done, take, from_order), order);
        done += take;
    }
}
