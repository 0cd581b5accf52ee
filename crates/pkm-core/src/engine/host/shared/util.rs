//! Small tools that several kernels share.

use crate::Seq;
use crate::packed::bits::RUN;

/// The indices of the set bits, rising.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

/// `core::array::from_fn`, but sure to be inlined, as code that handles a word must be.
macro_rules! words {
    ($index:ident in $count:expr => $word:expr) => {{
        let mut words = [W::splat(0); $count];
        for ($index, word) in words.iter_mut().enumerate() {
            *word = $word;
        }
        words
    }};
}
pub(crate) use words;

/// The first `count` items, or all.
#[inline(always)]
pub(crate) fn first<T>(items: &[T], count: usize) -> &[T] {
    items.get(..count).unwrap_or(items)
}

/// The items from `at` on, or none.
#[inline(always)]
pub(crate) fn from<T>(items: &[T], at: usize) -> &[T] {
    items.get(at..).unwrap_or_default()
}

/// The items from `at` on, or none.
#[inline(always)]
pub(crate) fn from_mut<T>(items: &mut [T], at: usize) -> &mut [T] {
    items.get_mut(at..).unwrap_or_default()
}

/// Whether one of the `count` symbols from `at` is unknown. Symbols past the end may count too.
#[inline(always)]
pub(crate) fn any_unknown(text: &Seq, at: usize, count: usize) -> bool {
    if !text.has_mask() {
        false
    } else if count <= RUN {
        text.unknown.run(at, count, text.format.order()) != 0
    } else {
        // Whole bytes: a neighbour that is unknown only costs time.
        let bit = text.unknown.skip + at;
        let bytes = first(from(text.unknown.bytes, bit / 8), (bit % 8 + count).div_ceil(8));
        bytes.iter().fold(0, |any, byte| any | byte) != 0
    }
}

/// Insertion sort. Picks are few and come nearly in order, and the sorts of `core` can panic.
pub(crate) fn sort<T: Ord>(items: &mut [T]) {
    for mut i in 1..items.len() {
        while let Some([early, late]) = items.get_mut(i.wrapping_sub(1)..=i)
            && early > late
        {
            core::mem::swap(early, late);
            i -= 1;
        }
    }
}
