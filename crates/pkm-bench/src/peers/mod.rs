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
use crate::pkm::Searcher;
use crate::text::Source;
use crate::timer::{Timing, time, time_for, time_in_turns};
use compare::{Compare, Symbol};
use hyperscan::Hyperscan;

/// Counts the matches in a stretch of the text.
type Search<'a> = Box<dyn FnMut(Range<usize>) -> Result<u64> + 'a>;

/// A peer is first tried on this many symbols, among which the pattern was cut.
const TRIAL_SYMBOLS: usize = 1 << 20;
/// Below this many G symbols/s, that is all it searches: it is far behind, and would take seconds.
const SLOW: f64 = 1.0;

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

    /// Times pkm and this peer over the workload's patterns, and checks that they agree. Returns
    /// `None` if the peer cannot serve the case.
    pub fn beside(self, workload: &Workload, pkm: &[Searcher]) -> Result<Option<Duel>> {
        if self != Self::Compare && workload.case.delta.is_some() {
            return Ok(None);
        }
        let mut timings = Vec::new();
        for (at, searcher) in workload.patterns.iter().zip(pkm) {
            let Some(mut theirs) = self.prepare(workload, at.clone())? else { return Ok(None) };
            let ours = |stretch| workload.search(searcher, stretch);
            let len = workload.seq().len();
            let first = at.end.saturating_sub(TRIAL_SYMBOLS);
            let trial = first..len.min(first + TRIAL_SYMBOLS);
            let tried = time(trial.len(), || theirs(trial.clone()))?;
            let [ours, theirs] = if self != Self::Compare && tried.rate() < SLOW {
                [time_for(0.0, trial.len(), || ours(trial.clone()))?, tried]
            } else {
                time_in_turns(len, |side| if side == 0 { ours(0..len) } else { theirs(0..len) })?
            };
            // Sassy's matches are those of another problem.
            if self != Self::Sassy {
                theirs.agreeing(self.name(), &ours)?;
            }
            timings.push([ours, theirs]);
        }
        let [pkm, peer] = [0, 1].map(|side| timings.iter().map(|pair| pair[side]).sum());
        Ok(Some(Duel { pkm, peer }))
    }

    /// A search for the pattern `at` in the text.
    fn prepare(self, workload: &Workload, at: Range<usize>) -> Result<Option<Search<'_>>> {
        let Workload { case, text, .. } = workload;
        if let Source::Speech(_) = case.source {
            return compare(workload, &text.samples, at).map(Some);
        }
        let (pattern, k) = (&text.letters[at.clone()], case.k);
        Ok(match (self, case.source) {
            (Self::Compare, _) => Some(compare(workload, &text.letters, at)?),
            (Self::Hyperscan, _) => Hyperscan::compile(pattern, k)?
                .map(|mut compiled| in_pieces(workload, move |piece| compiled.count(piece))),
            (Self::TripleAccel, _) => Some(in_pieces(workload, move |piece| {
                Ok(hamming_search_simd_with_opts(pattern, piece, k, SearchType::All).count() as u64)
            })),
            (Self::Sassy, Source::Bits | Source::English) => {
                Some(sassy::<Ascii>(workload, pattern))
            }
            (Self::Sassy, _) => Some(sassy::<Dna>(workload, pattern)),
        })
    }
}

/// The timings of pkm and of a peer on the same symbols.
pub struct Duel {
    pub pkm: Timing,
    pub peer: Timing,
}

/// Times a loop that only reads the packed text.
pub fn time_reading(workload: &Workload) -> Result<Timing> {
    time(workload.seq().len(), || {
        let words = black_box(&workload.text.packed).as_chunks().0.iter();
        Ok(words.fold(0, |sum, &word| sum ^ u64::from_ne_bytes(word)))
    })
}

fn compare<'a, S: Symbol>(
    workload: &Workload,
    text: &'a [S],
    at: Range<usize>,
) -> Result<Search<'a>> {
    let compare = Compare::tuned(workload.case, &text[at], text)?;
    Ok(Box::new(move |stretch| Ok(compare.count(&text[stretch]))))
}

fn sassy<'a, P: Profile + 'a>(workload: &'a Workload, pattern: &'a [u8]) -> Search<'a> {
    let mut searcher = sassy::Searcher::<P>::new_fwd().without_trace();
    let k = workload.case.k as usize;
    in_pieces(workload, move |piece| Ok(searcher.search(pattern, piece, k).len() as u64))
}

/// Calls `search` on each piece of the letters.
fn in_pieces<'a>(
    workload: &'a Workload,

    mut search: impl FnMut(&[u8]) -> Result<u64> + 'a,
) -> Search<'a> {
    let letters = &workload.text.letters;
    Box::new(move |stretch| letters[stretch].chunks(workload.piece()).map(&mut search).sum())
}
