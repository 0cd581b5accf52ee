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

use crate::report::{Flow, GO_ON, Reporter, Score};
use crate::scope::Scope;
use crate::{Cursor, Match, Searcher, Seq};

const FIRST_STRETCH: usize = 1024;
const SHORT_STRETCH: usize = 32;

/// Reports the matches of all queries in `scope`, in order.
pub(crate) fn run(searcher: &Searcher, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    let mut race = Race { report, alone: searcher.queries() == 1, pattern: 0, earliest: None };
    let end = scope.before.min(text.len);
    let (mut first, mut first_pattern) = (scope.first(text), scope.from.pattern);
    let mut length = if race.alone { end } else { FIRST_STRETCH };
    while first < end {
        let from = Cursor { position: first as u64, pattern: first_pattern };
        let mut stretch = Scope { from, before: first + length.min(end - first), seen: scope.seen };
        (race.pattern, race.earliest) = (0, None);
        while let Some(stored) = &searcher.stored(race.pattern as usize) {
            let starts = stretch.starts(text, race.pattern, stored.len());
            let flow = searcher.scan(stored, text, starts, &mut |at, score| race.enter(at, score));
            if race.alone {
                return flow;
            }
            if let Some(hit) = &race.earliest {
                stretch.before = hit.position as usize;
            }
            race.pattern += 1;
        }
        (first, first_pattern, length) = (stretch.before, 0, length.saturating_mul(2));
        if let Some(hit) = race.earliest {
            (first_pattern, length) = (hit.pattern + 1, SHORT_STRETCH);
            (race.report)(hit)?;
        }
    }
    GO_ON
}

/// Where the queries leave their matches in a stretch.
struct Race<'a> {
    report: Reporter<'a>,
    /// The matches of a single query need no merging.
    alone: bool,
    /// The query that is running.
    pattern: u32,
    earliest: Option<Match>,
}

impl Race<'_> {
    fn enter(&mut self, at: usize, score: Score) -> Flow {
        let hit = Match::new(at, self.pattern, score);
        if self.alone {
            return (self.report)(hit);
        }
        self.earliest = Some(hit);
        ControlFlow::Break(())
    }
}
