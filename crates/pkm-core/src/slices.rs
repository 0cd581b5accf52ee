//! Cutting and sorting slices, in ways that cannot panic.

#![cfg_attr(
    any(target_os = "none", pkm_compact),
    allow(dead_code, reason = "most of it serves the engine for hosts")
)]

use bytemuck::Pod;

use crate::invariant::Assured;

/// The first `count` items, or all.
#[inline(always)]
pub(crate) fn first<T>(items: &[T], count: usize) -> &[T] {
    items.get(..count).unwrap_or(items)
}

/// The items from `at` on, or none.
#[inline(always)]
pub(crate) fn from<T>(items: &[T], at: usize) -> &[T] {
    items.get(at..).unwrap_or(&[])
}

/// The items from `at` on, or none.
#[inline(always)]
pub(crate) fn from_mut<T>(items: &mut [T], at: usize) -> &mut [T] {
    items.get_mut(at..).unwrap_or(&mut [])
}

/// The words that `count` items take in a table.
#[inline(always)]
pub(crate) const fn words_of<T>(count: usize) -> usize {
    (count * size_of::<T>()).div_ceil(8)
}

/// Takes `count` items off the front of a table, which must have their [`words_of`].
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub(crate) fn take<'a, T: Pod>(table: &mut &'a [u64], count: usize) -> &'a [T] {
    let bytes: &[u8] = bytemuck::must_cast_slice(table.split_off(..words_of::<T>(count)).assured());
    bytemuck::try_cast_slice(first(bytes, count * size_of::<T>())).ok().assured()
}

/// As [`take`], for writing.
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub(crate) fn take_mut<'a, T: Pod>(table: &mut &'a mut [u64], count: usize) -> &'a mut [T] {
    let words = table.split_off_mut(..words_of::<T>(count)).assured();
    let bytes: &mut [u8] = bytemuck::must_cast_slice_mut(words);
    bytemuck::try_cast_slice_mut(bytes.get_mut(..count * size_of::<T>()).assured()).ok().assured()
}

/// As [`take`], for one item.
#[inline(always)]
pub(crate) fn take_one<'a, T: Pod>(table: &mut &'a [u64]) -> Option<&'a T> {
    let bytes: &[u8] = bytemuck::must_cast_slice(table.split_off(..words_of::<T>(1))?);
    bytemuck::try_from_bytes(bytes.get(..size_of::<T>())?).ok()
}

/// Writes one item at the front of a table, and moves past it.
#[inline(always)]
pub(crate) fn put<T: Pod>(table: &mut &mut [u64], item: T) {
    take_mut(table, 1).fill(item);
}

/// Shell sort, for up to some hundreds of items. The sorts of `core` can panic.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    /// Ciura's sequence.
    const GAPS: [usize; 5] = [57, 23, 10, 4, 1];

    for gap in GAPS {
        for mut i in gap..items.len() {
            while let Some([early, .., late]) = items.get_mut(i.wrapping_sub(gap)..=i)
                && key(early) > key(late)
            {
                core::mem::swap(early, late);
                i -= gap;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_of_a_table_start_on_words() {
        let mut words = [0; 3];
        let mut table = &mut words[..];
        take_mut::<u16>(&mut table, 5).copy_from_slice(&[1, 2, 3, 4, 5]);
        put(&mut table, 6_u32);
        assert!(table.is_empty());

        let mut table = &words[..];
        assert_eq!(take::<u16>(&mut table, 5), [1, 2, 3, 4, 5]);
        assert_eq!(take_one::<u32>(&mut table), Some(&6));
        assert_eq!(take_one::<u32>(&mut table), None);
    }

    #[test]
    fn sorts_every_length() {
        for len in 0..200_u32 {
            let mut items: Vec<u32> = (0..len).map(|i| i * 7919 % 101).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            sort_by_key(&mut items, |&item| item);
            assert_eq!(items, expected);
        }
    }
}
