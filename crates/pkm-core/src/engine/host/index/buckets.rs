//! Checks the entries in the buckets of a list of grams.
//!
//! The tables are larger than the cache, and how long a bucket is cannot be foreseen. So each step
//! runs over the list without a branch, and the processor overlaps their loads:
//!
//! ```text
//! for each gram: find its bucket
//! for each: check the first entries, and note if one passes or there are more
//! for each of those, as in a repeat: check the rest in one run
//! ```

use core::hint::select_unpredictable;

use super::block::Block;
use super::layout::{Lookup, Table};
use super::verifier::Verifier;
use crate::invariant::{Assured, impossible};
use crate::isa::{Kernel, Planes, Word};
use crate::packed::bits::ones;
use crate::slices::first;

/// The most grams on a list.
const GRAMS: usize = 256;
/// The entries in a line of the cache.
const LINE: u32 = 8;

/// For each gram, the entries of its bucket that are yet to be checked.
pub(super) type Ranges = [[u32; 2]; GRAMS];

/// Proposes each entry that passes its check to the verifier.
pub(super) struct Buckets<'a, 'v> {
    pub block: &'a Block,
    pub table: &'a Table,
    pub lookup: &'a Lookup<'a>,
    pub grams: &'a [u16],
    pub ranges: &'a mut Ranges,
    pub verifier: &'a mut Verifier<'v>,
}

impl Kernel for Buckets<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Planes>(self) {
        let Self { block, table, lookup, grams, ranges, verifier } = self;
        let (&hasher, &check) = (lookup.hasher, lookup.check);
        let (starts, entries) =
            (lookup.starts, bytemuck::must_cast_slice::<_, u64>(lookup.entries));
        let (grams, gram_bits) = (first(grams, GRAMS), usize::from(table.gram_bits));
        let step = W::LANES.max(2);

        for (range, &bit) in ranges.iter_mut().zip(grams) {
            range[0] = hasher.bucket(block.load(bit.into())) as u32;
            W::prefetch(bytemuck::must_cast_slice(starts), 4 * range[0] as usize);
        }
        let mut loaded = 0;
        for range in ranges.iter_mut().take(grams.len()) {
            let Some(&[next, end]) = starts.get(range[0] as usize..range[0] as usize + 2) else {
                return impossible(());
            };
            *range = [next, end];
            loaded |= fetch::<W>(entries, next);
            W::prefetch(bytemuck::must_cast_slice(entries), 8 * (next as usize + step - 1));
        }

        // A bit for each gram that is left for the last step.
        let mut left = [0_u64; GRAMS / 64];
        for ((left, ranges), grams) in
            left.iter_mut().zip(ranges.chunks_mut(64)).zip(grams.chunks(64))
        {
            let mut more = 0;
            for ([next, end], &bit) in ranges.iter_mut().zip(grams).rev() {
                let Some(words) = entries.get(*next as usize..*next as usize + step) else {
                    return impossible(());
                };
                let passed = check.passing::<W>(words, block.context(bit.into(), gram_bits));
                *next += select_unpredictable(passed == 0, step as u32, 0);
                more = 2 * more + u64::from(*next < *end);
            }
            *left = more;
            for [next, end] in ones(more).filter_map(|i| ranges.get(i)) {
                for line in 1..=if W::LANES == 1 { 1 } else { 4 } {
                    loaded |= fetch::<W>(entries, (next + line * LINE).min(*end));
                }
            }
        }
        core::hint::black_box(loaded);

        for i in (0..).zip(left).flat_map(|(word, left)| ones(left).map(move |i| 64 * word + i)) {
            let bit = usize::from(grams.get(i).copied().assured());
            let context = block.context(bit, gram_bits);
            let anchor = block.position(bit).wrapping_sub(table.lead as usize);
            let [mut next, end] = ranges[i % GRAMS].map(|entry| entry as usize);
            while next < end && verifier.wants(anchor) {
                let count = (end - next).min(64);
                let Some(words) = entries.get(next..next + count.next_multiple_of(step)) else {
                    return impossible(());
                };
                let mut passed = 0;
                for words in words.chunks_exact(step).rev() {
                    passed = passed << step | check.passing::<W>(words, context);
                }
                for lane in ones(passed & u64::MAX >> (64 - count)) {
                    verifier
                        .propose(bytemuck::must_cast(words.get(lane).copied().assured()), anchor);
                }
                verifier.make_room();
                next += count;
            }
        }
    }
}

/// Brings an entry to the cache. Plain integers have no prefetch, but a short loop has as many loads
/// under way, if something is made of their results.
#[inline(always)]
fn fetch<W: Word>(entries: &[u64], at: u32) -> u64 {
    W::prefetch(bytemuck::must_cast_slice(entries), 8 * at as usize);
    if W::LANES == 1 { entries.get(at as usize).copied().assured() } else { 0 }
}
