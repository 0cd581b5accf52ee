//! One thread's share of the output.

use std::mem;

use super::best::{Change, Contest};
use super::part::{Hit, Part, Place};
use super::question::{Keep, Question};
use super::tally::Tally;

/// Bytes after which a collector wants to be emptied.
const PART_SIZE: usize = 1 << 16;
/// Room for the line that goes past that.
const LINE_SIZE: usize = 1 << 10;

pub struct Collector<'a> {
    question: Question<'a>,
    part: Part,
    /// Where every match counts, there is nothing to choose, and each thread counts for itself.
    pub(super) tally: Option<Tally<'a>>,
    contest: Contest,
    /// For `--collapse`: where in the part each pattern's latest candidate is, if it has one.
    latest: Vec<usize>,
}

impl<'a> Collector<'a> {
    pub fn new(question: Question<'a>) -> Self {
        let collapses = matches!(question.keep, Keep::BestOfRun { .. });
        Self {
            question,
            part: Part::default(),
            tally: if question.keep == Keep::All { Tally::new(question) } else { None },
            contest: Contest::default(),
            latest: vec![0; if collapses { question.names.len() } else { 0 }],
        }
    }

    /// Takes the next match. `write` makes its line, and is called only if that may be printed.
    #[inline]
    pub fn add(&mut self, hit: Hit, write: impl FnOnce(&mut Vec<u8>)) {
        let Part { lines, candidates, .. } = &mut self.part;
        let may_win = match self.question.keep {
            Keep::All => {
                return match &mut self.tally {
                    Some(tally) => tally.add(&hit),
                    None => write(lines),
                };
            }
            Keep::BestOfRecord { margin } => match self.contest.enter(&hit, self.question.names) {
                Change::Best => hit.found.mismatches <= self.question.k,
                Change::Rival if margin > 0 => false,
                _ => return,
            },
            Keep::BestOfRun { .. } => {
                let latest = &mut self.latest[hit.pattern as usize];
                if let Some((run, _)) = candidates.get_mut(*latest)
                    && (run.record, run.pattern) == (hit.record, hit.pattern)
                    && hit.found.position < run.end
                    && !hit.beats(run)
                {
                    return run.cover(&hit);
                }
                *latest = candidates.len();
                true
            }
        };
        let start = lines.len();
        if may_win && self.question.table.is_none() {
            write(lines);
        }
        candidates.push((hit, start..lines.len()));
    }

    /// For lines that no flag chooses among.
    pub fn lines(&mut self) -> &mut Vec<u8> {
        &mut self.part.lines
    }

    pub fn is_full(&self) -> bool {
        self.part.size() >= PART_SIZE
    }

    /// What has been collected. No later match may start before `reached`.
    pub fn take(&mut self, reached: Place) -> Part {
        // Where matches are dense the next part fills too, and growing it would copy it.
        let room =
            if self.is_full() { self.part.lines.capacity().min(PART_SIZE + LINE_SIZE) } else { 0 };
        let next = Part { lines: Vec::with_capacity(room), ..Part::default() };
        Part { reached, ..mem::replace(&mut self.part, next) }
    }
}
