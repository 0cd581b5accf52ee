//! The parts of all threads, chosen from and printed.

use std::io::{self, BufWriter, IsTerminal};

use anyhow::{Context, Result};

use super::best::Best;
use super::collector::Collector;
use super::line::print;
use super::part::{Hit, Part, Place};
use super::question::{Keep, Question};
use super::runs::Runs;
use super::tally::Tally;
use crate::progress::Progress;

enum Choice<'a> {
    All,
    Best(Best<'a>),
    Runs(Runs),
}

pub struct Output<'a> {
    /// The bar, if it shares the screen with the matches.
    progress: Progress,
    choice: Choice<'a>,
    tally: Option<Tally<'a>>,
    /// The lines that were chosen from one part.
    chosen: Vec<u8>,
}

impl<'a> Output<'a> {
    pub fn new(question: Question<'a>, progress: &Progress) -> Self {
        let Question { k, names, longest, .. } = question;
        let choice = match question.keep {
            Keep::All => Choice::All,
            Keep::BestOfRecord { margin } => Choice::Best(Best::new(names, k, margin)),
            Keep::BestOfRun { circular } => Choice::Runs(Runs::new(names.len(), longest, circular)),
        };
        let progress =
            if io::stdout().is_terminal() { progress.clone() } else { Progress::default() };
        Self { progress, choice, tally: Tally::new(question), chosen: Vec::new() }
    }

    /// Prints what the next part settles.
    pub fn write(&mut self, part: &Part) -> Result<()> {
        self.chosen.clear();
        let mut emit = |hit: &Hit, line: &[u8]| match &mut self.tally {
            Some(tally) => tally.add(hit),
            None => self.chosen.extend_from_slice(line),
        };
        let candidates = part.candidates.iter().map(|(hit, at)| (hit, &part.lines[at.clone()]));
        let lines = match &mut self.choice {
            Choice::All => &part.lines,
            Choice::Best(best) => {
                candidates.for_each(|(hit, line)| best.add(hit, line, &mut emit));
                best.reach(part.reached.record, emit);
                &self.chosen
            }
            Choice::Runs(runs) => {
                candidates.for_each(|(hit, line)| runs.add(hit, line, &mut emit));
                runs.reach(part.reached, emit);
                &self.chosen
            }
        };
        if lines.is_empty() { Ok(()) } else { self.progress.suspend(|| print(lines)) }
    }

    /// After a fault in the input, prints the runs that still wait. The best of a record that was
    /// cut is not known, so that is not printed.
    pub fn cut_short(&mut self) -> Result<()> {
        let Choice::Runs(runs) = &self.choice else { return Ok(()) };
        self.write(&Part { reached: Place::after(runs.record()), ..Part::default() })
    }

    /// Prints the table of counts, if one was asked for.
    pub fn finish(self, collectors: &[Collector]) -> Result<()> {
        let Some(mut tally) = self.tally else { return Ok(()) };
        collectors.iter().flat_map(|it| &it.tally).for_each(|other| tally.absorb(other));
        let write = || tally.write(&mut BufWriter::new(io::stdout().lock()));
        self.progress.suspend(write).context("cannot write the output")
    }
}
