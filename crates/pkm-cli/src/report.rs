//! What is printed: every match as a line of BED, the best of each record, or counts.
//!
//! Each searching thread has a [`Collector`], whose [`Part`]s reach the one [`Output`] in order.

use std::io::{self, IsTerminal, Write};
use std::{env, mem};

use anyhow::{Context, Result};

use crate::args::Search;
use crate::progress::Progress;

/// Bytes of output after which a collector wants to be emptied.
const PART_SIZE: usize = 1 << 16;

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("cannot write the output")
}

/// The first six columns of a line.
pub struct Line<'a> {
    pub record: &'a [u8],
    pub start: u64,
    pub len: usize,
    pub pattern: &'a [u8],
    pub mismatches: u32,
    pub reverse: bool,
}

impl Line<'_> {
    /// Writes them, each with a tab after it.
    pub fn write(&self, out: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        let mut column = |bytes: &[u8]| {
            out.extend_from_slice(bytes);
            out.push(b'\t');
        };
        column(self.record);
        column(digits.format(self.start).as_bytes());
        column(digits.format(self.start + self.len as u64).as_bytes());
        column(self.pattern);
        column(digits.format(self.mismatches).as_bytes());
        column(if self.reverse { b"-" } else { b"+" });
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

/// The mismatches and the distance of a match.
type Cost = (u32, u64);

/// Where a match stands in the contest for the best of its record.
#[derive(Clone, Copy)]
struct Rank {
    record: u64,
    cost: Cost,
}

/// Finished lines. With `--best` each has a rank, and the place where it starts.
#[derive(Default)]
pub struct Part {
    lines: Vec<u8>,
    ranks: Vec<(Rank, usize)>,
}

impl Part {
    pub fn size(&self) -> usize {
        self.lines.len()
    }

    /// Keeps the line that `write` makes, unless its record already has one as good.
    fn offer(&mut self, rank: Rank, write: impl FnOnce(&mut Vec<u8>)) {
        match self.ranks.last_mut() {
            Some((best, _)) if best.record == rank.record && best.cost <= rank.cost => return,
            Some((best, start)) if best.record == rank.record => {
                *best = rank;
                self.lines.truncate(*start);
            }
            _ => self.ranks.push((rank, self.lines.len())),
        }
        write(&mut self.lines);
    }
}

pub struct Collector {
    best: bool,
    /// One per pattern with `--count`; otherwise empty.
    counts: Vec<u64>,
    part: Part,
}

impl Collector {
    pub fn new(args: &Search, patterns: usize) -> Self {
        let counts = vec![0; if args.count { patterns } else { 0 }];
        Self { best: args.best, counts, part: Part::default() }
    }

    /// Takes a match of `pattern` in the record with the given number. `write` makes its line.
    pub fn add(
        &mut self,
        record: u64,
        pattern: usize,
        cost: Cost,
        write: impl FnOnce(&mut Vec<u8>),
    ) {
        if let Some(count) = self.counts.get_mut(pattern) {
            *count += 1;
        } else if self.best {
            self.part.offer(Rank { record, cost }, write);
        } else {
            write(&mut self.part.lines);
        }
    }

    pub fn is_full(&self) -> bool {
        self.part.size() >= PART_SIZE
    }

    pub fn take(&mut self) -> Part {
        mem::take(&mut self.part)
    }
}

pub struct Output {
    /// The bar, if it shares the screen with the matches.
    progress: Progress,
    /// The best line of the last record, which a later part may still beat.
    held: Part,
}

impl Output {
    pub fn new(progress: &Progress) -> Self {
        let progress =
            if io::stdout().is_terminal() { progress.clone() } else { Progress::default() };
        Self { progress, held: Part::default() }
    }

    pub fn write(&mut self, part: &Part) -> Result<()> {
        if part.ranks.is_empty() {
            return self.print(&part.lines);
        }
        let lines = part.lines.split_inclusive(|&byte| byte == b'\n');
        for (&(rank, _), line) in part.ranks.iter().zip(lines) {
            self.held.offer(rank, |out| out.extend_from_slice(line));
        }
        let Some((last, start)) = self.held.ranks.pop() else { return Ok(()) };
        self.print(&self.held.lines[..start])?;
        self.held.lines.drain(..start);
        self.held.ranks = vec![(last, 0)];
        Ok(())
    }

    /// Prints what had to wait for the end of the input. `names` are those of the patterns.
    pub fn finish(mut self, collectors: &[Collector], names: &[Vec<u8>]) -> Result<()> {
        for (pattern, name) in names.iter().enumerate() {
            let total: Option<u64> = collectors.iter().map(|c| c.counts.get(pattern)).sum();
            let Some(total) = total else { break };
            self.held.lines.extend_from_slice(name);
            writeln!(self.held.lines, "\t{total}")?;
        }
        self.print(&self.held.lines)
    }

    fn print(&self, lines: &[u8]) -> Result<()> {
        if lines.is_empty() { Ok(()) } else { self.progress.suspend(|| print(lines)) }
    }
}
