//! A block of text, transposed so that counting needs no shift.
//!
//! A block of text is cut into eight segments. Transposing the 8 by 8 bits of the segments' `i`-th
//! bytes gives eight bytes that each hold one bit of one symbol, for every segment. A byte of text
//! has `8 / WIDTH` symbols, the *phases*, so each row becomes that many *lines* of a table:
//!
//! ```text
//! bit s of table[row][phase][i]  =  symbol i * PHASES + phase of segment s is outside row's class
//! ```
//!
//! The symbol `j` places on is in another line and a few bytes further, at the same bit. So for a
//! word of windows, a filter position is one load at a fixed offset.

use super::plan::{FilterPosition, MAX_SPAN};
use super::rows;
use super::source::Source;
use crate::invariant::{Assured, impossible};
use crate::isa::{self, Kernel, Planes, WIDEST, words};
use crate::options::Backend;
use crate::packed::bits::ones;
use crate::packed::format::BitOrder;
use crate::slices::{from, from_mut};
use crate::verify::narrow::with_width;

/// The bytes that lines may use: half of a small first-level cache.
pub(super) const SIZE: usize = 1 << 14;
/// The most bytes of a segment: one bit of a `u64` then stands for each of its lanes.
pub(super) const SEGMENT: usize = 512;
/// Words are counted two at a time, which halves the work on offsets.
pub(super) const PAIR: usize = 2;
/// The bytes from one line to the next: the first if all lines then fit. As a constant it makes
/// every store's address a constant too.
const LONG: usize = SEGMENT + WIDEST;
const SHORT: usize = MAX_SPAN + PAIR * WIDEST;

/// The slack at the end lets an offset that is reduced modulo [`SIZE`] prove a load in bounds.
#[repr(align(64))]
pub(super) struct Table(pub [u8; SIZE + SEGMENT + PAIR * WIDEST]);

/// How a block lies in the table.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub phases: usize,
    /// The bytes from one line to the next.
    pub pitch: usize,
    /// The bytes of a segment.
    pub segment: usize,
    /// The bytes of a line past those, which its last windows reach into.
    overlap: usize,
    /// XOR with this turns a phase into its line within the row.
    flip: usize,
}

impl Layout {
    /// For filter positions among the first `span`, with `classes` rows besides the basic ones.
    pub fn new(word: usize, width: usize, order: BitOrder, span: usize, classes: usize) -> Self {
        let phases = with_width!(width, WIDTH => 8 / WIDTH);
        let lines = (rows::basic(width) + classes) * phases;
        let pitch = if lines * LONG <= SIZE { LONG } else { SHORT };
        let overlap = (span.div_ceil(phases) + word - 1) & !(word - 1);
        let segment = pitch.saturating_sub(overlap).min(SEGMENT) & !(PAIR * word - 1);
        let flip = if order == BitOrder::MsbFirst { phases - 1 } else { 0 };
        Self { phases, pitch, segment, overlap, flip }
    }

    /// How many windows a block has.
    #[inline]
    pub fn windows(&self) -> usize {
        8 * self.segment * self.phases
    }

    #[inline(always)]
    fn line(&self, row: usize, line: usize) -> usize {
        (row * self.phases + line) * self.pitch
    }

    /// Where the table has the symbol of a position, for the windows of `phase` in each segment's
    /// first byte.
    #[inline(always)]
    pub fn offset(&self, position: FilterPosition, phase: usize) -> u16 {
        let symbol = phase + position.position();
        let line = self.line(position.row(), symbol & (self.phases - 1) ^ self.flip);
        (line + (symbol >> self.phases.trailing_zeros())) as u16
    }
}

/// What the table is filled from.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub symbols: Source<'a>,
    /// The unknown symbols, and whether they match.
    pub mask: Option<(Source<'a>, bool)>,
    pub classes: &'a [u16],
}

impl Table {
    #[inline]
    pub fn fill(&mut self, backend: Backend, layout: &Layout, block: &Block) {
        with_width!(8 >> layout.phases.trailing_zeros(), WIDTH => {
            if layout.pitch == LONG || WIDTH == 1 || WIDTH == 8 {
                isa::dispatch(backend, BasicRows::<WIDTH, LONG>(self, layout, &block.symbols));
            } else {
                isa::dispatch(backend, BasicRows::<WIDTH, SHORT>(self, layout, &block.symbols));
            }
            if block.mask.is_some() || !block.classes.is_empty() {
                isa::dispatch(backend, ExtraRows::<WIDTH> { table: self, layout: *layout, block });
            }
        })
    }
}

/// Writes the basic rows.
struct BasicRows<'a, const WIDTH: usize, const PITCH: usize>(
    &'a mut Table,
    &'a Layout,
    &'a Source<'a>,
);

impl<const WIDTH: usize, const PITCH: usize> Kernel for BasicRows<'_, WIDTH, PITCH> {
    type Output = ();

    #[inline(always)]
    fn run<W: Planes>(self) {
        let Self(table, layout, source) = self;
        let count = (layout.segment + layout.overlap).min(PITCH) / W::BYTES;
        let places = (0..count).map(|column| column * W::BYTES);
        if let Some(segments) = source.segments::<PITCH>(layout.segment) {
            for at in places {
                Self::write(table, at, words!(s in 8 => W::read(from(segments[s], at))));
            }
        } else if WIDTH == 4
            && let Source::Nibbles(spreader) = *source
        {
            for at in places {
                let column = words!(s in 8 => spreader.read((at + s * layout.segment) / W::BYTES));
                Self::write(table, at, column);
            }
        } else {
            for at in places {
                Self::write(table, at, source.column::<W>(at, layout.segment));
            }
        }
    }
}

impl<const WIDTH: usize, const PITCH: usize> BasicRows<'_, WIDTH, PITCH> {
    #[inline(always)]
    fn write<W: Planes>(table: &mut Table, at: usize, column: [W; 8]) {
        let bits = rows::transpose(column);
        for line in 0..8 / WIDTH {
            let planes = words!(b in WIDTH => bits[line * WIDTH + b]);
            for row in 0..rows::basic(WIDTH) {
                let place = (row * (8 / WIDTH) + line) * PITCH + at;
                rows::decode(&planes, row).write(from_mut(&mut table.0, place));
            }
        }
    }
}

/// Applies the mask to the basic rows, and makes the others from them.
struct ExtraRows<'a, const WIDTH: usize> {
    table: &'a mut Table,
    layout: Layout,
    block: &'a Block<'a>,
}

impl<const WIDTH: usize> Kernel for ExtraRows<'_, WIDTH> {
    type Output = ();

    #[inline(always)]
    fn run<W: Planes>(mut self) {
        if let Some((mask, lenient)) = &self.block.mask {
            self.apply::<W>(mask, *lenient);
        }
        for (row, &class) in (rows::basic(WIDTH)..).zip(self.block.classes) {
            self.combine::<W>(row, class);
        }
    }
}

impl<const WIDTH: usize> ExtraRows<'_, WIDTH> {
    /// Makes unknown symbols match, or mismatch, in the basic rows.
    ///
    /// A byte of the mask covers `WIDTH` bytes of text, so a line of the table takes turns among
    /// that many of the mask's transposed words.
    #[inline(always)]
    fn apply<W: Planes>(&mut self, mask: &Source, lenient: bool) {
        let (layout, phases) = (self.layout, 8 / WIDTH);
        let length = layout.segment + layout.overlap;
        let forced = W::splat(if lenient { 0 } else { !0 });
        let turn = if mask.order() == BitOrder::MsbFirst { 7 } else { 0 };
        for at in (0..length).step_by(W::BYTES * WIDTH) {
            let mut bytes = [[0; WIDEST]; 8];
            let bits = rows::transpose(mask.column::<W>(at / WIDTH, layout.segment / WIDTH));
            for (bytes, bits) in bytes.iter_mut().zip(bits) {
                bits.write(bytes);
            }
            for phase in 0..phases {
                let mut woven = [[0; WIDTH]; WIDEST];
                for (i, group) in woven.iter_mut().enumerate().take(W::BYTES) {
                    for (h, byte) in group.iter_mut().enumerate() {
                        *byte = bytes[((h * phases + phase) ^ turn) % 8][i];
                    }
                }
                for part in (0..W::BYTES * WIDTH).step_by(W::BYTES).filter(|i| at + i < length) {
                    let unknown = W::read(from(woven.as_flattened(), part));
                    for row in 0..rows::basic(WIDTH) {
                        let place = layout.line(row, phase ^ layout.flip) + at + part;
                        let place = from_mut(&mut self.table.0, place);
                        (W::read(place) & !unknown | unknown & forced).write(place);
                    }
                }
            }
        }
    }

    /// Makes `row` that of `class`: a symbol is outside it if it is none of its members.
    #[inline(always)]
    fn combine<W: Planes>(&mut self, row: usize, class: u16) {
        let size = self.layout.line(1, 0);
        let Some((basic, rest)) = self.table.0.split_at_mut_checked(row * size) else {
            return impossible(());
        };
        let out = rest.get_mut(..size).assured();
        for (member, symbol) in ones(class.into()).enumerate() {
            let [low, high] = rows::of_symbol::<WIDTH>(symbol);
            let low = from(basic, low * size).chunks_exact(W::BYTES);
            let high = from(basic, high * size).chunks_exact(W::BYTES);
            for ((out, low), high) in out.chunks_exact_mut(W::BYTES).zip(low).zip(high) {
                let outside = W::read(low) | W::read(high);
                (if member == 0 { outside } else { outside & W::read(out) }).write(out);
            }
        }
    }
}
