//! Section 4, the twins for small `k` and small `m - k`: they count by clearing flags.
//!
//! `x & (x - 1)` clears the lowest set bit. Each block has one field of padding, whose top bit is
//! a sentinel: a round clears it only if the block has no flag left, and no borrow gets past it.
//! With `m = 3` and `k = 1`, so two rounds:
//!
//! ```text
//! A'                          00 10 00 10   00 00 10 00
//! round 1     A' | V_p        10 10 00 10   10 00 10 00
//!             A' & (A' - 1)   10 10 00 00   10 00 00 00
//! round 2     A' | V_p        10 10 00 00   10 00 00 00
//!             A' & (A' - 1)   10 00 00 00   00 00 00 00
//! M = (A' & V_p) ^ V_p        00 00 00 00   10 00 00 00
//! ```

use super::hits::{Terms, push};
use super::layout::Layout;
use super::word::Word;

/// The hits of a group, in `k + 1` rounds a word.
#[inline(always)]
pub(super) fn small_k<V: Word>(mismatches: &mut impl Terms<V>, layout: &Layout, k: u32) -> V {
    let mut hits = V::splat(0);
    for _ in 0..layout.padded_len() {
        let too_many = at_least(mismatches.next(), layout, k + 1);
        hits = push(hits, too_many ^ V::splat(layout.blocks().tops));
    }
    hits
}

/// The same for `k < m`, in `m - k` rounds over the positions that match (correction 14).
#[inline(always)]
pub(super) fn large_k<V: Word>(mismatches: &mut impl Terms<V>, layout: &Layout, k: u32) -> V {
    let mut hits = V::splat(0);
    for _ in 0..layout.padded_len() {
        let matching = mismatches.next() ^ V::splat(layout.positions());
        hits = push(hits, at_least(matching, layout, layout.len() - k));
    }
    hits
}

/// Flags the blocks that have at least `count` flags, which is not zero.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn at_least<V: Word>(flags: V, layout: &Layout, count: u32) -> V {
    let sentinels = V::splat(layout.blocks().tops);
    let ones = V::splat(layout.blocks().ones());
    // The padding must lie above the window, whatever the bit order (correction 14).
    let mut a = flags.shr(layout.windows.trailing_zeros());
    for _ in 0..count {
        a = a | sentinels;
        a = a & a.sub(ones);
    }
    a & sentinels
}
