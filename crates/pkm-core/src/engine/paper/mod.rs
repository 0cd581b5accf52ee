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
//! | 4, `report` | [`hits`] |
//! | 5, the other models | [`models`] and [`exact`], combined by [`plan`] |
//!
//! [`hamming`] runs the same code with constant widths, and [`screen`] spares small `k` most words.
//!
//! Capital letters in comments are the paper's names. Diagrams have the highest bit on the left.
//! "Correction n" is an entry in `docs/algorithms.md`, which lists where the code must depart from
//! the printed pseudocode.
//!
//! On hosts, all that handles a word is inlined into one loop for each instruction set. In firmware
//! the larger steps are calls instead, so that each exists once and their frames do not add up.

mod ac0;
mod copies;
mod exact;
mod extreme_k;
mod fields;
mod hamming;
mod hits;
mod layout;
mod models;
mod plan;
mod popcount;
mod screen;
mod search;
mod sums;
#[cfg(test)]
mod tests;
mod text;
mod word;
mod word_ram;

use core::ops::Range;

use self::search::Search;
use crate::isa::{self, Kernel};
use crate::query::Model;
use crate::report::{Flow, Sink};
use crate::{Algorithm, Options, Query, Seq};

/// Whether `algorithm` can serve `query`, on any text.
pub(crate) fn serves(algorithm: Algorithm, query: &Query) -> bool {
    query.model != Model::Classes
        && (algorithm == Algorithm::Popcount || plan::serves(algorithm, query, u64::BITS))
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

struct Popcount<'s, 'a>(&'s mut Search<'a>);

impl Kernel for Popcount<'_, '_> {
    type Output = Flow;

    #[inline(always)]
    fn run<V: isa::Planes>(self) -> Flow {
        popcount::scan::<V>(self.0)
    }
}

struct Copies<'s, 'a>(Algorithm, &'s mut Search<'a>);

impl Kernel for Copies<'_, '_> {
    type Output = Flow;

    #[inline(always)]
    fn run<V: isa::Planes>(self) -> Flow {
        copies::scan::<V>(self.0, self.1)
    }
}
