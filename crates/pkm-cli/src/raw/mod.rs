//! `pkm search --bits`: packed symbols of any width, searched as they arrive.

mod list;
mod model;
mod syntax;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::Read;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use pkm_core::{BitOrder, Format, Searcher, Seq, Stream};

use self::model::{Model, Probe};
use self::syntax::Syntax;
use crate::args::Search;
use crate::input::{BLOCK, Input, Reader};
use crate::name;
use crate::patterns::Set;
use crate::progress::Progress;
use crate::report::{self, Collector, Line, Output};

/// Whether the search is one of bits or samples, and not of DNA.
pub fn is_wanted(args: &Search, _inputs: &[Input]) -> Result<bool> {
    Ok(args.raw.bits.is_some())
}

pub fn search(args: &Search, inputs: &[Input], progress: &Progress) -> Result<()> {
    let raw = &args.raw;
    let bits = raw.bits.context("give --bits")?;
    ensure!(!raw.both_polarities || bits == 1, "--both-polarities needs --bits 1");
    ensure!(!raw.text || bits == 8, "--text needs --bits 8");
    ensure!(!raw.classes || bits <= 8, "--classes needs at most --bits 8");
    let order = if raw.msb_first { BitOrder::MsbFirst } else { BitOrder::LsbFirst };
    let format = Format::new(bits)?.with_order(order).with_signed(raw.signed);
    let syntax = Syntax { format, text: raw.text, classes: raw.classes };
    let model = Model::new(args, syntax)?;
    let list = |bytes: Vec<u8>| list::read(&bytes, syntax);
    let patterns = Set::gather(args, list, |text| model.compile(text))?;
    let mut memory = Vec::new();

    let mut job = Job {
        model: &model,
        patterns: &patterns,
        searcher: patterns.searcher(&mut memory, |probe| model.query(probe, 0..probe.len))?,
        colour: report::wants_colour(),
        collector: Collector::new(args, patterns.names.len()),
        output: Output::new(progress),
        record: (0, Vec::new()),
    };
    for (input, number) in inputs.iter().zip(0..) {
        job.record = (number, name::clean(input.name().as_bytes()));
        job.scan(input.bytes(progress).with_context(|| input.name())?, input, format)?;
    }
    job.output.finish(&[job.collector], &patterns.names)
}

struct Job<'a> {
    model: &'a Model<'a>,
    patterns: &'a Set<Probe>,
    searcher: Searcher<'a>,
    colour: bool,
    collector: Collector,
    output: Output,
    /// The number and name of the file being read.
    record: (u64, Vec<u8>),
}

/// A match that waits for its turn: its end, query, mismatches and distance.
type Pending = Reverse<(u64, u32, u32, u64)>;

impl Job<'_> {
    /// Searches each read as it returns, and prints its matches before the next.
    ///
    /// They are put in the order of their ends. With patterns of several lengths that is the only
    /// order that holds none back and does not depend on where reads happen to end.
    fn scan(&mut self, mut reader: Reader, input: &Input, format: Format) -> Result<()> {
        let width = format.bits() as usize;
        let probes = &self.patterns.probes;
        let lengths = || probes.iter().map(|probe| probe.len);
        let (shortest, longest) = (lengths().min().unwrap_or(1), lengths().max().unwrap_or(1));
        let mut state = vec![0; Stream::words(&self.searcher)];
        let mut stream = Stream::new(&mut state, self.searcher)?;
        // It starts at symbol `origin`, and keeps enough of what was `fed` to spell any match.
        let mut buffer = vec![0; (longest / 8 + 3) * width + BLOCK];
        let (mut origin, mut filled, mut fed) = (0, 0, 0);
        let mut pending = BinaryHeap::<Pending>::new();
        loop {
            let count = reader.read(&mut buffer[filled..]).with_context(|| input.name())?;
            if count == 0 {
                break;
            }
            filled += count;
            let text = Seq::new(format, &buffer, filled * 8 / width)?;
            let chunk = Seq::at_bit(format, &buffer, fed * width, text.len() - fed)?;
            let mut result = Ok(());
            let _ = stream.feed(&chunk, |hit| {
                let end = hit.position + probes[hit.pattern as usize].len as u64;
                pending.push(Reverse((end, hit.pattern, hit.mismatches, hit.distance)));
                result = self.release(&mut pending, hit.position + shortest as u64, &text, origin);
                if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            result?;
            self.release(&mut pending, u64::MAX, &text, origin)?;
            self.output.write(&self.collector.take())?;

            // Eight symbols are whole bytes.
            let old = text.len().saturating_sub(longest) / 8;
            (origin, fed) = (origin + 8 * old as u64, text.len() - 8 * old);
            buffer.copy_within(old * width..filled, 0);
            filled -= old * width;
        }
        ensure!(
            filled * 8 - fed * width < 8,
            "{}: byte {}: the file ends inside a symbol of {width} bits",
            input.name(),
            origin / 8 * width as u64 + filled as u64
        );
        Ok(())
    }

    /// Reports the matches that end before `limit`. `text` starts at symbol `origin`.
    fn release(
        &mut self,
        pending: &mut BinaryHeap<Pending>,
        limit: u64,
        text: &Seq,
        origin: u64,
    ) -> Result<()> {
        while let Some(&Reverse((end, query, mismatches, distance))) = pending.peek()
            && end < limit
        {
            pending.pop();
            let (index, probe) = self.patterns.get(query);
            let (pattern, start) = (&self.patterns.names[index], end - probe.len as u64);
            let window = text.slice((start - origin) as usize..(end - origin) as usize);
            let window = window.context("a match lies outside the buffer")?;
            self.collector.add(self.record.0, index, (mismatches, distance), |out| {
                let (record, len, reverse) = (&self.record.1, probe.len, probe.inverted);
                Line { record, start, len, pattern, mismatches, reverse }.write(out);
                let is_marked = |j| self.colour && self.model.mismatches(probe, &window, j);
                probe.notation.spell(&window, probe.inverted, is_marked, out);
                if self.model.has_distance() {
                    out.push(b'\t');
                    out.extend(itoa::Buffer::new().format(distance).bytes());
                }
                out.push(b'\n');
            });
            if self.collector.is_full() {
                self.output.write(&self.collector.take())?;
            }
        }
        Ok(())
    }
}
