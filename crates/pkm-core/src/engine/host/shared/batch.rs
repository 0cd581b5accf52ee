//! Holds the earliest matches of a stretch of text, and reports them in order.

use core::ops::{ControlFlow, Range};

use crate::invariant::{Assured, impossible};
use crate::packed::seq::Seq;
use crate::query::set::{MAX_QUERIES, Set, Source};
use crate::report::{Cursor, Flow, GO_ON, Match, Reporter, Score};
use crate::slices::{first, sort_by_key};
use crate::verify::plain;

/// How many matches are sorted at a time. They share the stack with the largest kernel's buffers.
pub(super) const BATCH: usize = 640;

/// The cursor before all matches at `position`.
#[inline]
pub(super) fn at(position: usize) -> Cursor {
    Cursor { position: position as u64, pattern: 0 }
}

/// A match in one word, which sorts as matches are reported. From the top:
///
/// ```text
/// position in the stretch: 20 bits | query: 20 | mismatches: 8 | distance: 16
/// ```
///
/// A score that does not fit is all ones, and is worked out again when the match is reported.
type Key = u64;

const DISTANCE_BITS: u32 = 16;
const SCORE_BITS: u32 = 8 + DISTANCE_BITS;
const LARGE_SCORE: Key = (1 << SCORE_BITS) - 1;
const QUERY_BITS: u32 = MAX_QUERIES.ilog2();

/// The earliest matches of a stretch.
pub(crate) struct Batch {
    /// Cleared on first use: most short texts have no match.
    keys: Option<[Key; BATCH]>,
    pub(super) len: usize,
    /// Where the stretch starts.
    origin: usize,
    /// Every match before this is in the batch, and no other.
    pub(super) limit: Cursor,
}

impl Batch {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { keys: None, len: 0, origin: 0, limit: Cursor::default() }
    }

    /// Empties the batch, for the matches that start in `stretch`.
    #[inline]
    pub(super) fn begin(&mut self, stretch: Range<usize>) {
        (self.len, self.origin, self.limit) = (0, stretch.start, at(stretch.end));
    }

    /// The position from which no match is wanted.
    #[inline]
    pub fn wanted_before(&self) -> usize {
        self.limit.position as usize + usize::from(self.limit.pattern != 0)
    }

    /// Ends the stretch at `position` if the batch is filling up. That wastes nothing if no one has
    /// searched beyond it, whereas a batch that overflows throws matches away.
    #[inline]
    pub fn offer_end(&mut self, position: usize) {
        if self.len >= BATCH / 4 {
            self.limit = self.limit.min(at(position));
        }
    }

    /// Takes a match of the stretch, perhaps for the second time. Breaks if it is past the limit.
    #[inline]
    pub fn push(&mut self, hit: Match) -> Flow {
        if self.len >= BATCH {
            self.shed();
        }
        if hit.cursor() >= self.limit {
            return ControlFlow::Break(());
        }
        let fits = hit.mismatches < u8::MAX.into() && hit.distance >> DISTANCE_BITS == 0;
        let score = u64::from(hit.mismatches) << DISTANCE_BITS | hit.distance;
        let place = (hit.position - self.origin as u64) << QUERY_BITS | u64::from(hit.pattern);
        #[expect(clippy::unnecessary_lazy_evaluations, reason = "clearing 8 KiB is not free")]
        let keys = self.keys.get_or_insert_with(|| [0; BATCH]);
        let key = place << SCORE_BITS | if fits { score } else { LARGE_SCORE };
        keys.get_mut(self.len).map(|slot| *slot = key).assured();
        self.len += 1;
        GO_ON
    }

    #[inline]
    fn cursor(&self, key: Key) -> Cursor {
        Cursor {
            position: self.origin as u64 + (key >> (QUERY_BITS + SCORE_BITS)),
            pattern: (key >> SCORE_BITS) as u32 % MAX_QUERIES as u32,
        }
    }

    /// Drops about the last third of a full batch, and moves the limit to just after what is left.
    #[inline(never)]
    fn shed(&mut self) {
        const SAMPLE: usize = 16;

        let Some(keys) = &mut self.keys else { return impossible(()) };
        let mut sample: [Key; SAMPLE] = core::array::from_fn(|i| keys[i * (BATCH / SAMPLE)]);
        sort_by_key(&mut sample, |&key| key);
        let (last, mut kept) = (sample[SAMPLE * 2 / 3], 0);
        for i in 0..BATCH {
            let key = keys[i];
            keys[kept % BATCH] = key;
            kept += usize::from(key < last);
        }
        keys[kept % BATCH] = last;
        self.len = kept + 1;
        self.limit = self.cursor(last + (1 << SCORE_BITS));
    }

    /// Reports each match once, in order.
    #[inline]
    pub(super) fn report(&mut self, set: &Set, text: &Seq, report: Reporter) -> Flow {
        let Some(keys) = &mut self.keys else { return GO_ON };
        sort(keys.get_mut(..self.len).assured());
        let mut previous = None;
        for &key in self.keys.iter().flat_map(|keys| first(keys, self.len)) {
            let Cursor { position, pattern } = self.cursor(key);
            if previous.replace(key) == Some(key) || self.cursor(key) >= self.limit {
                continue;
            }
            let score = if key & LARGE_SCORE == LARGE_SCORE {
                plain::score_from(Source::Stored(set, pattern), text, position as usize).assured()
            } else {
                let mismatches = (key >> DISTANCE_BITS) as u8;
                Score { mismatches: mismatches.into(), distance: key % (1 << DISTANCE_BITS) }
            };
            report(Match::new(position as usize, pattern, score))?;
        }
        GO_ON
    }
}

/// Sorts at most [`BATCH`] keys.
#[inline]
fn sort(keys: &mut [Key]) {
    /// Fewer than this do not repay the counters of a radix sort.
    const MANY: usize = 40;

    if keys.len() < MANY { sort_by_key(keys, |&key| key) } else { radix_sort(keys) }
}

/// Sorts by each byte's worth of bits in which the keys' places differ, from the lowest. In a repeat
/// matches outnumber positions, and a sort that compares would take longer than finding them.
#[inline(never)]
fn radix_sort(keys: &mut [Key]) {
    let mut spare = [0; BATCH];
    let (mut from, mut to) = (&mut *keys, &mut spare[..]);
    to = to.get_mut(..from.len()).assured();
    let any = from.first().copied().assured();
    let mut differing = from.iter().fold(0, |bits, key| bits | key ^ any) & !LARGE_SCORE;
    let mut in_spare = false;
    while differing != 0 {
        let shift = differing.trailing_zeros();
        differing &= !(0xff << shift);
        let digit = |key: Key| usize::from((key >> shift) as u8);
        let mut places = [0_u16; 256];
        from.iter().for_each(|&key| places[digit(key)] += 1);
        places.iter_mut().fold(0, |place, count| place + core::mem::replace(count, place));
        for &key in &*from {
            let place = places[digit(key)];
            places[digit(key)] = place + 1;
            to.get_mut(usize::from(place)).map(|slot| *slot = key).assured();
        }
        (from, to, in_spare) = (to, from, !in_spare);
    }
    if in_spare {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
    }
}

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::*;

    #[test]
    fn keys_are_sorted_by_their_places() {
        let dice = &mut Dice::new(0);
        for len in [0, 1, 39, 40, 500, BATCH] {
            let mask = dice.below(u64::MAX) << SCORE_BITS;
            let mut keys: Vec<_> = (0..len).map(|_| dice.below(u64::MAX) & mask).collect();
            let mut expected = keys.clone();
            expected.sort_unstable();
            sort(&mut keys);
            assert_eq!(keys, expected);
        }
    }

    #[test]
    fn a_batch_that_overflows_keeps_all_before_its_limit() {
        let mut batch = Batch { keys: None, len: 0, origin: 0, limit: at(5000) };
        // Each position once, in a scrambled order.
        for position in (0..5000).map(|i| i * 1237 % 5000) {
            let _ = batch.push(Match::new(position, 0, Score { mismatches: 0, distance: 0 }));
        }
        let keys = &mut batch.keys.unwrap()[..batch.len];
        sort(keys);
        assert!(batch.wanted_before() > BATCH / 4);
        assert!(keys.iter().map(|&key| batch.cursor(key)).eq((0..batch.wanted_before()).map(at)));
    }
}
