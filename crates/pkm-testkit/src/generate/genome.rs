//! Texts like a genome, and libraries of guides for them.

use super::shape::Shape;
use super::text::lay_out;
use crate::case::{Alphabet, Class, Model, OnUnknown, Query, Symbols};
use crate::dice::Dice;

// A class has a bit for each base. The complement of base `b` is `3 - b`.
const A: u8 = 1;
const C: u8 = 2;
const G: u8 = 4;
const T: u8 = 8;
const N: u8 = A | C | G | T;

/// The strict end of a family's guides.
#[derive(Clone, Copy)]
enum End {
    None,
    /// So many of each guide's own bases.
    Exact(usize),
    PamAfter(&'static [u8]),
    PamBefore(&'static [u8]),
}

const ENDS: [End; 7] = [
    End::None,
    End::Exact(3),
    End::Exact(12),
    End::PamAfter(&[N, G, G]),
    End::PamAfter(&[N, A | G, G]),
    End::PamAfter(&[N, N, G, A | G, A | G, T]),
    End::PamBefore(&[T, T, T, A | C | G]),
];

/// Unique sequence, copies of one mobile element, tandem repeats and gaps, in any order.
pub(super) fn text(alphabet: Alphabet, len: usize, dice: &mut Dice) -> Symbols {
    let dice = &mut dice.fork();
    let noise = |len, dice: &mut Dice| (0..len).map(|_| dice.below(4) as i64).collect::<Vec<_>>();
    let (element, has_gaps) = (noise(300, dice), dice.one_in(2));
    let (mut bases, mut unknown) = (Vec::new(), Vec::new());
    while bases.len() < len {
        let (part, is_gap) = match dice.below(8) {
            0..=2 => (element[dice.size(0..=250)..].to_vec(), false),
            3 => (noise(dice.within(1..=6), dice).repeat(dice.size(4..=80)), false),
            4 if has_gaps => (vec![0; dice.size(1..=2000)], true),
            _ => (noise(dice.size(16..=1000), dice), false),
        };
        let flaw_every = dice.pick(&[10, 50, u64::MAX]);
        for base in part {
            let flaw = if dice.one_in(flaw_every) { dice.below(4) as i64 } else { 0 };
            bases.push(alphabet.wrap(base ^ flaw));
            unknown.push(is_gap);
        }
    }
    let text = Symbols { unknown: has_gaps.then_some(unknown), ..Symbols::new(bases) };
    lay_out(text.slice(0..len), dice)
}

/// Guides from sites of `text`, for both strands, in a few families. The first has `m` bases.
pub(super) fn guides(
    shape: &Shape,
    m: usize,
    alphabet: Alphabet,
    text: &Symbols,
    dice: &mut Dice,
) -> Vec<Query> {
    let count = dice.size(shape.queries.clone());
    let family = |_| {
        let lenient = dice.pick(&[OnUnknown::Match, OnUnknown::Reject]);
        let on_unknown = if dice.one_in(2) { lenient } else { OnUnknown::Mismatch };
        (dice.pick(&ENDS), dice.below(6) as u32, on_unknown)
    };
    let mut families = [(); 4].map(family).to_vec();
    families.truncate(dice.pick(&[1, 1, 2, 4]));
    let (is_mixed, most_copies) = (dice.one_in(3), dice.pick(&[3, 3, count]));
    let classes: Vec<_> = text.values.iter().map(|&value| 1 << alphabet.raw(value)).collect();

    let (mut queries, dice) = (Vec::new(), &mut dice.fork());
    while queries.len() < count {
        let (end, k, on_unknown) = dice.pick(&families);
        let m = if is_mixed && !queries.is_empty() { dice.within(shape.m.clone()) } else { m };
        let forward = end.guide(&classes, m, dice);
        let complement = |&(class, strict): &(u8, bool)| (class.reverse_bits() >> 4, strict);
        let reverse = forward.iter().rev().map(complement).collect();
        let strands = [forward, reverse].map(|guide| Query { k, on_unknown, ..query(&guide) });
        for _ in 0..if dice.one_in(16) { dice.size(2..=most_copies.max(2)) } else { 1 } {
            queries.extend_from_slice(&strands);
        }
    }
    queries.truncate(count);
    queries
}

/// The class of each position, and whether it is strict.
type Guide = Vec<(u8, bool)>;

impl End {
    /// A guide of `m` positions, from a site of `text` that has the PAM if one is soon found.
    fn guide(self, text: &[u8], m: usize, dice: &mut Dice) -> Guide {
        let (strict, pam) = match self {
            Self::None => (0..0, &[][..]),
            Self::Exact(len) => (m - len..m, &[][..]),
            Self::PamAfter(pam) => (m - pam.len()..m, pam),
            Self::PamBefore(pam) => (0..pam.len(), pam),
        };
        let has_pam = |site: &&[u8]| site[strict.clone()].iter().zip(pam).all(|(a, b)| a & b != 0);
        let from = dice.within(0..=text.len() - m);
        let site = text[from..].windows(m).take(1000).find(has_pam);
        let mut classes = site.unwrap_or(&text[from..][..m]).to_vec();
        classes[strict.start..][..pam.len()].copy_from_slice(pam);
        classes.into_iter().enumerate().map(|(j, class)| (class, strict.contains(&j))).collect()
    }
}

fn query(guide: &Guide) -> Query {
    let members = |class: u8| (0..4).filter(|base| class >> base & 1 != 0).collect::<Class>();
    let classes = guide.iter().map(|&(class, _)| members(class)).collect();
    Query {
        strict: Some(guide.iter().map(|&(_, strict)| strict).collect()),
        ..Query::new(Model::Classes(classes), Symbols::new(vec![0; guide.len()]))
    }
}
