//! Lists the grams of a block that a table's filter has. A gram is named by its first bit in the block.

use core::ops::Range;

use super::block::{Block, COPY};
use super::gate::{Gate, PER_LANE, WIDTH};
use super::layout::{LONGEST_GRAM, Table, View};
use super::list::List;
use crate::isa::{Kernel, Planes, WIDEST, Word};

/// Probes at every `step` of `bits`, and moves past them, until the list is full.
pub(super) struct InStrides<'a> {
    pub block: &'a Block,
    pub table: &'a Table,
    pub view: &'a View<'a>,
    pub bits: &'a mut Range<usize>,
    pub step: usize,
    pub grams: &'a mut List<u16>,
}

impl Kernel for InStrides<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let spare = LONGEST_GRAM.saturating_sub(self.table.gram_bits.into());
        let is_exact = self.view.hasher.is_exact() && spare >= 7 * self.step;
        // A constant step takes fewer instructions. These are one to three bases.
        match self.step {
            2 if is_exact => self.probe::<8, true>(2),
            4 if is_exact => self.probe::<8, true>(4),
            6 if self.view.hasher.is_exact() && spare >= 5 * 6 => self.probe::<6, true>(6),
            step if spare >= 7 * step => self.probe::<8, false>(step),
            step if spare >= 2 * step => self.probe::<3, false>(step),
            step => self.probe::<1, false>(step),
        }
    }
}

impl InStrides<'_> {
    /// With `PER` grams to a load.
    #[inline(always)]
    fn probe<const PER: usize, const EXACT: bool>(self, step: usize) {
        let Self { block, view: &view, bits, grams, .. } = self;
        let hasher = *view.hasher;
        let (mut bit, end) = (bits.start, bits.end);
        while bit < end && !grams.is_full() {
            // A bit for each gram, the last the lowest.
            let mut hits = 0;
            for _ in 0..64 / PER {
                let mut word = block.load(bit);
                for _ in 0..PER {
                    let place = if EXACT { word as usize } else { hasher.mix(word) };
                    hits = 2 * hits + u64::from(view.has_bit(place));
                    word = word.wrapping_shr(step as u32);
                }
                bit += PER * step;
                if bit >= end {
                    break;
                }
            }
            let last = bit - step;
            grams.push_ones(hits, |back| last.wrapping_sub(back * step) as u16);
        }
        bits.start = bit;
    }
}

/// Lists the anchors in `bits` that the gate passes, and moves past them, until the list is full.
pub(super) struct ThroughGate<'a> {
    pub block: &'a Block,
    pub gate: &'a Gate,
    pub bits: &'a mut Range<usize>,
    pub anchors: &'a mut List<u16>,
}

impl Kernel for ThroughGate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Planes>(self) {
        /// The bytes that are marked at a time.
        const TURN: usize = COPY / 4;
        /// The marks of two lanes are zipped into one word. This gives each its bit again.
        const UNZIP: [u8; 65] = {
            let (mut bits, mut mark) = ([0; 65], 0);
            while mark < 64 {
                bits[mark as usize] = mark / 2 * 2 + mark % 2 * 64;
                mark += 1;
            }
            bits
        };

        let Self { block, gate, bits, anchors } = self;
        let (mut bit, end, mut marks) = (bits.start, bits.end, [0; TURN]);
        while bit < end && !anchors.is_full() {
            let marks = &mut marks[..(end - bit).div_ceil(8).next_multiple_of(WIDEST).min(TURN)];
            gate.mark::<W>(&block.bytes, bit, marks);
            for [even, odd] in marks.as_chunks::<8>().0.as_chunks().0 {
                if bit >= end || anchors.is_full() {
                    break;
                }
                let marked = u64::read(even) | u64::read(odd) << 1;
                anchors.push_ones(marked, |mark| bit as u16 + u16::from(UNZIP[mark]));
                bit += 2 * PER_LANE * WIDTH;
            }
        }
        bits.start = bit;
    }
}

/// Probes one table of a gated family at its `anchors`.
pub(super) struct AtAnchors<'a> {
    pub block: &'a Block,
    pub table: &'a Table,
    pub view: &'a View<'a>,
    pub anchors: &'a [u16],
    pub grams: &'a mut List<u16>,
}

impl Kernel for AtAnchors<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { block, table, view: &view, anchors, grams } = self;
        let lead = WIDTH as i16 * i16::from(table.lead);
        for anchors in anchors.chunks(64) {
            let gram = |anchor: &u16| anchor.wrapping_add_signed(lead);
            let has = |anchor| u64::from(view.has(block.load(gram(anchor).into())));
            let hits = anchors.iter().rev().fold(0, |hits, anchor| 2 * hits + has(anchor));
            grams.push_ones(hits, |i| anchors.get(i).map_or(0, gram));
        }
    }
}
