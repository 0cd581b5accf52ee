//! Buffered bytes, and the line that they have reached.

use std::io::{self, Read};

use anyhow::{Context, Result};

use crate::input::{self, BLOCK, leading};

pub struct Scanner {
    source: input::Reader,
    buffer: Box<[u8]>,
    /// What is left is `buffer[at..end]`.
    at: usize,
    end: usize,
    /// A fault of the source, which waits until the bytes before it are used up.
    fault: Option<io::Error>,
    /// Bytes before the buffer.
    passed: u64,
    line: u64,
    line_start: u64,
    /// The line before ended with CR, so an LF that starts this one is part of that end.
    after_cr: bool,
    /// Whether the line has had bases, after which `>` starts no record.
    pub has_letters: bool,
}

impl Scanner {
    pub fn new(source: input::Reader) -> Self {
        Self {
            source,
            buffer: vec![0; BLOCK].into(),
            at: 0,
            end: 0,
            fault: None,
            passed: 0,
            line: 1,
            line_start: 0,
            after_cr: false,
            has_letters: false,
        }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// From 1.
    pub fn column(&self) -> u64 {
        self.offset() - self.line_start + 1
    }

    fn offset(&self) -> u64 {
        self.passed + self.at as u64
    }

    /// The bytes that are there without a read.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.at..self.end]
    }

    /// Some bytes; none only at the end.
    #[inline]
    pub fn rest(&mut self) -> Result<&[u8]> {
        if self.at == self.end {
            self.refill(1);
            if self.at == self.end {
                self.fault
                    .take()
                    .map_or(Ok(()), Err)
                    .with_context(|| format!("line {}", self.line))?;
            }
        }
        Ok(self.buffered())
    }

    /// At least `count` bytes, if so many come before the end or a fault.
    #[inline]
    pub fn ahead(&mut self, count: usize) -> &[u8] {
        if self.end - self.at < count {
            self.refill(count);
        }
        self.buffered()
    }

    #[cold]
    fn refill(&mut self, count: usize) {
        self.buffer.copy_within(self.at..self.end, 0);
        (self.passed, self.end, self.at) = (self.offset(), self.end - self.at, 0);
        while self.end < count {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(count @ 1..) => self.end += count,
                last => {
                    // A terminal would wait for more after its end.
                    self.source = Box::new(io::empty());
                    self.fault = self.fault.take().or(last.err());
                    return;
                }
            }
        }
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.rest()?.first().copied())
    }

    /// Steps over buffered bytes within a line.
    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
    }

    /// Steps over buffered bytes that hold `lines` line ends and stop after the LF of the last.
    #[inline]
    pub fn advance_lines(&mut self, bytes: usize, lines: u64) {
        (self.at, self.line) = (self.at + bytes, self.line + lines);
        (self.line_start, self.after_cr, self.has_letters) = (self.offset(), false, false);
    }

    /// Passes up to `most` bytes that `keep` accepts to `take`, in one run or several.
    #[inline]
    pub fn take_while(
        &mut self,
        mut most: usize,
        keep: impl Fn(u8) -> bool,
        mut take: impl FnMut(&[u8]),
    ) -> Result<()> {
        loop {
            let rest = self.rest()?;
            let run = leading(rest, &keep).min(most);
            take(&rest[..run]);
            let stopped = run < rest.len() || run == 0;
            (self.at, most) = (self.at + run, most - run);
            if stopped {
                return Ok(());
            }
        }
    }

    /// Moves to the start of the next line.
    #[inline]
    pub fn skip_line(&mut self) -> Result<()> {
        loop {
            let rest = self.rest()?;
            match memchr::memchr2(b'\n', b'\r', rest) {
                Some(len) => {
                    let end = rest[len];
                    self.at += len;
                    self.end_line(end);
                    if end == b'\r' && self.ahead(1).starts_with(b"\n") {
                        self.end_line(b'\n');
                    }
                    return Ok(());
                }
                None if rest.is_empty() => return Ok(()),
                None => self.at = self.end,
            }
        }
    }

    /// Skips one space or line end, if that is next. A no-break space counts, and so does the
    /// byte-order mark that `cat` leaves between files.
    pub fn skip_space(&mut self) -> bool {
        let is_ascii = self.ahead(1).first().is_none_or(u8::is_ascii);
        match *self.ahead(if is_ascii { 1 } else { 3 }) {
            [end @ (b'\n' | b'\r'), ..] => self.end_line(end),
            [b' ' | b'\t' | 0x0B | 0x0C, ..] => self.at += 1,
            [0xC2, 0xA0, ..] => self.at += 2,
            [0xEF, 0xBB, 0xBF, ..] => self.at += 3,
            _ => return false,
        }
        true
    }

    /// Steps over `end`, which is next.
    #[inline]
    fn end_line(&mut self, end: u8) {
        let completes_crlf = self.after_cr && end == b'\n' && self.offset() == self.line_start;
        self.advance_lines(1, u64::from(!completes_crlf));
        self.after_cr = end == b'\r';
    }
}

/// The length of the LF or CRLF that `bytes` start with.
#[inline]
pub fn line_end(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b'\n', ..] => Some(1),
        [b'\r', b'\n', ..] => Some(2),
        _ => None,
    }
}
