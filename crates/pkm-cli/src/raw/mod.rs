//! `pkm search --bits`: packed symbols of any width, searched as they arrive.

mod hex;
mod list;
mod model;
mod syntax;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use pkm_core::{BitOrder, Searcher, Seq, Stream};

use self::model::{Model, Probe};
use self::syntax::Syntax;
use crate::args::Search;
use crate::input::{BLOCK, Capture, Input, Request};
use crate::name;
use crate::patterns::Set;
use crate::progress::Progress;
use crate::report::{self, Collector, Line, Output};

/// Whether the search is one of bits or samples, and not of DNA: a flag says so, or a WAV file.
pub fn is_wanted(args: &Search, inputs: &[Input]) -> Result<bool> {
    Ok(args.raw != Default::default()
        || args.symbols != Default::default()
        || inputs[0].is_wav()?)
}

fn open(args: &Search, input: &Input, progress: &Progress) -> Result<Capture> {
    let request = Request {
        storage: args.symbols.format,
        bits: args.raw.bits,
        order: if args.raw.msb_first { BitOrder::MsbFirst } else { BitOrder::LsbFirst },
        signed: args.raw.signed,
        channel: args.symbols.channel,
    };
    let open = || Capture::open(input.bytes(progress)?, input.name(), request);
    open().with_context(|| input.name())
}

pub fn search(args: &Search, inputs: &[Input], progress: &Progress) -> Result<()> {
    // The patterns are read in the format of the first file, which its header may give.
    let first = open(args, &inputs[0], progress)?;
    let (raw, format, bits) = (&args.raw, first.format, first.format.bits());
    ensure!(!raw.both_polarities || bits == 1, "--both-polarities needs --bits 1");
    ensure!(!raw.text || bits == 8, "--text needs --bits 8");
    ensure!(!raw.classes || bits <= 8, "--classes needs at most --bits 8");
    let syntax = Syntax { format, text: raw.text, classes: raw.classes, hex: args.symbols.hex };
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
    let mut first = Some(first);
    for (input, number) in inputs.iter().zip(0..) {
        let capture = first.take().map_or_else(|| open(args, input, progress), Ok)?;
        ensure!(
            capture.format == format,
            "{}: its samples have {} bits, but those of the first file have {bits}",
            input.name(),
            capture.format.bits()
        );
        job.record = (number, name::clean(input.name().as_bytes()));
        job.scan(capture, input)?;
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
    fn scan(&mut self, mut capture: Capture, input: &Input) -> Result<()> {
        let (format, width) = (capture.format, capture.format.bits() as usize);
        let probes = &self.patterns.probes;
        let lengths = || probes.iter().map(|probe| probe.len);
        let (shortest, longest) = (lengths().min().unwrap_or(1), lengths().max().unwrap_or(1));
        let mut state = vec![0; Stream::words(&self.searcher)];
        let mut stream = Stream::new(&mut state, self.searcher)?;
        // It starts at symbol `origin`, and keeps enough of what was `fed` to spell any match.
        // `filled` counts bits.
        let mut buffer = vec![0; (longest / 8 + 3) * width + BLOCK];
        let (mut origin, mut filled, mut fed) = (0, 0, 0);
        let mut pending = BinaryHeap::<Pending>::new();
        loop {
            let count = capture.append(&mut buffer, filled).with_context(|| input.name())?;
            if count == 0 {
                break;
            }
            filled += count;
            let text = Seq::new(format, &buffer, filled / width)?;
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
            buffer.copy_within(old * width..filled.div_ceil(8), 0);
            filled -= 8 * old * width;
        }
        ensure!(
            filled - fed * width < 8,
            "{}: byte {}: the file ends inside a symbol of {width} bits",
            input.name(),
            origin / 8 * width as u64 + filled as u64 / 8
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
