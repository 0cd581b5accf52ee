//! `--count` and `--summary`.

use std::io::Write;

use anyhow::Result;

use super::part::Hit;
use super::question::{Question, Table};

pub struct Tally<'a> {
    question: Question<'a>,
    /// A row for each pattern. No match has more mismatches than the longest pattern has symbols,
    /// so a summary's further columns are not stored.
    counts: Vec<u64>,
    columns: usize,
}

impl<'a> Tally<'a> {
    /// `None` if the question asks for lines.
    pub fn new(question: Question<'a>) -> Option<Self> {
        let columns = match question.table? {
            Table::Count => 1,
            Table::Summary => question.longest.min(question.k as usize) + 1,
        };
        Some(Self { question, counts: vec![0; question.names.len() * columns], columns })
    }

    pub fn add(&mut self, hit: &Hit) {
        let column = (hit.found.mismatches as usize).min(self.columns - 1);
        self.counts[hit.pattern as usize * self.columns + column] += 1;
    }

    pub fn absorb(&mut self, other: &Tally) {
        self.counts.iter_mut().zip(&other.counts).for_each(|(own, other)| *own += other);
    }

    pub fn write(&self, out: &mut impl Write) -> Result<()> {
        let is_summary = self.question.table == Some(Table::Summary);
        let columns = 0..=if is_summary { self.question.k as usize } else { 0 };
        if is_summary {
            out.write_all(b"#pattern")?;
            columns.clone().try_for_each(|mismatches| write!(out, "\t{mismatches}"))?;
            writeln!(out)?;
        }
        for (pattern, row) in self.counts.chunks(self.columns).enumerate() {
            out.write_all(self.question.names.get(pattern))?;
            columns.clone().try_for_each(|at| write!(out, "\t{}", row.get(at).unwrap_or(&0)))?;
            writeln!(out)?;
        }
        Ok(out.flush()?)
    }
}
