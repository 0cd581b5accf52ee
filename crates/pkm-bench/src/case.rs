//! A kind of search on real data, timed over a few patterns that are cut from its text.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use anyhow::{Context, Result};
use fastrand::Rng;

use crate::pkm::{Library, Options, Query, Searcher, Seq};
use crate::text::{Source, Text};
use crate::timer::{Timing, time};

const PATTERNS: usize = 3;

#[derive(Clone, Copy)]
pub struct Case {
    pub source: Source,
    pub m: usize,
    pub k: u32,
    pub delta: Option<u32>,
    pub gamma: Option<u64>,
    /// The text is searched in pieces of this length, one call each.
    pub piece: Option<usize>,
}

impl Case {
    pub const fn new(source: Source, m: usize, k: u32) -> Self {
        Self { source, m, k, delta: None, gamma: None, piece: None }
    }

    pub const fn delta(self, delta: u32) -> Self {
        Self { delta: Some(delta), ..self }
    }

    pub const fn gamma(self, gamma: u64) -> Self {
        Self { gamma: Some(gamma), ..self }
    }

    pub const fn in_pieces(self, len: usize) -> Self {
        Self { piece: Some(len), ..self }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, m={} k={}", self.source.name(), self.m, self.k)?;
        self.delta.map_or(Ok(()), |delta| write!(f, " δ={delta}"))?;
        self.gamma.map_or(Ok(()), |gamma| write!(f, " γ={gamma}"))?;
        self.piece.map_or(Ok(()), |len| write!(f, ", reads of {len}"))
    }
}

/// A case with its text and patterns.
pub struct Workload {
    pub case: Case,
    pub text: Rc<Text>,
    pub patterns: Vec<Range<usize>>,
}

impl Workload {
    pub fn new(case: Case, text: Rc<Text>, mut rng: Rng) -> Result<Self> {
        let starts = text.seq().len() - case.m;
        // A template of silence would match a third of the recording.
        let audible = |pattern: &Range<usize>| {
            case.delta.is_none_or(|delta| {
                let samples = &text.samples[pattern.clone()];
                samples.iter().any(|sample| u32::from(sample.abs_diff(samples[0])) > 5 * delta)
            })
        };
        let mut pick = || {
            let tries = (0..10_000).map(|_| rng.usize(..starts));
            tries.map(|at| at..at + case.m).find(audible).context("the text holds only silence")
        };
        let patterns = (0..PATTERNS).map(|_| pick()).collect::<Result<_>>()?;
        Ok(Self { case, text, patterns })
    }

    pub fn seq(&self) -> Seq<'_> {
        self.text.seq()
    }

    /// The symbols that one call searches.
    pub fn piece(&self) -> usize {
        self.case.piece.unwrap_or(self.seq().len())
    }

    pub fn queries(&self) -> impl Iterator<Item = Query<'_>> {
        let Case { k, delta, gamma, .. } = self.case;
        self.patterns.iter().map(move |range| {
            let pattern = self.seq().slice(range.clone());
            let query = delta.map_or(Query::equal(pattern, k), |d| Query::delta(pattern, k, d));
            gamma.map_or(query, |gamma| query.gamma(gamma))
        })
    }

    pub fn is_served(&self, pkm: &Library, options: Options) -> bool {
        self.queries().all(|query| pkm.serves(&query, options))
    }

    /// A searcher for each pattern.
    pub fn compile<'l>(&self, pkm: &'l Library, options: Options) -> Result<Vec<Searcher<'l>>> {
        self.queries().map(|query| pkm.compile(&[query], options)).collect()
    }

    /// Counts the matches in a stretch of the text, with one `pkm_search_all` for each piece.
    pub fn search(&self, searcher: &Searcher, stretch: Range<usize>) -> Result<u64> {
        self.seq()
            .slice(stretch)
            .chunks(self.piece())
            .map(|piece| searcher.search_all(&piece))
            .sum()
    }

    /// Times the search of the whole text, summed over the patterns.
    pub fn time_pkm(&self, pkm: &Library, options: Options) -> Result<Timing> {
        let (searchers, len) = (self.compile(pkm, options)?, self.seq().len());
        searchers.iter().map(|searcher| time(len, || self.search(searcher, 0..len))).sum()
    }
}
