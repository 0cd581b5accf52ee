//! The records of one file, each read by position.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::mem;
use std::ops::Range;

use anyhow::{Context, Result};

use super::alphabet::unpack;
use super::batch::Batch;
use super::{fastx, twobit};
use crate::input::{BLOCK, Content, Input};
use crate::memory;
use crate::progress::Progress;

/// The letters at the end of a record that [`Source::measure`] keeps in memory. A plasmid or a
/// read fits, and so needs no temporary file.
const HELD: usize = 1 << 21;

pub enum Source {
    Fastx(Letters),
    TwoBit(twobit::Reader<File>, twobit::Record, Progress),
}

impl Source {
    pub fn open(input: &Input, progress: &Progress) -> Result<Self> {
        Ok(match input.content(progress)? {
            Content::Text(reader) => {
                Self::Fastx(Letters::new(fastx::Reader::new(reader, input.gaps())))
            }
            Content::TwoBit(file) => {
                Self::TwoBit(twobit::Reader::new(file)?, Default::default(), progress.clone())
            }
        })
    }

    /// Returns whether there is another.
    pub fn next_record(&mut self) -> Result<bool> {
        match self {
            Self::Fastx(letters) => letters.next_record(),
            Self::TwoBit(reader, record, _) => {
                Ok(reader.next_record()?.map(|next| *record = next).is_some())
            }
        }
    }

    pub fn name(&self) -> &[u8] {
        match self {
            Self::Fastx(letters) => letters.reader.name(),
            Self::TwoBit(_, record, _) => &record.name,
        }
    }

    /// The record's length, once that is known.
    pub fn len(&self) -> Option<u64> {
        match self {
            Self::Fastx(letters) => letters.is_complete.then(|| letters.end()),
            Self::TwoBit(_, record, _) => Some(record.len as u64),
        }
    }

    /// Makes the length known. The last `wanted` bases can then be read in any order.
    pub fn measure(&mut self, wanted: u64) -> Result<()> {
        match self {
            Self::Fastx(letters) => letters.measure(wanted),
            Self::TwoBit(..) => Ok(()),
        }
    }

    /// Appends what the record has of `range`, as letters or packed, and returns the positions of
    /// that: packed bases start with a whole byte. Ranges may overlap, but must not go back.
    pub fn read(&mut self, range: Range<u64>, batch: &mut Batch) -> Result<Range<u64>> {
        match self {
            Self::Fastx(letters) => {
                letters.load(&range);
                let range = range.start.min(letters.end())..range.end.min(letters.end());
                letters.copy(range.clone(), &mut batch.letters)?;
                Ok(range)
            }
            Self::TwoBit(reader, record, progress) => {
                let (at, first) = (batch.len(), range.start as usize / 4 * 4);
                let bases = first..range.end as usize;
                reader.read_bases(record, bases.clone(), &mut batch.packed)?;
                progress.advance(bases.len() / 4);
                let gaps = record.gaps_in(bases);
                batch.gaps.extend(gaps.map(|gap| at + (gap.start - first)..at + (gap.end - first)));
                Ok(first as u64..range.end)
            }
        }
    }

    /// Appends `range` of a measured record as letters, which unlike packed bases can be joined
    /// anywhere.
    pub fn read_letters(&mut self, range: Range<u64>, out: &mut Vec<u8>) -> Result<()> {
        match self {
            Self::Fastx(letters) => letters.copy(range, out),
            Self::TwoBit(reader, record, progress) => {
                let (start, end, mut packed) =
                    (range.start as usize, range.end as usize, Vec::new());
                let (at, skip) = (out.len(), start % 4);
                reader.read_bases(record, start - skip..end, &mut packed)?;
                progress.advance(packed.len());
                memory::reserve(out, end - start)?;
                unpack(&packed, skip..skip + (end - start), out);
                for gap in record.gaps_in(start..end) {
                    out[at..][gap.start - start..gap.end - start].fill(b'N');
                }
                Ok(())
            }
        }
    }

    /// Passes over the rest of the record, and tells if it had a fault.
    pub fn skip(&mut self) -> Result<()> {
        match self {
            Self::Fastx(letters) => {
                letters.load(&(u64::MAX..u64::MAX));
                mem::replace(&mut letters.fault, Ok(()))
            }
            Self::TwoBit(..) => Ok(()),
        }
    }
}

/// A window on a record of FASTA or FASTQ, which can only be read from start to end.
pub struct Letters {
    reader: fastx::Reader,
    /// The letters from position `start` on, as far as they have been read.
    window: Vec<u8>,
    start: u64,
    is_complete: bool,
    /// A fault ends the record, and waits until the letters before it have been searched.
    fault: Result<()>,
    /// The letters before the window, if they are wanted.
    earlier: Option<File>,
}

impl Letters {
    fn new(reader: fastx::Reader) -> Self {
        Self {
            reader,
            window: Vec::new(),
            start: 0,
            is_complete: false,
            fault: Ok(()),
            earlier: None,
        }
    }

    fn next_record(&mut self) -> Result<bool> {
        self.window.clear();
        (self.start, self.is_complete, self.earlier) = (0, false, None);
        self.reader.next_record()
    }

    fn end(&self) -> u64 {
        self.start + self.window.len() as u64
    }

    fn read_block(&mut self) {
        let room = memory::reserve(&mut self.window, BLOCK);
        let more = room.and_then(|()| self.reader.read(&mut self.window, BLOCK));
        self.is_complete = !matches!(more, Ok(true));
        self.fault = more.map(drop);
    }

    fn forget(&mut self, count: usize) {
        self.window.drain(..count);
        self.start += count as u64;
    }

    /// Moves the window on until it holds what the record has of `range`.
    fn load(&mut self, range: &Range<u64>) {
        while !self.is_complete && self.end() < range.end {
            self.forget((range.start.min(self.end()) - self.start) as usize);
            self.read_block();
        }
    }

    fn measure(&mut self, wanted: u64) -> Result<()> {
        while !self.is_complete {
            if self.window.len() >= 2 * HELD {
                let count = self.window.len() - HELD;
                if wanted > HELD as u64 {
                    self.save(count).context("cannot copy a long record to a temporary file")?;
                }
                self.forget(count);
            }
            self.read_block();
        }
        mem::replace(&mut self.fault, Ok(()))
    }

    fn save(&mut self, count: usize) -> Result<()> {
        let file = self.earlier.take().map_or_else(tempfile::tempfile, Ok)?;
        Ok(self.earlier.insert(file).write_all(&self.window[..count])?)
    }

    fn copy(&mut self, range: Range<u64>, out: &mut Vec<u8>) -> Result<()> {
        memory::reserve(out, (range.end - range.start) as usize)?;
        if range.start < self.start {
            let file = self.earlier.as_mut().expect("wanted letters are kept");
            let at = out.len();
            out.resize(at + (range.end.min(self.start) - range.start) as usize, 0);
            let read = file.seek(SeekFrom::Start(range.start));
            read.and_then(|_| file.read_exact(&mut out[at..]))
                .context("cannot read a temporary file")?;
        }
        let in_window = |position: u64| position.saturating_sub(self.start) as usize;
        out.extend_from_slice(&self.window[in_window(range.start)..in_window(range.end)]);
        Ok(())
    }
}
