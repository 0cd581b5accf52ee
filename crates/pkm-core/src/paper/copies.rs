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
use super::models::{self, Term};
use super::plan::{Method, Plan};
use super::sums::count_ones;
use super::text::{Group, Text};
use super::word::{Word, low_bits, set_bits};
use crate::Seq;
use crate::report::{Flow, GO_ON, Score};

#[inline(always)]
pub(super) fn scan<V: Word>(plan: &Plan, search: &mut Search) -> Flow {
    let span = plan.layout.span() as usize;
    let plain = models::is_plain(search.query, search.text);
    let vetoes = models::has_vetoes(search.query, search.text);
    let mut at = search.starts.start;
    while at < search.starts.end {
        let group = Group::<V>::load(&plan.layout, search.text, at, span);
        let hits = hits(plan, &group, plain, vetoes);
        if !hits.is_zero() {
            for lane in 0..V::LANES {
                report(plan, search, at + lane * span, hits.lane(lane))?;
            }
        }
        at += span * V::LANES;
    }
    GO_ON
}

/// Adds the `M` of a group's next word to its hits.
#[inline(always)]
pub(super) fn push<V: Word>(hits: V, matches: V) -> V {
    hits.shr(1) | matches
}

/// The windows of a group that match.
#[inline(always)]
fn hits<V: Word>(plan: &Plan, group: &Group<V>, plain: bool, vetoes: bool) -> V {
    let tests = plan.tests.iter().flatten().map(|test| (test.term, &test.method));
    let mut hits = V::splat(!0);
    for (term, method) in tests.chain(vetoes.then_some((Term::Vetoes, &Method::Exact))) {
        let passed = if plain {
            run(method, Terms::<V, true> { plan, group, term, offset: 0 })
        } else {
            run(method, Terms::<V, false> { plan, group, term, offset: 0 })
        };
        hits = hits & passed;
        if hits.is_zero() {
            break;
        }
    }
    hits
}

/// The windows of a group that pass one test.
#[inline(always)]
fn run<V: Word, const PLAIN: bool>(method: &Method, mut terms: Terms<V, PLAIN>) -> V {
    let layout = &terms.plan.layout;
    let words = 0..layout.padded_len();
    let mut hits = V::splat(0);
    match method {
        Method::WordRam(word_ram) => {
            for _ in words {
                hits = push(hits, word_ram.matches(layout, terms.next()));
            }
        }
        Method::Ac0(ac0) => hits = ac0.hits(layout, &mut terms),
        Method::SmallK(k) => {
            for _ in words {
                hits = push(hits, small_k(layout, terms.next(), *k));
            }
        }
        Method::LargeK(k) => {
            for _ in words {
                hits = push(hits, large_k(layout, terms.next(), *k));
            }
        }
        // Section 5.2: `M = fnf(A', m log σ) ^ V`.
        Method::Exact => {
            for _ in words {
                let blocks = layout.blocks;
                hits = push(hits, blocks.nonzero(terms.next()) ^ V::splat(blocks.tops));
            }
        }
    }
    hits
}

/// One term of each word of a group, in turn.
pub(super) struct Terms<'a, V, const PLAIN: bool> {
    plan: &'a Plan,
    group: &'a Group<V>,
    term: Term,
    offset: u32,
}

impl<V: Word, const PLAIN: bool> Terms<'_, V, PLAIN> {
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn next(&mut self) -> V {
        let Plan { layout, pattern, .. } = self.plan;
        let word = self.group.word(layout, self.offset);
        self.offset += layout.symbols.width;
        if PLAIN { pattern.unequal(layout, word) } else { pattern.term(self.term, layout, &word) }
    }
}

/// Passes on the hits of the group that starts at `at`.
#[inline(never)]
fn report(plan: &Plan, search: &mut Search, at: usize, hits: u64) -> Flow {
    let layout = &plan.layout;
    let padded_len = layout.padded_len();
    let hits = hits >> (layout.blocks.width - padded_len);
    for s in 0..layout.copies() {
        for i in set_bits(hits >> layout.block_at(s) & low_bits(padded_len)) {
            let position = at + (s * padded_len + i) as usize;
            if position < search.starts.end {
                (search.sink)(position, score(plan, search.text, position))?;
            }
        }
    }
    GO_ON
}

/// Measures a match, which the algorithms only find. It has no say in what matches.
#[inline(never)]
fn score(plan: &Plan, text: &Seq, at: usize) -> Score {
    let Plan { layout, pattern, widening, .. } = plan;
    let word = Text::<u64>::load(layout, text, at, 0);
    let first_block = low_bits(layout.blocks.width) << layout.block_at(0);
    let term = |term| pattern.term(term, layout, &word) & first_block;
    Score {
        mismatches: count_ones(term(Term::Mismatches)) as u32,
        distance: widening.total(term(Term::Differences)),
    }
}
