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

use super::index;
use crate::engine::scope::Scope;
use crate::report::{Flow, GO_ON, Reporter};
use crate::{Cursor, Match, Searcher, Seq};

/// How many matches are sorted at a time. They share the stack with the table of planes.
const BATCH: usize = 192;
/// The positions that the first batch covers.
const FIRST_STRETCH: usize = 1 << 14;
/// The most positions that one batch covers: few enough to stay in the cache for the next query.
const LONGEST_STRETCH: usize = 1 << 19;

/// Reports the matches of all queries in `scope`, in order.
#[inline(never)]
pub(crate) fn run(searcher: &Searcher, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    if searcher.queries() == 1 {
        return each_query(searcher, text, scope, 0..1, report);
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
            each_query(searcher, text, &stretch, 0..searcher.queries(), &mut |hit| {
                found += 1;
                report(hit)
            })?;
        } else {
            batch.gather(searcher, text, &stretch);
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

/// Reports the matches of the given queries, one query after the other.
fn each_query(
    searcher: &Searcher,
    text: &Seq,
    scope: &Scope,
    mut patterns: impl Iterator<Item = usize>,
    report: Reporter,
) -> Flow {
    patterns.try_for_each(|pattern| {
        let Some(stored) = searcher.stored(pattern) else { return GO_ON };
        let pattern = pattern as u32;
        let starts = scope.starts(text, pattern, stored.len());
        searcher
            .scan(&stored, text, starts, &mut |at, score| report(Match::new(at, pattern, score)))
    })
}

/// The earliest matches of a stretch.
struct Batch {
    /// Cleared on first use: most short texts have no match.
    matches: Option<[Match; BATCH]>,
    len: usize,
    /// Every match before this is in the batch, and no other.
    limit: Cursor,
}

impl Batch {
    fn gather(&mut self, searcher: &Searcher, text: &Seq, stretch: &Scope) {
        self.len = 0;
        index::scan_index(searcher, text, stretch, &mut |hit| {
            let _ = self.push(hit);
            self.limit.position as usize + 1
        });
        for pattern in index::unindexed(searcher) {
            let before = stretch.before.min(self.limit.position as usize + 1);
            let scope = Scope { before, ..*stretch };
            let _ =
                each_query(searcher, text, &scope, pattern..pattern + 1, &mut |hit| self.push(hit));
        }
    }

    /// Breaks if `hit` is past the limit.
    fn push(&mut self, hit: Match) -> Flow {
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

    /// Sorts, and drops what the index found twice. Shell sort, as those of `core` can panic.
    fn sorted(&mut self) -> &[Match] {
        let matches =
            self.matches.as_mut().and_then(|all| all.get_mut(..self.len)).unwrap_or_default();
        for gap in [57, 23, 10, 4, 1] {
            for mut i in gap..matches.len() {
                while let Some([early, .., late]) = matches.get_mut(i.wrapping_sub(gap)..=i)
                    && early.cursor() > late.cursor()
                {
                    core::mem::swap(early, late);
                    i -= gap;
                }
            }
        }
        self.len = 0;
        let mut last = None;
        for i in 0..matches.len() {
            let hit = matches[i];
            if let Some(slot) = matches.get_mut(self.len) {
                *slot = hit;
            }
            self.len += usize::from(last.replace(hit.cursor()) != Some(hit.cursor()));
        }
        super::shared::util::first(matches, self.len)
    }
}
