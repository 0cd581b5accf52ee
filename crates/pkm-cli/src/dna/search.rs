//! `pkm search` on DNA.

use std::ops::ControlFlow;

use anyhow::Result;
use pkm_core::{Match, Searcher};

use super::batch::{Batch, Scratch};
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

pub fn search(args: &Search, inputs: &[Input], progress: &Progress) -> Result<()> {
    let pams = Pams::new(&args.dna)?;
    let mut doubled = Doubled::default();
    let list = |bytes| list::patterns(bytes, &args.columns);
    let measure = |text: &[u8]| oligo::letters(text).map_or(0, |letters| letters.len());
    let patterns = Set::gather(args, pams.probes_each(), list, measure, |text| {
        let letters = oligo::letters(text)?;
        doubled.see(&pams, &letters);
        pams.probes(&letters)
    })?;
    doubled.warn();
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
        let mut spare = Vec::new();
        let _ = batch.search(&self.searcher, scratch, |piece, at, mut found: Match| {
            let (pattern, probe) = self.patterns.get(found.pattern);
            let window = at..at + probe.len();
            let spell = |out: &mut _| batch.spell(window.clone(), probe.reverse, out);
            if !piece.owns(&window) || self.pams.is_repeat(found.pattern, &mut spare, spell) {
                return ControlFlow::Continue(());
            }
            found.position = piece.position(at);
            let (record, end) = (piece.record, found.position + probe.len() as u64);
            let wrapped = piece.circle.map_or(0, |len| end.saturating_sub(len));
            let hit = Hit { record, pattern: pattern as u32, found, end, wrapped };
            worker.collector.add(hit, |out| {
                self.write(
                    batch.name(piece),
                    &hit,
                    probe,
                    batch.letters(window.clone(), &mut spare),
                    out,
                );
                let answer = &self.args.answer;
                for (count, on_left) in
                    [(answer.before, !probe.reverse), (answer.after, probe.reverse)]
                {
                    if let Some(count) = count {
                        out.push(b'\t');
                        batch.spell(piece.flank(&window, on_left, count), probe.reverse, out);
                    }
                }
                out.push(b'\n');
            });
            worker.relieve(Place { record, position: found.position })
        })?;
        Ok(())
    }

    /// The seven columns that every line has.
    #[inline]
    fn write(&self, record: &[u8], hit: &Hit, probe: &Probe, letters: &[u8], out: &mut Vec<u8>) {
        let line = Line {
            record,
            span: hit.found.position..hit.end,
            pattern: &self.patterns.names[hit.pattern as usize],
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
}
