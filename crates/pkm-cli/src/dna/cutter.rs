//! Cutting files into batches of about equal size.
//!
//! Short records share a batch. A long one is cut into pieces that overlap, and a match belongs to
//! the last piece that holds its start:
//!
//! ```text
//! batch 1: | record a | record b | record c ........... overlap |
//! batch 2:                                            | overlap ...... c | record d ...
//! ```
//!
//! Only the region that is asked for gets into a batch. The pieces of a circular record read on
//! past its ends.

use std::ops::Range;
use std::slice;

use anyhow::{Context, Result};

use super::batch::{Batch, Piece};
use super::source::Source;
use crate::input::Input;
use crate::name;
use crate::progress::Progress;
use crate::region::{ENDLESS, Region};
use crate::report::Place;

/// Bases in a batch: few enough to stay in cache from reading to searching.
const BASES: usize = 1 << 17;
/// The same for pieces, which are many where reads are short or only their start is searched.
const PIECES: usize = 1 << 11;

/// What a search needs of each record.
#[derive(Clone, Copy)]
pub struct Needs {
    pub region: Region,
    /// The length of the longest match or product.
    pub longest: usize,
    /// The bases on each side of it that may be printed.
    pub flank: u64,
    pub circular: bool,
}

pub struct Cutter<'a> {
    inputs: slice::Iter<'a, Input>,
    progress: &'a Progress,
    needs: Needs,
    open: Option<(&'a Input, Source)>,
    record: u64,
    /// The positions in the record at which the matches of later pieces start.
    starts: Option<Range<u64>>,
}

impl<'a> Cutter<'a> {
    pub fn new(inputs: &'a [Input], needs: Needs, progress: &'a Progress) -> Self {
        Self { inputs: inputs.iter(), progress, needs, open: None, record: 0, starts: None }
    }

    /// Returns whether there was another batch. After an error it holds what came before that.
    pub fn next(&mut self, batch: &mut Batch) -> Result<bool> {
        batch.clear();
        let result = self.fill(batch);
        batch.reached = match &self.starts {
            Some(starts) => Place { record: self.record, position: starts.start },
            None => Place::after(self.record),
        };
        result
    }

    fn fill(&mut self, batch: &mut Batch) -> Result<bool> {
        let (input, mut source) = match self.open.take() {
            Some(open) => open,
            None => {
                let Some(input) = self.inputs.next() else { return Ok(false) };
                (input, Source::open(input, self.progress).with_context(|| input.name())?)
            }
        };
        while batch.len() < BASES && batch.names.len() < BASES && batch.pieces.len() < PIECES {
            if !self.add_piece(&mut source, batch).with_context(|| input.name())? {
                return Ok(true);
            }
        }
        self.open = Some((input, source));
        Ok(true)
    }

    /// Moves to the next record, and returns where its matches may start.
    fn next_record(&mut self, source: &mut Source) -> Result<Option<Range<u64>>> {
        if !source.next_record()? {
            return Ok(None);
        }
        self.record += 1;
        name::check_record(source.name());
        match self.needs {
            Needs { circular: true, .. } => source.measure(ENDLESS)?,
            Needs { region: Region::Last(count), flank, .. } => {
                source.measure(count.saturating_add(flank))?;
            }
            _ => {}
        }
        Ok(Some(self.needs.region.starts(source.len().unwrap_or(ENDLESS))))
    }

    /// Returns whether the file had another.
    fn add_piece(&mut self, source: &mut Source, batch: &mut Batch) -> Result<bool> {
        if self.starts.is_none() {
            self.starts = self.next_record(source)?;
        }
        let Some(starts) = self.starts.clone() else { return Ok(false) };
        let Needs { region, longest, flank, circular } = self.needs;

        // However long the overlap is, it is at most half of a piece.
        let room = ((BASES - batch.len()) as u64).max(longest as u64 + 2 * flank);
        let (first, cut) = (starts.start, starts.end.min(starts.start + room));
        let end = region.end(longest).min(cut + longest as u64 - 1);
        let (at, len) = (batch.len(), source.len().unwrap_or(ENDLESS));
        let (lead, searched, count) = if circular {
            let (flank, end) = (flank.min(len), end.min(cut + len));
            read_circle(source, first + len - flank..end + len + flank, len, &mut batch.letters)?;
            (flank, end - first, end - first + 2 * flank)
        } else {
            let got = source.read(first.saturating_sub(flank)..len.min(end + flank), batch)?;
            let first = first.min(got.end);
            (first - got.start, end.clamp(first, got.end) - first, got.end - got.start)
        };
        let (name, start) = (batch.names.len(), at + lead as usize);
        name::push(&mut batch.names, source.name());
        batch.pieces.push(Piece {
            record: self.record,
            name: name..batch.names.len(),
            bases: at..at + count as usize,
            searched: start..start + searched as usize,
            starts: (cut - first) as usize,
            offset: first,
            circle: circular.then_some(len),
        });

        let later = cut..starts.end.min(source.len().unwrap_or(ENDLESS));
        if later.is_empty() {
            source.skip()?;
        }
        self.starts = Some(later).filter(|later| !later.is_empty());
        Ok(true)
    }
}

/// Appends `range` of a record of `len` bases that repeats without end.
fn read_circle(
    source: &mut Source,
    mut range: Range<u64>,
    len: u64,
    letters: &mut Vec<u8>,
) -> Result<()> {
    while !range.is_empty() {
        let first = range.start % len;
        let count = (len - first).min(range.end - range.start);
        source.read_letters(first..first + count, letters)?;
        range.start += count;
    }
    Ok(())
}
