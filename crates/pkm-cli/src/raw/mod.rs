//! `pkm search --bits`: packed symbols of any width, searched as they arrive.

mod hex;
mod list;
mod model;
mod scan;
mod syntax;
mod window;

use anyhow::{Context, Result, ensure};
use pkm_core::BitOrder;

use self::model::{Model, Probe};
use self::scan::{Job, Scan};
use self::syntax::Syntax;
use crate::args::Search;
use crate::input::flags::Storage;
use crate::input::{Capture, Input, Request};
use crate::patterns::Set;
use crate::progress::Progress;
use crate::report::{self, Collector, Output, Question};
use crate::searcher;

/// Whether the search is one of bits or samples, and not of DNA: a flag says so, or a WAV file.
pub fn is_wanted(args: &Search, inputs: &[Input]) -> Result<bool> {
    Ok(args.raw != Default::default()
        || args.symbols != Default::default()
        || inputs[0].is_wav()?)
}

fn open(args: &Search, input: &Input, progress: &Progress) -> Result<Capture> {
    // Hex and text are written in bytes, so those are the symbols unless something else says.
    let are_bytes = (args.symbols.hex || args.raw.text)
        && args.raw.bits.is_none()
        && match args.symbols.format {
            None => args.symbols.channel.is_none() && !input.is_wav()?,
            Some(storage) => storage == Storage::Packed,
        };
    let request = Request {
        storage: args.symbols.format,
        bits: if are_bytes { Some(8) } else { args.raw.bits },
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
    ensure!(
        args.dna == Default::default(),
        "{}: the flags for DNA do not apply to WAV",
        inputs[0].name()
    );
    ensure!(!raw.both_polarities || bits == 1, "--both-polarities needs --bits 1");
    ensure!(!raw.text || bits == 8, "--text needs --bits 8");
    ensure!(!raw.classes || bits <= 8, "--classes needs at most --bits 8");
    let syntax = Syntax {
        format,
        text: raw.text,
        classes: raw.classes,
        hex: args.symbols.hex,
        is_wav: first.is_wav(),
    };
    let model = Model::new(args, syntax)?;
    let list = |bytes| list::read(bytes, syntax, &args.columns);
    let (each, measure) = (1 + usize::from(raw.both_polarities), |text: &[u8]| model.measure(text));
    let mut patterns = Set::gather(args, each, list, measure, |text| model.compile(text))?;
    if args.answer.margin > 0 {
        patterns.find_rivals(Probe::content);
    }
    let lengths = || patterns.probes.iter().map(|probe| probe.len);
    let (shortest, longest) = (lengths().min().unwrap_or(1), lengths().max().unwrap_or(1));
    let question = Question::new(args, &patterns.names, longest)?;
    let mut memory = Vec::new();

    let job = Job {
        answer: &args.answer,
        model: &model,
        patterns: &patterns,
        shortest: shortest as u64,
        longest: longest as u64,
        searcher: searcher::compile(
            &patterns.probes,
            |probe| model.query(probe, 0..probe.len),
            &args.resources,
            &mut memory,
        )?,
        colour: report::wants_colour(),
    };
    let (mut collector, mut output) = (Collector::new(question), Output::new(question, progress));
    let mut first = Some(first);
    for (input, number) in inputs.iter().zip(0..) {
        let capture = first.take().map_or_else(|| open(args, input, progress), Ok)?;
        ensure!(
            capture.format == format,
            "{}: its samples have {} bits, but those of the first file have {bits}",
            input.name(),
            capture.format.bits()
        );
        let file = input.name();
        Scan::new(&job, &mut collector, &mut output, number, &file).run(capture, &file)?;
    }
    output.finish(&[collector])
}
