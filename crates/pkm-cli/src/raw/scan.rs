//! Searching one stream: each read as it returns, with its matches printed before the next.
//!
//! Matches are put in the order of their ends. With patterns of several lengths that is the only
//! order that holds none back and does not depend on where reads happen to end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use anyhow::{Context, Result};
use pkm_core::{Match, Searcher, Seq, Stream};

use super::model::{Model, Probe};
use super::syntax::Notation;
use super::window::Window;
use crate::args::Answer;
use crate::input::Capture;
use crate::name;
use crate::patterns::Set;
use crate::region::{ENDLESS, Region};
use crate::report::{Collector, Hit, Line, Output, Place, push_number};

/// What all files share.
pub struct Job<'a> {
    pub answer: &'a Answer,
    pub model: &'a Model<'a>,
    pub patterns: &'a Set<Probe>,
    pub shortest: u64,
    pub longest: u64,
    pub searcher: Searcher<'a>,
    pub colour: bool,
}

/// The search of one file, which is one record.
pub struct Scan<'s, 'a> {
    job: &'s Job<'a>,
    collector: &'s mut Collector<'a>,
    output: &'s mut Output<'a>,
    record: u64,
    name: Vec<u8>,
    /// The matches that wait for their turn: end, query, mismatches and distance.
    pending: BinaryHeap<Reverse<(u64, u32, u32, u64)>>,
}

impl<'s, 'a> Scan<'s, 'a> {
    pub fn new(
        job: &'s Job<'a>,
        collector: &'s mut Collector<'a>,
        output: &'s mut Output<'a>,
        record: u64,
        file: &str,
    ) -> Self {
        let (name, pending) = (name::clean(file.as_bytes()), BinaryHeap::new());
        Self { job, collector, output, record, name, pending }
    }

    /// Reads no further than the region and its flank.
    pub fn run(mut self, capture: Capture, file: &str) -> Result<()> {
        let Job { answer, longest, searcher, .. } = *self.job;
        let (before, after) = (answer.before.unwrap_or(0), answer.after.unwrap_or(0));
        let region = Region::new(answer);
        let end = region.end(longest as usize);
        let mut state = vec![0; Stream::words(&searcher)];
        let mut stream = Stream::new(&mut state, searcher)?;
        let (mut window, mut fed) = (Window::new(capture), 0);
        let result = loop {
            let read = window.read().with_context(|| file.to_owned());
            let len = window.end();
            // A symbol is searched once the flank after it is there, or never will be.
            let (starts, ready) = match read {
                Ok(true) => (region.starts(ENDLESS), len.saturating_sub(after.into())),
                Ok(false) => (region.starts(len), len),
                Err(_) => (region.starts(ENDLESS), len),
            };
            let fresh = starts.start + fed..ready.min(end);
            if !fresh.is_empty() {
                fed += fresh.end - fresh.start;
                self.feed(&mut stream, &window, fresh, starts)?;
            }
            let next_start = (region.starts(len).start + fed).saturating_sub(longest - 1);
            self.flush(Place { record: self.record, position: next_start })?;
            window.forget_before(next_start.saturating_sub(before.into()));
            match read {
                Ok(true) if ready < end => {}
                Ok(true) => break Ok(()),
                Ok(false) => break window.check_end().with_context(|| file.to_owned()),
                Err(fault) => break Err(fault),
            }
        };
        match result {
            Ok(()) => self.flush(Place::after(self.record)),
            Err(fault) => self.output.cut_short().and(Err(fault)),
        }
    }

    /// Searches the `fresh` symbols. The stream began at the first of `starts`.
    fn feed(
        &mut self,
        stream: &mut Stream,
        window: &Window,
        fresh: Range<u64>,
        starts: Range<u64>,
    ) -> Result<()> {
        let mut result = Ok(());
        let _ = stream.feed(&window.get(fresh), |found| {
            let start = starts.start + found.position;
            if start < starts.end {
                let end = start + self.job.patterns.probes[found.pattern as usize].len as u64;
                self.pending.push(Reverse((end, found.pattern, found.mismatches, found.distance)));
                result = self.release(start + self.job.shortest, window);
            }
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        result.and_then(|()| self.release(u64::MAX, window))
    }

    /// Collects the matches that end before `limit`.
    fn release(&mut self, limit: u64, window: &Window) -> Result<()> {
        while let Some(&Reverse((end, query, mismatches, distance))) = self.pending.peek()
            && end < limit
        {
            self.pending.pop();
            let (pattern, probe) = self.job.patterns.get(query);
            let mut found = Match::default();
            (found.position, found.pattern) = (end - probe.len as u64, query);
            (found.mismatches, found.distance) = (mismatches, distance);
            let hit = Hit { record: self.record, pattern: pattern as u32, found, end, wrapped: 0 };
            self.collector.add(hit, |out| self.job.write(&self.name, &hit, probe, window, out));
            if self.collector.is_full() {
                let position = end.saturating_sub(self.job.longest);
                self.flush(Place { record: self.record, position })?;
            }
        }
        Ok(())
    }

    fn flush(&mut self, reached: Place) -> Result<()> {
        self.output.write(&self.collector.take(reached))
    }
}

impl Job<'_> {
    fn write(&self, record: &[u8], hit: &Hit, probe: &Probe, window: &Window, out: &mut Vec<u8>) {
        let Match { position: start, mismatches, distance, .. } = hit.found;
        let pattern = self.patterns.names.get(hit.pattern as usize);
        Line { record, span: start..hit.end, pattern, mismatches, reverse: probe.inverted }
            .write(out);
        out.push(b'\t');
        let symbols = window.get(start..hit.end);
        let is_marked = |j| self.colour && self.model.mismatches(probe, &symbols, j);
        probe.notation.spell(&symbols, probe.inverted, is_marked, out);
        if self.model.has_distance() {
            push_number(out, distance);
        }
        let before = self.answer.before.map(|count| start.saturating_sub(count.into())..start);
        let after = self.answer.after.map(|count| hit.end..hit.end + u64::from(count));
        for flank in before.into_iter().chain(after) {
            out.push(b'\t');
            write_flank(&window.get(flank), probe, out);
        }
        out.push(b'\n');
    }
}

/// As the pattern is written, but in binary if its bits make no whole hex digits.
fn write_flank(symbols: &Seq, probe: &Probe, out: &mut Vec<u8>) {
    let bits = symbols.len() * symbols.format().bits() as usize;
    let notation = match probe.notation {
        _ if bits == 0 => return,
        Notation::Digits(per_digit) if !bits.is_multiple_of(per_digit as usize) => {
            Notation::Digits(1)
        }
        same => same,
    };
    notation.spell(symbols, probe.inverted, |_| false, out);
}
