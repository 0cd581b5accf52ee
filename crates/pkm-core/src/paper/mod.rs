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

use self::plan::Plan;
use crate::isa::{self, Kernel};
use crate::query::Model;
use crate::report::{Flow, GO_ON, Sink};
use crate::{Algorithm, Backend, Options, Query, Seq};

/// The paper's `w` on every back end: each lane of a vector is a word of its own.
const W: u32 = u64::BITS;

/// Whether `algorithm` can serve `query`, on any text.
pub(crate) fn serves(algorithm: Algorithm, query: &Query) -> bool {
    query.model != Model::Classes
        && (algorithm == Algorithm::Popcount || plan::padded_len(algorithm, query, W).is_some())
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
        algorithm => scan_copies(options.backend, algorithm, search),
    }
}

/// Not inlined, so that only this path has a plan on its stack.
#[inline(never)]
fn scan_copies(backend: Backend, algorithm: Algorithm, search: &mut Search) -> Flow {
    match &Plan::new(algorithm, search.query, search.text, W) {
        Some(plan) => isa::dispatch(backend, Copies(plan, search)),
        None => GO_ON,
    }
}

/// The arguments of one call of [`scan`].
struct Search<'a> {
    query: &'a Query<'a>,
    text: &'a Seq<'a>,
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

struct Copies<'s, 'a>(&'s Plan, &'s mut Search<'a>);

impl Kernel for Copies<'_, '_> {
    type Output = Flow;

    #[inline(always)]
    fn run<V: isa::Word>(self) -> Flow {
        copies::scan::<V>(self.0, self.1)
    }
}
