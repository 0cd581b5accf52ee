//! `pkm search` on DNA.

use std::hint::black_box;
use std::ops::{ControlFlow, Range};

use anyhow::{Result, ensure};
use pkm_core::{Match, Searcher};

use super::batch::{Batch, Piece, Scratch};
use super::cutter::{Cutter, Needs};
use super::pam::{Doubled, Pams};
use super::probe::{Probe, Spelling};
use super::workers::{self, Worker};
use super::{list, oligo};
use crate::args::Search;
use crate::input::Input;
use crate::patterns::Set;
use crate::progress::Progress;
use crate::region::Region;
use crate::report::{self, Hit, Line, Place, Question};
use crate::searcher;

/// Searching and printing each fill the cache, so they take turns of this many matches.
const MATCHES_AT_ONCE: usize = 1 << 10;

pub fn search(args: &Search, inputs: &[Input], progress: &Progress) -> Result<()> {
    let pams = Pams::new(&args.dna)?;
    let mut doubled = Doubled::default();
    let list = |bytes| list::patterns(bytes, &args.columns);
    let measure = |text: &[u8]| oligo::letters(text).map_or(0, |letters| letters.len());
    let mut patterns = Set::gather(args, pams.probes_each(), list, measure, |text| {
        let is_numbers = text.starts_with(b"0x")
            || !text.is_empty() && text.iter().all(|byte| b"0123456789,-".contains(byte));
        ensure!(!is_numbers, "it is no DNA: for numbers, give --bits or --format");
        let letters = oligo::letters(text)?;
        doubled.see(&pams, &letters);
        pams.probes(&letters)
    })?;
    doubled.warn();
    if args.answer.margin > 0 {
        patterns.find_rivals(Probe::classes);
    }
    let longest = patterns.probes.iter().map(Probe::len).max().unwrap_or(1);
    let question = Question::new(args, &patterns.names, longest)?;

    let (k, mut memory) = (args.mismatches_searched(), Vec::new());
    let query = |probe| Probe::query(probe, k, args.dna.text_n);
    let searcher = searcher::compile(&patterns.probes, query, &args.resources, &mut memory)?;

    let answer = &args.answer;
    let flank = answer.before.max(answer.after).unwrap_or(0).into();
    let needs = Needs { region: Region::new(answer), longest, flank, circular: args.dna.circular };
    let job = Job {
        args,
        pams: &pams,
        patterns: &patterns,
        searcher,
        spelling: Spelling::new(args.dna.text_n),
        colour: report::wants_colour(),
    };
    let scan = |batch: &_, scratch: &mut _, worker: &mut Worker| job.scan(batch, scratch, worker);
    workers::run(Cutter::new(inputs, needs, progress), question, &args.resources, progress, scan)
}

/// What the threads share.
struct Job<'a> {
    args: &'a Search,
    pams: &'a Pams<'a>,
    patterns: &'a Set<Probe>,
    searcher: Searcher<'a>,
    spelling: Spelling,
    colour: bool,
}

impl Job<'_> {
    fn scan(&self, batch: &Batch, scratch: &mut Scratch, worker: &mut Worker) -> Result<()> {
        let mut found = Vec::new();
        let flow = batch.search(&self.searcher, scratch, |piece, at, one| {
            found.push((piece, at..at, one));
            if found.len() < MATCHES_AT_ONCE {
                ControlFlow::Continue(())
            } else {
                self.collect(batch, &mut found, worker)
            }
        })?;
        if flow.is_continue() {
            let _ = self.collect(batch, &mut found, worker);
        }
        Ok(())
    }

    /// Empties `found`, in which each match has a place in the batch that is yet to get its end.
    fn collect(
        &self,
        batch: &Batch,
        found: &mut Vec<(&Piece, Range<usize>, Match)>,
        worker: &mut Worker,
    ) -> ControlFlow<()> {
        // The search has pushed the probes and names out of the cache. In a short loop of its own,
        // many reads of them wait for memory at the same time.
        let prints_lines = !(self.args.answer.count || self.args.answer.summary);
        for (_, window, found) in found.iter_mut() {
            let (pattern, probe) = self.patterns.get(found.pattern);
            window.end += probe.len();
            if prints_lines {
                let (name, classes) = (self.patterns.names.get(pattern), probe.classes());
                black_box(
                    [name.first(), classes.first(), classes.last()].map(|byte| byte.copied()),
                );
            }
        }
        let mut spare = Vec::new();
        found.drain(..).try_for_each(|(piece, window, mut found)| {
            let (pattern, probe) = self.patterns.get(found.pattern);
            let spell = |out: &mut _| batch.spell(window.clone(), probe.reverse, out);
            if !piece.owns(&window) || self.pams.is_repeat(found.pattern, &mut spare, spell) {
                return ControlFlow::Continue(());
            }
            found.position = piece.position(window.start);
            let (record, end) = (piece.record, piece.position(window.end));
            let wrapped = piece.circle.map_or(0, |len| end.saturating_sub(len));
            let hit = Hit { record, pattern: pattern as u32, found, end, wrapped };
            worker.collector.add(hit, |out| {
                let letters = batch.letters(window.clone(), &mut spare);
                self.write(batch.name(piece), &hit, probe, letters, out);
                self.write_flanks(batch, piece, &window, probe.reverse, out);
                out.push(b'\n');
            });
            worker.relieve(Place { record, position: found.position })
        })
    }

    /// The seven columns that every line has.
    #[inline]
    fn write(&self, record: &[u8], hit: &Hit, probe: &Probe, letters: &[u8], out: &mut Vec<u8>) {
        let line = Line {
            record,
            span: hit.found.position..hit.end,
            pattern: self.patterns.names.get(hit.pattern as usize),
            mismatches: hit.found.mismatches,
            reverse: probe.reverse,
        };
        line.write(out);
        out.push(b'\t');
        let site = out.len();
        probe.spell(letters, &self.spelling, out);
        if self.colour {
            for letter in out.split_off(site) {
                report::paint(out, &[letter], letter.is_ascii_lowercase());
            }
        }
    }

    #[inline]
    fn write_flanks(
        &self,
        batch: &Batch,
        piece: &Piece,
        window: &Range<usize>,
        reverse: bool,
        out: &mut Vec<u8>,
    ) {
        let answer = &self.args.answer;
        for (count, on_left) in [(answer.before, !reverse), (answer.after, reverse)] {
            if let Some(count) = count {
                out.push(b'\t');
                batch.spell(piece.flank(window, on_left, count), reverse, out);
            }
        }
    }
}
