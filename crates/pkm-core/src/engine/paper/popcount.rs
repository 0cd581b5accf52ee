//! Section 4, the first algorithm: one window over as many words as it takes.
//!
//! ```text
//! for each window:
//!     for each word A of the pattern, and B of the window:
//!         mismatches += sa(fnf(A ^ B, log σ))
//! ```
//!
//! There is no memory for a preprocessed pattern of any length. The first words of the pattern are
//! kept, and the loops are turned inside out for a batch of windows at a time, so that each further
//! word is built once for the whole batch.

use super::fields::Fields;
use super::hamming;
use super::layout::Layout;
use super::models::{Pattern, Term};
use super::search::Search;
use super::sums::{BlockSums, Machine, Summands, count_ones};
use super::text::Group;
use super::word::{Word, low_bits};
use crate::Query;
use crate::packed::bits::ones;
use crate::query::Model;
use crate::report::{Flow, GO_ON, Score};

/// Firmware has no stack for large batches or many words.
const ROOMY: bool = cfg!(not(any(target_os = "none", pkm_compact)));

/// The most windows that a lane has in a batch: on hosts, as many as a word has symbols.
const BATCH: usize = if ROOMY { 64 } else { 2 };

/// The words of the pattern that are kept, of about 50 bytes each: enough for 1,024 bases.
const KEPT: usize = if ROOMY { 32 } else { 0 };

#[inline(always)]
pub(super) fn scan<V: Word>(search: &mut Search) -> Flow {
    let Search { query, text, .. } = *search;
    let width = text.format.bits();
    let alpha = V::BITS / width;
    let bsa = &BlockSums::new(Summands::Values, width, V::BITS, V::BITS, Machine::Ac0);
    let mut tallies = [Tally::<V>::zero(); BATCH];
    let batch = &mut tallies[..BATCH.min(alpha as usize)];
    let mut kept = [const { None }; KEPT];

    // The batch starts at `search.starts.start`, and has been compared with `done` symbols.
    let mut done = 0;
    while !search.starts.is_empty() {
        let first = done;
        let len = alpha.min((query.len() - first) as u32);
        let layout = &Layout::new(text.format, len, alpha, V::BITS);
        let built;
        let pattern = match kept.get_mut(first / alpha.max(1) as usize) {
            Some(slot) => slot.get_or_insert_with(|| Pattern::new(layout, query, first)),
            None => {
                built = Pattern::new(layout, query, first);
                &built
            }
        };
        // The first word stays for as long as it decides each batch alone.
        while done == first && !search.starts.is_empty() {
            if first == 0 && hamming::serves(query, text) {
                skip_failures::<V>(search, layout, pattern);
            }
            let hits = compare(batch, search, first, layout, pattern, bsa);
            done += len as usize;
            if done == query.len() || hits.is_zero() {
                report(batch, search, hits)?;
                search.starts.start += batch.len() * V::LANES;
                done = 0;
            }
        }
    }
    GO_ON
}

/// Passes over the batches, short of the last, that the pattern's first word rules out. Most are
/// such, and need no tallies.
#[inline(always)]
fn skip_failures<V: Word>(search: &mut Search, layout: &Layout, pattern: &Pattern) {
    let (k, windows) = (search.query.k.min(layout.len()), layout.span() as usize * V::LANES);
    while search.starts.len() > windows
        && !hamming::any_within::<V>(k, layout, pattern, search.text, search.starts.start)
    {
        search.starts.start += windows;
    }
}

/// Adds to each window's tally the word of the pattern that starts at symbol `first`. Returns a bit
/// for each window that still matches, from the lowest.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn compare<V: Word>(
    batch: &mut [Tally<V>],
    search: &Search,
    first: usize,
    layout: &Layout,
    pattern: &Pattern,
    bsa: &BlockSums,
) -> V {
    let Search { query, text, .. } = *search;
    let mut group = Group::<V>::new(layout, text, search.starts.start + first, batch.len());
    let mut hits = V::splat(0);
    for tally in batch.iter_mut() {
        if first == 0 {
            *tally = Tally::zero();
        }
        let word = group.next(layout, text);
        tally.add_mismatches(pattern.term(Term::Mismatches, layout, &word));
        if pattern.has_vetoes(text) {
            tally.add_vetoes(pattern.term(Term::Vetoes, layout, &word));
        }
        if query.model == Model::Delta {
            tally.add_differences(pattern.term(Term::Differences, layout, &word), bsa);
        }
        hits = hits.shr(1) | tally.is_within(query);
    }
    hits.shr(V::BITS - batch.len() as u32)
}

/// The sums of one window in each lane.
#[derive(Clone, Copy)]
struct Tally<V> {
    mismatches: V,
    distance: V,
}

impl<V: Word> Tally<V> {
    /// The word as one field.
    const WHOLE: Fields = Fields { tops: 1 << (V::BITS - 1), width: V::BITS };

    #[inline(always)]
    fn zero() -> Self {
        Self { mismatches: V::splat(0), distance: V::splat(0) }
    }

    #[inline(always)]
    fn add_mismatches(&mut self, flags: V) {
        self.mismatches = self.mismatches.add(count_ones(flags));
    }

    /// A veto sets the top bit of the count, which puts it above any `k`.
    #[inline(always)]
    fn add_vetoes(&mut self, flags: V) {
        self.mismatches = self.mismatches | Self::WHOLE.nonzero(flags);
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn add_differences(&mut self, differences: V, bsa: &BlockSums) {
        self.distance = self.distance.add(bsa.sum(differences, Summands::Values, Self::WHOLE));
    }

    /// Flags the lanes whose window still matches.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn is_within(&self, query: &Query) -> V {
        let k = V::splat(query.k.min(query.len() as u32).into());
        let within_k = Self::WHOLE.at_most(self.mismatches, k);
        let Some(gamma) = query.gamma else { return within_k };
        within_k & Self::WHOLE.at_most(self.distance, V::splat(gamma.min(low_bits(V::BITS))))
    }
}

/// Passes on the windows of a batch that have their bit in `hits`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn report<V: Word>(batch: &[Tally<V>], search: &mut Search, hits: V) -> Flow {
    if hits.is_zero() {
        return GO_ON;
    }
    for lane in 0..V::LANES {
        for i in ones(hits.lane(lane)) {
            let position = search.starts.start + lane * batch.len() + i;
            if let Some(tally) = batch.get(i)
                && position < search.starts.end
            {
                let mismatches = tally.mismatches.lane(lane) as u32;
                (search.sink)(position, Score { mismatches, distance: tally.distance.lane(lane) })?;
            }
        }
    }
    GO_ON
}
