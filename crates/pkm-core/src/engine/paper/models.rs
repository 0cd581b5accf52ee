//! Sections 4 and 5: what a word of pattern and a word of text give the algorithms to sum.
//!
//! Every algorithm starts by flagging the mismatches, in `A'`. A model replaces only that step.
//! Strict positions and unknown symbols are not in the paper; they are masks like its wildcards.

use super::layout::Layout;
use super::sums::Summands;
use super::text::Text;
use super::word::Word;
use crate::query::Model;
use crate::{OnUnknown, Query, Seq, Sum};

/// A word whose fields are summed, window by window, and held against a limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Term {
    /// `A'`: flags the positions that mismatch.
    Mismatches,
    /// Flags the positions that rule a window out whatever `k` is: a mismatch where the pattern
    /// is strict, or an unknown symbol where those are rejected.
    Vetoes,
    /// `X`: the differences that count towards the distance.
    Differences,
    /// `X'` of (δ, γ)-matching: `X`, but `D` for each window that has a mismatch.
    DifferencesOrDeltas,
}

impl Term {
    #[inline(always)]
    pub fn summands(self) -> Summands {
        match self {
            Self::Mismatches | Self::Vetoes => Summands::Flags,
            Self::Differences | Self::DifferencesOrDeltas => Summands::Values,
        }
    }
}

/// The preprocessed pattern. Each word has a copy in every block.
pub(super) struct Pattern {
    /// `A`. Signed symbols have their sign bit flipped, which makes them compare as unsigned ones.
    pub symbols: u64,
    /// `D`.
    pub deltas: u64,
    /// `W_P`: flags the positions that are neither padding nor wild.
    pub tame: u64,
    strict: u64,
    /// `H_T`, if `has_wildcard`.
    wildcards: u64,
    has_wildcard: bool,
    signed: bool,
    model: Model,
    on_unknown: OnUnknown,
    sum: Sum,
}

impl Pattern {
    /// As many symbols of the pattern, from `first` on, as a window of `layout` has.
    #[inline(never)]
    pub fn new(layout: &Layout, query: &Query, first: usize) -> Self {
        let mut words = [0; 4];
        for j in 0..layout.len() {
            let (at, j) = (layout.symbol_at(j), first + j as usize);
            let fields = &fields_at(query, j, query.pattern.symbol(j));
            for (word, &field) in words.iter_mut().zip(fields) {
                *word |= u64::from(field) << at;
            }
        }
        words.iter_mut().for_each(|word| *word = layout.blocks().each(*word));
        let [symbols, deltas, tame, strict] = words;
        Self {
            symbols,
            deltas,
            tame,
            strict,
            wildcards: layout.symbols().each(query.wildcard.unwrap_or(0).into()),
            has_wildcard: query.wildcard.is_some(),
            signed: query.format().is_signed(),
            model: query.model,
            on_unknown: query.on_unknown,
            sum: query.sum,
        }
    }

    /// Whether [`Term::Vetoes`] can be other than zero.
    #[inline]
    pub fn has_vetoes(&self, text: &Seq) -> bool {
        self.strict != 0 || self.on_unknown == OnUnknown::Reject && text.has_mask()
    }

    /// Any term, in any model.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn term<V: Word>(&self, term: Term, layout: &Layout, text: &Text<V>) -> V {
        let f = layout.symbols();
        let (a, d, none) = (V::splat(self.symbols), V::splat(self.deltas), V::splat(0));
        let b = if self.signed { text.symbols ^ V::splat(f.tops) } else { text.symbols };

        // Section 5.1: `W_P & W_T`, the positions at which two symbols are really compared.
        let mut compared = V::splat(self.tame) & !text.unknown;
        if self.has_wildcard {
            compared = compared & f.nonzero(text.symbols ^ V::splat(self.wildcards));
        }

        // Section 5.2. Masking with `compared` does the work of the paper's `^ W`.
        let (matching, x) = match self.model {
            Model::Equal | Model::Classes => (!f.nonzero(a ^ b), none),
            Model::LessThan => (f.at_most(a, b), none),
            Model::GreaterThan => (f.at_least(a, b), none),
            Model::Delta => {
                let x = f.max(a, b).sub(f.min(a, b));
                (f.at_most(x, d), x)
            }
        };
        let mut mismatches = compared & !matching;
        if self.on_unknown == OnUnknown::Mismatch {
            mismatches = mismatches | text.unknown & V::splat(self.tame);
        }

        match term {
            Term::Mismatches => mismatches,
            Term::Vetoes => {
                let rejects = self.on_unknown == OnUnknown::Reject;
                let rejected = if rejects { V::splat(layout.positions()) } else { none };
                mismatches & V::splat(self.strict) | text.unknown & rejected
            }
            Term::Differences => {
                let summed = if self.sum == Sum::Matching { compared & matching } else { compared };
                f.select(none, x, summed)
            }
            Term::DifferencesOrDeltas => {
                layout.blocks().interleave(f.select(none, x, compared), d, mismatches)
            }
        }
    }
}

/// What position `j`, with its `symbol`, has in a [`Pattern`]'s `symbols`, `deltas`, `tame` and `strict`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn fields_at(query: &Query, j: usize, symbol: u32) -> [u32; 4] {
    let format = query.format();
    let flag = |set: bool| u32::from(set) << (format.bits() - 1);
    [
        symbol ^ format.bias(),
        format.max().min(query.delta_at(j)),
        flag(query.wildcard != Some(symbol) && !query.pattern.is_unknown(j)),
        flag(query.strict.and_then(|strict| strict.get(j)).is_some_and(|&is| is != 0)),
    ]
}
