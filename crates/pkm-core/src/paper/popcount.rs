//! Section 4, the first algorithm: one window over as many words as it takes.
//!
//! ```text
//! for each window:
//!     for each word A of the pattern, and B of the window:
//!         mismatches += sa(fnf(A ^ B, log σ))
//! ```
//!
//! There is no memory for a preprocessed pattern of any length, so the loops are turned inside out
//! for a batch of windows at a time: a word of the pattern is built once for the whole batch.

use super::Search;
use super::fields::Fields;
use super::layout::Layout;
use super::models::{self, Pattern, Term};
use super::sums::{Summands, Widening, count_ones};
use super::text::Group;
use super::word::{Word, low_bits, set_bits};
use crate::query::Model;
use crate::report::{Flow, GO_ON, Score};

/// The most windows that a lane has in a batch. Firmware has no stack for many.
const BATCH: usize = if cfg!(target_os = "none") { 2 } else { 64 };

/// The sums of one window in each lane.
#[derive(Clone, Copy)]
struct Tally<V> {
    /// A veto sets the top bit, which puts this above any `k`.
    mismatches: V,
    distance: V,
}

#[inline(always)]
pub(super) fn scan<V: Word>(search: &mut Search) -> Flow {
    let Search { query, text, .. } = *search;
    let alpha = V::BITS.checked_div(text.format.bits()).unwrap_or(1);
    let mut layout = Layout::new(text.format, alpha, alpha, V::BITS);
    let widening = Widening::new(Summands::Values, layout.symbols.width, V::BITS, V::BITS);
    let whole = Fields { tops: 1 << (V::BITS - 1), width: V::BITS };
    let k = V::splat((query.k as usize).min(query.len()) as u64);
    let gamma = V::splat(query.gamma.unwrap_or(u64::MAX).min(low_bits(V::BITS)));
    let (plain, vetoes) = (models::is_plain(query, text), models::has_vetoes(query, text));

    let zero = Tally { mismatches: V::splat(0), distance: V::splat(0) };
    let mut tallies = [zero; BATCH];
    let batch = BATCH.min(alpha as usize);
    let mut pattern = None;
    let mut at = search.starts.start;
    while at < search.starts.end {
        let mut first = 0;
        // One bit for each window of the batch that still matches; the last is the top bit.
        let mut hits = V::splat(1);
        while first < query.len() && !hits.is_zero() {
            let pattern = match &mut pattern {
                Some((held, pattern)) if *held == first => pattern,
                stale => {
                    let len = (query.len() - first).min(alpha as usize) as u32;
                    layout = Layout::new(text.format, len, alpha, V::BITS);
                    &mut stale.insert((first, Pattern::new(&layout, query, first))).1
                }
            };
            let group = Group::<V>::load(&layout, text, at + first, batch);
            let mut offset = 0;
            hits = V::splat(0);
            for tally in tallies.iter_mut().take(batch) {
                let word = group.word(&layout, offset);
                offset += layout.symbols.width;
                let Tally { mut mismatches, mut distance } = if first == 0 { zero } else { *tally };
                let mut within_gamma = V::splat(whole.tops);
                if plain {
                    mismatches = mismatches.add(count_ones(pattern.unequal(&layout, word)));
                } else {
                    let flags = pattern.term(Term::Mismatches, &layout, &word);
                    mismatches = mismatches.add(count_ones(flags));
                    if vetoes {
                        let flags = pattern.term(Term::Vetoes, &layout, &word);
                        mismatches = mismatches | whole.nonzero(flags);
                    }
                    if query.model == Model::Delta {
                        let differences = pattern.term(Term::Differences, &layout, &word);
                        distance = distance.add(widening.total(differences));
                        within_gamma = whole.at_most(distance, gamma);
                    }
                }
                *tally = Tally { mismatches, distance };
                hits = hits.shr(1) | whole.at_most(mismatches, k) & within_gamma;
            }
            first += alpha as usize;
        }
        report(search, at, hits.shr(V::BITS - batch as u32), tallies.get(..batch).unwrap_or(&[]))?;
        at += batch * V::LANES;
    }
    GO_ON
}

/// Passes on the windows of a batch that have their bit in `hits`, the first the lowest.
#[inline(always)]
fn report<V: Word>(search: &mut Search, at: usize, hits: V, tallies: &[Tally<V>]) -> Flow {
    if hits.is_zero() {
        return GO_ON;
    }
    for lane in 0..V::LANES {
        for i in set_bits(hits.lane(lane)) {
            let position = at + lane * tallies.len() + i as usize;
            if let Some(tally) = tallies.get(i as usize)
                && position < search.starts.end
            {
                let mismatches = tally.mismatches.lane(lane) as u32;
                (search.sink)(position, Score { mismatches, distance: tally.distance.lane(lane) })?;
            }
        }
    }
    GO_ON
}
