//! Section 4: the words `B_i`, cut from the packed text.
//!
//! `m'` successive words make a *group*, which holds `l m'` successive windows, each once
//! (correction 1). With `m = 3`, `m' = 4` and `l = 2`:
//!
//! ```text
//! B_0     t0 t1 t2 #  t4 t5 t6 #
//! B_1     t1 t2 t3 #  t5 t6 t7 #
//! B_2     t2 t3 t4 #  t6 t7 t8 #
//! B_3     t3 t4 t5 #  t7 t8 t9 #      and the next group starts at t8
//! ```
//!
//! Each lane of a vector has a group of its own. Past the end of the text, words hold junk; the
//! windows that see it are never reported (correction 8).

use super::layout::Layout;
use super::word::{Word, low_bits};
use crate::packed::bits::Bits;
use crate::{BitOrder, Seq};

/// One word of text.
#[derive(Clone, Copy)]
pub(super) struct Text<V> {
    /// `B_i`.
    pub symbols: V,
    /// Flags the symbols that the text's mask marks, in the padding too.
    pub unknown: V,
}

/// The words of a group, shifted out of two that are loaded once. Those share one symbol, so that
/// no shift is by a whole word.
#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(super) struct Group<V> {
    low: Text<V>,
    high: Text<V>,
    /// The bits from the start of the group to that of the next word.
    offset: u32,
}

#[cfg(not(any(target_os = "none", pkm_compact)))]
impl<V: Word> Group<V> {
    /// The groups that start at symbol `at`, in the first lane, and every `stride` symbols after.
    #[inline(always)]
    pub fn new(layout: &Layout, text: &Seq, at: usize, stride: usize) -> Self {
        let second = at + layout.span() as usize - 1;
        let (low, high) = match layout.order {
            BitOrder::LsbFirst => (at, second),
            BitOrder::MsbFirst => (second, at),
        };
        Self {
            low: Text::load(layout, text, low, stride),
            high: Text::load(layout, text, high, stride),
            offset: 0,
        }
    }

    /// The next of at most `m'` words.
    #[inline(always)]
    pub fn next(&mut self, layout: &Layout, _: &Seq) -> Text<V> {
        let rest = (layout.span() - 1) * layout.symbols().width - self.offset;
        let (down, up) = match layout.order {
            BitOrder::LsbFirst => (self.offset, rest),
            BitOrder::MsbFirst => (rest, self.offset),
        };
        self.offset += layout.symbols().width;
        let symbols = self.low.symbols.shr(down) | self.high.symbols.shl(up);
        Text {
            symbols: symbols & V::splat(layout.windows),
            unknown: self.low.unknown.shr(down) | self.high.unknown.shl(up),
        }
    }
}

/// The words of a group, each loaded afresh: firmware has no stack to keep any.
#[cfg(any(target_os = "none", pkm_compact))]
pub(super) struct Group<V> {
    at: usize,
    stride: usize,
    word: core::marker::PhantomData<V>,
}

#[cfg(any(target_os = "none", pkm_compact))]
impl<V: Word> Group<V> {
    #[inline(always)]
    pub fn new(_: &Layout, _: &Seq, at: usize, stride: usize) -> Self {
        Self { at, stride, word: core::marker::PhantomData }
    }

    #[inline(always)]
    pub fn next(&mut self, layout: &Layout, text: &Seq) -> Text<V> {
        let mut word = Text::load(layout, text, self.at, self.stride);
        word.symbols = word.symbols & V::splat(layout.windows);
        self.at += 1;
        word
    }
}

impl<V: Word> Text<V> {
    /// The words that start at symbol `at` and every `stride` symbols after, padding not cleared.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn load(layout: &Layout, text: &Seq, at: usize, stride: usize) -> Self {
        let (span, width) = (layout.span(), layout.symbols().width);
        let symbols = V::from_fn(|lane| {
            read(&text.data, (at + lane * stride) * width as usize, span * width, layout.order)
        });
        let unknown = if text.has_mask() {
            V::from_fn(|lane| {
                spread(read(&text.unknown, at + lane * stride, span, layout.order), width)
            })
        } else {
            V::splat(0)
        };
        Self { symbols, unknown }
    }
}

/// Moves bit `i` of `marks` to the top of field `i`.
#[inline(never)]
fn spread(mut marks: u64, width: u32) -> u64 {
    let mut flags = 0;
    while marks != 0 {
        flags |= 1 << ((marks.trailing_zeros() + 1) * width - 1);
        marks &= marks - 1;
    }
    flags
}

/// As [`Bits::run`], for 1 to 64 bits, which may touch nine bytes.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn read(bits: &Bits, at: usize, count: u32, order: BitOrder) -> u64 {
    let at = bits.skip + at;
    let rest = bits.bytes.get(at / 8..).unwrap_or_default();
    let (word, ninth) = match rest.split_first_chunk() {
        Some((word, [ninth, ..])) => (u64::from_le_bytes(*word), u64::from(*ninth)),
        _ => (last_word(rest), 0),
    };
    let skip = at % 8;
    match order {
        BitOrder::LsbFirst => (word >> skip | ninth << (8 - skip) << 56) & low_bits(count),
        BitOrder::MsbFirst => (word.swap_bytes() << skip | ninth >> (8 - skip)) >> (64 - count),
    }
}

/// The little-endian value of up to eight bytes.
#[cold]
fn last_word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}
