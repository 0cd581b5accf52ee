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
use super::layout::Layout;
use super::models::Term;
use super::sums::BlockSums;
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

    /// `M`: flags the blocks whose sum is within the limit.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn matches<V: Word>(&self, layout: &Layout, bsa: &BlockSums, a: V) -> V {
        let blocks = layout.blocks();
        blocks.at_most(bsa.sum(a, self.term.summands(), blocks), V::splat(self.limits))
    }
}
