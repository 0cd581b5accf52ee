//! Skips text, for a long pattern with few mismatches.
//!
//! Of `k + 1` pieces of the pattern, one is in every match unchanged. If a piece is longer than a
//! *gram* of a few bytes by `stride`, then looking at the text every `stride` bytes meets it.
//!
//! ```text
//! text     ...[gram]......[gram]......[gram]...
//! piece            |--------^^^^---|               listed at every offset up to the stride
//! ```
//!
//! Grams are the text's own bytes, so a searcher has a table for each bit order.

mod probe;
mod table;

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

pub(super) use self::table::Sampling;
use self::table::{LISTING, MAX_WORDS, PROBE};
use super::shared::method::{Method, Progress, Request, Task};
use crate::invariant::Assured;
use crate::packed::format::BitOrder;
use crate::report::Sink;
use crate::slices::{first, from};

impl Method for Sampling {
    const NAME: &'static CStr = c"sampling";

    fn plan(request: &Request) -> Option<Self> {
        Self::new(request.query, request.to_beat, request.once.is_none())
    }

    fn cycles(&self, windows: f32) -> f32 {
        let listing = if self.is_stored() { 0.0 } else { LISTING * f32::from(self.grams) };
        // The last window reaches a pattern's length further.
        listing + PROBE * self.len as f32 / f32::from(self.offsets) + windows * self.cycles
    }

    fn words(&self) -> usize {
        if self.is_stored() { 2 * self.table_words() } else { 0 }
    }

    fn build(&self, request: &Request, table: &mut [u64]) {
        if self.is_stored() {
            let (low, high) = table.split_at_mut_checked(self.table_words()).assured();
            self.write_table(request.query, BitOrder::LsbFirst, low).assured();
            self.write_table(request.query, BitOrder::MsbFirst, high).assured();
        }
    }

    #[inline(never)]
    fn search(&self, table: &[u64], task: &Task, starts: Range<usize>, sink: Sink) -> Progress {
        if self.is_lenient() && task.text.has_mask() {
            // An unknown symbol that matches would hide its piece.
            return ControlFlow::Continue(starts.start);
        }
        if !self.is_stored() {
            return search_once(self, task, starts, sink);
        }
        let is_second = task.text.format.order() == BitOrder::MsbFirst;
        let table = from(table, usize::from(is_second) * self.table_words());
        probe::search(self, first(table, self.table_words()), task, starts, sink)
    }
}

/// Searches with a table on the stack. That leaves no room for the buffers of other methods, so it
/// is dropped when they take over.
#[inline(never)]
fn search_once(plan: &Sampling, task: &Task, starts: Range<usize>, sink: Sink) -> Progress {
    let mut table = [0; MAX_WORDS];
    plan.write_table(&task.query.get(), task.text.format.order(), &mut table).assured();
    probe::search(plan, &table, task, starts, sink)
}

#[test]
fn finds_what_the_plain_scorer_does() {
    for (bits, m, k) in [(1, 600, 3), (2, 1000, 20), (3, 200, 1), (8, 40, 0), (12, 100, 4)] {
        crate::engine::host::shared::trial::agrees_with_plain_scores::<Sampling>(bits, m, k);
    }
}
