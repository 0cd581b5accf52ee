//! The engine for hosts.
//!
//! A query is planned once. A search then runs a filter over the text, a word of windows at a time,
//! and verifies the few that survive. [`narrow`] symbols are counted in bit planes and [`wide`]
//! ones compared in fields.

mod class;
mod cost;
mod counter;
mod governor;
mod guess;
mod index;
pub(crate) mod merge;
mod narrow;
mod plan;
mod spread;
mod util;
mod wide;

use core::ffi::CStr;
use core::ops::Range;

pub(crate) use self::index::{build_index, index_words};
use self::plan::Plan;
pub(crate) use self::plan::{plan, plan_words};
use crate::record::Stored;
use crate::report::{Flow, GO_ON, Score, Sink};
use crate::{Backend, Query, Seq, isa, window};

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
        if plan::is_narrow(self.text.format) {
            narrow::scan(self, starts, sink)
        } else if let Some(plan) = self.plan.for_nibbles(starts.len()) {
            narrow::scan_long(&Search { plan, ..*self }, starts, sink)
        } else {
            wide::scan(self, starts, sink)
        }
    }
}

/// The name of the method that searches long texts for a query.
pub(crate) fn method(stored: &Stored) -> &'static CStr {
    match Plan::open(stored.plan()) {
        Some(plan) if plan.head.levels() == 0 => c"windows",
        Some(plan) if plan.for_nibbles(usize::MAX).is_some() => c"planes",
        _ if plan::is_narrow(stored.query().format()) => c"planes",
        _ => c"fields",
    }
}

/// Passes on the matches of a stored query that start in `starts`, in order.
#[inline]
pub(crate) fn scan(
    backend: Backend,
    stored: &Stored,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Some(plan) = Plan::open(stored.plan()) else { return GO_ON };
    let exact = &|at| window::score(&stored.query(), text, at);
    Search { backend, plan, text, exact }.scan(starts, sink)
}

/// Plans `query` on the stack, and passes on all its matches in order.
pub(crate) fn scan_once(query: &Query, text: &Seq, sink: Sink) -> Flow {
    let backend = isa::resolve(Backend::Auto).unwrap_or(Backend::Portable);
    let mut words = [0; plan::MAX_WORDS];
    let words = words.get_mut(..plan_words(backend, query)).unwrap_or_default();
    plan(backend, query, words);
    let Some(plan) = Plan::open(words) else { return GO_ON };
    let exact = &|at| window::score(query, text, at);
    Search { backend, plan, text, exact }.scan(0..text.windows(query.len()), sink)
}
