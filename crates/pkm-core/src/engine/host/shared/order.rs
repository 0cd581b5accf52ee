//! Puts the matches of a set of queries in order, in fixed memory.
//!
//! ```text
//! while text is left:
//!     gather the matches of every query in the next stretch, in any order
//!     if the batch fills up: keep its earlier half, and end the stretch there
//!     sort the batch and report it
//!     size the next stretch so that it should half fill the batch
//! ```
//!
//! A position with more matches than that needs no batch: its queries are tried in order.

use core::ops::ControlFlow;

use crate::engine::scope::Scope;
use crate::packed::seq::Seq;
use crate::report::{Cursor, Flow, GO_ON, Match, Reporter};
use crate::slices::{first, sort_by_key};

/// How many matches are sorted at a time. They share the stack with the table of planes.
const BATCH: usize = 192;
/// The positions that the first batch covers.
const FIRST_STRETCH: usize = 1 << 14;
/// The most positions that one batch covers: few enough to stay in the cache for the next query.
const LONGEST_STRETCH: usize = 1 << 19;

/// Reports the matches of `count` queries in `scope`, in order. `gather` adds those of a stretch to
/// a batch, and `one` reports those of one query.
pub(crate) fn run(
    count: usize,
    text: &Seq,
    scope: &Scope,
    gather: &dyn Fn(&Scope, &mut Batch),
    one: &dyn Fn(usize, &Scope, Reporter) -> Flow,
    report: Reporter,
) -> Flow {
    if count == 1 {
        return one(0, scope, report);
    }
    let end = scope.before.min(text.len);
    let mut batch = Batch { matches: None, len: 0, limit: Cursor::default() };
    let mut stretch = Scope { before: 0, ..*scope };
    // A search that resumes was stopped by matches, and may soon be again.
    let mut length = if scope.from == Cursor::default() { FIRST_STRETCH } else { BATCH / 4 };
    while stretch.first(text) < end {
        let first = stretch.first(text);
        stretch.before = end.min(first + length);
        batch.limit = Cursor { position: stretch.before as u64, pattern: 0 };
        let mut found = 0;
        if length == 1 {
            let counting = &mut |hit| {
                found += 1;
                report(hit)
            };
            (0..count).try_for_each(|query| one(query, &stretch, counting))?;
        } else {
            batch.len = 0;
            gather(&stretch, &mut batch);
            let matches = batch.sorted();
            found = matches.len();
            matches.iter().try_for_each(|hit| report(*hit))?;
        }
        let covered = batch.limit.position as usize - first;
        length = if found * 4 <= BATCH { covered * 2 } else { covered };
        length = if covered == 0 { 1 } else { length.clamp(2, LONGEST_STRETCH) };
        stretch.from = batch.limit;
    }
    GO_ON
}

/// The earliest matches of a stretch.
pub(crate) struct Batch {
    /// Cleared on first use: most short texts have no match.
    matches: Option<[Match; BATCH]>,
    len: usize,
    /// Every match before this is in the batch, and no other.
    limit: Cursor,
}

impl Batch {
    /// The position from which no match is wanted.
    pub fn wanted_before(&self) -> usize {
        self.limit.position as usize + 1
    }

    /// Breaks if `hit` is past the limit.
    pub fn push(&mut self, hit: Match) -> Flow {
        if self.len == BATCH
            && let Some(middle) = self.sorted().get(BATCH / 2)
        {
            self.limit = middle.cursor();
            self.len = BATCH / 2;
        }
        if hit.cursor() >= self.limit {
            return ControlFlow::Break(());
        }
        let matches = self.matches.get_or_insert_with(|| [Match::default(); BATCH]);
        if let Some(slot) = matches.get_mut(self.len) {
            *slot = hit;
            self.len += 1;
        }
        GO_ON
    }

    /// Sorts, and drops what the index found twice.
    fn sorted(&mut self) -> &[Match] {
        let matches =
            self.matches.as_mut().and_then(|all| all.get_mut(..self.len)).unwrap_or(&mut []);
        sort_by_key(matches, Match::cursor);
        self.len = 0;
        let mut last = None;
        for i in 0..matches.len() {
            let hit = matches[i];
            if let Some(slot) = matches.get_mut(self.len) {
                *slot = hit;
            }
            self.len += usize::from(last.replace(hit.cursor()) != Some(hit.cursor()));
        }
        first(matches, self.len)
    }
}
