//! Section 4, the word-RAM algorithm: sums all the windows of a word at once.
//!
//! ```text
//! A' = fnf(A ^ B_i, log σ)                    00 00 10 00  10 10 00 00
//! X  = bsa(A', log σ, m')                     00000001     00000010
//! M  = pmin(X, K, m' log σ)       k = 1       10000000     00000000
//! ```
//!
//! With differences for `A'` and `G` for `K`, it is the γ-matching of section 5.2.

use super::layout::Layout;
use super::sums::{BlockSums, Machine, Summands};
use super::word::{Word, low_bits};

#[derive(Clone, Copy)]
pub(super) struct WordRam {
    pub sums: BlockSums,
    /// `K` or `G`.
    pub limits: u64,
}

impl WordRam {
    pub fn new(layout: &Layout, summands: Summands, limit: u64, w: u32, machine: Machine) -> Self {
        let blocks = layout.blocks;
        Self {
            sums: BlockSums::new(summands, layout.symbols.width, blocks, w, machine),
            // No sum overflows its block, so a larger limit means the same (correction 7).
            limits: blocks.each(limit.min(low_bits(blocks.width))),
        }
    }

    /// `M`: flags the blocks whose sum is within the limit.
    #[inline(always)]
    pub fn matches<V: Word>(&self, layout: &Layout, term: V) -> V {
        layout.blocks.at_most(self.sums.sum(term), V::splat(self.limits))
    }
}
