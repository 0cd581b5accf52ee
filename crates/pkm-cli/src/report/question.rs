//! What the flags ask about the matches.

use anyhow::{Result, ensure};
use pkm_core::MAX_PATTERN_LEN;

use crate::args::Search;
use crate::message;
use crate::name::Names;

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub keep: Keep,
    /// What is printed instead of lines.
    pub table: Option<Table>,
    /// The most mismatches in a match. With a margin, the search finds more, as rivals.
    pub k: u32,
    /// Of the patterns.
    pub names: &'a Names,
    /// The length of the longest pattern.
    pub longest: usize,
}

/// The matches that are printed or counted.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    All,
    BestOfRecord { margin: u32 },
    BestOfRun { circular: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Table {
    Count,
    /// A count for each number of mismatches.
    Summary,
}

impl<'a> Question<'a> {
    /// Asks for all lines, as they are written.
    pub const LINES: Self =
        Self { keep: Keep::All, table: None, k: 0, names: Names::NONE, longest: 0 };

    pub fn new(args: &Search, names: &'a Names, longest: usize) -> Result<Self> {
        let (answer, k) = (&args.answer, args.mismatches);
        ensure!(
            !answer.summary || k as usize <= MAX_PATTERN_LEN,
            "--summary has a column for each number of mismatches: give -k {MAX_PATTERN_LEN} or less"
        );
        for (flag, count) in [("--first", answer.first), ("--last", answer.last)] {
            if let Some(count) = count.filter(|&count| count < longest as u64) {
                message::warn(format!(
                    "a match must lie wholly within {flag} {count}, so a pattern of {longest} \
                     symbols has none (--at limits only the start)"
                ));
            }
        }
        // The best of a record is the best of its run too, so --collapse adds nothing to --best.
        let keep = match (answer.best, answer.collapse) {
            (true, _) => Keep::BestOfRecord { margin: answer.margin },
            (_, true) => Keep::BestOfRun { circular: args.dna.circular },
            _ => Keep::All,
        };
        let table = answer.count.then_some(Table::Count);
        Ok(Self {
            keep,
            table: table.or(answer.summary.then_some(Table::Summary)),
            k,
            names,
            longest,
        })
    }
}
