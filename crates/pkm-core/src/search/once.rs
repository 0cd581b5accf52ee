//! Searches that need no set-up and no memory.

use core::ops::ControlFlow;

use crate::engine;
use crate::error::Error;
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::report::Match;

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
    Ok(engine::search_once(query, text, &mut |at, score| report(Match::new(at, 0, score))))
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
    mut report: impl FnMut(Match) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    cfg_select! {
        any(target_os = "none", pkm_compact) => {
            crate::query::check_len(pattern.len)?;
            pattern.format.agree(text.format)?;
            let sink = &mut |at, score| report(Match::new(at, 0, score));
            Ok(engine::scan_mismatches(pattern, k, text, sink))
        }
        _ => { search(text, &Query::equal(*pattern).k(k), &mut report) }
    }
}
