//! Checks the entries in the buckets of a list of grams.
//!
//! The tables are larger than the cache, and how long a bucket is cannot be foreseen. So each step
//! runs over the whole list, with no branch on a bucket's length, and fetches for the next:
//!
//! ```text
//! for each gram: find its bucket
//! in rounds, for each bucket that has entries left: check a group of them
//!     if one passes, or the bucket is long, as in a repeat: set the gram aside
//! for each gram set aside: walk its bucket, and propose the entries that pass
//! ```

use super::block::Block;
use super::entry::{Entry, group};
use super::layout::{Table, View};
use super::verifier::Verifier;
use crate::invariant::{Assured, impossible};
use crate::isa::{self, Kernel, Planes};

/// The entries in a line of the cache.
const LINE: usize = isa::LINE / size_of::<Entry>();
/// A bucket with more entries is cheaper to walk than to check in rounds.
const LONG: usize = LINE;
/// How many buckets ahead entries are fetched, in the first round and in the walks. Fewer leave the
/// processor waiting for memory, and it cannot have more loads under way.
const AHEAD_IN_ROUNDS: usize = 20;
const AHEAD_IN_WALKS: usize = 3;
/// The entries that are fetched for a walk. By then the processor's own prefetcher has caught on.
const FETCHED: usize = 8 * LINE;

/// A gram on its way through its bucket.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    context: u64,
    /// The first entry that is yet to be checked; at first, the number of the bucket.
    next: u32,
    /// How many are left, or more than [`LONG`].
    left: u16,
    /// Where the gram starts in the block.
    bit: u16,
}

/// Proposes each entry that passes its check to the verifier.
pub(super) struct Buckets<'a, 'v> {
    pub block: &'a Block,
    pub table: &'a Table,
    pub view: &'a View<'a>,
    /// Each by its first bit in the block. They are overwritten.
    pub grams: &'a mut [u16],
    /// Room for a visit for each.
    pub visits: &'a mut [Visit],
    pub verifier: &'a mut Verifier<'v>,
}

impl Kernel for Buckets<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Planes>(mut self) {
        self.find();
        let count = self.check_in_rounds::<W>().assured();
        for i in 0..count + AHEAD_IN_WALKS {
            if let Some(&bit) = self.grams.get(i).filter(|_| i < count) {
                let bucket = self.view.bucket(self.block.load(bit.into()));
                for entry in (0..bucket.len().min(FETCHED) + LINE - 1).step_by(LINE) {
                    isa::prefetch(self.view.entries, bucket.start + entry);
                }
                isa::prefetch(self.view.targets, bucket.start);
            }
            if let Some(&bit) = self.grams.get(i.wrapping_sub(AHEAD_IN_WALKS)) {
                self.walk::<W>(bit.into());
            }
        }
    }
}

impl Buckets<'_, '_> {
    /// Starts a visit for each gram.
    #[inline(always)]
    fn find(&mut self) {
        let (&hasher, starts, block) = (self.view.hasher, self.view.starts, self.block);
        let gram_bits = usize::from(self.table.gram_bits);
        for (visit, &bit) in self.visits.iter_mut().zip(&*self.grams) {
            let bucket = hasher.bucket(block.load(bit.into()));
            isa::prefetch(starts, bucket);
            let context = block.context(bit.into(), gram_bits);
            *visit = Visit { context, next: bucket as u32, left: 0, bit };
        }
        for visit in self.visits.iter_mut().take(self.grams.len()) {
            let bucket = visit.next as usize;
            let Some(&[start, end]) = starts.get(bucket..bucket + 2) else { return impossible(()) };
            (visit.next, visit.left) = (start, (end - start).min(LONG as u32 + 1) as u16);
        }
    }

    /// Ends the visits. Moves the grams that need a walk to the front, and returns their number.
    #[inline(always)]
    fn check_in_rounds<W: Planes>(&mut self) -> Option<usize> {
        let (&check, entries, step) = (self.view.check, self.view.entries, group::<W>());
        let fetch = |&Visit { next, left, .. }: &Visit| {
            isa::prefetch(entries, next as usize);
            isa::prefetch(entries, next as usize + usize::from(left).max(step) - 1);
        };
        let mut visits = self.visits.get_mut(..self.grams.len())?;
        visits.iter().take(AHEAD_IN_ROUNDS).for_each(fetch);
        let (mut ahead, mut set_aside) = (AHEAD_IN_ROUNDS, 0);
        while !visits.is_empty() {
            let mut kept = 0;
            for i in 0..visits.len() {
                if let Some(visit) = visits.get(i + ahead) {
                    fetch(visit);
                }
                let Visit { context, next, left, bit } = *visits.get(i)?;
                let group = entries.get(next as usize..next as usize + step)?;
                // A group may run into the next bucket, which at worst costs a walk.
                if usize::from(left) > LONG || check.any::<W>(group, context) {
                    *self.grams.get_mut(set_aside)? = bit;
                    set_aside += 1;
                    continue;
                }
                let (next, left) = (next + step as u32, left.saturating_sub(step as u16));
                *visits.get_mut(kept)? = Visit { context, next, left, bit };
                kept += usize::from(left > 0);
            }
            // Later rounds find their entries in the cache.
            (visits, ahead) = (visits.get_mut(..kept)?, kept);
        }
        Some(set_aside)
    }

    /// Proposes the entries that pass in the bucket of the gram at `bit`.
    #[inline(always)]
    fn walk<W: Planes>(&mut self, bit: usize) {
        let Self { block, table, view, ref mut verifier, .. } = *self;
        let check = *view.check;
        let context = block.context(bit, table.gram_bits.into());
        let anchor = block.position(bit).wrapping_sub(table.lead as usize);
        let mut bucket = view.bucket(block.load(bit));
        while !bucket.is_empty() && verifier.wants(anchor) {
            let count = bucket.len().min(64);
            // What passes in the next bucket is only one more candidate.
            let whole_words = bucket.start..bucket.start + count.next_multiple_of(2 * W::LANES);
            let Some(entries) = view.entries.get(whole_words) else { return impossible(()) };
            for i in check.passing::<W>(entries, context) {
                verifier.propose(view.targets.get(bucket.start + i).copied().assured(), anchor);
            }
            verifier.make_room();
            bucket.start += count;
        }
    }
}
