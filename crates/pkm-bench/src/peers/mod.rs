//! What one would run instead of pkm. Each searches the unpacked text, and is set up untimed.

mod compare;
mod hyperscan;

use std::hint::black_box;
use std::ops::Range;

use anyhow::Result;
use sassy::profiles::{Ascii, Dna, Profile};
use triple_accel::SearchType;
use triple_accel::hamming::hamming_search_simd_with_opts;

use crate::case::Workload;
use crate::text::Source;
use crate::timer::{Timing, time};
use compare::{Compare, Symbol};
use hyperscan::Hyperscan;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Compare,
    Hyperscan,
    TripleAccel,
    Sassy,
}

impl Peer {
    pub const ALL: [Self; 4] = [Self::Compare, Self::Hyperscan, Self::TripleAccel, Self::Sassy];

    pub fn name(self) -> &'static str {
        ["Vector compare", "Hyperscan", "triple_accel", "Sassy"][self as usize]
    }

    /// Sums over the workload's patterns, and checks the count against `pkm`'s. Returns `None` if
    /// the peer cannot serve the case.
    pub fn time(self, workload: &Workload, pkm: &Timing) -> Result<Option<Timing>> {
        if self != Self::Compare && workload.case.delta.is_some() {
            return Ok(None);
        }
        let each = workload.patterns.iter().map(|at| self.time_one(workload, at.clone()));
        match each.sum::<Result<Option<Timing>>>()? {
            // Sassy's matches are those of another problem.
            Some(timing) if self != Self::Sassy => timing.agreeing(self.name(), pkm).map(Some),
            other => Ok(other),
        }
    }

    fn time_one(self, workload: &Workload, at: Range<usize>) -> Result<Option<Timing>> {
        let Workload { case, text, .. } = workload;
        let timing = match (self, case.source) {
            (Self::Compare, Source::Speech(_)) => compare(workload, &text.samples, at),
            (Self::Compare, _) => compare(workload, &text.letters, at),
            (Self::Hyperscan, _) => return hyperscan(workload, &text.letters[at]),
            (Self::TripleAccel, _) => triple_accel(workload, &text.letters[at]),
            (Self::Sassy, Source::Bits | Source::English) => {
                sassy::<Ascii>(workload, &text.letters[at])
            }
            (Self::Sassy, _) => sassy::<Dna>(workload, &text.letters[at]),
        };
        timing.map(Some)
    }
}

/// Times a loop that only reads the packed text.
pub fn time_reading(workload: &Workload) -> Result<Timing> {
    time(workload.seq().len(), || {
        let words = black_box(&workload.text.packed).as_chunks().0.iter();
        Ok(words.fold(0, |sum, &word| sum ^ u64::from_ne_bytes(word)))
    })
}

fn compare<S: Symbol>(workload: &Workload, text: &[S], at: Range<usize>) -> Result<Timing> {
    let compare = Compare::tuned(workload.case, &text[at], text)?;
    time(text.len(), || Ok(compare.count(text)))
}

fn hyperscan(workload: &Workload, pattern: &[u8]) -> Result<Option<Timing>> {
    let compiled = Hyperscan::compile(pattern, workload.case.k)?;
    compiled.map(|mut compiled| time_letters(workload, |piece| compiled.count(piece))).transpose()
}

fn triple_accel(workload: &Workload, pattern: &[u8]) -> Result<Timing> {
    let k = workload.case.k;
    time_letters(workload, |piece| {
        Ok(hamming_search_simd_with_opts(pattern, piece, k, SearchType::All).count() as u64)
    })
}

fn sassy<P: Profile>(workload: &Workload, pattern: &[u8]) -> Result<Timing> {
    let mut searcher = sassy::Searcher::<P>::new_fwd().without_trace();
    let k = workload.case.k as usize;
    time_letters(workload, |piece| Ok(searcher.search(pattern, piece, k).len() as u64))
}

fn time_letters(
    workload: &Workload,
    mut search: impl FnMut(&[u8]) -> Result<u64>,
) -> Result<Timing> {
    let letters = &workload.text.letters;
    time(letters.len(), || letters.chunks(workload.piece()).map(&mut search).sum())
}
