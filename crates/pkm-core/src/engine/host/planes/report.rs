//! Puts the survivors of a block back in the order of the text, and scores them.

use core::ops::Range;

use super::rows;
use super::table::{self, Layout, PAIR, SEGMENT, Table};
use crate::engine::host::shared::method::Wasted;
use crate::isa::{Kernel, Planes, Word, words};
use crate::packed::bits::ones;
use crate::packed::fields;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{from, from_mut};
use crate::verify::narrow::{Scorer, Survivors};

/// The kernel, for symbols of `WIDTH` bits. It counts the false candidates.
pub(super) struct Report<'a, const WIDTH: usize> {
    /// Its first lines have the survivors of each phase,
    pub table: &'a mut Table,
    /// but only in the pairs of words whose bit is set here. Plain integers need all 32.
    pub pairs: u32,
    pub layout: &'a Layout,
    /// From the block's first window to the end of the search.
    pub starts: Range<usize>,
    pub scorer: &'a Scorer<'a>,
    pub sink: Sink<'a>,
}

impl<const WIDTH: usize> Kernel for Report<'_, WIDTH> {
    type Output = Wasted;

    #[inline(always)]
    fn run<W: Planes>(self) -> Wasted {
        let Self { table, pairs, layout, starts, scorer, sink } = self;
        let mut occupied = [0; 8];
        for pair in ones(pairs.into()) {
            for at in (0..PAIR).map(|u| (pair * PAIR + u) * W::BYTES % SEGMENT) {
                let place = |s: usize| s / WIDTH * layout.pitch % table::SIZE + at;
                let words = rows::transpose_fields::<W, WIDTH>(words!(s in 8 => match s % WIDTH {
                    0 => W::read(from(&table.0, place(s))),
                    _ => W::splat(0),
                }));
                for s in (0..8).step_by(WIDTH) {
                    words[s].write(from_mut(&mut table.0, place(s)));
                }
                for (s, lanes) in occupied.iter_mut().enumerate() {
                    let own = words[s - s % WIDTH] & W::splat(bits_of::<WIDTH>(s));
                    *lanes |= u64::from(own.occupied()) << (at / 8);
                }
            }
        }
        scorer.score_survivors::<WIDTH>(Segments::<WIDTH> { table, layout, occupied, starts }, sink)
    }
}

/// `WIDTH` segments share a line, which has a field for each symbol. These are the bits of segment `s`.
#[inline(always)]
fn bits_of<const WIDTH: usize>(s: usize) -> u64 {
    fields::bottoms(WIDTH) << (s % WIDTH)
}

/// A block's survivors, transposed.
struct Segments<'a, const WIDTH: usize> {
    table: &'a Table,
    layout: &'a Layout,
    /// For each segment, which lanes of its line have survivors. The others may hold anything.
    occupied: [u64; 8],
    starts: Range<usize>,
}

impl<const WIDTH: usize> Survivors for Segments<'_, WIDTH> {
    #[inline(always)]
    fn try_for_each(self, mut visit: impl FnMut(usize) -> Flow) -> Flow {
        let Self { table, layout, occupied, starts } = self;
        for (s, &lanes) in occupied.iter().enumerate() {
            let line = from(&table.0, s / WIDTH * layout.pitch % table::SIZE);
            let first = starts.start + s * layout.segment * (8 / WIDTH);
            for lane in ones(lanes).map(|lane| 8 * (lane % 64)) {
                let first = first + lane * (8 / WIDTH);
                let own = u64::read(from(line, lane)) & bits_of::<WIDTH>(s);
                for at in ones(own).map(|bit| first + bit / WIDTH) {
                    if at >= starts.end {
                        return GO_ON;
                    }
                    visit(at)?;
                }
            }
        }
        GO_ON
    }
}
