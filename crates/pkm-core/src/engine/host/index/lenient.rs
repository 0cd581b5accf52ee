//! Finds the matches that owe something to unknown symbols, for queries that let those match.
//!
//! A probe sees stored values, which such a query ignores. So near an unknown symbol the tables are
//! asked again, for each value that it could have. Only where a gram has so many that this would cost
//! more is every query of the family scored.

use core::ops::Range;

use super::entry::CHECK_BITS;
use super::layout::Table;
use super::pattern::field_bits;
use super::verifier::Verifier;
use crate::invariant::{Assured, impossible};
use crate::packed::bits::{RUN, ones};
use crate::packed::seq::Seq;
use crate::slices::from;

/// Proposes the windows of the verifier's block that a probe of stored values may have missed.
#[inline(never)]
pub(super) fn propose(verifier: &mut Verifier) {
    let (family, text) = (verifier.family, verifier.search.text);
    let reach = family.reach(text.format);
    let mut next = verifier.starts.start;
    while let Some(starts) = near_unknown(text, next..verifier.starts.end, reach) {
        next = starts.end;
        // The windows before this have been scored for every query.
        let mut scored = starts.start;
        for anchors in family.anchors(&starts) {
            for anchor in anchors.step_by(usize::from(family.stride).max(1)) {
                let known = |j| (!text.is_unknown(anchor + j)).then(|| text.symbol(anchor + j));
                if !family.gate.admits(known)
                    || family.tables().iter().all(|table| look_up(verifier, table, anchor))
                {
                    continue;
                }
                let served = family.windows(anchor);
                for start in served.start.max(scored)..served.end.min(starts.end) {
                    if start >= verifier.starts.end {
                        return;
                    }
                    for record in 0..family.queries as usize {
                        verifier.propose_window(record, start);
                        verifier.make_room();
                    }
                    scored = start + 1;
                }
            }
        }
    }
}

/// The first run of `starts` that have an unknown symbol among their first `reach`.
fn near_unknown(text: &Seq, starts: Range<usize>, reach: usize) -> Option<Range<usize>> {
    let end = starts.end + reach - 1;
    let near = (starts.start..end).step_by(RUN).find(|&at| text.any_unknown(at, RUN))?;
    let mut unknown = (near..end).filter(|&at| text.is_unknown(at));
    let first = unknown.next()?;
    let mut last = first;
    while let Some(next) = (last + 1..end.min(last + 1 + reach)).rfind(|&at| text.is_unknown(at)) {
        last = next;
    }
    let run = (first + 1).saturating_sub(reach).max(starts.start)..starts.end.min(last + 1);
    Some(run).filter(|run| !run.is_empty())
}

/// Looks up every gram that the text could have at `anchor`, unless they outnumber the queries.
fn look_up(verifier: &mut Verifier, table: &Table, anchor: usize) -> bool {
    let text = verifier.search.text;
    let Some(view) = table.open(verifier.search.index) else { return impossible(false) };
    let (width, field) = (text.format.width(), field_bits(text.format));
    let at = anchor.wrapping_add_signed(table.lead.into());
    let (len, side) = (usize::from(table.gram_bits) / field, CHECK_BITS.div_ceil(field));

    let (gram, blanks) = read(text, at, len);
    let free_bits = blanks.count_ones() * width as u32;
    if free_bits > verifier.family.queries.max(1).ilog2() {
        return false;
    }
    let (before, blanks_before) = read(text, at.wrapping_sub(side), side);
    let (after, blanks_after) = read(text, at + len, side);
    let context = before >> (side * field - CHECK_BITS) | after << CHECK_BITS;
    let excused = (blanks_before.count_ones() + blanks_after.count_ones()) as usize;

    let free = ones(blanks).fold(0, |free, j| free | u64::from(text.format.max()) << (j * field));
    let mut filling = 0_u64;
    for _ in 0..1_u32 << free_bits {
        if view.has(gram | filling) {
            let bucket = view.bucket(gram | filling);
            let targets = from(view.targets, bucket.start);
            for (entry, &target) in view.entries.get(bucket).assured().iter().zip(targets) {
                if view.check.could_pass(*entry, context, excused) {
                    verifier.propose(target, anchor);
                    verifier.make_room();
                }
            }
        }
        filling = filling.wrapping_sub(free) & free;
    }
    true
}

/// The fields of `count` symbols from `at`, which may have wrapped below 0, and a bit for each of them
/// that is unknown. Those, and any outside the text, are zero.
fn read(text: &Seq, at: usize, count: usize) -> (u64, u64) {
    let field = field_bits(text.format);
    (0..count).fold((0, 0), |(fields, blanks), j| match at.wrapping_add(j) {
        at if text.is_unknown(at) => (fields, blanks | 1 << j),
        at => (fields | u64::from(text.get(at).unwrap_or(0)) << (j * field), blanks),
    })
}
