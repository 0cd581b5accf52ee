//! Scores a window that a plan's tables do not cover.
//!
//! [`plain::score`] does that a word at a time only in the plainest case, to stay small for
//! firmware. This brings more cases to that speed: a mask that marks nothing in the window, strict
//! positions, and a text in the other bit order.

use super::planes::lowest_first;
use super::shared::util::any_unknown;
use crate::isa::Word;
use crate::packed::bits::Bits;
use crate::report::Score;
use crate::verify::plain;
use crate::{BitOrder, Query, Seq};

/// The score of the window at `at`, or `None` if it does not match.
#[inline(never)]
pub(super) fn score(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    let loose = Query { strict: None, ..*query };
    // Whatever the rule for unknown symbols, those before the first of them can rule a window out.
    let marked = |&done: &usize| any_unknown(text, at + done, STEP.min(query.len() - done));
    let steps = (0..query.len()).step_by(STEP);
    let known = steps.take_while(|_| text.has_mask()).find(marked).unwrap_or(query.len());
    if loose.is_plain() && known > 0 {
        let pattern = Seq { len: known, ..query.pattern };
        let score = hamming(&Query { pattern, ..loose }, text, at)?;
        if known == query.len() && query.strict.is_none() {
            return Some(score);
        }
    }
    plain::score(query, text, at)
}

/// The mask is looked at this many symbols at a time.
const STEP: usize = 256;

/// For a plain query, on stored values alone.
fn hamming(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    match text.format.bits() {
        _ if text.format.order() == query.format().order() => {}
        1 => return across_orders::<1>(query, text, at),
        2 => return across_orders::<2>(query, text, at),
        4 => return across_orders::<4>(query, text, at),
        8 => return across_orders::<8>(query, text, at),
        _ => {}
    }
    plain::score(query, &Seq { unknown: Bits::default(), ..*text }, at)
}

fn across_orders<const WIDTH: usize>(query: &Query, text: &Seq, at: usize) -> Option<Score> {
    let tops = (u64::MAX / ((1 << WIDTH) - 1)) << (WIDTH - 1);
    let mut mismatches = 0;
    for done in (0..query.len()).step_by(56 / WIDTH) {
        let [text, pattern] = [(text, at + done), (&query.pattern, done)]
            .map(|(seq, at)| load::<WIDTH>(seq.data, seq.format.order(), at));
        let count = (query.len() - done).min(56 / WIDTH);
        let differences = (text ^ pattern) & !(u64::MAX << (count * WIDTH));
        mismatches += ((((differences & !tops) + !tops) | differences) & tops).count_ones();
        if mismatches > query.k {
            return None;
        }
    }
    Some(Score { mismatches, distance: 0 })
}

/// At least 56 bits of the symbols from `at` on, the first in the lowest field.
#[inline(always)]
pub(super) fn load<const WIDTH: usize>(bits: Bits, order: BitOrder, at: usize) -> u64 {
    let bit = bits.skip + at * WIDTH;
    let word = u64::read_at(bits.bytes, bit / 8);
    match order {
        BitOrder::LsbFirst => word >> (bit % 8),
        BitOrder::MsbFirst => {
            lowest_first::<u64, WIDTH>((word.swap_bytes() << (bit % 8)).swap_bytes())
        }
    }
}
