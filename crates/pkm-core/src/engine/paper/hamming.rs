//! Section 4's own problem, the Hamming distance, with the common widths as constants.
//!
//! There is no algorithm here. Each arm of a `match` calls one of the others with a constant in
//! place of `log σ`, `m'` or `k`, so that the compiler makes a copy of it in which the steps of
//! `bsa` and the rounds of small `k` are unrolled, and no model is chosen word by word.

use super::exact::exact;
use super::extreme_k::{large_k, small_k};
use super::hits::Terms;
use super::layout::Layout;
use super::models::Pattern;
use super::plan::{Method, Plan};
use super::sums::{BlockSums, Machine, Summands, count_ones};
use super::text::Group;
use super::word::Word;
use super::word_ram::WordRam;
use crate::query::Model;
use crate::{Query, Seq};

/// Whether this module serves the search. Firmware has no flash for its copies.
#[inline]
pub(super) fn serves(query: &Query, text: &Seq) -> bool {
    cfg!(not(any(target_os = "none", pkm_compact)))
        && query.model == Model::Equal
        && query.wildcard.is_none()
        && query.strict.is_none()
        && !query.format().is_signed()
        && !text.has_mask()
}

/// `A' = fnf(A ^ B_i, log σ)`, for symbols of `WIDTH` bits.
struct Mismatches<'a, V, const WIDTH: u32> {
    layout: &'a Layout,
    pattern: &'a Pattern,
    text: &'a Seq<'a>,
    group: Group<V>,
}

/// Stands for a width that is known only when the search runs.
const ANY: u32 = 0;

impl<V: Word, const WIDTH: u32> Terms<V> for Mismatches<'_, V, WIDTH> {
    #[inline(always)]
    fn summands(&self) -> Summands {
        Summands::Flags
    }

    #[inline(always)]
    fn next(&mut self) -> V {
        let x = V::splat(self.pattern.symbols) ^ self.group.next(self.layout, self.text).symbols;
        let tops_if_nonzero = match WIDTH {
            1 => x,
            2 => x | x.add(x),
            _ => self.layout.symbols().nonzero(x),
        };
        tops_if_nonzero & V::splat(self.pattern.tame)
    }
}

/// The hits of the groups from `at` on, by `method`.
#[inline(always)]
pub(super) fn hits<V: Word>(method: &Method, plan: &Plan, text: &Seq, at: usize) -> V {
    let Plan { layout, pattern, .. } = *plan;
    let group = Group::new(layout, text, at, layout.span() as usize);
    match layout.symbols().width {
        1 => Mismatches::<V, 1> { layout, pattern, text, group }.hits(method, &plan.bsa),
        2 => Mismatches::<V, 2> { layout, pattern, text, group }.hits(method, &plan.bsa),
        _ => Mismatches::<V, ANY> { layout, pattern, text, group }.hits(method, &plan.bsa),
    }
}

/// Whether a window of the groups from `at` on has at most `k` mismatches in its first word, by
/// the popcount algorithm. `layout` has one block, and `k` is at most its length.
#[inline(always)]
pub(super) fn any_within<V: Word>(
    k: u32,
    layout: &Layout,
    pattern: &Pattern,
    text: &Seq,
    at: usize,
) -> bool {
    let group = Group::new(layout, text, at, layout.span() as usize);
    match layout.symbols().width {
        1 => Mismatches::<V, 1> { layout, pattern, text, group }.any_within(k),
        2 => Mismatches::<V, 2> { layout, pattern, text, group }.any_within(k),
        _ => Mismatches::<V, ANY> { layout, pattern, text, group }.any_within(k),
    }
}

impl<V: Word, const WIDTH: u32> Mismatches<'_, V, WIDTH> {
    #[inline(always)]
    fn any_within(&mut self, k: u32) -> bool {
        // A count that is too small to take `k + 1` from borrows the top bit.
        let mut borrows = V::splat(0);
        for _ in 0..self.layout.padded_len() {
            borrows = borrows | count_ones(self.next()).sub(V::splat(u64::from(k) + 1));
        }
        !borrows.shr(V::BITS - 1).is_zero()
    }

    #[inline(always)]
    fn hits(&mut self, method: &Method, bsa: &BlockSums) -> V {
        let layout = self.layout;
        match (method, layout.blocks().width) {
            (Method::SmallK(1), _) => small_k(self, layout, 1),
            (Method::SmallK(2), _) => small_k(self, layout, 2),
            (Method::SmallK(3), _) => small_k(self, layout, 3),
            (Method::SmallK(k), _) => small_k(self, layout, *k),
            (Method::LargeK(k), _) => large_k(self, layout, *k),
            (Method::Exact(_), _) => exact(self, layout),
            (Method::Ac0(ac0), 16) if WIDTH == 2 => ac0.hits(self, &layout.constant(WIDTH, 16)),
            (Method::Ac0(ac0), 32) if WIDTH == 2 => ac0.hits(self, &layout.constant(WIDTH, 32)),
            (Method::Ac0(ac0), 64) if WIDTH == 2 => ac0.hits(self, &layout.constant(WIDTH, 64)),
            (Method::Ac0(ac0), _) => ac0.hits(self, layout),
            (Method::WordRam(it), 8) if WIDTH != ANY => self.word_ram(it, 8, bsa.machine),
            (Method::WordRam(it), 16) if WIDTH != ANY => self.word_ram(it, 16, bsa.machine),
            (Method::WordRam(it), 32) if WIDTH != ANY => self.word_ram(it, 32, bsa.machine),
            (Method::WordRam(it), 64) if WIDTH != ANY => self.word_ram(it, 64, bsa.machine),
            (Method::WordRam(it), _) => it.hits(self, layout, bsa),
        }
    }

    #[inline(always)]
    fn word_ram(&mut self, word_ram: &WordRam, block: u32, machine: Machine) -> V {
        let bsa = &BlockSums::new(Summands::Flags, WIDTH, block, V::BITS, machine);
        word_ram.hits(self, &self.layout.constant(WIDTH, block), bsa)
    }
}
