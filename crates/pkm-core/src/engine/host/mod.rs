//! The engine for hosts.
//!
//! ```text
//! set        several queries: the index serves those that it can, and `plans` the others
//! planner    one query: asks each method for its cost, and writes a plan of the cheapest
//! plan       runs those
//! methods    sampling  lookup  planes  fields  index       none of them knows another
//! shared     the face that a method shows, and what several of them need
//! ```
//!
//! Every method is a *filter*: it rules out most windows cheaply, many at a time. Those that are
//! left, the *candidates*, go to a scorer in [`verify`](crate::verify), which decides.

mod fields;
mod index;
mod lookup;
mod methods;
mod plan;
mod planes;
mod planner;
mod plans;
mod sampling;
mod set;
mod shared;

use core::ffi::CStr;
use core::ops::Range;

use self::plan::Plan;
use self::shared::method::Task;
use crate::engine::scope::Scope;
use crate::invariant::{Assured, impossible};
use crate::isa;
use crate::options::{Backend, Options};
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::query::set::{Queries, Set, Source};
use crate::report::{Flow, GO_ON, Match, Sink};

/// Whether the tables are just the plan of a single query.
#[inline(always)]
fn is_single(count: usize, options: Options) -> bool {
    count == 1 && !options.forces_algorithm()
}

/// The size of the tables for `queries`, which themselves take `stored_words` of the searcher.
pub(crate) fn words<'q>(queries: &dyn Queries<'q>, options: Options, stored_words: u64) -> u64 {
    if !is_single(queries.count(), options) {
        return set::words(queries, options, stored_words);
    }
    let Ok(query) = &queries.query(0) else { return impossible(0) };
    planner::words(query, options.backend, planner::room_alone(query)) as u64
}

/// Writes the tables into [`words`] words of zeros. This fails only if the queries have changed.
pub(crate) fn build<'q>(
    queries: &dyn Queries<'q>,
    options: Options,
    stored_words: u64,
    tables: &mut [u64],
) -> Option<()> {
    if !is_single(queries.count(), options) {
        return set::build(queries, options, stored_words, tables);
    }
    let query = &queries.query(0).ok()?;
    let words = planner::write(query, options.backend, tables);
    (words == tables.len()).then_some(())
}

/// Reports the matches of `set` in `scope`, in order.
#[inline(always)]
pub(crate) fn search(
    set: &Set,
    text: &Seq,
    scope: &Scope,
    report: &mut impl FnMut(Match) -> Flow,
) -> Flow {
    if !is_single(set.count(), set.options()) {
        return set::search(set, text, scope, report);
    }
    let mut starts = scope.starts(text, 0, set.longest());
    starts.start = Plan(set.tables()).skip(set.options().backend, text, starts.clone());
    if starts.is_empty() {
        return GO_ON;
    }
    search_single(set, text, starts, &mut |at, score| report(Match::new(at, 0, score)))
}

#[inline(never)]
fn search_single(set: &Set, text: &Seq, starts: Range<usize>, sink: Sink) -> Flow {
    let task = &Task { backend: set.options().backend, text, query: Source::Stored(set, 0) };
    Plan(set.tables()).search(task, starts, sink)
}

/// Plans `query` on the stack, and passes on all its matches in order.
pub(crate) fn search_once(query: &Query, text: &Seq, sink: Sink) -> Flow {
    let backend = isa::resolve(Backend::Auto).assured_or(Backend::Portable);
    let windows = text.windows(query.len());
    let task = &Task { backend, text, query: Source::Given(query) };
    let mut words = [0; planner::ROOM_ON_THE_STACK];
    let plan = planner::once(query, backend, windows, &mut words);
    plan.search(task, plan.skip(backend, text, 0..windows)..windows, sink)
}

/// The name of the method that searches long texts for query number `query`.
pub(crate) fn method(set: &Set, query: usize) -> &'static CStr {
    if is_single(set.count(), set.options()) {
        Plan(set.tables()).method()
    } else {
        set::method(set, query)
    }
}
