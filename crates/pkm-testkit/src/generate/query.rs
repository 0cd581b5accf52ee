//! Queries of every model, and sets of them.

use super::focus::Focus;
use super::shape::Shape;
use super::text::{Source, lay_out, marks};
use crate::case::{Class, Model, OnUnknown, Query, Symbols};
use crate::dice::Dice;

/// The queries of a case. The first has `m` symbols. A set is a few families, whose members differ
/// only in their symbols, with duplicates and strangers among them.
pub(super) fn set(
    shape: &Shape,
    m: usize,
    source: &Source,
    text: &Symbols,
    dice: &mut Dice,
) -> Vec<Query> {
    let sparse = shape.focus == Focus::Sparse;
    let maker = Maker { source, text, sparse, shares_strict: sparse || !dice.one_in(4) };
    let selective = shape.focus != Focus::Anything;
    let count = dice.size(shape.queries.clone());
    let mut queries = vec![maker.query(m, selective, dice)];
    let founders = dice.pick(&[1, 1, 2, 4]);
    let stranger_every = if selective { dice.pick(&[count / 3 + 8, usize::MAX]) } else { 2 };
    let dice = &mut dice.fork();
    while queries.len() < count {
        let query = if queries.len() < founders {
            maker.query(shape.pattern_len(source.alphabet, dice), selective, dice)
        } else if stranger_every < usize::MAX && dice.one_in(stranger_every as u64) {
            let any = Shape { m: 1..=*shape.m.end(), ..shape.clone() };
            maker.query(any.pattern_len(source.alphabet, dice), false, dice)
        } else if dice.one_in(16) {
            dice.pick(&queries)
        } else {
            maker.sibling(dice.pick(&queries[..founders]), dice)
        };
        queries.push(query);
    }
    queries
}

struct Maker<'a> {
    source: &'a Source,
    text: &'a Symbols,
    sparse: bool,
    /// Whether a family has the same symbols where it is strict, as guides have one PAM, or each
    /// member its own, as primers with an exact 3' end do.
    shares_strict: bool,
}

impl Maker<'_> {
    fn query(&self, m: usize, selective: bool, dice: &mut Dice) -> Query {
        let mut query = Query::new(Model::Equal, lay_out(Symbols::new(self.values(m, dice)), dice));
        query.k = k(m, selective, dice);
        query.on_unknown = dice.pick(&[
            OnUnknown::Mismatch,
            OnUnknown::Mismatch,
            OnUnknown::Match,
            OnUnknown::Reject,
        ]);
        if dice.one_in(3) {
            return query;
        }
        let bits = self.source.alphabet.bits;
        if selective && bits == 2 && m > 6 && !dice.one_in(4) {
            return self.guide(query, dice);
        }
        query.model = match dice.below(10) {
            0..=2 if bits <= 8 => Model::Classes(self.classes(&query.pattern.values, dice)),
            3 | 4 => Model::Delta(self.delta(dice)),
            5 => {
                let (deltas, dice) = ([(); 3].map(|()| self.delta(dice)), &mut dice.fork());
                Model::Deltas((0..m).map(|_| dice.pick(&deltas)).collect())
            }
            6 => dice.pick(&[Model::LessThan, Model::GreaterThan]),
            _ => Model::Equal,
        };
        if query.model.has_distance() {
            let any = dice.size(0..=1 << 30) as u64;
            // Planting moves most of these to the distance of a window.
            query.gamma = dice.one_in(2).then(|| dice.pick(&[0, any, any, any << 20, u64::MAX]));
            query.gamma_skips_mismatches = dice.one_in(3);
        }
        query.wildcard = dice.one_in(4).then(|| {
            let in_pattern = dice.pick(&query.pattern.values);
            if dice.one_in(2) { in_pattern } else { self.source.favourite(dice) }
        });
        query.strict = dice.one_in(4).then(|| marks(m, dice));
        query.pattern.unknown = dice.one_in(5).then(|| marks(m, dice));
        query
    }

    /// A piece of the text with a few changes, or something new.
    fn values(&self, m: usize, dice: &mut Dice) -> Vec<i64> {
        let text = &self.text.values;
        if self.sparse && !dice.one_in(200) {
            return (0..m).map(|_| self.source.any(dice)).collect();
        }
        if text.len() < m || dice.one_in(3) {
            return self.source.run(m, dice);
        }
        let mut values = text[dice.within(0..=text.len() - m)..][..m].to_vec();
        for _ in 0..dice.below(5) {
            values[dice.within(0..=m - 1)] = self.source.any(dice);
        }
        values
    }

    fn delta(&self, dice: &mut Dice) -> u32 {
        let size = self.source.alphabet.size() as u64;
        let power = 1 << dice.below(self.source.alphabet.bits.into());
        let (any, small) = (dice.below(power), dice.below(4));
        let huge = dice.pick(&[size / 2, size - 2, size - 1, size, u64::MAX]);
        dice.pick(&[small, any, any, power - 1, power, huge]).min(u32::MAX.into()) as u32
    }

    fn only(&self, value: i64) -> Class {
        Class::from_iter([self.source.alphabet.raw(value)])
    }

    fn classes(&self, values: &[i64], dice: &mut Dice) -> Vec<Class> {
        let alphabet = self.source.alphabet;
        let all = 0..alphabet.size() as u32;
        let degenerate_every = dice.pick(&[1, 3, 10, 100]);
        let dice = &mut dice.fork();
        let class = |&value: &i64| {
            let (own, other) = (alphabet.raw(value), alphabet.raw(self.source.any(dice)));
            match dice.one_in(degenerate_every).then(|| dice.below(24)) {
                None => self.only(value),
                Some(0) => Class::default(),
                Some(1..=4) => all.clone().collect(),
                Some(5..=7) => all.clone().filter(|&raw| raw != other).collect(),
                Some(8..=10) => (own.min(other)..=own.max(other)).collect(),
                Some(11..=14) => all.clone().filter(|&raw| raw == own || dice.one_in(2)).collect(),
                Some(_) => Class::from_iter([own, other]),
            }
        };
        values.iter().map(class).collect()
    }

    /// Puts a strict, degenerate PAM at one end.
    fn guide(&self, mut query: Query, dice: &mut Dice) -> Query {
        const N: &[u32] = &[0, 1, 2, 3];
        let pams: [&[&[u32]]; 5] = [
            &[N, &[2], &[2]],
            &[&[1], &[1], N],
            &[N, &[0, 2], &[2]],
            &[&[3], &[3], &[3], &[0, 1, 2]],
            &[N, N, &[2], &[0, 2], &[0, 2], &[3]],
        ];
        let (m, pam) = (query.m(), dice.pick(&pams));
        let start = dice.pick(&[0, m - pam.len()]);
        let mut classes: Vec<_> = query.pattern.values.iter().map(|&v| self.only(v)).collect();
        for (class, members) in classes[start..].iter_mut().zip(pam) {
            *class = members.iter().copied().collect();
        }
        query.strict = Some((0..m).map(|j| (start..start + pam.len()).contains(&j)).collect());
        Query { model: Model::Classes(classes), ..query }
    }

    /// `query` with other symbols, except where it is degenerate or shares them with its family.
    fn sibling(&self, mut query: Query, dice: &mut Dice) -> Query {
        for (j, value) in self.values(query.m(), dice).into_iter().enumerate() {
            if !(self.shares_strict && query.is_strict(j)) {
                query.pattern.values[j] = value;
                if let Model::Classes(classes) = &mut query.model
                    && classes[j].count() == 1
                {
                    classes[j] = self.only(value);
                }
            }
        }
        query.k = query.k.saturating_sub(dice.one_in(10).into());
        Query { pattern: lay_out(query.pattern, dice), ..query }
    }
}

fn k(m: usize, selective: bool, dice: &mut Dice) -> u32 {
    let k = match dice.below(if selective { 6 } else { 12 }) {
        0..=3 => dice.within(0..=(m / 4).min(4)),
        4 | 5 => dice.size(0..=m / 5),
        6 | 7 => dice.size(0..=m),
        8 => dice.within(0..=m),
        9 | 10 => m - dice.size(0..=m.min(9)),
        _ => return dice.pick(&[m as u32, m as u32 + 1, 256, 65_536, 1 << 31, u32::MAX]),
    };
    k as u32
}
