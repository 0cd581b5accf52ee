//! Searches for one query of a set.

use core::ops::Range;

use super::candidates::Candidates;
use crate::engine::paper;
use crate::invariant::impossible;
use crate::packed::seq::Seq;
use crate::query::record::Stored;
use crate::query::set::Set;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::from;
use crate::verify::plain;

/// `PKM_SEARCHER_SIZE` in the C header counts on this.
pub(super) const PLAN_WORDS: usize = 9;

/// Passes on the matches of `stored`, which is query number `index`, that start in `starts`.
#[inline]
pub(super) fn search(
    set: &Set,
    index: usize,
    stored: &Stored,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    if starts.is_empty() {
        GO_ON
    } else if set.options().forces_algorithm() {
        paper::scan(set.options(), &stored.query(), text, starts, sink)
    } else if let Some(plan) = from(set.tables(), index * PLAN_WORDS).first_chunk() {
        planned(plan, stored, text, starts, sink)
    } else {
        impossible(GO_ON)
    }
}

/// Not inlined, so that its frame does not add to those of the paper's algorithms, the deepest.
#[inline(never)]
fn planned(
    plan: &[u64; PLAN_WORDS],
    stored: &Stored,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let mut candidates = Candidates::new(bytemuck::must_cast_ref(plan), text, starts);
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
