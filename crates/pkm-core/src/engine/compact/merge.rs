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

use core::ops::{ControlFlow, Range};

use super::single;
use crate::engine::scope::Scope;
use crate::query::set::Set;
use crate::report::{Flow, GO_ON, Reporter, Score};
use crate::{Cursor, Match, Seq};

const FIRST_STRETCH: usize = 1024;
const SHORT_STRETCH: usize = 32;

/// Reports the matches of all queries in `scope`, in order.
pub(super) fn search(set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    // The paper's algorithms have no stack to spare for the reporter, so they always return first.
    let alone = set.count() == 1 && !set.options().forces_algorithm();
    let race = &mut Race {
        set,
        text,
        scope,
        report,
        alone,
        first: scope.first(text),
        first_pattern: scope.from.pattern,
        length: FIRST_STRETCH,
        pattern: 0,
        before: 0,
        winner: NONE,
        score: Score::default(),
    };
    while race.begin() {
        while let Some(stored) = &race.set.stored(race.pattern as usize) {
            let Race { set, text, .. } = *race;
            let (index, starts) = (race.pattern as usize, race.starts(stored.len()));
            let sink = &mut |at, score| race.enter(at, score);
            let flow = single::search(set, index, stored, text, starts, sink);
            if race.alone {
                return flow;
            }
            race.pattern += 1;
        }
        (race.first, race.first_pattern) = (race.before, race.winner.wrapping_add(1));
        race.length = race.length.saturating_mul(2);
        if race.winner != NONE {
            race.length = SHORT_STRETCH;
            race.report()?;
        }
    }
    GO_ON
}

/// A stretch, and the earliest match in it so far.
///
/// It holds all that [`search`] needs. Otherwise the compiler keeps what it derives from that in the
/// frame of `search`, and the paper's algorithms have no room for it.
struct Race<'a> {
    set: &'a Set<'a>,
    text: &'a Seq<'a>,
    scope: &'a Scope,
    report: Reporter<'a>,
    /// Whether matches are reported as they come: those of a single query need no merging.
    alone: bool,
    /// The stretch starts at this window of this query, and has at most `length` windows.
    first: usize,
    first_pattern: u32,
    length: usize,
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
    /// Starts on the next stretch, if there is one. That of a single query is all the rest.
    #[cfg_attr(feature = "paper", inline(never))]
    fn begin(&mut self) -> bool {
        let left = self.scope.before.min(self.text.len).saturating_sub(self.first);
        let length = if self.set.count() == 1 { left } else { left.min(self.length) };
        (self.pattern, self.before, self.winner) = (0, self.first + length, NONE);
        left > 0
    }

    /// The windows that the running query, of `m` symbols, has in the stretch.
    #[cfg_attr(feature = "paper", inline(never))]
    fn starts(&self, m: usize) -> Range<usize> {
        let from = Cursor { position: self.first as u64, pattern: self.first_pattern };
        Scope { from, before: self.before, ..*self.scope }.starts(self.text, self.pattern, m)
    }

    fn enter(&mut self, at: usize, score: Score) -> Flow {
        (self.before, self.winner, self.score) = (at, self.pattern, score);
        if self.alone { self.report() } else { ControlFlow::Break(()) }
    }

    #[inline(never)]
    fn report(&mut self) -> Flow {
        (self.report)(Match::new(self.before, self.winner, self.score))
    }
}
