//! Puts the matches of a set of queries in order, with room for one match.
//!
//! ```text
//! while text is left:
//!     search the next stretch with each query, as far as the earliest match so far
//!     if there is one: report it, and go on behind it with a short stretch
//!     otherwise: go on with a stretch twice as long
//! ```
//!
//! Text is searched again after a match, but never much more than lay before that match.

use core::ops::ControlFlow;

use super::single;
use crate::engine::scope::Scope;
use crate::query::set::Set;
use crate::report::{Flow, GO_ON, Reporter, Score};
use crate::{Cursor, Match, Seq};

const FIRST_STRETCH: usize = 1024;
const SHORT_STRETCH: usize = 32;

/// Reports the matches of all queries in `scope`, in order.
pub(crate) fn search(set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    let alone = set.count() == 1;
    let mut race =
        Race { report, alone, pattern: 0, before: 0, winner: NONE, score: Score::default() };
    let end = scope.before.min(text.len);
    let (mut first, mut first_pattern) = (scope.first(text), scope.from.pattern);
    let mut length = if alone { end } else { FIRST_STRETCH };
    while first < end {
        (race.pattern, race.before, race.winner) = (0, first + length.min(end - first), NONE);
        while let Some(stored) = &set.stored(race.pattern as usize) {
            let from = Cursor { position: first as u64, pattern: first_pattern };
            let stretch = Scope { from, before: race.before, seen: scope.seen };
            let starts = stretch.starts(text, race.pattern, stored.len());
            let flow = single::search(
                set,
                race.pattern as usize,
                stored,
                text,
                starts,
                &mut |at, score| race.enter(at, score),
            );
            if race.alone {
                return flow;
            }
            race.pattern += 1;
        }
        (first, first_pattern) = (race.before, race.winner.wrapping_add(1));
        length = length.saturating_mul(2);
        if race.winner != NONE {
            length = SHORT_STRETCH;
            race.report()?;
        }
    }
    GO_ON
}

/// The earliest match in a stretch so far.
struct Race<'a> {
    report: Reporter<'a>,
    /// The matches of a single query need no merging.
    alone: bool,
    /// The query that is running.
    pattern: u32,
    /// Where the match starts; without one, where the stretch ends.
    before: usize,
    /// Its query, or [`NONE`].
    winner: u32,
    score: Score,
}

/// One more than this is query 0.
const NONE: u32 = u32::MAX;

impl Race<'_> {
    fn enter(&mut self, at: usize, score: Score) -> Flow {
        (self.before, self.winner, self.score) = (at, self.pattern, score);
        if self.alone { self.report() } else { ControlFlow::Break(()) }
    }

    #[inline(never)]
    fn report(&mut self) -> Flow {
        (self.report)(Match::new(self.before, self.winner, self.score))
    }
}
