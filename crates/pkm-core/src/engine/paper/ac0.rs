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

use super::fields::Fields;
use super::hits::{Terms, push};
use super::layout::Layout;
use super::models::Term;
use super::sums::{Summands, interleaved_sums};
use super::word::Word;

pub(super) struct Ac0 {
    pub term: Term,
    /// `V_f`, with `log σ mod f` unused bits in each symbol.
    tops: u64,
    /// `K` or `G`.
    limits: u64,
    f: u8,
}

impl Ac0 {
    /// `None` if `f > log σ`, where the paper runs the word-RAM algorithm, with AC0's `bsa`.
    pub fn new(symbols: Fields, term: Term, limit: u64) -> Option<Self> {
        let f = u64::BITS - limit.leading_zeros() + 1;
        (f <= symbols.width).then(|| {
            let fields = symbols.within(f);
            Self { term, tops: fields.tops, limits: fields.each(limit), f: f as u8 }
        })
    }

    /// The hits of a group.
    #[inline(always)]
    pub fn hits<V: Word>(&self, terms: &mut impl Terms<V>, layout: &Layout) -> V {
        let f = u32::from(self.f);
        let (mut hits, mut h, mut filled) = (V::splat(0), V::splat(0), 0);
        for words_left in (0..layout.padded_len()).rev() {
            h = self.append(h, terms.next(), terms.summands(), layout);
            filled += f;
            // Report when `H` is full, and at the end (correction 4).
            if filled + f > layout.symbols().width || words_left == 0 {
                hits = self.flush(hits, h, filled, terms.summands(), layout);
                (h, filled) = (V::splat(0), 0);
            }
        }
        hits
    }

    /// `H = (H << f) | A'`, with each field of `A'` first fitted into its lowest `f` bits.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn append<V: Word>(&self, h: V, a: V, summands: Summands, layout: &Layout) -> V {
        let (symbols, f) = (layout.symbols(), u32::from(self.f));
        let spare = symbols.width - f;
        let compacted = match summands {
            // Correction 4.
            Summands::Flags => a.shr(spare),
            // One difference of `γ'` already sinks its window (correction 13).
            Summands::Values => symbols.min(a, V::splat(symbols.tops >> spare)),
        };
        h.shl(f) | compacted
    }

    /// Adds to `hits` the words that have `filled` so many bits of each symbol of `h`.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn flush<V: Word>(
        &self,
        mut hits: V,
        h: V,
        mut filled: u32,
        summands: Summands,
        layout: &Layout,
    ) -> V {
        let fields = Fields { tops: self.tops, width: self.f.into() };
        let (width, blocks) = (layout.symbols().width, layout.blocks());
        let sums = interleaved_sums(h, summands, fields, width, blocks.width);
        let m = fields.at_most(sums, V::splat(self.limits));
        while filled > 0 {
            // Only a block's last symbol has whole sums (correction 12).
            hits = push(hits, m.shl(width - filled) & V::splat(blocks.tops));
            filled -= fields.width;
        }
        hits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As `docs/algorithms.md` says.
    #[test]
    fn two_bit_text_is_compacted_only_without_mismatches() {
        let words_in_h = |width, k| {
            Ac0::new(Fields::new(width, 64), Term::Mismatches, k).map(|it| width / u32::from(it.f))
        };
        assert_eq!([0, 1, 2].map(|k| words_in_h(2, k)), [Some(2), Some(1), None]);
        assert_eq!([1, 7, 8, 128].map(|k| words_in_h(8, k)), [Some(4), Some(2), Some(1), None]);
    }
}
