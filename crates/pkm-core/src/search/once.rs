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
/// ```
/// use core::ops::ControlFlow;
/// use pkm_core::{Format, Query, Seq, search};
///
/// let text = Seq::new(Format::BYTES, b"cat cot cut", 11)?;
/// let query = Query::equal(Seq::new(Format::BYTES, b"c?t", 3)?).wildcard(b'?'.into());
/// let mut first = None;
/// let flow = search(&text, &query, |hit| {
///     first = Some(hit.position);
///     ControlFlow::Break(())
/// })?;
/// assert_eq!((first, flow), (Some(0), ControlFlow::Break(())));
/// # Ok::<(), pkm_core::Error>(())
/// ```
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
/// ```
/// use core::ops::ControlFlow;
/// use pkm_core::{BitOrder, Format, Seq, search_mismatches};
///
/// let bits = Format::new(1)?.with_order(BitOrder::MsbFirst);
/// let capture = Seq::new(bits, &[0x00, 0x6b, 0x3f, 0xe0, 0x74], 40)?;
/// let sync_word = Seq::new(bits, &[0x1a, 0xcf, 0xfc, 0x1d], 32)?;
/// let mut found = Vec::new();
/// let _ = search_mismatches(&capture, &sync_word, 3, |hit| {
///     found.push((hit.position, hit.mismatches));
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(found, [(6, 1)]);
/// # Ok::<(), pkm_core::Error>(())
/// ```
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
