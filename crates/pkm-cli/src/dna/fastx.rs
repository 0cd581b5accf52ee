//! FASTA and FASTQ, read a piece at a time, so that no record has to fit in memory.

use std::io::{self, Read};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::alphabet::{is_base, is_iupac};
use crate::input::flags::Gaps;
use crate::input::{self, BLOCK, leading};
use crate::name;

pub struct Reader {
    scanner: Scanner,
    name: Vec<u8>,
    records: u64,
    is_fastq: bool,
    /// Letters of this record so far.
    len: u64,
}

impl Reader {
    pub fn new(source: input::Reader, _gaps: Option<Gaps>) -> Self {
        Self {
            scanner: Scanner::new(source),
            name: Vec::new(),
            records: 0,
            is_fastq: false,
            len: 0,
        }
    }

    pub fn line(&self) -> u64 {
        self.scanner.line
    }

    /// The first word of the record's header.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// Moves to the next record, if there is one. The last must have been read to its end.
    pub fn next_record(&mut self) -> Result<bool> {
        let scanner = &mut self.scanner;
        self.is_fastq = loop {
            match scanner.peek()? {
                None => return Ok(false),
                Some(marker @ (b'>' | b'@')) => break marker == b'@',
                Some(b';') => scanner.skip_line()?,
                Some(_) if scanner.skip_space()? => {}
                Some(_) if self.records > 0 => bail!("line {}: expected '@'", scanner.line),
                Some(_) => bail!(
                    "line {}: not FASTA, FASTQ or .2bit: a record starts with '>' or '@' \
                     (to search raw data, give --bits)",
                    scanner.line
                ),
            }
        };
        scanner.at += 1;
        (self.records, self.len) = (self.records + 1, 0);
        self.name.clear();
        scanner.take_while(|byte| byte == b' ' || byte == b'\t', |_| {})?;
        scanner.take_while(|byte| !byte.is_ascii_whitespace(), |run| self.name.extend(run))?;
        if self.name.is_empty() {
            self.name.extend(format!("record_{}", self.records).bytes());
        }
        scanner.skip_line()?;
        Ok(true)
    }

    /// Appends up to `count` letters, all of them IUPAC codes. Returns whether more may follow.
    pub fn read(&mut self, letters: &mut Vec<u8>, mut count: usize) -> Result<bool> {
        let scanner = &mut self.scanner;
        while count > 0 {
            let rest = scanner.rest()?;
            let rest = &rest[..rest.len().min(count)];
            let mut run = leading(rest, |byte| is_base(byte) | (byte | 0x20 == b'n'));
            let next = rest.get(run).copied();
            if next.is_some_and(|byte| byte != b'\n' && is_iupac(byte)) {
                run += 1;
            }
            if run > 0 {
                letters.extend_from_slice(&rest[..run]);
                (scanner.at, count) = (scanner.at + run, count - run);
                (scanner.has_letters, self.len) = (true, self.len + run as u64);
                if next == Some(b'\n') {
                    scanner.end_line(b'\n');
                }
                continue;
            }
            let marker = next.filter(|_| !scanner.has_letters);
            match (next, marker, self.is_fastq) {
                (None, _, false) | (_, Some(b'>' | b'@'), false) => return Ok(false),
                (_, Some(b';'), false) => scanner.skip_line()?,
                (_, Some(b'+'), true) => return self.skip_quality().map(|()| false),
                (None, _, true) => return Err(self.fault("the file ends before the '+' line")),
                _ if scanner.skip_space()? => {}
                (Some(byte), ..) => return Err(self.not_a_base(byte)),
            }
        }
        Ok(true)
    }

    /// From the '+' to the end of the record. Qualities may be wrapped, and may start with '@', so
    /// only their number tells where they end.
    fn skip_quality(&mut self) -> Result<()> {
        self.scanner.skip_line()?;
        let (first_line, mut seen) = (self.scanner.line + 1, 0);
        loop {
            self.scanner
                .take_while(|byte| byte.is_ascii_graphic(), |run| seen += run.len() as u64)?;
            if seen >= self.len {
                break;
            } else if self.scanner.peek()?.is_none() {
                return Err(
                    self.fault(&format!("the file ends after {seen} of {} qualities", self.len))
                );
            } else if !self.scanner.skip_space()? {
                return Err(self.fault("a quality is no printable character"));
            }
        }
        ensure!(
            seen == self.len,
            "line {first_line}: record {}: the qualities are not as many as its {} bases",
            name::quote(&self.name),
            self.len
        );
        Ok(())
    }

    fn fault(&self, cause: &str) -> anyhow::Error {
        anyhow!("line {}: record {}: {cause}", self.line(), name::quote(&self.name))
    }

    fn not_a_base(&self, byte: u8) -> anyhow::Error {
        let column = self.scanner.offset() - self.scanner.line_start + 1;
        self.fault(&format!("'{}' in column {column} is no base", byte.escape_ascii()))
    }
}

/// Buffered bytes, and the line that they have reached.
struct Scanner {
    source: input::Reader,
    buffer: Box<[u8]>,
    /// What is left is `buffer[at..end]`.
    at: usize,
    end: usize,
    /// Bytes before the buffer.
    passed: u64,
    line: u64,
    line_start: u64,
    /// The line before ended with CR, so an LF that starts this one is part of that end.
    after_cr: bool,
    has_letters: bool,
}

impl Scanner {
    fn new(source: input::Reader) -> Self {
        Self {
            source,
            buffer: vec![0; BLOCK].into(),
            at: 0,
            end: 0,
            passed: 0,
            line: 1,
            line_start: 0,
            after_cr: false,
            has_letters: false,
        }
    }

    fn offset(&self) -> u64 {
        self.passed + self.at as u64
    }

    /// Some bytes; none only at the end.
    #[inline]
    fn rest(&mut self) -> Result<&[u8]> {
        if self.at == self.end {
            self.refill()?;
        }
        Ok(&self.buffer[self.at..self.end])
    }

    /// Reads more, behind what is left. Returns whether there was any.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.buffer.copy_within(self.at..self.end, 0);
        (self.passed, self.end, self.at) = (self.offset(), self.end - self.at, 0);
        let count = self.source.read(&mut self.buffer[self.end..]);
        let count = count.with_context(|| format!("line {}", self.line))?;
        if count == 0 {
            // A terminal would wait for more after its end.
            self.source = Box::new(io::empty());
        }
        self.end += count;
        Ok(count > 0)
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.rest()?.first().copied())
    }

    /// Passes the bytes that `keep` accepts to `take`, in one run or several.
    fn take_while(&mut self, keep: impl Fn(u8) -> bool, mut take: impl FnMut(&[u8])) -> Result<()> {
        loop {
            let rest = self.rest()?;
            let run = leading(rest, &keep);
            take(&rest[..run]);
            let stopped = run < rest.len() || run == 0;
            self.at += run;
            if stopped {
                return Ok(());
            }
        }
    }

    /// Moves to the end of the line, and not past it.
    fn skip_line(&mut self) -> Result<()> {
        self.take_while(|byte| (byte != b'\n') & (byte != b'\r'), |_| {})
    }

    /// Skips one space or line end, if that is next. A no-break space counts, and so does the
    /// byte-order mark that `cat` leaves between files.
    fn skip_space(&mut self) -> Result<bool> {
        while self.end - self.at < 3 && self.refill()? {}
        match self.buffer[self.at..self.end] {
            [end @ (b'\n' | b'\r'), ..] => self.end_line(end),
            [b' ' | b'\t' | 0x0B | 0x0C, ..] => self.at += 1,
            [0xC2, 0xA0, ..] => self.at += 2,
            [0xEF, 0xBB, 0xBF, ..] => self.at += 3,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Steps over `end`, which is next.
    #[inline]
    fn end_line(&mut self, end: u8) {
        let completes_crlf = self.after_cr && end == b'\n' && self.offset() == self.line_start;
        self.line += u64::from(!completes_crlf);
        self.at += 1;
        (self.line_start, self.after_cr, self.has_letters) = (self.offset(), end == b'\r', false);
    }
}
