//! The engine for hosts.
//!
//! A query is planned once. A search then runs a filter over the text, a word of windows at a time,
//! and verifies the few that survive. Narrow symbols are counted in bit planes and wide
//! ones compared in fields.

mod exact;
mod fields;
mod index;
pub(crate) mod merge;
mod plan;
mod planes;
mod sampling;
mod shared;
mod single;

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

use self::plan::{FIELDS, Plan};
pub(crate) use self::plan::{plan, plan_words};
pub(crate) use self::single::{scan_once, scan_single};
use crate::query::record::Stored;
use crate::report::{Flow, GO_ON, Score, Sink};
use crate::{Backend, Queries, Searcher, Seq};

/// A number that a part of a search hands back, unless the caller wants no more matches.
type Tally = ControlFlow<(), usize>;

/// One query on one text.
#[derive(Clone, Copy)]
struct Search<'a> {
    backend: Backend,
    plan: Plan<'a>,
    text: &'a Seq<'a>,
    /// Scores the windows that the plan's tables cannot.
    exact: &'a dyn Fn(usize) -> Option<Score>,
}

impl Search<'_> {
    /// Passes on the matches that start in `starts`, in order.
    #[inline]
    fn scan(&self, starts: Range<usize>, sink: Sink) -> Flow {
        if starts.is_empty() {
            GO_ON
        } else if !self.plan.head.has(FIELDS) {
            planes::scan(self, starts, sink)
        } else if let Some(plan) = self.plan.second(starts.len()) {
            planes::scan_long(&Search { plan, ..*self }, starts, sink)
        } else {
            fields::scan(self, starts, sink)
        }
    }
}

/// The name of the method that searches long texts for query number `query`.
pub(crate) fn method(searcher: &Searcher, query: usize) -> &'static CStr {
    match searcher.stored(query).and_then(|stored| Plan::open(stored.plan())) {
        _ if searcher.queries() == 1 && !searcher.index().is_empty() => c"sampling",
        _ if index::serves(searcher, query) => c"index",
        Some(plan) if !plan.head.has(FIELDS) || plan.second(usize::MAX).is_some() => c"planes",
        _ => c"fields",
    }
}

/// Passes on the matches of a stored query that start in `starts`, in order.
#[inline]
pub(crate) fn scan(
    backend: Backend,
    stored: &Stored,
    text: &Seq,
    mut starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Some(plan) = Plan::open(stored.plan()) else { return GO_ON };
    starts.start = planes::short::glance(backend, plan, text, starts.clone());
    let exact = &|at| exact::score(&stored.query(), text, at);
    Search { backend, plan, text, exact }.scan(starts, sink)
}

/// The size of what a searcher has besides its plans: the sampler's tables for one query, and the
/// index for several.
pub(crate) fn index_words<'q>(backend: Backend, queries: &dyn Queries<'q>) -> usize {
    match queries.query(0) {
        Ok(only) if queries.count() == 1 => single::words(backend, &only),
        _ => index::words(backend, queries),
    }
}

/// Builds that in [`index_words`] words of zeros.
pub(crate) fn build_index<'q>(backend: Backend, queries: &dyn Queries<'q>, words: &mut [u64]) {
    match queries.query(0) {
        Ok(only) if queries.count() == 1 => single::build(backend, &only, words),
        _ => index::build(backend, queries, words),
    }
}
