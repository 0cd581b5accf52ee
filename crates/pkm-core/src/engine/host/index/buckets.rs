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
use super::entry::Entry;
use super::layout::{Table, View};
use super::verifier::Verifier;
use crate::invariant::{Assured, impossible};
use crate::isa::{self, Fields, Kernel, Planes, Word};
use crate::packed::bits::ones;
use crate::packed::fields;
use crate::slices::from;

/// The entries in a line of the cache.
const LINE: usize = isa::LINE / size_of::<Entry>();
/// A bucket with more entries is cheaper to walk than to check in rounds.
const LONG: usize = LINE;
/// How many buckets ahead entries are fetched, in the rounds and in the walks. Fewer leave the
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
    fn run<W: Fields + Planes>(mut self) {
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
    fn check_in_rounds<W: Fields + Planes>(&mut self) -> Option<usize> {
        let (view, lanes) = (*self.view, group_lanes::<W>());
        // These fill up the last word, so they must point into this table. In later rounds that is left
        // to visits that have ended, and point at most into its slack.
        for visit in self.visits.iter_mut().skip(self.grams.len()).take(W::LANES / lanes - 1) {
            visit.next = 0;
        }
        let (per_group, mut live, mut set_aside) = (2 * lanes, self.grams.len(), 0);
        self.visits.iter().take(live.min(AHEAD_IN_ROUNDS)).for_each(|it| fetch::<W>(&view, it));
        while live > 0 {
            let mut kept = 0;
            for first in (0..live).step_by(64 / lanes) {
                let (visits, count) = (from(self.visits, first), (live - first).min(64 / lanes));
                let (passed, unfinished) = check_groups::<W>(&view, visits, count)?;
                for bit in ones(passed | unfinished) {
                    let mut visit = *self.visits.get(first + bit / lanes)?;
                    let needs_walk = (passed >> bit & 1 != 0) | (usize::from(visit.left) > LONG);
                    *self.grams.get_mut(set_aside)? = visit.bit;
                    set_aside += usize::from(needs_walk);
                    visit.next += per_group as u32;
                    visit.left = visit.left.wrapping_sub(per_group as u16);
                    *self.visits.get_mut(kept)? = visit;
                    kept += usize::from(!needs_walk);
                }
            }
            live = kept;
        }
        Some(set_aside)
    }

    /// Proposes the entries that pass in the bucket of the gram at `bit`.
    #[inline(always)]
    fn walk<W: Fields + Planes>(&mut self, bit: usize) {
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

/// The lanes of a group, each of which has two entries.
#[inline(always)]
fn group_lanes<W: Word>() -> usize {
    W::LANES.min(2)
}

/// Asks for the next group of a visit.
#[inline(always)]
fn fetch<W: Word>(view: &View, visit: &Visit) {
    isa::prefetch(view.entries, visit.next as usize);
    isa::prefetch(view.entries, visit.next as usize + 2 * group_lanes::<W>() - 1);
}

/// Checks the next group of each of the first `count` visits, a word of them at a time. It returns two masks
/// with [`group_lanes`] bits for each visit. The lowest of those is set in the first mask if an entry
/// passes, and in the second if the bucket has more entries.
///
/// A group may run into the next bucket, which at worst costs a walk.
#[inline(always)]
fn check_groups<W: Fields + Planes>(
    view: &View,
    visits: &[Visit],
    count: usize,
) -> Option<(u64, u64)> {
    let (&check, lanes) = (view.check, group_lanes::<W>());
    let (per_word, mut passed, mut unfinished) = (W::LANES / lanes, 0, 0);
    let mut later = from(visits, AHEAD_IN_ROUNDS).chunks_exact(per_word);
    let words = visits.get(..count.next_multiple_of(per_word))?.chunks_exact(per_word);
    for (i, word) in words.enumerate() {
        if let Some(later) = later.next() {
            later.iter().for_each(|visit| fetch::<W>(view, visit));
        }
        let (mut entries, mut contexts, mut more) = (W::Lanes::default(), W::Lanes::default(), 0);
        for (v, &Visit { context, next, left, .. }) in word.iter().enumerate() {
            let group = view.entries.get(next as usize..next as usize + 2 * lanes)?;
            for (lane, pair) in (v * lanes..).zip(group.as_chunks().0) {
                (entries.as_mut()[lane], contexts.as_mut()[lane]) = (Entry::lane(pair), context);
            }
            more |= u64::from(usize::from(left) > 2 * lanes) << (v * lanes);
        }
        let found = check.word(W::from_lanes(entries), W::from_lanes(contexts)).occupied();
        passed |= u64::from(found) << (i * W::LANES % 64);
        unfinished |= more << (i * W::LANES % 64);
    }
    let wanted = fields::bottoms(lanes) & u64::MAX.wrapping_shr((64 - count * lanes) as u32);
    Some(((passed | passed >> (lanes - 1)) & wanted, unfinished & wanted))
}
