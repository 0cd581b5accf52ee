//! The part of each record that is searched: `--at`, `--first` and `--last`.

use std::ops::Range;

use crate::args::Answer;

/// Stands for the length of a record whose end has not been read yet. No input is as long, and
/// sums with it do not overflow.
pub const ENDLESS: u64 = 1 << 60;

#[derive(Clone, Copy, Default)]
pub enum Region {
    #[default]
    Whole,
    At(u64),
    First(u64),
    Last(u64),
}

impl Region {
    pub fn new(answer: &Answer) -> Self {
        let region = answer.at.map(Self::At).or(answer.first.map(Self::First));
        region.or(answer.last.map(|count| Self::Last(count.min(ENDLESS / 2)))).unwrap_or_default()
    }

    /// Where matches may start in a record of `len` symbols.
    pub fn starts(self, len: u64) -> Range<u64> {
        match self {
            Self::Whole => 0..len,
            Self::At(position) => position.min(len)..position.saturating_add(1).min(len),
            Self::First(count) => 0..count.min(len),
            Self::Last(count) => len.saturating_sub(count)..len,
        }
    }

    /// Where they must have ended, if the record goes on that far.
    pub fn end(self, longest: usize) -> u64 {
        match self {
            Self::At(position) => position.min(ENDLESS) + longest as u64,
            Self::First(count) => count.min(ENDLESS),
            Self::Whole | Self::Last(_) => ENDLESS,
        }
    }
}
