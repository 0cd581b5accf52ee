//! The streams of a block of text, and the kernel that fills them.

use super::pattern::MAX_NIBBLES;
use super::streams;
use crate::invariant::Assured;
use crate::isa::{self, AHEAD, Kernel, LINE, Shuffle, WIDEST};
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
        let order = format.order();
        macro_rules! fill {
            ($width:literal) => {{
                const FIELD: usize = usize::next_power_of_two($width);
                let fill = Fill::<$width, FIELD> { buffers: self, text, order, units };
                isa::dispatch_vector(backend, fill).assured()
            }};
        }
        match format.width() {
            1 => fill!(1),
            2 => fill!(2),
            3 => fill!(3),
            4 => fill!(4),
            5 => fill!(5),
            6 => fill!(6),
            7 => fill!(7),
            _ => fill!(8),
        }
    }
}

/// `FIELD` is the `WIDTH` of a symbol rounded up to a power of two.
struct Fill<'a, const WIDTH: usize, const FIELD: usize> {
    buffers: &'a mut Buffers,
    text: &'a [u8],
    order: BitOrder,
    units: usize,
}

impl<const WIDTH: usize, const FIELD: usize> Kernel for Fill<'_, WIDTH, FIELD> {
    type Output = ();

    #[inline(always)]
    fn run<W: Shuffle>(self) {
        // A loop for each order, as neither has time for a branch.
        match self.order {
            BitOrder::MsbFirst if WIDTH < 8 => self.in_order::<W>(BitOrder::MsbFirst),
            _ => self.in_order::<W>(BitOrder::LsbFirst),
        }
    }
}

impl<const WIDTH: usize, const FIELD: usize> Fill<'_, WIDTH, FIELD> {
    #[inline(always)]
    fn in_order<W: Shuffle>(self, order: BitOrder) {
        let Self { buffers, text, units, .. } = self;
        let reach = (MAX_NIBBLES / streams::count(FIELD)).next_multiple_of(W::BYTES);
        let words = (units.min(self::units(FIELD)) + reach) / W::BYTES;
        let mut padded = [[0; WIDEST]; FIELD];
        for word in 0..words {
            let at = word * WIDTH * W::BYTES;
            if WIDTH > 2 {
                // Wide symbols come too fast for the filter's own fetching to keep up.
                for line in 0..(WIDTH * W::BYTES).div_ceil(LINE) {
                    isa::prefetch(text, at + AHEAD + line * LINE);
                }
            }
            let bytes = match text.get(at..at + FIELD * W::BYTES) {
                Some(bytes) => bytes,
                // Past the text, the streams keep the nibbles that they had, on which no window of
                // the text depends.
                None if at >= text.len() => return,
                None => {
                    core::hint::cold_path();
                    let padded = padded.as_flattened_mut();
                    padded.iter_mut().zip(from(text, at)).for_each(|(to, byte)| *to = *byte);
                    first(padded, FIELD * W::BYTES)
                }
            };
            let split =
                streams::split::<W, WIDTH, FIELD>(W::deal_records::<WIDTH, FIELD>(bytes), order);
            for (stream, nibbles) in split.iter().enumerate().take(streams::count(FIELD)) {
                nibbles
                    .write(from_mut(&mut buffers.streams, stream * pitch(FIELD) + word * W::BYTES));
            }
        }
    }
}
