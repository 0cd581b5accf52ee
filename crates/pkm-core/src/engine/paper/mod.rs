//! The algorithms of E. Giaquinta, S. Grabowski and K. Fredriksson, "Approximate pattern matching
//! with k-mismatches in packed text" (the extended version of Information Processing Letters
//! 113, 2013).
//!
//! In the paper's order:
//!
//! | Section | Module |
//! |---|---|
//! | 3, operations on words | [`word`], [`fields`], [`sums`] |
//! | 4, one window over many words | [`popcount`] |
//! | 4, the words `A` and `B_i` | [`layout`], [`text`] |
//! | 4, several windows in a word | [`word_ram`], [`ac0`], [`extreme_k`], run by [`copies`] |
//! | 5, the other models | [`models`], combined by [`plan`] |
//!
//! Capital letters in comments are the paper's names. Diagrams have the highest bit on the left.
//! "Correction n" is an entry in `docs/algorithms.md`, which lists where the code must depart from
//! the printed pseudocode.
//!
//! On hosts, all that handles a word is inlined into one loop for each instruction set. In firmware
//! the larger steps are calls instead, so that each exists once and their frames do not add up.

mod ac0;
mod copies;
mod extreme_k;
mod fields;
mod layout;
mod models;
mod plan;
mod popcount;
mod sums;
#[cfg(test)]
mod tests;
mod text;
mod word;
mod word_ram;

use core::ops::Range;

use crate::isa::{self, Kernel};
use crate::query::Model;
use crate::report::{Flow, Sink};
use crate::{Algorithm, Options, Query, Seq};

/// Whether `algorithm` can serve `query`, on any text.
pub(crate) fn serves(algorithm: Algorithm, query: &Query) -> bool {
    query.model != Model::Classes
        && (algorithm == Algorithm::Popcount
            || plan::padded_len(algorithm, query, u64::BITS).is_some())
}

/// Passes on the matches that start in `starts`, in order. The algorithm must serve the query.
#[inline]
pub(crate) fn scan(
    options: Options,
    query: &Query,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let search = &mut Search { query, text, starts, sink };
    match options.algorithm {
        Algorithm::Popcount => isa::dispatch(options.backend, Popcount(search)),
        algorithm => isa::dispatch(options.backend, Copies(algorithm, search)),
    }
}

/// The arguments of one call of [`scan`].
struct Search<'a> {
    query: &'a Query<'a>,
    text: &'a Seq<'a>,
    /// The windows that are still to be tried.
    starts: Range<usize>,
    sink: Sink<'a>,
}

struct Popcount<'s, 'a>(&'s mut Search<'a>);

impl Kernel for Popcount<'_, '_> {
    type Output = Flow;

    #[inline(always)]
    fn run<V: isa::Word>(self) -> Flow {
        popcount::scan::<V>(self.0)
    }
}

struct Copies<'s, 'a>(Algorithm, &'s mut Search<'a>);

impl Kernel for Copies<'_, '_> {
    type Output = Flow;

    #[inline(always)]
    fn run<V: isa::Word>(self) -> Flow {
        copies::scan::<V>(self.0, self.1)
    }
}
