//! A search problem, as plain numbers.

use std::fmt;
use std::ops::Range;

/// The values that symbols can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabet {
    /// Per symbol, 1 to 32.
    pub bits: u32,
    /// Whether they are two's complement.
    pub signed: bool,
}

impl Alphabet {
    /// How many values there are.
    pub fn size(self) -> i64 {
        1 << self.bits
    }

    /// The least value.
    pub fn min(self) -> i64 {
        if self.signed { -self.size() / 2 } else { 0 }
    }

    /// The greatest value.
    pub fn max(self) -> i64 {
        self.min() + self.size() - 1
    }

    /// The bits that stand for `value`.
    pub fn raw(self, value: i64) -> u32 {
        (value & (self.size() - 1)) as u32
    }

    /// The value that has the lowest bits of `number`.
    pub fn wrap(self, number: i64) -> i64 {
        self.min() + i64::from(self.raw(number - self.min()))
    }
}

/// A text or a pattern, and how it is to be packed.
#[derive(Clone, Default)]
pub struct Symbols {
    /// The symbols.
    pub values: Vec<i64>,
    /// Which are unknown, in a text, or wild, in a pattern.
    pub unknown: Option<Vec<bool>>,
    /// The bit order.
    pub msb_first: bool,
    /// Symbols before the first.
    pub offset: usize,
    /// Further bits before the first symbol, which only the Rust API can express.
    pub skew: usize,
}

impl Symbols {
    /// These values, with no mask and the default layout.
    pub fn new(values: Vec<i64>) -> Self {
        Self { values, ..Self::default() }
    }

    /// A copy of a part, at the same place in its bytes.
    pub fn slice(&self, range: Range<usize>) -> Self {
        Self {
            values: self.values[range.clone()].to_vec(),
            unknown: self.unknown.as_ref().map(|unknown| unknown[range.clone()].to_vec()),
            offset: self.offset + range.start,
            ..*self
        }
    }

    /// Whether the mask marks symbol `index`.
    pub fn is_unknown(&self, index: usize) -> bool {
        self.unknown.as_ref().is_some_and(|unknown| unknown[index])
    }
}

/// A set of symbols of up to 8 bits, by their raw bits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Class([u64; 4]);

impl Class {
    /// Whether `raw` is a member.
    pub fn contains(&self, raw: u32) -> bool {
        self.0[raw as usize / 64] >> (raw % 64) & 1 == 1
    }

    /// How many members there are.
    pub fn count(&self) -> i64 {
        self.0.iter().map(|word| i64::from(word.count_ones())).sum()
    }
}

impl FromIterator<u32> for Class {
    fn from_iter<I: IntoIterator<Item = u32>>(members: I) -> Self {
        let mut class = Self::default();
        members.into_iter().for_each(|raw| class.0[raw as usize / 64] |= 1 << (raw % 64));
        class
    }
}

/// When text symbol `t` matches pattern symbol `p`.
#[derive(Clone)]
pub enum Model {
    /// `t == p`.
    Equal,
    /// `t` is in the position's class. The pattern's values mean nothing.
    Classes(Vec<Class>),
    /// `|t - p| <= delta`.
    Delta(u32),
    /// `|t - p| <= deltas[j]`.
    Deltas(Vec<u32>),
    /// `p <= t`.
    LessThan,
    /// `p >= t`.
    GreaterThan,
}

impl Model {
    /// Whether matches have a distance.
    pub fn has_distance(&self) -> bool {
        matches!(self, Self::Delta(_) | Self::Deltas(_))
    }
}

/// What an unknown text symbol does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnUnknown {
    /// It mismatches, unless the pattern is wild there.
    Mismatch,
    /// It matches.
    Match,
    /// It rejects the window.
    Reject,
}

/// What to look for.
#[derive(Clone)]
pub struct Query {
    /// What matches.
    pub model: Model,
    /// The pattern.
    pub pattern: Symbols,
    /// The most mismatches.
    pub k: u32,
    /// The value that matches anything.
    pub wildcard: Option<i64>,
    /// What unknown text symbols do.
    pub on_unknown: OnUnknown,
    /// The greatest distance.
    pub gamma: Option<u64>,
    /// Whether the distance leaves out the positions that mismatch.
    pub gamma_skips_mismatches: bool,
    /// Where no mismatch is allowed.
    pub strict: Option<Vec<bool>>,
}

impl Query {
    /// A query with every default.
    pub fn new(model: Model, pattern: Symbols) -> Self {
        Self {
            model,
            pattern,
            k: 0,
            wildcard: None,
            on_unknown: OnUnknown::Mismatch,
            gamma: None,
            gamma_skips_mismatches: false,
            strict: None,
        }
    }

    /// The length of the pattern.
    pub fn m(&self) -> usize {
        self.pattern.values.len()
    }

    /// Whether position `j` allows no mismatch.
    pub fn is_strict(&self, j: usize) -> bool {
        self.strict.as_ref().is_some_and(|strict| strict[j])
    }
}

/// A match. These sort in the order in which they must be reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    /// Of the window's first symbol.
    pub position: u64,
    /// The index of the query.
    pub pattern: u32,
    /// How many positions mismatch.
    pub mismatches: u32,
    /// The sum that is held against gamma.
    pub distance: u64,
}

/// A text and the queries to run on it. It displays in a few lines, however large it is.
#[derive(Clone)]
pub struct Case {
    /// Of the text and of every pattern.
    pub alphabet: Alphabet,
    /// The text.
    pub text: Symbols,
    /// At least one.
    pub queries: Vec<Query>,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}\ntext: {}", self.alphabet, self.text)?;
        for (index, query) in self.queries.iter().enumerate().take(4) {
            write!(f, "\nquery {index} of {}: {query}", self.queries.len())?;
        }
        Ok(())
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "k {}, on unknown {:?}, ", self.k, self.on_unknown)?;
        match &self.model {
            Model::Equal => write!(f, "equal"),
            Model::Classes(classes) => write!(f, "classes {}", list(classes)),
            Model::Delta(delta) => write!(f, "delta {delta}"),
            Model::Deltas(deltas) => write!(f, "deltas {}", list(deltas)),
            Model::LessThan => write!(f, "less than"),
            Model::GreaterThan => write!(f, "greater than"),
        }?;
        self.wildcard.iter().try_for_each(|wildcard| write!(f, ", wildcard {wildcard}"))?;
        self.gamma.iter().try_for_each(|gamma| write!(f, ", gamma {gamma}"))?;
        if self.gamma_skips_mismatches {
            write!(f, ", gamma skips mismatches")?;
        }
        self.strict.iter().try_for_each(|strict| write!(f, ", strict at {}", marked(strict)))?;
        write!(f, "\n  pattern: {}", self.pattern)
    }
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { values, unknown, msb_first, offset, skew } = self;
        let order = if *msb_first { "MSB" } else { "LSB" };
        write!(f, "{} symbols, {order} first, offset {offset} + {skew} bits, ", values.len())?;
        unknown.iter().try_for_each(|unknown| write!(f, "masked at {}, ", marked(unknown)))?;
        f.write_str(&list(values))
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            [low, 0, 0, 0] => write!(f, "{low:#x}"),
            [a, b, c, d] => write!(f, "{d:#x}_{c:016x}_{b:016x}_{a:016x}"),
        }
    }
}

fn list(items: &[impl fmt::Display]) -> String {
    const SHOWN: usize = 72;
    let shown: Vec<_> = items.iter().take(SHOWN).map(ToString::to_string).collect();
    format!("[{}{}]", shown.join(" "), if items.len() > SHOWN { " ..." } else { "" })
}

fn marked(flags: &[bool]) -> String {
    list(&(0..flags.len()).filter(|&index| flags[index]).collect::<Vec<_>>())
}
