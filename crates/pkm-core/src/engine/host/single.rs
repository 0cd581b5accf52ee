//! A query that is searched for on its own, which lets it sample the text.
//!
//! ```text
//! a searcher's tables:  shape | table for LSB-first text | table for MSB-first text
//! ```

use core::ops::Range;

use super::plan::{self, LENIENT, Plan};
use super::planes::short;
use super::sampling::{self, Sampler, Shape};
use super::shared::util::{first, from};
use super::{Search, Tally, exact};
use crate::report::{Flow, GO_ON, Sink};
use crate::{Backend, BitOrder, Query, Searcher, Seq, isa};

/// Where sampling gives up, this many windows are counted before it is tried again.
const RESPITE: usize = 1 << 20;

/// The size of the tables for `query`; 0 if it should not sample.
pub(super) fn words(backend: Backend, query: &Query) -> usize {
    let shape = Shape::choose(query, || plan::cycles(backend, query));
    shape.map_or(0, |shape| Shape::WORDS + 2 * shape.words())
}

/// Builds the tables in [`words`] words of zeros.
pub(super) fn build(backend: Backend, query: &Query, words: &mut [u64]) {
    let Some((slot, tables)) = words.split_first_chunk_mut::<{ Shape::WORDS }>() else { return };
    let Some(shape) = Shape::choose(query, || plan::cycles(backend, query)) else { return };
    *slot = bytemuck::must_cast(shape);
    let (low, high) = tables.split_at_mut_checked(shape.words()).unwrap_or_default();
    shape.build(query, BitOrder::LsbFirst, low);
    shape.build(query, BitOrder::MsbFirst, high);
}

/// Passes on the matches of a searcher's only query that start in `starts`, in order.
///
/// Most short texts end here, so nothing but the `plan` is looked at before they do.
#[inline(always)]
pub(crate) fn scan_single(
    searcher: &Searcher,
    plan: &[u64],
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Some(plan) = Plan::open(plan) else { return GO_ON };
    let start = short::glance(searcher.backend(), plan, text, starts.clone());
    if start >= starts.end { GO_ON } else { scan_stored(*searcher, text, start..starts.end, sink) }
}

#[inline(never)]
fn scan_stored(searcher: Searcher, text: &Seq, starts: Range<usize>, sink: Sink) -> Flow {
    let Some(stored) = searcher.stored(0) else { return GO_ON };
    let Some(plan) = Plan::open(stored.plan()) else { return GO_ON };
    let exact = &|at| exact::score(&stored.query(), text, at);
    let search = &Search { backend: searcher.backend(), plan, text, exact };
    let Some((shape, tables)) = searcher.index().split_first_chunk::<{ Shape::WORDS }>() else {
        return search.scan(starts, sink);
    };
    let shape: Shape = bytemuck::must_cast(*shape);
    if !shape.pays_for_probes(starts.len(), stored.len()) {
        return search.scan(starts, sink);
    }
    let skipped = if text.format.order() == BitOrder::MsbFirst { shape.words() } else { 0 };
    let table = first(from(tables, skipped), shape.words());
    let sampler = Sampler { shape, table, text, m: stored.len(), exact };
    in_turns(search, starts, sink, &|starts, sink| sampler.scan(starts, sink))
}

/// Plans `query` on the stack, and passes on all its matches in order.
pub(crate) fn scan_once(query: &Query, text: &Seq, sink: Sink) -> Flow {
    let starts = 0..text.windows(query.len());
    let backend = isa::resolve(Backend::Auto).unwrap_or(Backend::Portable);
    let mut words = [0; plan::MAX_WORDS];
    let words = words.get_mut(..plan::plan_words(backend, query)).unwrap_or_default();
    let cycles = plan::write(backend, query, words);
    let Some(plan) = Plan::open(words) else { return GO_ON };
    let search = &Search { backend, plan, text, exact: &|at| exact::score(query, text, at) };
    match Shape::choose(query, || cycles)
        .filter(|shape| shape.pays_for_table(starts.len(), query.len()))
    {
        Some(shape) => in_turns(search, starts, sink, &|starts, sink| {
            sample_once(search, query, shape, starts, sink)
        }),
        None => search.scan(starts, sink),
    }
}

/// As [`Sampler::scan`], with a table on the stack. That leaves no room for the kernels' tables, so
/// it is dropped when they take over.
#[inline(never)]
fn sample_once(
    search: &Search,
    query: &Query,
    shape: Shape,
    starts: Range<usize>,
    sink: Sink,
) -> Tally {
    let Search { text, exact, .. } = *search;
    let mut table = [0; sampling::MAX_WORDS];
    shape.build(query, text.format.order(), &mut table);
    Sampler { shape, table: &table, text, m: query.len(), exact }.scan(starts, sink)
}

/// Lets `sample` search for as long as it will, and the kernels in between.
fn in_turns(
    search: &Search,
    mut starts: Range<usize>,
    sink: Sink,
    sample: &dyn Fn(Range<usize>, Sink) -> Tally,
) -> Flow {
    // An unknown symbol that matches would hide its piece.
    if search.plan.head.has(LENIENT) && search.text.has_mask() {
        return search.scan(starts, sink);
    }
    while !starts.is_empty() {
        let left = sample(starts.clone(), sink)?;
        starts.start = starts.end.min(left + RESPITE);
        search.scan(left..starts.start, sink)?;
    }
    GO_ON
}
