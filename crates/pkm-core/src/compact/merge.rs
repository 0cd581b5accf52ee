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

use crate::report::{Flow, GO_ON, Reporter};
use crate::scope::Scope;
use crate::{Cursor, Match, Searcher, Seq};

const FIRST_STRETCH: usize = 1024;
const SHORT_STRETCH: usize = 32;

/// Reports the matches of all queries in `scope`, in order.
pub(crate) fn run(searcher: &Searcher, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    // The matches of a single query need no merging.
    let alone = searcher.queries() == 1;
    let end = scope.before.min(text.len);
    let mut stretch = *scope;
    let mut length = if alone { end } else { FIRST_STRETCH };
    loop {
        let first = stretch.first(text);
        if first >= end {
            return GO_ON;
        }
        stretch.before = first + length.min(end - first);
        let mut earliest = None;
        let mut pattern = 0;
        while let Some(stored) = searcher.stored(pattern as usize) {
            let starts = stretch.starts(text, pattern, stored.len());
            let flow = searcher.scan(&stored, text, starts, &mut |at, score| {
                let hit = Match::new(at, pattern, score);
                if alone {
                    return report(hit);
                }
                (earliest, stretch.before) = (Some(hit), at);
                ControlFlow::Break(())
            });
            if alone {
                return flow;
            }
            pattern += 1;
        }
        stretch.from = Cursor { position: stretch.before as u64, pattern: 0 };
        length = length.saturating_mul(2);
        if let Some(hit) = earliest {
            (stretch.from.pattern, length) = (hit.pattern + 1, SHORT_STRETCH);
            report(hit)?;
        }
    }
}
