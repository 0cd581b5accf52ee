//! `pkm pcr`.

use std::io::Write;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use pkm_core::Searcher;
use pkm_core::dna::Strand;

use super::batch::{Batch, Piece, Scratch};
use super::cutter::{Cutter, Needs};
use super::list::{self, Pair};
use super::probe::{Probe, last};
use super::products::{Products, Site};
use super::workers::{self, Worker};
use crate::args::Pcr;
use crate::input::Input;
use crate::region::Region;
use crate::report::{Line, Place, Question};
use crate::{name, patterns, searcher};

/// For each pair: both primers on both strands.
const PROBES: usize = 4;

pub fn pcr(args: &Pcr) -> Result<()> {
    let (shortest, longest) = (args.min_length, args.max_length);
    ensure!(shortest <= longest, "--min-length is {shortest}, but --max-length is {longest}");
    let (inputs, progress) = Input::all(&args.files, args.sequences)?;
    let pairs = gather(args)?;
    let letters = pairs.iter().map(|pair| pair.forward.len() + pair.reverse.len()).sum::<usize>();
    patterns::check_room(PROBES * pairs.len(), 2 * letters)?;
    let mut probes = Vec::new();
    for pair in &pairs {
        let context = || format!("pair {}", name::quote(&pair.name));
        probes.extend(probes_of(pair, args.exact_3prime).with_context(context)?);
    }
    let (query, mut memory) =
        (|probe| Probe::query(probe, args.mismatches, args.text_n), Vec::new());
    let searcher = searcher::compile(&probes, query, &args.resources, &mut memory)?;

    let needs = Needs {
        region: Region::Whole,
        longest: longest as usize,
        flank: 0,
        circular: args.circular,
    };
    let job = Job { args, pairs: &pairs, probes: &probes, searcher };
    let scan = |batch: &_, scratch: &mut _, worker: &mut Worker| job.scan(batch, scratch, worker);
    let cutter = Cutter::new(&inputs, needs, &progress);
    workers::run(cutter, Question::LINES, &args.resources, &progress, scan)
}

/// The pairs of `--forward` and `--reverse`, then those of `-f`.
fn gather(args: &Pcr) -> Result<Vec<Pair>> {
    ensure!(args.forward.len() == args.reverse.len(), "give one --reverse for each --forward");
    patterns::check_stdin(&args.pattern_file, &args.files)?;
    let flags = args.forward.iter().zip(&args.reverse);
    let pair = |(forward, reverse): (&String, &String)| {
        Pair::new(b"", forward.as_bytes(), reverse.as_bytes())
    };
    let mut pairs = flags.map(pair).collect::<Result<Vec<_>>>()?;
    for path in &args.pattern_file {
        // A file may have a row for each primer.
        pairs.extend(patterns::read(path, PROBES / 2, |bytes| list::pairs(bytes, &args.columns))?);
    }
    patterns::check_count(pairs.len(), PROBES)?;
    Ok(pairs)
}

/// The probes that open and close a product on strand `+`, and then those for strand `-`.
fn probes_of(pair: &Pair, exact: usize) -> Result<[Probe; PROBES]> {
    let probe = |primer: &[u8], strand| Probe::new(primer, &[last(exact, primer.len())], strand);
    Ok([
        probe(&pair.forward, Strand::Forward)?,
        probe(&pair.reverse, Strand::Reverse)?,
        probe(&pair.reverse, Strand::Forward)?,
        probe(&pair.forward, Strand::Reverse)?,
    ])
}

/// What the threads share.
struct Job<'a> {
    args: &'a Pcr,
    pairs: &'a [Pair],
    probes: &'a [Probe],
    searcher: Searcher<'a>,
}

impl Job<'_> {
    fn scan(&self, batch: &Batch, scratch: &mut Scratch, worker: &mut Worker) -> Result<()> {
        let lengths = self.args.min_length as usize..=self.args.max_length as usize;
        let mut products = Products::new(lengths);
        let mut settle = |products: &mut Products, piece: &Piece, place: usize| {
            products.reach(place, |product| {
                if piece.owns(&product.window) {
                    self.write(batch, piece, product, worker.collector.lines());
                }
                worker.relieve(Place::default())
            })
        };
        let mut latest: Option<&Piece> = None;
        let flow = batch.search(&self.searcher, scratch, |piece, at, found| {
            match latest.replace(piece) {
                Some(last) if !std::ptr::eq(last, piece) => {
                    settle(&mut products, last, usize::MAX)?
                }
                _ => settle(&mut products, piece, at)?,
            }
            let probe = &self.probes[found.pattern as usize];
            let (window, mismatches) = (at..at + probe.len(), found.mismatches);
            products.add(Site { window, mismatches, kind: found.pattern / 2 }, !probe.reverse);
            ControlFlow::Continue(())
        })?;
        if let (ControlFlow::Continue(()), Some(last)) = (flow, latest) {
            let _ = settle(&mut products, last, usize::MAX);
        }
        Ok(())
    }

    fn write(&self, batch: &Batch, piece: &Piece, product: Site, out: &mut Vec<u8>) {
        let Site { window, mismatches, kind } = product;
        let (pair, reverse) = (&self.pairs[kind as usize / 2].name, kind % 2 == 1);
        let (record, span) =
            (batch.name(piece), piece.position(window.start)..piece.position(window.end));
        if self.args.fasta {
            // As `bedtools getfasta -s -name` names it.
            out.extend([b">", &pair[..], b"::", record].concat());
            let strand = if reverse { '-' } else { '+' };
            writeln!(out, ":{}-{}({strand})", span.start, span.end).expect("a vector takes it all");
            batch.spell(window, reverse, out);
        } else {
            Line { record, span, pattern: pair, mismatches, reverse }.write(out);
        }
        out.push(b'\n');
    }
}
