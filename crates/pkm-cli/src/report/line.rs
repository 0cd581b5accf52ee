//! The columns of a line, and standard output.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use anyhow::{Context, Result};

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("cannot write the output")
}

/// The six columns of BED6.
pub struct Line<'a> {
    pub record: &'a [u8],
    pub span: Range<u64>,
    pub pattern: &'a [u8],
    pub mismatches: u32,
    pub reverse: bool,
}

impl Line<'_> {
    /// Writes them with tabs between, and nothing after the last.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.record);
        push_number(out, self.span.start);
        push_number(out, self.span.end);
        out.push(b'\t');
        out.extend_from_slice(self.pattern);
        push_number(out, self.mismatches.into());
        out.extend_from_slice(&[b'\t', if self.reverse { b'-' } else { b'+' }]);
    }
}

/// Appends a tab and `number`.
#[inline]
pub fn push_number(out: &mut Vec<u8>, number: u64) {
    if number < 10 {
        out.extend_from_slice(&[b'\t', b'0' + number as u8]);
    } else {
        out.push(b'\t');
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
}

/// Whether mismatches are shown in colour.
pub fn wants_colour() -> bool {
    io::stdout().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Appends `symbol`, in red if it is `marked`.
pub fn paint(out: &mut Vec<u8>, symbol: &[u8], marked: bool) {
    if marked {
        out.extend(b"\x1b[1;31m".iter().chain(symbol).chain(b"\x1b[0m"));
    } else {
        out.extend_from_slice(symbol);
    }
}
