//! The engine for microcontrollers: one method for every width and model, in little flash and
//! stack. A [`Sieve`] proposes windows, and [`plain::score`] decides.

mod candidates;
mod merge;
mod pair;
mod sieve;
mod single;

use core::ffi::CStr;

use bytemuck::Zeroable;

use self::candidates::Candidates;
use self::pair::Pair;
use self::sieve::Sieve;
use self::single::PLAN_WORDS;
use crate::engine::scope::Scope;
use crate::options::Options;
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::query::set::{Queries, Set};
use crate::report::{Flow, GO_ON, Reporter, Score, Sink};
use crate::verify::plain;

/// The size of the tables: a plan for each query, unless one of the paper's algorithms is to run.
pub(crate) fn words<'q>(queries: &dyn Queries<'q>, options: Options, _stored_words: u64) -> u64 {
    if options.forces_algorithm() { 0 } else { (queries.count() * PLAN_WORDS) as u64 }
}

/// Writes the tables into [`words`] words of zeros. This fails only if the queries have changed.
pub(crate) fn build<'q>(
    queries: &dyn Queries<'q>,
    _: Options,
    _stored_words: u64,
    tables: &mut [u64],
) -> Option<()> {
    let (plans, _) = tables.as_chunks_mut::<PLAN_WORDS>();
    for (index, plan) in plans.iter_mut().enumerate() {
        let Ok(query) = &queries.query(index) else { return None };
        bytemuck::must_cast_mut::<_, Sieve>(plan).compile(query);
    }
    pair::join(queries, plans);
    Some(())
}

/// Reports the matches of all queries in `scope`, in order.
#[inline(always)]
pub(crate) fn search(set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    match Pair::of(set) {
        Some(pair) => pair.search(set, text, scope, report),
        None => merge::search(set, text, scope, report),
    }
}

pub(crate) fn method(_: &Set, _query: usize) -> &'static CStr {
    c"sieve"
}

pub(crate) fn search_once(query: &Query, text: &Seq, sink: Sink) -> Flow {
    let mut sieve = Sieve::zeroed();
    sieve.compile(query);
    Candidates::new(&sieve, text, 0..text.windows(query.len()))
        .try_for_each(|at| plain::score(query, text, at).map_or(GO_ON, |score| sink(at, score)))
}

/// As [`search_once`] for `Query::equal(pattern).k(k)`, with none of the code of other queries.
pub(crate) fn scan_mismatches(pattern: &Seq, k: u32, text: &Seq, sink: Sink) -> Flow {
    let mut sieve = Sieve::zeroed();
    sieve.compile_equal(pattern, k);
    Candidates::new(&sieve, text, 0..text.windows(pattern.len))
        .try_for_each(|at| mismatches(pattern, k, text, at).map_or(GO_ON, |score| sink(at, score)))
}

/// [`plain::score`] for that query.
fn mismatches(pattern: &Seq, k: u32, text: &Seq, at: usize) -> Option<Score> {
    if !text.has_mask() && plain::comparable_by_words(pattern, text) {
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
