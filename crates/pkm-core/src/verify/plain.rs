//! Scores a window for any query, with no table.

use crate::packed::bits::RUN;
use crate::packed::fields;
use crate::packed::seq::Seq;
use crate::query::{Model, OnUnknown, Query, Sum};
use crate::report::Score;

/// Hosts spend some code on bringing more windows to [`hamming`], which is ten times as fast as
/// [`by_rules`]. Firmware has no flash for that.
const SHORTCUTS: bool = !cfg!(any(target_os = "none", pkm_compact));

/// The score of the window at `at`, which must lie in the text, or `None` if it does not match.
#[cfg_attr(any(target_os = "none", pkm_compact), inline)]
#[cfg_attr(not(any(target_os = "none", pkm_compact)), inline(never))]
pub(crate) fn score(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    if query.is_plain() && !text.has_mask() && comparable_by_words(&query.pattern, text) {
        hamming(&query.pattern, query.k, text, at)
    } else if query.is(Model::Delta) && query.is_uniform() && !text.has_mask() {
        differences(query, text, at)
    } else if SHORTCUTS && query.is_nearly_plain() && comparable_by_words(&query.pattern, text) {
        known_part_first(query, text, at)
    } else {
        by_rules(query, text, at)
    }
}

/// As [`score`], for a query that may have to be unpacked first.
#[cfg(not(any(target_os = "none", pkm_compact)))]
#[inline(never)]
pub(crate) fn score_from(query: crate::query::set::Source, text: &Seq, at: usize) -> Option<Score> {
    score(&query.get(), text, at)
}

/// Whether [`hamming`] applies, to the stored values of the text.
#[inline]
pub(crate) fn comparable_by_words(pattern: &Seq, text: &Seq) -> bool {
    let width = text.format.width();
    !pattern.has_mask()
        && width <= RUN
        && (text.format.order() == pattern.format.order()
            || SHORTCUTS && matches!(width, 1 | 2 | 4 | 8))
}

/// Whatever strict positions and unknown symbols do, too many mismatches before the first unknown
/// symbol rule a window out.
fn known_part_first(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    /// The mask is looked at this many symbols at a time.
    const STEP: usize = 256;

    let m = query.len();
    let has_unknown = |&done: &usize| text.any_unknown(at + done, STEP.min(m - done));
    let known = (0..m).step_by(STEP).find(has_unknown).unwrap_or(m);
    let score = hamming(&Seq { len: known, ..query.pattern }, query.k, text, at)?;
    if known == m && query.strict.is_none() { Some(score) } else { by_rules(query, text, at) }
}

/// The Hamming distance, a word at a time.
pub(crate) fn hamming(pattern: &Seq, k: u32, text: &Seq, at: usize) -> Option<Score> {
    let (width, order) = (text.format.width(), text.format.order());
    let step = RUN - RUN % width;
    let tops = (((1 << step) - 1) / (text.format.max() as usize).max(1)) << (width - 1);
    let (mut done, total) = (0, pattern.len * width);
    let mut mismatches = 0;
    while done < total {
        let count = step.min(total - done);
        let mut wanted = pattern.data.run(done, count, pattern.format.order());
        if SHORTCUTS && pattern.format.order() != order {
            wanted = (fields::reverse_in_bytes(wanted as u64, width).swap_bytes() >> (64 - count))
                as usize;
        }
        let differences = wanted ^ text.data.run(at * width + done, count, order);
        mismatches += fields::nonzero(differences, tops).count_ones();
        if mismatches > k {
            return None;
        }
        done += count;
    }
    Some(Score { mismatches, distance: 0 })
}

/// The delta model alone, which takes half the work of [`by_rules`].
fn differences(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    let (bias, gamma) = (text.format.bias(), query.gamma.unwrap_or(u64::MAX));
    let mut score = Score::default();
    for j in 0..query.len() {
        let difference = (text.symbol(at + j) ^ bias).abs_diff(query.pattern.symbol(j) ^ bias);
        let mismatch = difference > query.delta_at(j);
        score.mismatches += u32::from(mismatch);
        if !(mismatch && query.sum == Sum::Matching) {
            score.distance += u64::from(difference);
        }
        if score.mismatches > query.k || score.distance > gamma {
            return None;
        }
    }
    Some(score)
}

/// Any model, a symbol at a time.
fn by_rules(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    let format = text.format;
    let mut score = Score::default();
    for j in 0..query.len() {
        let rule = query.rule(j);
        let mismatch = if text.is_unknown(at + j) {
            match query.on_unknown {
                OnUnknown::Mismatch => !rule.wild,
                OnUnknown::Match => false,
                OnUnknown::Reject => return None,
            }
        } else {
            let symbol = text.symbol(at + j);
            if rule.wild || query.wildcard == Some(symbol) {
                continue;
            }
            let mismatch = !rule.accepts.contains(symbol, format);
            if query.is(Model::Delta) && !(mismatch && query.sum == Sum::Matching) {
                score.distance += u64::from((symbol ^ format.bias()).abs_diff(rule.rank));
            }
            mismatch
        };
        score.mismatches += u32::from(mismatch);
        if score.mismatches > query.k
            || mismatch && rule.strict
            || query.is(Model::Delta) && query.gamma.is_some_and(|gamma| score.distance > gamma)
        {
            return None;
        }
    }
    Some(score)
}
