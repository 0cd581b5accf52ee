//! Writes windows into the text that are at the very edge of matching.

use super::focus::Focus;
use super::text::Source;
use crate::case::{Case, Model, OnUnknown, Query};
use crate::dice::Dice;

pub(super) fn windows(case: &mut Case, focus: Focus, source: &Source, dice: &mut Dice) {
    let room = case.text.values.len() / case.queries[0].m();
    let count = 2 + match focus {
        Focus::RareUnknowns => 1 + room / 400,
        Focus::NearMisses => dice.within(0..=room.min(24) / 4),
        _ => dice.size(0..=room.min(400)),
    };
    for left in (0..count).rev() {
        let index = dice.within(0..=case.queries.len() - 1);
        let Some(last) = case.windows(&case.queries[index]).checked_sub(1) else { continue };
        // The ends come last, so that nothing overwrites them.
        let position = match (left, dice.below(4)) {
            (0 | 1, 0) => continue,
            (0, _) => last,
            (1, _) => 0,
            (_, 0) => near_block_edge(last, case.queries[index].m(), dice),
            _ => dice.within(0..=last),
        };
        let hides = focus == Focus::RareUnknowns || dice.one_in(3);
        window(case, index, position, hides, source, dice);
        if case.queries[index].gamma.is_some() && dice.one_in(2) {
            let unlimited = Query { gamma: None, ..case.queries[index].clone() };
            if let Ok((_, distance)) = case.score(&unlimited, position) {
                case.queries[index].gamma = Some(distance.saturating_sub(dice.below(2)));
            }
        }
    }
}

/// A window that starts or ends about at a multiple of a power of two.
fn near_block_edge(last: usize, m: usize, dice: &mut Dice) -> usize {
    let block = 1 << dice.within(0..=(last + m).ilog2() as usize);
    let edge = dice.within(1..=(last + m) / block) * block;
    (edge + 1).saturating_sub(dice.pick(&[0, 1, 2, m, m + 1])).min(last)
}

/// If it `hides`, some of its symbols are marked as unknown.
fn window(
    case: &mut Case,
    index: usize,
    position: usize,
    hides: bool,
    source: &Source,
    dice: &mut Dice,
) {
    let query = &case.queries[index];
    let tame = (0..query.m()).filter(|&j| !query.is_wild(case.alphabet, j));
    let (strict, open): (Vec<_>, Vec<_>) = tame.partition(|&j| query.is_strict(j));
    let k = (query.k as usize).min(open.len());
    let fewer = dice.within(0..=k);
    let count = dice.pick(&[0, fewer, k, k, k, k + 1, k + 1]).min(open.len());
    let mut wrong = vec![false; query.m()];
    choose(open, count, dice).into_iter().for_each(|j| wrong[j] = true);
    if count < k.max(1) && !strict.is_empty() && !dice.one_in(3) {
        wrong[dice.pick(&strict)] = true;
    }

    let hidden_every = dice.pick(&[4, query.m() as u64 / 2 + 1]);
    for (j, wrong) in wrong.into_iter().enumerate() {
        let mut value = symbol(query, j, wrong, source, dice);
        if let Some(unknown) = &mut case.text.unknown {
            // What is stored under the mask says the opposite of the mask.
            let hidden = hides
                && match query.on_unknown {
                    OnUnknown::Mismatch => wrong || query.is_wild(case.alphabet, j),
                    OnUnknown::Match => !wrong && dice.one_in(hidden_every),
                    OnUnknown::Reject => dice.one_in(query.m() as u64),
                };
            unknown[position + j] = hidden;
            if hidden {
                value = symbol(query, j, query.on_unknown == OnUnknown::Match, source, dice);
            }
        }
        case.text.values[position + j] = value;
    }
}

/// `count` of `places`: the first, the last, any, or evenly spread, which leaves a pigeonhole
/// filter the least to find.
fn choose(mut places: Vec<usize>, count: usize, dice: &mut Dice) -> Vec<usize> {
    let len = places.len();
    match dice.below(6) {
        0 => {}
        1 => places.reverse(),
        2 | 3 => {
            let (piece, spared) = (len / (count + 1), dice.within(0..=count));
            if piece > 0 {
                let pieces = (0..=count).filter(|&index| index != spared);
                return pieces.map(|i| places[i * piece + dice.within(0..=piece - 1)]).collect();
            }
        }
        _ => (0..count).for_each(|index| places.swap(index, dice.within(index..=len - 1))),
    }
    places.truncate(count);
    places
}

/// A symbol that mismatches at position `j`, or that matches; often only just.
fn symbol(query: &Query, j: usize, wrong: bool, source: &Source, dice: &mut Dice) -> i64 {
    let alphabet = source.alphabet;
    let p = query.pattern.values[j];
    if query.is_wild(alphabet, j) {
        return source.any(dice);
    }
    if let Some(wildcard) = query.wildcard.filter(|_| !wrong && dice.one_in(6)) {
        return wildcard;
    }
    let reach = match &query.model {
        Model::Equal if !wrong => return p,
        Model::Delta(delta) => i64::from(*delta),
        Model::Deltas(deltas) => i64::from(deltas[j]),
        _ => 0,
    } + i64::from(wrong);
    let candidate = |_| match dice.below(6) {
        0 => alphabet.wrap(p + reach),
        1 => alphabet.wrap(p - reach),
        2 => alphabet.wrap(p ^ 1 << dice.below(alphabet.bits.into())),
        3 => source.favourite(dice),
        _ => source.any(dice),
    };
    let fits = |&t: &i64| query.accepts(alphabet, j, t) != wrong && query.wildcard != Some(t);
    (0..24).map(candidate).find(fits).unwrap_or(p)
}
