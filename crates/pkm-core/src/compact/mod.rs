//! The engine for microcontrollers: no stored plan, no index, little stack.

use core::ffi::CStr;
use core::ops::Range;

use crate::merge::Scope;
use crate::record::Stored;
use crate::report::{Flow, GO_ON, Sink};
use crate::{Backend, Match, Queries, Query, Searcher, Seq, window};

/// How many matches of a set are sorted at a time.
pub(crate) const BATCH: usize = 4;
/// The positions that a set's first batch covers.
pub(crate) const FIRST_STRETCH: usize = 512;
/// The most positions that one batch covers.
pub(crate) const LONGEST_STRETCH: usize = 1 << 14;

pub(crate) fn plan_words(_: Backend, _: &Query) -> usize {
    0
}

pub(crate) fn plan(_: Backend, _: &Query, _: &mut [u64]) {}

pub(crate) fn method(_: &Stored) -> &'static CStr {
    c"windows"
}

pub(crate) fn scan(
    _: Backend,
    stored: &Stored,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    each_window(&stored.query(), text, starts, sink)
}

pub(crate) fn scan_once(query: &Query, text: &Seq, sink: Sink) -> Flow {
    each_window(query, text, 0..text.windows(query.len()), sink)
}

fn each_window(query: &Query, text: &Seq, mut starts: Range<usize>, sink: Sink) -> Flow {
    starts.try_for_each(|at| window::score(query, text, at).map_or(GO_ON, |score| sink(at, score)))
}

pub(crate) fn index_words<'q>(_: Backend, _: &dyn Queries<'q>) -> usize {
    0
}

pub(crate) fn build_index<'q>(_: Backend, _: &dyn Queries<'q>, _: &mut [u64]) {}

/// Passes on the matches of indexed queries, once each and in any order. `take` answers with the
/// position from which it wants no more.
pub(crate) fn scan_index(_: &Searcher, _: &Seq, _: &Scope, _take: &mut dyn FnMut(Match) -> usize) {}

/// The queries that the index does not serve.
pub(crate) fn unindexed(searcher: &Searcher) -> impl Iterator<Item = usize> {
    0..searcher.queries()
}
