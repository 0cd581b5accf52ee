//! Steers a case towards one kind of trouble.

use super::text::Source;
use crate::case::{Case, Model, OnUnknown, Query, Symbols};
use crate::dice::Dice;

/// Situations that chance alone would seldom bring about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    /// None.
    Anything,
    /// Most queries are selective enough for a filter or an index.
    Selective,
    /// As `Selective`, and few queries match, so that even a huge set is left to its index.
    Sparse,
    /// Only the Hamming distance, with a small `k`, so that text can be skipped. Often a pattern
    /// and the text share a run of one symbol, where skipping stops paying.
    Plain,
    /// As `Selective`, and the only unknown symbols are a few that planted matches need to match.
    RareUnknowns,
    /// The text is a repeat, and so are the patterns until near their end. Filters pass nearly
    /// every window, and must grow to count as much as they can.
    NearMisses,
    /// `k` is beside a power of two, where counters run out of digits.
    FullCounters,
    /// The text has a genome's repeats and gaps, and the queries are guides from it: for both
    /// strands, with up to four kinds of strict end, and some of them many times.
    Genome,
}

impl Focus {
    pub(super) fn apply(self, case: &mut Case, source: &Source, dice: &mut Dice) {
        if self == Self::RareUnknowns {
            case.text.unknown = Some(vec![false; case.text.values.len()]);
        }
        for query in &mut case.queries {
            let m = query.m();
            match self {
                Self::Anything | Self::Selective | Self::Genome => {}
                Self::Sparse => query.k = query.k.min(1),
                Self::Plain => {
                    let pattern = Symbols { unknown: None, ..query.pattern.clone() };
                    let k = dice.within(0..=(m / 24).min(9)) as u32;
                    *query = Query { k, ..Query::new(Model::Equal, pattern) };
                    if dice.one_in(2) {
                        let (symbol, text) = (source.any(dice), &mut case.text.values);
                        let start = dice.size(0..=text.len() / 4);
                        text[start..].iter_mut().take(3 * m).for_each(|value| *value = symbol);
                        query.pattern.values[m / 2..].fill(symbol);
                    }
                }
                Self::RareUnknowns => query.on_unknown = OnUnknown::Match,
                Self::NearMisses => {
                    query.k = query.k.min(dice.size(1..=m / 8 + 1) as u32);
                    let end = m.saturating_sub(query.k as usize + dice.within(1..=3));
                    let mut values = source.run(end, dice);
                    values.resize_with(m, || source.any(dice));
                    query.pattern.values = values;
                }
                Self::FullCounters => {
                    query.k = (1 << dice.within(1..=(m / 2).max(2).ilog2() as usize)) - 1;
                    query.k += dice.below(2) as u32;
                }
            }
        }
    }
}
