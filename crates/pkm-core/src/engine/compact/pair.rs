//! Two queries behind one sieve, such as a sync word in both polarities, or both strands.
//!
//! The first query's sieve passes what either would, so the text is read once and matches come out
//! in order with no merging. That lets about ten times as many windows through. The room of the
//! second sieve holds the [`Prefixes`] of both patterns, which dismiss most of those cheaply.

use bytemuck::{Pod, Zeroable};

use super::candidates::Candidates;
use super::sieve::Sieve;
use super::single::PLAN_WORDS;
use crate::engine::scope::Scope;
use crate::invariant::impossible;
use crate::packed::fields::nonzero;
use crate::packed::seq::Seq;
use crate::query::set::{Queries, Set};
use crate::report::{Flow, GO_ON, Match, Reporter};
use crate::verify::plain;

/// A build without the models is for the least flash.
const BUILT: bool = cfg!(feature = "models");

/// The most bits in a prefix: what one load holds on any target.
const PREFIX_BITS: usize = 24;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Pair {
    sieve: Sieve,
    prefixes: Prefixes,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Prefixes {
    /// The first `bits` bits of each pattern.
    words: [u32; 2],
    bits: u32,
    /// The top bit of each of their symbols.
    tops: u32,
    unused: [u32; 2 * PLAN_WORDS - 5],
    /// A sieve has its stride here, which is never zero.
    zero: u32,
}

/// Makes a [`Pair`] of `plans` if they are the sieves of two like queries.
#[inline]
pub(super) fn join<'q>(queries: &dyn Queries<'q>, plans: &mut [[u64; PLAN_WORDS]]) {
    if let (true, [first, second]) = (BUILT, bytemuck::must_cast_slice_mut::<_, Sieve>(plans))
        && let (Ok(a), Ok(b)) = (&queries.query(0), &queries.query(1))
        && a.is_plain()
        && b.is_plain()
        && a.len() == b.len()
        && first.join(second)
    {
        let (width, order) = (a.format().width(), a.format().order());
        let bits = PREFIX_BITS.min(a.len() * width);
        *bytemuck::must_cast_mut(second) = Prefixes {
            words: [a, b].map(|query| query.pattern.data.run(0, bits, order) as u32),
            bits: bits as u32,
            tops: (u32::MAX / a.format().max().max(1)) << (width - 1),
            ..Prefixes::zeroed()
        };
    }
}

impl Pair {
    /// The set's, if it is one.
    #[inline(always)]
    pub fn of<'m>(set: &Set<'m>) -> Option<&'m Self> {
        if BUILT && set.count() == 2 { Self::of_two(set) } else { None }
    }

    #[inline(never)]
    fn of_two<'m>(set: &Set<'m>) -> Option<&'m Self> {
        let pair: &Self =
            bytemuck::must_cast_ref(set.tables().first_chunk::<{ 2 * PLAN_WORDS }>()?);
        (pair.prefixes.zero == 0).then_some(pair)
    }

    /// Reports the matches of both queries in `scope`, in order.
    #[inline(never)]
    pub fn search(&self, set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
        let Self { sieve, prefixes } = self;
        // A cursor may stand between the two queries, so the second has the most windows.
        let starts = scope.starts(text, 1, set.longest());
        if starts.is_empty() {
            return GO_ON;
        }
        let (width, order) = (text.format.width(), text.format.order());
        // Where the prefixes prove nothing, any number of mismatches in them is allowed.
        let telling = sieve.nibbles_are_in(order) && sieve.sees(text);
        let k = if telling { sieve.k.into() } else { u32::MAX };
        for at in Candidates::new(sieve, text, starts) {
            let word = text.data.run(at * width, prefixes.bits as usize, order) as u32;
            for (pattern, prefix) in (0..2).zip(&prefixes.words) {
                if nonzero(word ^ prefix, prefixes.tops).count_ones() <= k {
                    decide(set, pattern, text, scope, at, report)?;
                }
            }
        }
        GO_ON
    }
}

/// Reports the window at `at` if it matches query number `pattern`, and is in `scope` for it.
#[inline(never)]
fn decide(set: &Set, pattern: u32, text: &Seq, scope: &Scope, at: usize, report: Reporter) -> Flow {
    let Some(stored) = set.stored(pattern as usize) else { return impossible(GO_ON) };
    if at < scope.starts(text, pattern, stored.len()).start {
        return GO_ON;
    }
    plain::score(&stored.query(), text, at)
        .map_or(GO_ON, |score| report(Match::new(at, pattern, score)))
}
