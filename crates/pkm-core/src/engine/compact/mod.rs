//! The engine for microcontrollers: one method for every width and model, in little flash and
//! stack. A [`Sieve`] proposes windows, and [`plain::score`] decides.

mod candidates;
pub(crate) mod merge;
mod sieve;

use core::ffi::CStr;
use core::ops::Range;

use bytemuck::Zeroable;

use self::candidates::Candidates;
use self::sieve::Sieve;
use crate::query::record::Stored;
use crate::report::{Flow, GO_ON, Score, Sink};
use crate::verify::plain;
use crate::{Backend, Queries, Query, Seq};

/// `PKM_SEARCHER_SIZE` in the C header counts on this.
const PLAN_WORDS: usize = 9;

pub(crate) fn plan_words(_: Backend, _: &Query) -> usize {
    PLAN_WORDS
}

pub(crate) fn plan(_: Backend, query: &Query, zeros: &mut [u64]) {
    if let Some(words) = zeros.first_chunk_mut::<PLAN_WORDS>() {
        bytemuck::must_cast_mut::<_, Sieve>(words).compile(query);
    }
}

pub(crate) fn method(_: &crate::Searcher, _query: usize) -> &'static CStr {
    c"sieve"
}

// Not inlined, so that its frame does not lie under those of the paper's algorithms.
#[inline(never)]
pub(crate) fn scan(
    _: Backend,
    stored: &Stored,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Some(words) = stored.plan().first_chunk::<PLAN_WORDS>() else { return GO_ON };
    let mut candidates = Candidates::new(bytemuck::must_cast_ref(words), text, starts);
    // Most chunks of a stream have no candidate, and never need the query.
    let Some(mut at) = candidates.next() else { return GO_ON };
    let query = stored.query();
    loop {
        if let Some(score) = plain::score(&query, text, at) {
            sink(at, score)?;
        }
        let Some(next) = candidates.next() else { return GO_ON };
        at = next;
    }
}

pub(crate) fn scan_once(query: &Query, text: &Seq, sink: Sink) -> Flow {
    let mut sieve = Sieve::zeroed();
    sieve.compile(query);
    Candidates::new(&sieve, text, 0..text.windows(query.len()))
        .try_for_each(|at| plain::score(query, text, at).map_or(GO_ON, |score| sink(at, score)))
}

/// As [`scan_once`] for `Query::equal(pattern).k(k)`, with none of the code of other queries.
pub(crate) fn scan_mismatches(pattern: &Seq, k: u32, text: &Seq, sink: Sink) -> Flow {
    let mut sieve = Sieve::zeroed();
    sieve.compile_equal(pattern, k);
    Candidates::new(&sieve, text, 0..text.windows(pattern.len))
        .try_for_each(|at| mismatches(pattern, k, text, at).map_or(GO_ON, |score| sink(at, score)))
}

/// [`plain::score`] for that query.
fn mismatches(pattern: &Seq, k: u32, text: &Seq, at: usize) -> Option<Score> {
    if plain::comparable_by_words(pattern, text) {
        return plain::hamming(pattern, k, text, at);
    }
    let mut score = Score::default();
    for j in (0..pattern.len).filter(|&j| !pattern.is_unknown(j)) {
        score.mismatches +=
            u32::from(text.is_unknown(at + j) || text.symbol(at + j) != pattern.symbol(j));
        if score.mismatches > k {
            return None;
        }
    }
    Some(score)
}

/// Sets have no index here.
pub(crate) fn index_words<'q>(_: Backend, _: &dyn Queries<'q>) -> usize {
    0
}

pub(crate) fn build_index<'q>(_: Backend, _: &dyn Queries<'q>, _: &mut [u64]) {}
