//! Section 4: the loop of the algorithms that keep `l` copies of the pattern in a word.
//!
//! ```text
//! for each group of m' words:
//!     for each test of the plan:
//!         for each word B_i:  M = the blocks that pass;  hits = hits >> 1 | M
//!     report the windows that are among the hits of every test
//! ```

use super::exact::exact;
use super::extreme_k::{large_k, small_k};
use super::hamming;
use super::hits::{Terms, every_window, take_first};
use super::layout::Layout;
use super::models::{Pattern, Term};
use super::plan::{self, Method, Plan};
use super::screen::Screen;
use super::search::Search;
use super::sums::{Summands, count_ones, total};
use super::text::{Group, Text};
use super::word::{Word, low_bits};
use crate::report::{Flow, GO_ON, Score};
use crate::{Algorithm, Seq};

/// Runs `algorithm`, which must [serve](plan::serves) the query.
#[inline(always)]
pub(super) fn scan<V: Word>(algorithm: Algorithm, search: &mut Search) -> Flow {
    let Search { query, text, .. } = *search;
    debug_assert!(plan::serves(algorithm, query, V::BITS));
    let padded_len = plan::padded_len(algorithm, query);
    let layout = &Layout::new(text.format, query.len() as u32, padded_len, V::BITS);
    let pattern = &Pattern::new(layout, query, 0);
    let plan = &mut Plan::without_tests(algorithm, query, layout, pattern, V::BITS);
    plan.add_tests(algorithm, query);
    let only_test = plan.k_test.as_ref().filter(|_| hamming::serves(query, text));
    let screen = match only_test {
        Some(Method::SmallK(_)) => Screen::new(query, text, V::BITS),
        _ => None,
    };

    let span = layout.span() as usize;
    while !search.starts.is_empty() {
        if let Some(screen) = &screen {
            screen.skip::<V>(search);
        }
        let at = search.starts.start;
        search.starts.start += span * V::LANES;
        let hits = match only_test {
            Some(method) => hamming::hits::<V>(method, plan, text, at),
            None => hits::<V>(plan, search.text, at),
        };
        if !hits.is_zero() {
            for lane in 0..V::LANES {
                let mut hits = hits.lane(lane);
                while hits != 0 {
                    report_first(plan, search, at + lane * span, &mut hits)?;
                }
            }
        }
    }
    GO_ON
}

/// Takes the first of the `hits` of the group that starts at `at`, and passes it on.
#[inline(never)]
fn report_first(plan: &Plan, search: &mut Search, at: usize, hits: &mut u64) -> Flow {
    let position = at + take_first(plan.layout, hits) as usize;
    if position >= search.starts.end {
        return GO_ON;
    }
    (search.sink)(position, score(plan, search.text, position))
}

/// Measures a match, which the algorithms only find. The plain scorer would do, but below this loop
/// it takes firmware past its stack budget.
#[inline(always)]
fn score(plan: &Plan, text: &Seq, at: usize) -> Score {
    let Plan { layout, pattern, .. } = plan;
    let word = Text::<u64>::load(layout, text, at, 0);
    let mismatches = first_block(layout, pattern.term(Term::Mismatches, layout, &word));
    let mismatches = count_ones(mismatches) as u32;
    let differences = first_block(layout, pattern.term(Term::Differences, layout, &word));
    Score { mismatches, distance: total(differences, layout.symbols().width) }
}

/// The block of `word` that comes first in the text.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn first_block(layout: &Layout, word: u64) -> u64 {
    word >> layout.block_at(0) & low_bits(layout.blocks().width)
}

/// The windows that match, of the groups from `at` on.
#[inline(always)]
fn hits<V: Word>(plan: &Plan, text: &Seq, at: usize) -> V {
    let mut hits = V::splat(every_window(plan.layout));
    for index in 0..Plan::TESTS {
        if let Some(method) = plan.test(index, text).filter(|_| !hits.is_zero()) {
            hits = hits & passing::<V>(method, plan, text, at);
        }
    }
    hits
}

/// The windows that pass one test, of the groups from `at` on.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn passing<V: Word>(method: &Method, plan: &Plan, text: &Seq, at: usize) -> V {
    let Plan { layout, bsa, .. } = plan;
    let group = Group::new(layout, text, at, layout.span() as usize);
    let terms = &mut AnyModel { plan, text, group, term: method.term() };
    match method {
        Method::WordRam(word_ram) => word_ram.hits(terms, layout, bsa),
        Method::Ac0(ac0) => ac0.hits(terms, layout),
        Method::SmallK(k) => small_k(terms, layout, *k),
        Method::LargeK(k) => large_k(terms, layout, *k),
        Method::Exact(_) => exact(terms, layout),
    }
}

/// One term of each word of a group.
struct AnyModel<'a, V> {
    plan: &'a Plan<'a>,
    text: &'a Seq<'a>,
    group: Group<V>,
    term: Term,
}

impl<V: Word> Terms<V> for AnyModel<'_, V> {
    #[inline(always)]
    fn summands(&self) -> Summands {
        self.term.summands()
    }

    #[inline(always)]
    fn next(&mut self) -> V {
        let Plan { layout, pattern, .. } = self.plan;
        pattern.term(self.term, layout, &self.group.next(layout, self.text))
    }
}
