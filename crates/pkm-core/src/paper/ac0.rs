//! Section 4, the AC0 algorithm: no multiplication, and one summing for several words.
//!
//! To tell a sum from `k` takes only `f = log k' + 1` bits, where `k'` is the smallest power of two
//! above `k`. So each symbol's field of `H` takes the flags of `log σ / f` words, which one `ibsa`
//! then sums. With `log σ = 5`, `f = 2` and `m' = 2`, for one block:
//!
//! ```text
//! A' of B_0                       1 00 00   1 00 00
//! A' of B_1                       0 00 00   1 00 00
//! H                               0 10 00   0 10 10
//! ibsa(H, f, m')                  0 10 01   0 01 01     the last symbol holds the sums, 2 and 1
//! M = pmin(.., K, f)    k = 1     0 00 10   . .. ..
//! ```
//!
//! With differences for `A'` and γ for `k`, it is the γ-matching of section 5.2.

use super::copies::{Terms, push};
use super::layout::Layout;
use super::sums::{InterleavedSums, Summands};
use super::word::Word;

#[derive(Clone, Copy)]
pub(super) struct Ac0 {
    sums: InterleavedSums,
    /// `K` or `G`.
    limits: u64,
    /// `k'` or `γ'` in the field of each symbol.
    ceilings: u64,
    summands: Summands,
}

impl Ac0 {
    /// `None` if `f > log σ`, where the paper runs the word-RAM algorithm, with AC0's `bsa`.
    pub fn new(layout: &Layout, summands: Summands, limit: u64) -> Option<Self> {
        let symbols = layout.symbols;
        let f = u64::BITS - limit.leading_zeros() + 1;
        (f <= symbols.width).then(|| {
            let fields = symbols.within(f);
            Self {
                sums: InterleavedSums::new(summands, fields, symbols.width, layout.blocks.width),
                limits: fields.each(limit),
                ceilings: symbols.each(1 << (f - 1)),
                summands,
            }
        })
    }

    /// The hits of a group.
    #[inline(always)]
    pub fn hits<V: Word, const PLAIN: bool>(
        &self,
        layout: &Layout,
        terms: &mut Terms<V, PLAIN>,
    ) -> V {
        let (f, width) = (self.sums.fields.width, layout.symbols.width);
        let (mut hits, mut h, mut filled) = (V::splat(0), V::splat(0), 0);
        for words_left in (0..layout.padded_len()).rev() {
            h = h.shl(f) | self.compact(layout, terms.next());
            filled += f;
            // Report when `H` is full, and at the end (correction 4).
            if filled + f > width || words_left == 0 {
                let m = self.sums.fields.at_most(self.sums.sum(h), V::splat(self.limits));
                while filled > 0 {
                    // Only a block's last symbol has whole sums (correction 12).
                    hits = push(hits, m.shl(width - filled) & V::splat(layout.blocks.tops));
                    filled -= f;
                }
                h = V::splat(0);
            }
        }
        hits
    }

    /// Fits each symbol's field into its lowest `f` bits.
    #[inline(always)]
    fn compact<V: Word>(&self, layout: &Layout, term: V) -> V {
        match self.summands {
            // Correction 4.
            Summands::Flags => term.shr(layout.symbols.width - self.sums.fields.width),
            // One difference of `γ'` already sinks its window (correction 13).
            Summands::Values => layout.symbols.min(term, V::splat(self.ceilings)),
        }
    }
}
