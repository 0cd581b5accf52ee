//! Section 4's `report`: the results of a group of words, gathered into one.
//!
//! The paper reports each `M` at once, out of text order. The *hits* of a group have one bit for
//! each of its windows, in the top `m'` bits of the window's block, so they can be read in order
//! (correction 9). Here are the windows' numbers for `m' = 4` and `l = 2`, highest bit first:
//!
//! ```text
//! 3 2 1 0 . . . .   7 6 5 4 . . . .
//! ```

use super::layout::Layout;
use super::sums::Summands;
use super::word::Word;
use crate::BitOrder;

/// Gives an algorithm `A'`, or whatever else it sums, for each of the `m'` words of a group.
pub(super) trait Terms<V> {
    fn summands(&self) -> Summands;
    fn next(&mut self) -> V;
}

/// Adds the `M` of a group's next word to its hits.
#[inline(always)]
pub(super) fn push<V: Word>(hits: V, matches: V) -> V {
    hits.shr(1) | matches
}

/// The hits of a group in which all windows match.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(super) fn every_window(layout: &Layout) -> u64 {
    let tops = layout.blocks().tops;
    tops | (tops - (tops >> (layout.padded_len() - 1)))
}

/// Removes the earliest of a group's hits, and returns its window's number.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(super) fn take_first(layout: &Layout, hits: &mut u64) -> u32 {
    let (block, padded_len) = (layout.blocks().width, layout.padded_len());
    let from_start = match layout.order {
        BitOrder::LsbFirst => hits.trailing_zeros(),
        BitOrder::MsbFirst => hits.leading_zeros() - (u64::BITS - layout.copies() * block),
    };
    let s = from_start / block.max(1);
    let first_bit = layout.block_at(s) + block - padded_len;
    let i = (*hits >> first_bit).trailing_zeros();
    *hits ^= 1 << (first_bit + i);
    s * padded_len + i
}
