//! Section 4: the loop of the algorithms that keep `l` copies of the pattern in a word.
//!
//! ```text
//! for each group of m' words:
//!     for each test of the plan:
//!         for each word B_i:  M = the blocks that pass;  hits = hits >> 1 | M
//!     report the windows that are among the hits of every test
//! ```
//!
//! The paper reports each `M` at once, out of text order. The *hits* of a group have one bit for
//! each of its windows, in the top `m'` bits of the window's block, so they can be read in order
//! (correction 9). Here are the windows' numbers for `m' = 4` and `l = 2`, highest bit first:
//!
//! ```text
//! 3 2 1 0 . . . .   7 6 5 4 . . . .
//! ```

use super::Search;
use super::extreme_k::{large_k, small_k};
use super::layout::Layout;
use super::models::{self, Pattern, Term};
use super::plan::{Method, Plan, padded_len};
use super::sums::{count_ones, total};
use super::text::{Group, Text};
use super::word::{Word, low_bits};
use crate::report::{Flow, GO_ON, Score};
use crate::{Algorithm, BitOrder, Seq};

#[inline(always)]
pub(super) fn scan<V: Word>(algorithm: Algorithm, search: &mut Search) -> Flow {
    let Search { query, text, .. } = *search;
    let Some(padded_len) = padded_len(algorithm, query, V::BITS) else { return GO_ON };
    let layout = &Layout::new(text.format, query.len() as u32, padded_len, V::BITS);
    let pattern = &Pattern::new(layout, query, 0);
    let plan = &Plan::new(algorithm, query, layout, pattern, V::BITS);

    let span = layout.span() as usize;
    while !search.starts.is_empty() {
        let at = search.starts.start;
        search.starts.start += span * V::LANES;
        let hits = hits::<V>(plan, search, at);
        if !hits.is_zero() {
            for lane in 0..V::LANES {
                report(plan, search, at + lane * span, hits.lane(lane))?;
            }
        }
    }
    GO_ON
}

/// Passes on the hits of the group that starts at `at`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn report(plan: &Plan, search: &mut Search, at: usize, mut hits: u64) -> Flow {
    while hits != 0 {
        let position = at + take_first(plan.layout, &mut hits) as usize;
        if position < search.starts.end {
            (search.sink)(position, score(plan, search.text, position))?;
        }
    }
    GO_ON
}

/// Adds the `M` of a group's next word to its hits.
#[inline(always)]
pub(super) fn push<V: Word>(hits: V, matches: V) -> V {
    hits.shr(1) | matches
}

/// The hits of a group in which all windows match.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn every_window(layout: &Layout) -> u64 {
    let tops = layout.blocks().tops;
    tops | (tops - (tops >> (layout.padded_len() - 1)))
}

/// Removes the earliest of a group's hits, and returns its window's number.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn take_first(layout: &Layout, hits: &mut u64) -> u32 {
    let (block, padded_len) = (layout.blocks().width, layout.padded_len());
    let from_start = match layout.order {
        BitOrder::LsbFirst => hits.trailing_zeros(),
        BitOrder::MsbFirst => hits.leading_zeros() - (u64::BITS - layout.copies() * block),
    };
    let s = from_start.checked_div(block).unwrap_or(0);
    let first_bit = layout.block_at(s) + block - padded_len;
    let i = (*hits >> first_bit).trailing_zeros();
    *hits ^= 1 << (first_bit + i);
    s * padded_len + i
}

/// The windows that match, of the groups from `at` on.
#[inline(always)]
fn hits<V: Word>(plan: &Plan, search: &Search, at: usize) -> V {
    let Search { query, text, .. } = *search;
    let mut hits = V::splat(every_window(plan.layout));
    for index in 0..Plan::TESTS {
        let Some(method) = plan.test(index, query, text).filter(|_| !hits.is_zero()) else {
            continue;
        };
        let passed = if models::is_plain(query, text) {
            run::<V, true>(method, plan, text, at)
        } else {
            run::<V, false>(method, plan, text, at)
        };
        hits = hits & passed;
    }
    hits
}

/// The windows that pass one test, of the groups from `at` on.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn run<V: Word, const PLAIN: bool>(method: &Method, plan: &Plan, text: &Seq, at: usize) -> V {
    let Plan { layout, bsa, .. } = plan;
    let group = Group::new(layout, text, at, layout.span() as usize);
    let mut terms = Terms::<V, PLAIN> { plan, text, group, term: method.term() };
    // A loop for each method, so that the compiler keeps that method's masks in registers.
    macro_rules! each_word {
        (|$a:ident| $matches:expr) => {{
            let mut hits = V::splat(0);
            for _ in 0..layout.padded_len() {
                let $a = terms.next();
                hits = push(hits, $matches);
            }
            hits
        }};
    }
    match method {
        Method::WordRam(word_ram) => each_word!(|a| word_ram.matches(layout, bsa, a)),
        Method::Ac0(ac0) => ac0.hits(&mut terms, layout),
        Method::SmallK(k) => each_word!(|a| small_k(layout, a, *k)),
        Method::LargeK(k) => each_word!(|a| large_k(layout, a, *k)),
        Method::Exact(_) => each_word!(|a| exact(layout, a)),
    }
}

/// The exact variant of section 5.2: `M = fnf(A', m log σ) ^ V`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn exact<V: Word>(layout: &Layout, a: V) -> V {
    layout.blocks().nonzero(a) ^ V::splat(layout.blocks().tops)
}

/// One term of each word of a group, in turn. `PLAIN` is [`models::is_plain`].
pub(super) struct Terms<'a, V, const PLAIN: bool> {
    plan: &'a Plan<'a>,
    text: &'a Seq<'a>,
    group: Group<V>,
    term: Term,
}

impl<V: Word, const PLAIN: bool> Terms<'_, V, PLAIN> {
    #[inline(always)]
    pub fn next(&mut self) -> V {
        let Plan { layout, pattern, .. } = self.plan;
        let word = self.group.next(layout, self.text);
        if PLAIN { pattern.unequal(layout, word) } else { pattern.term(self.term, layout, &word) }
    }
}

/// Measures a match, which the algorithms only find. It has no say in what matches.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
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
