//! The streams of a block of text, and the kernel that fills them.

use super::pattern::MAX_NIBBLES;
use super::streams::{self, Across, MAX_STREAMS};
use crate::invariant::Assured;
use crate::isa::{self, AHEAD, Kernel, LINE, Shuffle, WIDEST, Word, words};
use crate::options::Backend;
use crate::packed::format::{BitOrder, Format};
use crate::slices::{first, from, from_mut};
use crate::verify::narrow::with_width;

/// The most units of a block. Its streams, its survivors and the next block's text then fit the
/// first-level cache.
pub(super) const MAX_UNITS: usize = 2048;
/// Units are filtered a *run* at a time: a whole number of words, whatever their size.
pub(super) const RUN: usize = 256;
/// The units past its end that a block's last windows reach into, rounded up to a word.
const OVERLAP: usize = (MAX_NIBBLES / 2).next_multiple_of(WIDEST);
/// Every offset into the streams is under this.
pub(super) const OFFSETS: usize = 1 << 13;

/// The units of a block.
#[inline(always)]
pub(super) const fn units(width: usize) -> usize {
    if width <= 2 { MAX_UNITS } else { MAX_UNITS / 2 }
}

/// The bytes from one stream to the next.
#[inline(always)]
const fn pitch(width: usize) -> usize {
    units(width) + OVERLAP
}

/// Where the streams have this nibble of the block's first unit.
pub(super) fn offset(nibble: usize, width: usize) -> usize {
    with_width!(width, WIDTH => {
        nibble % streams::count(WIDTH) * pitch(WIDTH) + nibble / streams::count(WIDTH)
    })
}

#[repr(C, align(64))]
pub(super) struct Buffers {
    /// The slack at the end lets an offset that is reduced modulo [`OFFSETS`] prove a load in bounds.
    pub streams: [u8; OFFSETS + MAX_UNITS + RUN],
    /// A bit for each window.
    pub survivors: [u8; MAX_UNITS],
}

impl Buffers {
    pub const EMPTY: Self = Self { streams: [0; _], survivors: [0; _] };

    /// Splits the first so many `units` of `text`, and those that their windows reach into.
    #[inline]
    pub fn fill(&mut self, backend: Backend, text: &[u8], format: Format, units: usize) {
        let fill = Fill { buffers: self, text, order: format.order(), units };
        match format.width() {
            3 => isa::dispatch_vector(backend, AcrossBytes::<3, 4>(fill)),
            5 => isa::dispatch_vector(backend, AcrossBytes::<5, 8>(fill)),
            6 => isa::dispatch_vector(backend, AcrossBytes::<6, 8>(fill)),
            7 => isa::dispatch_vector(backend, AcrossBytes::<7, 8>(fill)),
            width => with_width!(width, WIDTH => {
                isa::dispatch_vector(backend, WithinBytes::<WIDTH>(fill))
            }),
        }
        .assured();
    }
}

struct Fill<'a> {
    buffers: &'a mut Buffers,
    text: &'a [u8],
    order: BitOrder,
    units: usize,
}

impl Fill<'_> {
    /// How many words of each stream are wanted.
    #[inline(always)]
    fn words<W: Word>(&self, width: usize) -> usize {
        let reach = (MAX_NIBBLES / streams::count(width)).next_multiple_of(W::BYTES);
        (self.units.min(units(width)) + reach) / W::BYTES
    }

    /// Where the text has the units of a `word`.
    #[inline(always)]
    fn locate<W: Word>(&self, word: usize, width: usize) -> usize {
        let at = word * width * W::BYTES;
        if width > 2 {
            // Wide symbols come too fast for the filter's own fetching to keep up.
            for line in 0..(width * W::BYTES).div_ceil(LINE) {
                isa::prefetch(self.text, at + AHEAD + line * LINE);
            }
        }
        at
    }

    /// Writes a `word` of each stream, whose numbers are XORed with `flip`.
    #[inline(always)]
    fn write<W: Word>(&mut self, word: usize, width: usize, split: &[W], flip: usize) {
        for (stream, nibbles) in split.iter().enumerate().take(streams::count(width)) {
            let at = (stream ^ flip) * pitch(width) + word * W::BYTES;
            nibbles.write(from_mut(&mut self.buffers.streams, at));
        }
    }
}

/// The kernel for symbols of 1, 2, 4 or 8 bits.
struct WithinBytes<'a, const WIDTH: usize>(Fill<'a>);

impl<const WIDTH: usize> Kernel for WithinBytes<'_, WIDTH> {
    type Output = ();

    #[inline(always)]
    fn run<W: Shuffle>(self) {
        // A loop for each order, as neither has time for a branch.
        match self.0.order {
            BitOrder::MsbFirst if WIDTH < 8 => self.in_order::<W>(BitOrder::MsbFirst),
            _ => self.in_order::<W>(BitOrder::LsbFirst),
        }
    }
}

impl<const WIDTH: usize> WithinBytes<'_, WIDTH> {
    #[inline(always)]
    fn in_order<W: Shuffle>(self, order: BitOrder) {
        let Self(mut fill) = self;
        for word in 0..fill.words::<W>(WIDTH) {
            let at = fill.locate::<W>(word, WIDTH);
            let Some(bytes) = fill.text.get(at..at + WIDTH * W::BYTES) else {
                // Past the text, the streams keep the nibbles that they had, on which no
                // window of the text depends.
                let last = words!(i in WIDTH => W::read_at(fill.text, at + i * W::BYTES));
                return fill.write(word, WIDTH, &streams::split(last, order), 0);
            };
            let text = words!(i in WIDTH => W::read(from(bytes, i * W::BYTES)));
            fill.write(word, WIDTH, &streams::split(text, order), 0);
        }
    }
}

/// The kernel for the other widths.
struct AcrossBytes<'a, const WIDTH: usize, const SLOT: usize>(Fill<'a>);

impl<const WIDTH: usize, const SLOT: usize> Kernel for AcrossBytes<'_, WIDTH, SLOT> {
    type Output = ();

    #[inline(always)]
    fn run<W: Shuffle>(self) {
        let Self(mut fill) = self;
        let across = Across::<WIDTH, SLOT>::new(fill.order);
        let flip = if fill.order == BitOrder::MsbFirst { MAX_STREAMS - 1 } else { 0 };
        let mut padded = [[0; WIDEST]; SLOT];
        for word in 0..fill.words::<W>(SLOT) {
            let mut text = from(fill.text, fill.locate::<W>(word, WIDTH));
            if text.len() < SLOT * W::BYTES {
                core::hint::cold_path();
                padded.as_flattened_mut().iter_mut().zip(text).for_each(|(to, byte)| *to = *byte);
                text = padded.as_flattened();
            }
            let split = across.split::<W>(first(text, SLOT * W::BYTES));
            fill.write(word, SLOT, &split, flip);
        }
    }
}
