//! Scores one window exactly. Filters propose windows; this decides.

use crate::packed::bits::RUN;
use crate::query::Model;
use crate::report::Score;
use crate::{OnUnknown, Query, Seq, Sum};

/// The score of the window at `at`, which must lie in the text, or `None` if it does not match.
#[inline]
pub(crate) fn score(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    if query.is_plain() && comparable_by_words(&query.pattern, text) {
        hamming(&query.pattern, query.k, text, at)
    } else if query.is(Model::Delta) && query.is_uniform() && !text.has_mask() {
        differences(query, text, at)
    } else {
        by_rules(query, text, at)
    }
}

/// Whether [`hamming`] applies.
#[inline]
pub(crate) fn comparable_by_words(pattern: &Seq, text: &Seq) -> bool {
    !pattern.has_mask()
        && !text.has_mask()
        && text.format.order() == pattern.format.order()
        && text.format.width() <= RUN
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
        let x =
            pattern.data.run(done, count, order) ^ text.data.run(at * width + done, count, order);
        mismatches += ((!(tops - (x & !tops)) | x) & tops).count_ones();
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
