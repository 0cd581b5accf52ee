//! `pkm search` on DNA.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::thread;

use anyhow::Result;
use pkm_core::Searcher;

use super::batch::{Batch, Batches};
use super::ordered::Ordered;
use super::pattern::{self, Probe, Text};
use crate::args::{Search, TextN};
use crate::input::Input;
use crate::patterns::Set;
use crate::progress::Progress;
use crate::report::{self, Collector, Line, Output};

pub fn search(args: &Search, inputs: &[Input], progress: &Progress) -> Result<()> {
    let patterns = pattern::gather(args)?;
    let mut memory = Vec::new();
    let searcher = patterns.searcher(&mut memory, |probe| probe.query(args))?;

    let longest = patterns.probes.iter().map(Probe::len).max().unwrap_or(1);
    let batches = Batches::new(inputs, longest, progress);
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = args.threads.map_or_else(cores, usize::from);
    let job = Job {
        args,
        patterns: &patterns,
        searcher,
        colour: report::wants_colour(),
        supply: Mutex::new(Supply { batches, handed_out: 0, result: Ok(()) }),
        ordered: Ordered::new(Output::new(progress), threads),
    };
    let collectors: Vec<Collector> = thread::scope(|scope| {
        // If the system has no more threads, fewer do the same work.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || job.work()).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let own = job.work();
        others.into_iter().map(|thread| thread.join().unwrap()).chain([own]).collect()
    });
    let output = job.ordered.into_output()?;
    job.supply.into_inner().unwrap().result?;
    output.finish(&collectors, &patterns.names)
}

/// What the threads share. Each takes its turn at reading, then searches what it has read.
struct Job<'a> {
    args: &'a Search,
    patterns: &'a Set<Probe>,
    searcher: Searcher<'a>,
    colour: bool,
    supply: Mutex<Supply<'a>>,
    ordered: Ordered,
}

struct Supply<'a> {
    batches: Batches<'a>,
    handed_out: u64,
    result: Result<()>,
}

impl Supply<'_> {
    /// Fills `batch` and returns its number. An error ends the supply, but what was read before it
    /// is still searched, so the output up to there is the same with any number of threads.
    fn next(&mut self, batch: &mut Batch) -> Option<u64> {
        self.result.as_ref().ok()?;
        match self.batches.next(batch) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => self.result = Err(error),
        }
        self.handed_out += 1;
        Some(self.handed_out - 1)
    }
}

impl Job<'_> {
    fn work(&self) -> Collector {
        let mut collector = Collector::new(self.args, self.patterns.names.len());
        let (mut batch, mut scratch) = (Batch::default(), Vec::new());
        loop {
            let Some(number) = self.supply.lock().unwrap().next(&mut batch) else { break };
            if let Err(error) = self.scan(&batch, number, &mut scratch, &mut collector) {
                self.supply.lock().unwrap().result = Err(error);
            }
            if self.ordered.submit(number, collector.take(), true).is_break() {
                break;
            }
        }
        collector
    }

    fn scan(
        &self,
        batch: &Batch,
        number: u64,
        scratch: &mut Vec<u8>,
        collector: &mut Collector,
    ) -> Result<()> {
        let text = Text {
            packed: batch.text(scratch)?,
            letters: &batch.letters,
            unknown_matches: matches!(self.args.dna.text_n, TextN::Match),
            colour: self.colour,
        };
        let mut pieces = batch.pieces.iter().peekable();
        let _ = self.searcher.search(&text.packed, |hit| {
            let (start, (index, probe)) = (hit.position as usize, self.patterns.get(hit.pattern));
            while pieces.next_if(|piece| piece.cut <= start).is_some() {}
            let Some(piece) = pieces.peek() else { return ControlFlow::Break(()) };
            if start < piece.bases.start || start + probe.len() > piece.bases.end {
                return ControlFlow::Continue(());
            }
            collector.add(piece.record, index, (hit.mismatches, hit.distance), |out| {
                let line = Line {
                    record: &batch.names[piece.name.clone()],
                    start: piece.offset + (start - piece.bases.start) as u64,
                    len: probe.len(),
                    pattern: &self.patterns.names[index],
                    mismatches: hit.mismatches,
                    reverse: probe.reverse,
                };
                line.write(out);
                probe.spell(&text, start, out);
                out.push(b'\n');
            });
            if collector.is_full() {
                self.ordered.submit(number, collector.take(), false)?;
            }
            ControlFlow::Continue(())
        })?;
        Ok(())
    }
}
