//! Section 5.2, the exact variant: with no mismatch allowed, nothing need be summed.
//!
//! ```text
//! M = fnf(A', m log σ) ^ V
//! ```

use super::hits::{Terms, push};
use super::layout::Layout;
use super::word::Word;

/// The hits of a group.
#[inline(always)]
pub(super) fn exact<V: Word>(terms: &mut impl Terms<V>, layout: &Layout) -> V {
    let mut hits = V::splat(0);
    for _ in 0..layout.padded_len() {
        hits = push(hits, empty_blocks(terms.next(), layout));
    }
    hits
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn empty_blocks<V: Word>(a: V, layout: &Layout) -> V {
    layout.blocks().nonzero(a) ^ V::splat(layout.blocks().tops)
}
