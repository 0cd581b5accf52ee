//! Searches for a set of queries a stretch at a time, so that their matches can be put in order in
//! fixed memory.
//!
//! ```text
//! while text is left:
//!     gather the matches of every query in the next stretch, in any order
//!     if the batch fills up: keep its earlier part, and end the stretch there
//!     sort the batch and report it
//!     size the next stretch so that its matches should fit
//! ```
//!
//! A position at which a good part of all queries match needs no batch: they are scored in order.

use core::ops::ControlFlow;

use super::batch::{BATCH, Batch, at};
use super::gaps::Gaps;
use crate::engine::scope::Scope;
use crate::packed::seq::Seq;
use crate::query::set::Set;
use crate::report::{Cursor, Flow, GO_ON, Match, Reporter};
use crate::verify::plain;

/// The positions that the first batch covers.
const FIRST_STRETCH: usize = 1 << 14;
/// The same in a search that resumes: it was stopped by matches, and may soon be again.
const RESUMED_STRETCH: usize = 48;
/// The most positions that one batch covers: few enough to stay in the cache for the next query.
const LONGEST_STRETCH: usize = 1 << 19;
/// A stretch is at most this many times as long as the last, in case that was quiet by chance.
const MOST_GROWTH: usize = 4;
/// Scoring a query costs about as much as meeting this many of its matches again in a later batch.
const MEETINGS_PER_SCORE: usize = 16;

/// Reports the matches of `set` in `scope`, in order. `gather` adds those of a stretch to a batch.
pub(crate) fn run(
    set: &Set,
    text: &Seq,
    scope: &Scope,
    gaps: Gaps,
    gather: &dyn Fn(&Scope, &mut Batch),
    report: Reporter,
) -> Flow {
    let end = scope.before.min(text.len);
    let mut batch = Batch::new();
    let mut stretch = *scope;
    let mut length = if scope.from == Cursor::default() { FIRST_STRETCH } else { RESUMED_STRETCH };
    // The matches so far at the cursor's position, and how often batches have gone over them.
    let (mut crowd, mut meetings) = (0, 0);
    loop {
        let start = gaps.skip(text, stretch.first(text)..end);
        if start >= end {
            return GO_ON;
        }
        stretch.from = stretch.from.max(at(start));
        if meetings > MEETINGS_PER_SCORE * set.count() {
            stretch.before = start + 1;
            if score_all(set, text, &stretch, report)? < set.count() / MEETINGS_PER_SCORE {
                (crowd, meetings) = (0, 0);
            }
            stretch.from = at(start + 1);
            continue;
        }

        stretch.before = gaps.next(text, start..end.min(start + length));
        batch.begin(start..stretch.before);
        gather(&stretch, &mut batch);
        let found = batch.len;
        batch.report(set, text, report)?;
        stretch.from = batch.limit;

        let covered = batch.limit.position as usize - start;
        (crowd, meetings) = if covered == 0 { (crowd + found, meetings + crowd) } else { (0, 0) };
        let growth = (BATCH / 2 / found.max(1)).clamp(1, MOST_GROWTH);
        length = (covered * growth).clamp(1, LONGEST_STRETCH);
    }
}

/// Reports the matches in a `scope` of one position, and returns their number.
#[inline(never)]
fn score_all(set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> ControlFlow<(), usize> {
    let mut found = 0;
    for (index, stored) in (0..).map_while(|index| Some((index, set.stored(index as usize)?))) {
        for start in scope.starts(text, index, stored.len()) {
            if let Some(score) = plain::score(&stored.query(), text, start) {
                found += 1;
                report(Match::new(start, index, score))?;
            }
        }
    }
    ControlFlow::Continue(found)
}
