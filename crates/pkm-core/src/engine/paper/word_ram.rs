//! Section 4, the word-RAM algorithm: sums all the windows of a word at once.
//!
//! ```text
//! A' = fnf(A ^ B_i, log σ)                    00 00 10 00  10 10 00 00
//! X  = bsa(A', log σ, m')                     00000001     00000010
//! M  = pmin(X, K, m' log σ)       k = 1       10000000     00000000
//! ```
//!
//! With differences for `A'` and `G` for `K`, it is the γ-matching of section 5.2.

use super::fields::Fields;
use super::hits::{Terms, push};
use super::layout::Layout;
use super::models::Term;
use super::sums::{BlockSums, Summands};
use super::word::{Word, low_bits};

pub(super) struct WordRam {
    pub term: Term,
    /// `K` or `G`.
    pub limits: u64,
}

impl WordRam {
    pub fn new(blocks: Fields, term: Term, limit: u64) -> Self {
        // No sum overflows its block, so a larger limit means the same (correction 7).
        Self { term, limits: blocks.each(limit.min(low_bits(blocks.width))) }
    }

    /// The hits of a group.
    #[inline(always)]
    pub fn hits<V: Word>(&self, terms: &mut impl Terms<V>, layout: &Layout, bsa: &BlockSums) -> V {
        let mut hits = V::splat(0);
        for _ in 0..layout.padded_len() {
            hits = push(hits, self.matches(terms.next(), terms.summands(), layout, bsa));
        }
        hits
    }

    /// `M`: flags the blocks whose sum is within the limit.
    #[inline(always)]
    pub fn matches<V: Word>(
        &self,
        a: V,
        summands: Summands,
        layout: &Layout,
        bsa: &BlockSums,
    ) -> V {
        self.within_limit(sums(a, summands, layout, bsa), summands, layout)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn within_limit<V: Word>(&self, sums: V, summands: Summands, layout: &Layout) -> V {
        let (blocks, limits) = (layout.blocks(), V::splat(self.limits));
        // From four bits on, a count of a block's fields cannot reach its top bit, nor can `k < m`.
        if summands == Summands::Flags && blocks.width >= 4 {
            blocks.small_at_most(sums, limits)
        } else {
            blocks.at_most(sums, limits)
        }
    }
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn sums<V: Word>(a: V, summands: Summands, layout: &Layout, bsa: &BlockSums) -> V {
    bsa.sum(a, summands, layout.blocks())
}
