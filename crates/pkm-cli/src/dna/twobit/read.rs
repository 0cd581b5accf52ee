//! Reading .2bit. No count in the file is believed before it has been held against the file's size.

use std::collections::VecDeque;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::layout::{HEADER_SIZE, SIGNATURE};

/// Entries of the index that are held at a time.
const PAGE: u32 = 4096;

#[derive(Debug, Default)]
pub struct Record {
    pub name: Vec<u8>,
    pub len: usize,
    /// The runs of N: in order, apart, and not empty.
    gaps: Vec<Range<usize>>,
    bases_at: u64,
}

impl Record {
    /// The parts of `range` that are N.
    pub fn gaps_in(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let first = self.gaps.partition_point(|gap| gap.end <= range.start);
        let clipped = move |gap: &Range<usize>| gap.start.max(range.start)..gap.end.min(range.end);
        self.gaps[first..].iter().map(clipped).take_while(|gap| !gap.is_empty())
    }
}

pub struct Reader<R> {
    file: BufReader<R>,
    size: u64,
    at: u64,
    big_endian: bool,
    long_offsets: bool,
    count: u32,
    /// How many entries of the index have been read, and where the next one is.
    listed: u32,
    index_at: u64,
    entries: VecDeque<(Vec<u8>, u64)>,
    /// The size of the records so far. They may not share bytes, or a small file could hold any
    /// amount of work.
    claimed: u64,
}

impl<R: Read + Seek> Reader<R> {
    /// Checks the whole structure, so a damaged file is refused before any of it is searched.
    pub fn new(mut file: R) -> Result<Self> {
        let size = file.seek(SeekFrom::End(0))?;
        let mut reader = Self {
            file: BufReader::new(file),
            size,
            at: size,
            big_endian: false,
            long_offsets: false,
            count: 0,
            listed: 0,
            index_at: HEADER_SIZE,
            entries: VecDeque::new(),
            claimed: 0,
        };
        reader.check().context("truncated or corrupt .2bit file")?;
        (reader.listed, reader.index_at, reader.claimed) = (0, HEADER_SIZE, 0);
        Ok(reader)
    }

    fn check(&mut self) -> Result<()> {
        self.seek(0)?;
        self.need(HEADER_SIZE, "the header")?;
        let signature = self.number()?;
        self.big_endian = signature == SIGNATURE.swap_bytes();
        ensure!(self.big_endian || signature == SIGNATURE, "byte 0: wrong signature");
        let version = self.number()?;
        ensure!(version <= 1, "byte 4: unknown version {version}");
        (self.long_offsets, self.count) = (version == 1, self.number()?);
        self.seek(HEADER_SIZE)?;
        self.need(self.least_index(), format_args!("an index of {} records", self.count))?;
        while self.next_record()?.is_some() {}
        Ok(())
    }

    pub fn next_record(&mut self) -> Result<Option<Record>> {
        if self.entries.is_empty() {
            self.read_index()?;
        }
        let Some((name, offset)) = self.entries.pop_front() else { return Ok(None) };
        let record = self.read_record(offset);
        let record = record.with_context(|| format!("record \"{}\"", name.escape_ascii()))?;
        Ok(Some(Record { name, ..record }))
    }

    /// Appends the packed bytes of `range`, which starts at a multiple of four.
    pub fn read_bases(
        &mut self,
        record: &Record,
        range: Range<usize>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        self.seek(record.bases_at + range.start as u64 / 4)?;
        let start = out.len();
        out.try_reserve(range.len().div_ceil(4)).context("out of memory")?;
        out.resize(start + range.len().div_ceil(4), 0);
        self.fill(&mut out[start..])
    }

    fn least_index(&self) -> u64 {
        u64::from(self.count) * if self.long_offsets { 9 } else { 5 }
    }

    fn read_index(&mut self) -> Result<()> {
        for _ in 0..PAGE.min(self.count - self.listed) {
            self.seek(self.index_at)?;
            self.listed += 1;
            let [len] = self.bytes()?;
            let mut name = vec![0; len.into()];
            self.fill(&mut name)?;
            if name.is_empty() {
                name = format!("record_{}", self.listed).into();
            }
            let offset = match (self.long_offsets, self.big_endian) {
                (false, _) => self.number()?.into(),
                (true, false) => u64::from_le_bytes(self.bytes()?),
                (true, true) => u64::from_be_bytes(self.bytes()?),
            };
            self.entries.push_back((name, offset));
            self.index_at = self.at;
        }
        Ok(())
    }

    fn read_record(&mut self, offset: u64) -> Result<Record> {
        ensure!(
            (self.index_at..self.size).contains(&offset),
            "it is said to start at byte {offset}, but records lie in bytes {} to {}",
            self.index_at,
            self.size
        );
        self.seek(offset)?;
        let len = self.number()?;
        let gaps = self.read_gaps(len)?;
        let lower = self.block_count()?;
        self.seek(self.at + 8 * u64::from(lower))?;
        self.number()?;
        let packed = u64::from(len.div_ceil(4));
        self.need(packed, format_args!("{len} bases"))?;
        self.claimed += self.at + packed - offset;
        ensure!(self.claimed <= self.size, "byte {offset}: it overlaps another record");
        Ok(Record { name: Vec::new(), len: len as usize, gaps, bases_at: self.at })
    }

    fn read_gaps(&mut self, len: u32) -> Result<Vec<Range<usize>>> {
        let count = self.block_count()?;
        let starts: Vec<u32> = (0..count).map(|_| self.number()).collect::<Result<_>>()?;
        let mut gaps = Vec::new();
        for start in starts {
            let end = start.checked_add(self.number()?).filter(|&end| end <= len);
            let end =
                end.with_context(|| format!("byte {}: N past its {len} bases", self.at - 4))?;
            gaps.push(start as usize..end as usize);
        }
        gaps.retain(|gap| !gap.is_empty());
        gaps.sort_unstable_by_key(|gap| gap.start);
        gaps.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        Ok(gaps)
    }

    fn block_count(&mut self) -> Result<u32> {
        let count = self.number()?;
        self.need(8 * u64::from(count), format_args!("{count} blocks"))?;
        Ok(count)
    }

    fn need(&self, bytes: u64, what: impl std::fmt::Display) -> Result<()> {
        let left = self.size - self.at;
        ensure!(
            bytes <= left,
            "byte {}: {bytes} bytes are needed for {what}, and {left} are left",
            self.at
        );
        Ok(())
    }

    /// Keeps what is buffered, so that many short records cost few system calls.
    fn seek(&mut self, to: u64) -> Result<()> {
        self.file.seek_relative(to.wrapping_sub(self.at) as i64)?;
        self.at = to;
        Ok(())
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        self.need(buffer.len() as u64, "the next field")?;
        self.file.read_exact(buffer).with_context(|| format!("byte {}", self.at))?;
        self.at += buffer.len() as u64;
        Ok(())
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.fill(&mut bytes)?;
        Ok(bytes)
    }

    fn number(&mut self) -> Result<u32> {
        self.bytes().map(if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes })
    }
}
