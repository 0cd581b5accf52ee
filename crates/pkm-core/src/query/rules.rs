//! A query: a pattern, a model of mismatch, and limits; and the rule that it makes for a position.

use crate::error::Error;
use crate::invariant::Assured;
use crate::packed::bits::Bits;
use crate::packed::format::Format;
use crate::packed::seq::Seq;

/// The most symbols that a pattern can have.
pub const MAX_PATTERN_LEN: usize = 65_536;

/// What a text symbol marked as unknown does to the windows that hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnUnknown {
    /// It mismatches, unless the pattern is wild there.
    #[default]
    Mismatch,
    /// It matches.
    Match,
    /// No such window matches.
    Reject,
}

/// Which differences a match's distance sums. Wild and unknown positions never count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sum {
    /// Those of all positions.
    #[default]
    All,
    /// Those of the positions that match.
    Matching,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Equal,
    Classes,
    Delta,
    LessThan,
    GreaterThan,
}

/// A pattern, and the rules by which a window of text matches it.
///
/// A constructor picks the model, that is, when text symbol `t` mismatches pattern symbol `p`.
/// The other methods add to it. A query is checked when it is used.
///
/// ```
/// use pkm_core::{Format, Options, Query, Searcher, Seq};
///
/// // A rise and a fall: each sample within 3, but for one that is not the peak.
/// let shape = Seq::new(Format::BYTES, &[10, 50, 10], 3)?;
/// let queries = [Query::delta(shape, 3).k(1).strict(&[0, 1, 0])];
/// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
/// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
///
/// let samples = Seq::new(Format::BYTES, &[9, 30, 11, 52, 20], 5)?;
/// let starts: Vec<u64> = searcher.matches(&samples)?.map(|hit| hit.position).collect();
/// assert_eq!(starts, [2]);
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    /// For classes this has no data, only a length, a format and a mask.
    pub(crate) pattern: Seq<'a>,
    pub(crate) model: Model,
    pub(crate) k: u32,
    pub(crate) wildcard: Option<u32>,
    pub(crate) on_unknown: OnUnknown,
    pub(crate) delta: u32,
    pub(crate) gamma: Option<u64>,
    pub(crate) sum: Sum,
    pub(crate) deltas: Option<&'a [u32]>,
    pub(crate) classes: &'a [u8],
    pub(crate) strict: Option<&'a [u8]>,
}

impl<'a> Query<'a> {
    #[inline]
    pub(crate) fn new(model: Model, pattern: Seq<'a>) -> Self {
        Self {
            pattern,
            model,
            k: 0,
            wildcard: None,
            on_unknown: OnUnknown::Mismatch,
            delta: 0,
            gamma: None,
            sum: Sum::All,
            deltas: None,
            classes: &[],
            strict: None,
        }
    }

    /// A mismatch is `t != p`.
    #[inline]
    pub fn equal(pattern: Seq<'a>) -> Self {
        Self::new(Model::Equal, pattern)
    }

    /// A mismatch is a `t` outside its position's class. Each position has `ceil(2^bits / 8)`
    /// bytes of `classes`, in which symbol `s` is bit `s % 8` of byte `s / 8`.
    pub fn classes(format: Format, classes: &'a [u8]) -> Self {
        let len = classes.len().div_ceil(class_size(format));
        let pattern = Seq { data: Bits::default(), unknown: Bits::default(), len, format };
        Self { classes, ..Self::new(Model::Classes, pattern) }
    }

    /// A mismatch is `|t - p| > delta`.
    #[inline]
    pub fn delta(pattern: Seq<'a>, delta: u32) -> Self {
        Self { delta, ..Self::new(Model::Delta, pattern) }
    }

    /// A mismatch at position `j` is `|t - p| > deltas[j]`.
    pub fn deltas(pattern: Seq<'a>, deltas: &'a [u32]) -> Self {
        Self { deltas: Some(deltas), ..Self::new(Model::Delta, pattern) }
    }

    /// A position matches if `p <= t`.
    #[inline]
    pub fn less_than(pattern: Seq<'a>) -> Self {
        Self::new(Model::LessThan, pattern)
    }

    /// A position matches if `p >= t`.
    #[inline]
    pub fn greater_than(pattern: Seq<'a>) -> Self {
        Self::new(Model::GreaterThan, pattern)
    }

    /// Allows `k` mismatches instead of none.
    #[inline]
    #[must_use]
    pub fn k(self, k: u32) -> Self {
        Self { k, ..self }
    }

    /// Makes a position wild, so that it never mismatches, where `p` or `t` has these raw bits.
    #[inline]
    #[must_use]
    pub fn wildcard(self, symbol: u32) -> Self {
        Self { wildcard: Some(symbol), ..self }
    }

    /// Makes the positions that `mask` marks wild, as [`Seq::with_unknown`] on the pattern does.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the mask is shorter than the pattern.
    #[inline]
    pub fn wild(self, mask: &'a [u8], first_bit: usize) -> Result<Self, Error> {
        Ok(Self { pattern: self.pattern.with_unknown(mask, first_bit)?, ..self })
    }

    /// Allows no mismatch at the positions whose byte is not zero.
    #[inline]
    #[must_use]
    pub fn strict(self, strict: &'a [u8]) -> Self {
        Self { strict: Some(strict), ..self }
    }

    /// Sets what unknown text symbols do.
    #[inline]
    #[must_use]
    pub fn on_unknown(self, on_unknown: OnUnknown) -> Self {
        Self { on_unknown, ..self }
    }

    /// Allows a distance of at most `gamma`. For the delta model only.
    #[inline]
    #[must_use]
    pub fn gamma(self, gamma: u64) -> Self {
        Self { gamma: Some(gamma), ..self }
    }

    /// Sets what the distance sums. For the delta model only.
    #[inline]
    #[must_use]
    pub fn sum(self, sum: Sum) -> Self {
        Self { sum, ..self }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.pattern.len
    }

    #[inline]
    pub(crate) fn format(&self) -> Format {
        self.pattern.format
    }

    /// As `self.model == model`, but a constant in a build with one model.
    #[inline]
    pub(crate) fn is(&self, model: Model) -> bool {
        model == if cfg!(feature = "models") { self.model } else { Model::Equal }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        let (m, format) = (self.len(), self.format());
        let classes = self.is(Model::Classes);
        if !self.is(self.model) {
            Err(Error::Unsupported)
        } else if classes && format.bits() > 8 {
            Err(Error::ClassWidth)
        } else if let Err(error) = check_len(m) {
            Err(error)
        } else if !self.is(Model::Delta) && (self.gamma.is_some() || self.sum != Sum::All) {
            Err(Error::UnusedField)
        } else if self.wildcard.is_some_and(|wildcard| wildcard > format.max()) {
            Err(Error::Wildcard)
        } else if self.is(Model::Delta) && self.deltas.is_some_and(|deltas| deltas.len() != m)
            || self.strict.is_some_and(|strict| strict.len() != m)
            || classes && self.classes.len() != m * class_size(format)
        {
            Err(Error::TableLength)
        } else {
            Ok(())
        }
    }

    /// Whether the query asks for the Hamming distance and nothing more.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.is(Model::Equal) && self.is_uniform()
    }

    /// As [`is_plain`](Self::is_plain), but for strict positions.
    #[inline]
    pub(crate) fn is_nearly_plain(&self) -> bool {
        Self { strict: None, ..*self }.is_plain()
    }

    /// Whether the query has no wildcard, no strict position and no mask.
    #[inline]
    pub(crate) fn is_uniform(&self) -> bool {
        self.wildcard.is_none() && self.strict.is_none() && !self.pattern.has_mask()
    }

    /// The largest difference that matches at position `j`.
    #[inline]
    pub(crate) fn delta_at(&self, j: usize) -> u32 {
        *self.deltas.and_then(|deltas| deltas.get(j)).unwrap_or(&self.delta)
    }

    /// What the model asks of the text symbol at pattern position `j`.
    #[cfg_attr(target_os = "none", inline)]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn rule(&self, j: usize) -> Rule<'a> {
        let format = self.format();
        let strict = self.strict.and_then(|strict| strict.get(j)).is_some_and(|&flag| flag != 0);
        let marked = self.pattern.is_unknown(j);
        if self.is(Model::Classes) {
            let size = class_size(format);
            let class = self.classes.get(j * size..(j + 1) * size).assured();
            let all = u8::MAX >> (7 - format.max().min(7));
            let wild = marked || class.iter().all(|byte| byte & all == all);
            return Rule { accepts: Accepts::Class(class), rank: 0, wild, strict };
        }
        let symbol = self.pattern.symbol(j);
        let rank = symbol ^ format.bias();
        let (below, above) = match self.model {
            _ if !cfg!(feature = "models") => (0, 0),
            Model::LessThan => (0, u32::MAX),
            Model::GreaterThan => (u32::MAX, 0),
            Model::Equal | Model::Classes | Model::Delta => (self.delta_at(j), self.delta_at(j)),
        };
        let low = rank.saturating_sub(below);
        let span = rank.saturating_add(above).min(format.max()) - low;
        let wild = marked || self.wildcard == Some(symbol);
        Rule { accepts: Accepts::Ranks { low, span }, rank, wild, strict }
    }
}

/// One pattern position, with the model resolved.
#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    pub accepts: Accepts<'a>,
    /// The pattern symbol's rank (see [`Format::bias`]), from which differences are measured.
    pub rank: u32,
    /// The pattern is wild here, whatever `accepts` says.
    pub wild: bool,
    pub strict: bool,
}

/// The text symbols that match at one position. Every model but classes accepts an interval.
#[derive(Clone, Copy)]
pub(crate) enum Accepts<'a> {
    /// Those of rank `low..=low + span`.
    Ranks { low: u32, span: u32 },
    /// Those whose raw bits index a set bit.
    Class(&'a [u8]),
}

impl Accepts<'_> {
    #[inline]
    pub fn contains(self, symbol: u32, format: Format) -> bool {
        match self {
            Self::Ranks { low, span } => (symbol ^ format.bias()).wrapping_sub(low) <= span,
            Self::Class(_) if !cfg!(feature = "models") => false,
            Self::Class(class) => {
                class.get(symbol as usize / 8).is_some_and(|byte| byte >> (symbol % 8) & 1 != 0)
            }
        }
    }
}

#[inline]
pub(crate) fn check_len(m: usize) -> Result<(), Error> {
    if (1..=MAX_PATTERN_LEN).contains(&m) { Ok(()) } else { Err(Error::PatternLength) }
}

/// The bytes of one position's class.
#[inline]
pub(crate) fn class_size(format: Format) -> usize {
    1 << (format.bits().clamp(3, 8) - 3)
}
