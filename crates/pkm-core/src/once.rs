//! Searches that need no set-up and no memory.

use core::ops::ControlFlow;

use crate::{Error, Match, Query, Seq, engine};

/// Reports the matches of one query by position, until `report` breaks.
///
/// The query is planned on each call: for many short texts, build a [`Searcher`](crate::Searcher).
///
/// # Errors
/// If the query is not valid, or differs from the text in width or signedness.
pub fn search(
    text: &Seq,
    query: &Query,
    mut report: impl FnMut(Match) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    query.check()?;
    query.format().agree(text.format)?;
    Ok(engine::scan_once(query, text, &mut |at, score| report(Match::new(at, 0, score))))
}

/// As [`search`] for `Query::equal(pattern).k(k)`. Firmware that calls only this links no other
/// model.
///
/// # Errors
/// As [`search`].
pub fn search_mismatches(
    text: &Seq,
    pattern: &Seq,
    k: u32,
    report: impl FnMut(Match) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    search(text, &Query::equal(*pattern).k(k), report)
}
