//! Cutting files into batches of about equal size.
//!
//! Short records share a batch and are searched as one text. A long one is cut into pieces that
//! overlap, and a match belongs to the last piece that holds its start:
//!
//! ```text
//! batch 1: | record a | record b | record c ........... overlap |
//! batch 2:                                            | overlap ...... c | record d ...
//! ```

use std::fs::File;
use std::ops::Range;
use std::slice;

use anyhow::{Context, Result};
use pkm_core::{Seq, dna};

use super::alphabet::{CODE, ORDER};
use super::{fastx, twobit};
use crate::input::{Content, Input};
use crate::name;
use crate::progress::Progress;

/// Bases in a batch: few enough to stay in cache from reading to searching.
const BASES: usize = 1 << 17;

/// The part of one record that a batch holds.
pub struct Piece {
    /// The record's number, counted over all files.
    pub record: u64,
    /// In [`Batch::names`].
    pub name: Range<usize>,
    /// Where it starts in the record.
    pub offset: u64,
    /// Where it lies in the batch.
    pub bases: Range<usize>,
    /// Matches that start here or later are left to the next batch.
    pub cut: usize,
}

#[derive(Default)]
pub struct Batch {
    pub pieces: Vec<Piece>,
    pub names: Vec<u8>,
    /// The text, if it came as letters.
    pub letters: Vec<u8>,
    /// The text, if it came packed, and its runs of N.
    packed: Vec<u8>,
    gaps: Vec<Range<usize>>,
}

impl Batch {
    /// The packed text. `scratch` holds what has to be made for it.
    pub fn text<'a>(&'a self, scratch: &'a mut Vec<u8>) -> Result<Seq<'a>> {
        let len = self.len();
        scratch.resize(len.div_ceil(8) + self.letters.len().div_ceil(4), 0);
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

    /// Packed records are padded to whole bytes, which this counts.
    fn len(&self) -> usize {
        self.letters.len() + 4 * self.packed.len()
    }

    fn clear(&mut self) {
        self.pieces.clear();
        self.names.clear();
        self.letters.clear();
        self.packed.clear();
        self.gaps.clear();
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

enum Source {
    /// With the letters that the next piece repeats.
    Fastx(fastx::Reader, Vec<u8>),
    TwoBit(twobit::Reader<File>, twobit::Record),
}

pub struct Batches<'a> {
    inputs: slice::Iter<'a, Input>,
    progress: &'a Progress,
    /// Enough for the longest pattern, in whole packed bytes.
    overlap: usize,
    open: Option<(&'a Input, Source)>,
    record: u64,
    /// Where the next piece starts in the record; 0 between records.
    offset: u64,
}

impl<'a> Batches<'a> {
    pub fn new(inputs: &'a [Input], longest: usize, progress: &'a Progress) -> Self {
        let overlap = (longest - 1).next_multiple_of(4);
        Self { inputs: inputs.iter(), progress, overlap, open: None, record: 0, offset: 0 }
    }

    /// Returns whether there was another batch. After an error it holds what came before that.
    pub fn next(&mut self, batch: &mut Batch) -> Result<bool> {
        batch.clear();
        let (input, mut source) = match self.open.take() {
            Some(open) => open,
            None => {
                let Some(input) = self.inputs.next() else { return Ok(false) };
                (input, self.open(input).with_context(|| input.name())?)
            }
        };
        while batch.len() < BASES && batch.names.len() < BASES {
            if !self.add_piece(&mut source, batch).with_context(|| input.name())? {
                return Ok(true);
            }
        }
        self.open = Some((input, source));
        Ok(true)
    }

    fn open(&self, input: &Input) -> Result<Source> {
        Ok(match input.content(self.progress)? {
            Content::Text(reader) => {
                Source::Fastx(fastx::Reader::new(reader, input.gaps()), Vec::new())
            }
            Content::TwoBit(file) => Source::TwoBit(twobit::Reader::new(file)?, Default::default()),
        })
    }

    /// Returns whether the file had another.
    fn add_piece(&mut self, source: &mut Source, batch: &mut Batch) -> Result<bool> {
        if self.offset == 0 {
            if !source.next_record()? {
                return Ok(false);
            }
            self.record += 1;
            name::check_record(source.name());
        }
        let name = batch.names.len();
        name::push(&mut batch.names, source.name());

        let at = batch.len();
        let room = BASES + self.overlap - at;
        let (len, more) = match source {
            Source::Fastx(reader, repeated) => {
                let fresh = room - repeated.len();
                batch.letters.append(repeated);
                let more = reader.read(&mut batch.letters, fresh);
                if matches!(more, Ok(true)) {
                    repeated.extend_from_slice(&batch.letters[BASES..]);
                }
                (batch.letters.len() - at, more)
            }
            Source::TwoBit(reader, record) => {
                let first = self.offset as usize;
                let len = room.min(record.len - first);
                reader.read_bases(record, first..first + len, &mut batch.packed)?;
                let gaps = record.gaps_in(first..first + len);
                batch.gaps.extend(gaps.map(|gap| at + (gap.start - first)..at + (gap.end - first)));
                self.progress.advance(len / 4);
                (len, Ok(first + len < record.len))
            }
        };
        let goes_on = matches!(more, Ok(true));
        batch.pieces.push(Piece {
            record: self.record,
            name: name..batch.names.len(),
            offset: self.offset,
            bases: at..at + len,
            cut: if goes_on { BASES } else { at + len },
        });
        self.offset = if goes_on { self.offset + (BASES - at) as u64 } else { 0 };
        more.map(|_| true)
    }
}

impl Source {
    fn next_record(&mut self) -> Result<bool> {
        match self {
            Self::Fastx(reader, _) => reader.next_record(),
            Self::TwoBit(reader, record) => {
                Ok(reader.next_record()?.map(|r| *record = r).is_some())
            }
        }
    }

    fn name(&self) -> &[u8] {
        match self {
            Self::Fastx(reader, _) => reader.name(),
            Self::TwoBit(_, record) => &record.name,
        }
    }
}
