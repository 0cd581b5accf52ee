//! The kinds of case that tests ask for.

use std::ops::RangeInclusive;

use super::focus::Focus;
use crate::case::Alphabet;
use crate::dice::Dice;

/// The kind of case to draw. Sizes are drawn by [`Dice::size`].
#[derive(Clone, Debug)]
pub struct Shape {
    /// The symbol widths to pick from.
    pub widths: &'static [u32],
    /// How many queries.
    pub queries: RangeInclusive<usize>,
    /// The length of a pattern.
    pub m: RangeInclusive<usize>,
    /// If set, patterns are cut to this many bits, with symbols padded to a power of two.
    pub pattern_bits: Option<usize>,
    /// The length of the text, or its number of windows, unless that takes too much work.
    pub n: RangeInclusive<usize>,
    /// About the most symbols that the oracle may have to compare.
    pub work: u64,
    /// What the queries and the text are like.
    pub focus: Focus,
}

/// Every width, and those that have kernels of their own more often.
const WIDTHS: &[u32] = &[
    1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 4, 4, 4, 4, 4, 5, 5, 6, 7, 8,
    8, 8, 8, 8, 8, 8, 9, 10, 11, 12, 12, 12, 13, 14, 15, 16, 16, 16, 16, 16, 17, 18, 19, 20, 21,
    22, 23, 24, 24, 25, 26, 27, 28, 29, 30, 31, 32, 32, 32, 32,
];

impl Shape {
    /// One query on a text of a few words or blocks.
    pub const SHORT: Self = Self {
        widths: WIDTHS,
        queries: 1..=1,
        m: 1..=140,
        pattern_bits: None,
        n: 0..=1100,
        work: 100_000,
        focus: Focus::Anything,
    };

    /// One query that fits a 64-bit word.
    pub const WORD: Self = Self { m: 1..=64, pattern_bits: Some(64), n: 0..=4200, ..Self::SHORT };

    /// One query on many blocks.
    pub const LONG: Self = Self { m: 2..=300, n: 1024..=200_000, work: 2_000_000, ..Self::SHORT };

    /// As [`LONG`](Self::LONG), for queries that a filter serves.
    pub const FILTERED: Self = Self { m: 12..=1100, focus: Focus::Selective, ..Self::LONG };

    /// One long pattern, up to the longest.
    pub const LONG_PATTERN: Self = Self { m: 255..=65_536, n: 1..=140_000, ..Self::LONG };

    /// A few queries of any kind.
    pub const FEW: Self = Self { queries: 2..=12, n: 0..=70_000, work: 500_000, ..Self::SHORT };

    /// Enough queries for an index, of any width.
    pub const SET: Self =
        Self { queries: 8..=1100, m: 8..=140, n: 32..=70_000, work: 4_000_000, ..Self::FILTERED };

    /// DNA guides and primers.
    pub const GUIDES: Self = Self { widths: &[2], queries: 8..=4200, m: 17..=34, ..Self::SET };

    /// Guides in a genome.
    pub const GENOME: Self =
        Self { queries: 16..=3000, n: 500..=40_000, focus: Focus::Genome, ..Self::GUIDES };

    /// More guides than 16 bits can number.
    pub const LIBRARY: Self = Self {
        queries: 80_000..=100_000,
        n: 64..=300,
        work: 40_000_000,
        focus: Focus::Sparse,
        ..Self::GUIDES
    };

    pub(super) fn pattern_len(&self, alphabet: Alphabet, dice: &mut Dice) -> usize {
        let padded = alphabet.bits.next_power_of_two() as usize;
        let most = self.pattern_bits.map_or(usize::MAX, |bits| bits / padded).min(*self.m.end());
        let (least, usual) = (*self.m.start(), 8.max(*self.m.start())..=most.min(40));
        if !usual.is_empty() && dice.one_in(3) {
            dice.within(usual)
        } else {
            dice.size(least..=most)
        }
    }
}
