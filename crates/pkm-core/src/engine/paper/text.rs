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
//! windows that see it are never reported (correction 8). The padding `#` keeps the symbols of the
//! text too, since every model masks its result.

use super::layout::Layout;
use super::word::Word;
use crate::invariant::impossible;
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

/// The words of a group, shifted out of a number of two words that is loaded once.
#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(super) struct Group<V> {
    low: Text<V>,
    high: Text<V>,
    /// The bit of that number at which the next word starts.
    offset: u32,
    /// From one word to the next.
    step: i32,
}

#[cfg(not(any(target_os = "none", pkm_compact)))]
impl<V: Word> Group<V> {
    /// The groups that start at symbol `at`, in the first lane, and every `stride` symbols after.
    #[inline(always)]
    pub fn new(layout: &Layout, text: &Seq, at: usize, stride: usize) -> Self {
        let (last, width) = (layout.span() - 1, layout.symbols().width);
        let first = Text::<V>::load(layout, text, at, stride);
        let second = Text::<V>::load(layout, text, at + last as usize, stride);
        let (far, step) = (last * width, width as i32);
        let (low, high, offset, step) = match layout.order {
            BitOrder::LsbFirst => (first, second, 0, step),
            BitOrder::MsbFirst => (second, first, far, -step),
        };
        // The two share a symbol, so that no shift is by a whole word.
        let rest = V::BITS - 1 - far;
        Self {
            low: Text {
                symbols: low.symbols | high.symbols.shl(far),
                unknown: low.unknown | high.unknown.shl(far),
            },
            high: Text {
                symbols: high.symbols.shr(1).shr(rest),
                unknown: high.unknown.shr(1).shr(rest),
            },
            offset,
            step,
        }
    }

    /// The next of at most `m'` words.
    #[inline(always)]
    pub fn next(&mut self, _: &Layout, _: &Seq) -> Text<V> {
        let Self { low, high, offset, step } = *self;
        self.offset = offset.wrapping_add_signed(step);
        Text {
            symbols: low.symbols.funnel(high.symbols, offset),
            unknown: low.unknown.funnel(high.unknown, offset),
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
        self.at += 1;
        Text::load(layout, text, self.at - 1, self.stride)
    }
}

impl<V: Word> Text<V> {
    /// The words that start at symbol `at` and every `stride` symbols after.
    #[inline(always)]
    pub fn load(layout: &Layout, text: &Seq, at: usize, stride: usize) -> Self {
        Self {
            symbols: symbols(layout, text, at, stride),
            unknown: unknown(layout, text, at, stride),
        }
    }
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn symbols<V: Word>(layout: &Layout, text: &Seq, at: usize, stride: usize) -> V {
    let width = layout.symbols().width;
    let (at, stride) = (at * width as usize, stride * width as usize);
    read(&text.data, at, stride, layout.span() * width, layout.order)
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn unknown<V: Word>(layout: &Layout, text: &Seq, at: usize, stride: usize) -> V {
    if !text.has_mask() {
        return V::splat(0);
    }
    let marks = read(&text.unknown, at, stride, layout.span(), layout.order);
    spread(marks, layout.span(), layout.symbols().width)
}

/// Moves bit `i` of the `count` in `marks` to the top of field `i`, by halving runs of them:
///
/// ```text
/// ....dcba    ..dc..ba    .d.c.b.a    d.c.b.a.
/// ```
///
/// Unlike [`crate::packed::fields::widen`], it takes vectors and any width.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn spread<V: Word>(mut marks: V, count: u32, width: u32) -> V {
    if width == 1 || marks.is_zero() {
        return marks;
    }
    let (mut run, mut run_starts) = (count.next_power_of_two(), 1_u64);
    while run > 1 {
        run /= 2;
        run_starts |= run_starts << (run * width);
        let runs = V::splat((run_starts << run).wrapping_sub(run_starts));
        marks = (marks | marks.shl(run * (width - 1))) & runs;
    }
    marks.shl(width - 1)
}

/// In each lane, `count` bits: from `at` in the first, and every `stride` bits after.
///
/// Hosts load whole words where the text has the bytes for it: going through [`Bits::word`] lane by
/// lane took half the instructions of a search with `m = 10`.
#[inline(always)]
fn read<V: Word>(bits: &Bits, at: usize, stride: usize, count: u32, order: BitOrder) -> V {
    let (first, spare) = (bits.skip + at, V::BITS - count);
    let (skip, len) = (first % 8, (V::LANES - 1) * stride / 8 + 2 * size_of::<u64>() + 1);
    let bytes =
        bits.bytes.get(first / 8..first / 8 + len).filter(|_| cfg!(not(target_os = "none")));
    let Some(bytes) = bytes else { return by_runs(bits, at, stride, count, order) };

    let words = if stride == V::BITS as usize {
        // Words that touch are the lanes of one vector, but for the bits that they skip.
        let (words, later, skip) =
            (V::read(bytes, order), V::read(&bytes[1..], order), skip as u32);
        match order {
            BitOrder::LsbFirst => words.shr(skip) | later.shl(8 - skip),
            BitOrder::MsbFirst => words.shl(skip) | later.shr(8 - skip),
        }
    } else {
        V::from_fn(|lane| {
            let at = skip + lane * stride;
            let Some(&wide) = bytes.get(at / 8..).and_then(<[u8]>::first_chunk) else {
                return impossible(0);
            };
            match order {
                BitOrder::LsbFirst => (u128::from_le_bytes(wide) >> (at % 8)) as u64,
                BitOrder::MsbFirst => {
                    (u128::from_be_bytes(wide) << (at % 8) >> (128 - V::BITS)) as u64
                }
            }
        })
    };
    if order == BitOrder::LsbFirst { words.shl(spare).shr(spare) } else { words.shr(spare) }
}

/// The same, anywhere.
#[inline(always)]
fn by_runs<V: Word>(bits: &Bits, at: usize, stride: usize, count: u32, order: BitOrder) -> V {
    V::from_fn(|lane| bits.word(at + lane * stride, count as usize, order))
}
