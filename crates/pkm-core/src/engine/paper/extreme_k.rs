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

use super::layout::Layout;
use super::word::Word;

/// `M`: flags the blocks with at most `k` mismatches, in `k + 1` rounds.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(super) fn small_k<V: Word>(layout: &Layout, mismatches: V, k: u32) -> V {
    at_least(layout, mismatches, k + 1) ^ V::splat(layout.blocks().tops)
}

/// The same for `k < m`, in `m - k` rounds over the positions that match (correction 14).
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(super) fn large_k<V: Word>(layout: &Layout, mismatches: V, k: u32) -> V {
    at_least(layout, mismatches ^ V::splat(layout.positions()), layout.len() - k)
}

/// Flags the blocks that have at least `count` flags, which is not zero.
#[inline(always)]
fn at_least<V: Word>(layout: &Layout, flags: V, count: u32) -> V {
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
