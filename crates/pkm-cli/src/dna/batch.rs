//! Text for one thread to search: pieces of records, one after the other.

use std::ops::{ControlFlow, Range};

use anyhow::Result;
use pkm_core::{Match, Searcher, Seq, dna};

use super::alphabet::{CODE, ORDER, show, unpack};
use super::anchored::{self, Memo};
use crate::memory;
use crate::report::Place;

/// The part of one record that a batch holds. Ranges are places in the batch.
///
/// ```text
/// bases     |--------------------------------------|
/// searched          |----------------------|         a flank to each side
/// starts            |----------------|               the rest is the next piece's
/// ```
pub struct Piece {
    /// The record's number, counted over all files.
    pub record: u64,
    /// In [`Batch::names`].
    pub name: Range<usize>,
    pub bases: Range<usize>,
    /// Matches lie in here,
    pub searched: Range<usize>,
    /// and start among this many bases at its start.
    pub starts: usize,
    /// The position in the record of the first base that is searched.
    pub offset: u64,
    /// The record's length, if it is circular.
    pub circle: Option<u64>,
}

impl Piece {
    /// The position in the record of a searched place in the batch.
    pub fn position(&self, at: usize) -> u64 {
        self.offset + (at - self.searched.start) as u64
    }

    /// Whether a match or product at `window`, which has been searched, is this piece's to report.
    /// None goes round a circle more than once.
    pub fn owns(&self, window: &Range<usize>) -> bool {
        window.start - self.searched.start < self.starts
            && self.circle.is_none_or(|len| window.len() as u64 <= len)
    }

    /// Up to `count` bases on the left or the right of `window`.
    pub fn flank(&self, window: &Range<usize>, on_left: bool, count: u32) -> Range<usize> {
        let count = self.circle.map_or(count.into(), |len| len.min(count.into())) as usize;
        if on_left {
            window.start.saturating_sub(count).max(self.bases.start)..window.start
        } else {
            window.end..window.end.saturating_add(count).min(self.bases.end)
        }
    }
}

/// What a thread keeps from one batch to the next.
#[derive(Default)]
pub struct Scratch {
    /// The packed text, or its mask.
    bytes: Vec<u8>,
    memo: Memo,
}

#[derive(Default)]
pub struct Batch {
    pub pieces: Vec<Piece>,
    pub names: Vec<u8>,
    /// The text, if it came as letters.
    pub letters: Vec<u8>,
    /// The text, if it came packed, and its runs of N.
    pub packed: Vec<u8>,
    pub gaps: Vec<Range<usize>>,
    /// No match of a later batch starts before this.
    pub reached: Place,
}

impl Batch {
    /// Packed records are padded to whole bytes, which this counts.
    pub fn len(&self) -> usize {
        self.letters.len() + 4 * self.packed.len()
    }

    pub fn clear(&mut self) {
        self.pieces.clear();
        self.names.clear();
        self.letters.clear();
        self.packed.clear();
        self.gaps.clear();
    }

    pub fn name(&self, piece: &Piece) -> &[u8] {
        &self.names[piece.name.clone()]
    }

    /// Reports the matches in the searched part of each piece, with their places in the batch.
    pub fn search<'a>(
        &'a self,
        searcher: &Searcher,
        scratch: &mut Scratch,
        mut report: impl FnMut(&'a Piece, usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let text = self.text(&mut scratch.bytes)?;
        let is_anchored =
            |piece: &Piece| piece.starts <= 1 && piece.searched.len() <= anchored::LONGEST;
        if self.packed.is_empty() && self.pieces.iter().all(is_anchored) {
            for piece in &self.pieces {
                for &found in
                    scratch.memo.matches(searcher, &self.letters, &text, piece.searched.clone())?
                {
                    if report(piece, piece.searched.start, found).is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
            return Ok(ControlFlow::Continue(()));
        }
        let searched = self.pieces.iter().map(|piece| piece.searched.clone());
        Ok(searcher.search_records(&text, searched, |index, found| {
            let piece = &self.pieces[index];
            report(piece, piece.searched.start + found.position as usize, found)
        })?)
    }

    fn text<'a>(&'a self, scratch: &'a mut Vec<u8>) -> Result<Seq<'a>> {
        let len = self.len();
        let size = len.div_ceil(8) + self.letters.len().div_ceil(4);
        memory::reserve(scratch, size.saturating_sub(scratch.len()))?;
        scratch.resize(size, 0);
        let (mask, data) = scratch.split_at_mut(len.div_ceil(8));
        if self.packed.is_empty() {
            return Ok(dna::pack(&self.letters, CODE, ORDER, data, Some(mask))?);
        }
        let text = Seq::new(dna::format(ORDER), &self.packed, len)?;
        if self.gaps.is_empty() {
            return Ok(text);
        }
        mask.fill(0);
        self.gaps.iter().for_each(|gap| set_bits(mask, gap));
        Ok(text.with_unknown(mask, 0)?)
    }

    /// The letters in `range`, in either case. If the text is packed, `spare` gets them.
    #[inline]
    pub fn letters<'a>(&'a self, range: Range<usize>, spare: &'a mut Vec<u8>) -> &'a [u8] {
        if self.packed.is_empty() {
            return &self.letters[range];
        }
        spare.clear();
        unpack(&self.packed, range.clone(), spare);
        let later = &self.gaps[self.gaps.partition_point(|gap| gap.end <= range.start)..];
        for gap in later.iter().take_while(|gap| gap.start < range.end) {
            let end = gap.end.min(range.end) - range.start;
            spare[gap.start.saturating_sub(range.start)..end].fill(b'N');
        }
        spare
    }

    /// Appends `range` in capitals, as it reads on the forward or the reverse strand.
    pub fn spell(&self, range: Range<usize>, reverse: bool, out: &mut Vec<u8>) {
        let at = out.len();
        out.extend_from_slice(self.letters(range, &mut Vec::new()));
        show(&mut out[at..], reverse);
    }
}

/// Sets a range of bits that is not empty, highest bit first.
fn set_bits(mask: &mut [u8], bits: &Range<usize>) {
    let (head, tail) = (0xFF >> (bits.start % 8), 0xFF << (7 - (bits.end - 1) % 8));
    match &mut mask[bits.start / 8..bits.end.div_ceil(8)] {
        [first, middle @ .., last] => {
            *first |= head;
            middle.fill(0xFF);
            *last |= tail;
        }
        [only] => *only |= head & tail,
        [] => {}
    }
}
