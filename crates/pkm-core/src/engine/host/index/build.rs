//! Builds an index, by a counting sort in two levels: by word of the filter, then by hash.

use super::design::{Design, ENTRY};
use super::pieces::{Cover, MAX_ENTRIES, Pattern};
use super::{Check, HEAD_WORDS, Head, JUMP, LENIENT, MORE, QUERY_BITS, room, slot};
use crate::slices::first;
use crate::{OnUnknown, Queries};

/// The size of the index of `queries`; 0 if they should have none.
pub(crate) fn words<'q>(alone: &dyn Fn(&crate::Query) -> f32, queries: &dyn Queries<'q>) -> usize {
    let Some((design, mut head)) = Design::choose(alone, queries) else { return 0 };
    for query in (0..queries.count()).filter_map(|index| queries.query(index).ok()) {
        head.entries += design.cover(&Pattern::new(query)).map_or(0, |cover| cover.entries as u32);
    }
    HEAD_WORDS + head.sizes().iter().sum::<usize>()
}

/// Builds the index in [`words`] words of zeros.
pub(crate) fn build<'q>(
    alone: &dyn Fn(&crate::Query) -> f32,
    queries: &dyn Queries<'q>,
    words: &mut [u64],
) {
    let Some((first, mut rest)) = words.split_first_chunk_mut::<HEAD_WORDS>() else { return };
    let Some((design, mut head)) = Design::choose(alone, queries) else { return };
    let [order, checks, filter, bases, _] = head.sizes().map(|size| {
        let part;
        (part, rest) = core::mem::take(&mut rest).split_at_mut_checked(size).unwrap_or_default();
        part
    });
    let [order, bases, entries] =
        [order, bases, rest].map(bytemuck::must_cast_slice_mut::<u64, u32>);
    let checks: &mut [Check] = bytemuck::must_cast_slice_mut(checks.as_chunks_mut::<2>().0);
    let set = Set { queries, design, head };

    set.each(&mut |index, pattern, listed| {
        let Some(listed) = listed else {
            *order.get_mut(head.unindexed as usize)? = index;
            head.unindexed += 1;
            return Some(());
        };
        // The indexed fill the order from its end.
        let lenient = pattern.query.on_unknown == OnUnknown::Match;
        let place = head.queries - 1 - (index - head.unindexed);
        *order.get_mut(place as usize)? = index | if lenient { LENIENT } else { 0 };
        *checks.get_mut(index as usize)? = pattern.check();
        head.longest = head.longest.max(pattern.query.len() as u32);
        head.lenient += u32::from(lenient);
        head.entries += listed.len() as u32;
        for &(hash, _) in listed {
            *filter.get_mut(hash as usize / 64)? |= 1 << (hash % 64);
            *bases.get_mut(hash as usize / 64)? += 1;
        }
        Some(())
    });
    head.patience = 2.0 * (head.queries - head.unindexed) as f32 * design.alone / ENTRY;
    *first = bytemuck::must_cast(head);

    bases.iter_mut().fold(0, |start, base| start + room(core::mem::replace(base, start)));
    set.each(&mut |_, _, listed| {
        for &(hash, _) in listed? {
            *entries.get_mut(slot(filter, bases, hash as usize)? as usize)? += 1;
        }
        Some(())
    });
    for (bits, &base) in filter.iter().zip(bases.iter()) {
        reserve_lists(entries, base, bits.count_ones());
    }
    set.each(&mut |_, _, listed| {
        // Without a branch on what is loaded, so that the cache misses overlap.
        for &(hash, entry) in listed? {
            let slot = slot(filter, bases, hash as usize)?;
            let found = entries.get_mut(slot as usize)?;
            let jumps = *found & JUMP != 0;
            *found -= u32::from(jumps);
            let place = core::hint::select_unpredictable(jumps, *found & !JUMP, slot);
            *entries.get_mut(place as usize)? |= entry;
        }
        Some(())
    });
}

/// The hashes and entries of one query; `None` if it is not indexed.
type Listed<'a> = Option<&'a [(u32, u32)]>;

struct Set<'a, 'q> {
    queries: &'a dyn Queries<'q>,
    design: Design,
    head: Head,
}

impl Set<'_, '_> {
    /// Calls `visit` for each query. Its answer is ignored, and only lets it use `?`.
    fn each(&self, visit: &mut dyn FnMut(u32, &Pattern, Listed) -> Option<()>) {
        let mut listed = [(0, 0); MAX_ENTRIES];
        for index in 0..self.head.queries {
            let Ok(query) = self.queries.query(index as usize) else { continue };
            let pattern = Pattern::new(query);
            let cover = self.design.cover(&pattern);
            let len = cover.map(|cover| self.list(index, &pattern, cover, &mut listed));
            visit(index, &pattern, len.map(|len| first(&listed, len)));
        }
    }

    fn list(
        &self,
        index: u32,
        pattern: &Pattern,
        cover: Cover,
        out: &mut [(u32, u32); MAX_ENTRIES],
    ) -> usize {
        let mut len = 0;
        pattern.list(self.design.shape, cover, &mut |gram, offset| {
            let entry = (offset as u32) << QUERY_BITS | index;
            out[len % MAX_ENTRIES] = (self.head.hash(gram) as u32, entry);
            len += 1;
        });
        len
    }
}

/// Turns the counts in the slots from `base` on into empty entries, or jumps to the ends of lists.
fn reserve_lists(entries: &mut [u32], base: u32, slots: u32) -> Option<()> {
    let mut end = base + slots;
    for slot in base..base + slots {
        let slot = entries.get_mut(slot as usize)?;
        let count = core::mem::take(slot);
        if count > 1 {
            *slot = JUMP | (end + count);
            entries.get_mut(end as usize..(end + count - 1) as usize)?.fill(MORE);
            end += count;
        }
    }
    Some(())
}
