//! A pattern as the filters for narrow symbols see it: a class of nibbles at each position.
//!
//! A symbol of up to 4 bits is its own nibble, and a wider one is seen by its low one.

use super::guess::Guess;
use crate::packed::bits::ones;
use crate::query::Query;
use crate::query::class::Class;

/// How many first positions the guess at a text of wider symbols looks at.
const SAMPLE: usize = 256;

/// What the filters can ask at one position.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// Bit `n` is set if a symbol with the nibble `n` matches.
    pub class: u16,
    /// No mismatch is allowed here.
    pub strict: bool,
}

impl Position {
    #[inline(always)]
    pub fn new(query: &Query, j: usize) -> Self {
        let rule = query.rule(j);
        Self { class: Class::new(query, &rule).nibbles, strict: rule.strict || query.k == 0 }
    }
}

/// The class of every symbol that the query's width has.
pub(crate) fn everything(query: &Query) -> u16 {
    u16::MAX >> (15 - query.format().max().min(15))
}

/// The chance of each nibble in the text.
pub(crate) struct Chances([f32; 16]);

impl Chances {
    /// `positions` are some of the query's.
    pub fn new(query: &Query, positions: &[Position]) -> Self {
        let all = everything(query);
        if query.format().bits() > 4 {
            return Self(Guess::new(query, query.len().min(SAMPLE)).nibbles());
        }
        // Nibbles are often DNA, so their alphabet is taken to be what the pattern uses of it.
        let classes = positions.iter().map(|position| position.class);
        let used = classes.filter(|&class| class != all).fold(0, |used, class| used | class);
        Self([1.0 / used.count_ones().max(all.count_ones().min(4)) as f32; 16])
    }

    /// The chance that a symbol is in `class`.
    #[inline]
    pub fn of(&self, class: u16) -> f32 {
        ones(class.into()).map(|nibble| self.0[nibble % 16]).sum::<f32>().min(1.0)
    }
}
