//! Chooses an index's shape, and builds it.
//!
//! The cost rule, in cycles for a position of text:
//!
//! ```text
//! (PROBE + (chance of a hit) * HIT + (entries met) * ENTRY) / stride
//!     + entries * BUILD + (unindexed queries) * (their cost alone)
//! ```

use bytemuck::Zeroable;

use super::pieces::{Cover, Pattern, Shape};
use super::{Check, HEAD_WORDS, Head, JUMP, MORE, QUERY_BITS, RUN, field_bits, room, slot};
use crate::engine::plan;
use crate::{Backend, OnUnknown, Queries};

/// Looking one gram up in the filter.
const PROBE: f32 = 3.0;
/// Fetching the slot of a gram that it has.
const HIT: f32 = 8.0;
/// Both cost that much again for so many bytes of their tables, until all loads miss the cache.
const CACHE: f32 = (1 << 20) as f32;
const MISS: f32 = 8.0;
/// Dismissing an entry.
const ENTRY: f32 = 10.0;
/// Listing an entry, spread over a text of 30 million symbols.
const BUILD: f32 = 150.0 / 30e6;
/// The shape is chosen for this many queries, spread over the set.
const SAMPLE: usize = 12;
const STRIDES: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, 18, 28];

/// A shape, and which queries it serves.
#[derive(Clone, Copy)]
struct Design {
    shape: Shape,
    /// The chance that a probe meets a given entry.
    chance: f32,
    /// The cycles of a position, for a query that is searched for alone.
    alone: f32,
}

impl Design {
    /// The cheapest design, if it beats searching for each query alone.
    fn choose<'q>(backend: Backend, queries: &dyn Queries<'q>) -> Option<Self> {
        let count = Some(queries.count()).filter(|&count| count > 1)?;
        let format = queries.query(0).ok()?.format();
        let size = count.min(SAMPLE);
        // Odd steps, since sets often take turns between two kinds of query.
        let sample =
            (0..size).map(|i| (i * count / size) | (i & 1 & usize::from(count > 2 * size)));
        let sample = sample.filter_map(|index| queries.query(index).ok());

        let alone =
            sample.clone().map(|query| plan::cycles(backend, &query)).sum::<f32>() / size as f32;
        let chance = match format.bits() {
            1 | 2 => 1.0 / (format.max() + 1) as f32,
            _ => coincidence(sample.clone().map(Pattern::new)),
        };
        let grams = 1..=(RUN >> field_bits(format).trailing_zeros()).min(28);
        let designs = grams.flat_map(|gram| {
            let chance = (0..gram).fold(1.0, |product, _| product * chance);
            STRIDES.map(|stride| Self { shape: Shape { gram, stride }, chance, alone })
        });

        // For each design: the entries of the set, and the queries that it leaves out.
        let mut totals = [(0.0f32, 0.0f32); 28 * STRIDES.len()];
        let weight = count as f32 / size as f32;
        for pattern in sample.map(Pattern::new) {
            for (design, (entries, left_out)) in designs.clone().zip(&mut totals) {
                match design.cover(&pattern) {
                    Some(cover) => *entries += weight * cover.entries as f32,
                    None => *left_out += weight,
                }
            }
        }
        let mut best = (count as f32 * alone, None);
        for (design, (entries, left_out)) in designs.zip(totals) {
            let tables = design.head(entries as usize, field_bits(format)).sizes();
            let [.., filter, _, listed] = tables.map(|words| 8.0 * words as f32);
            let slowed = |bytes: f32| (1.0 + bytes / CACHE).min(MISS);
            let met = entries * design.chance;
            let probe =
                PROBE * slowed(filter) + met / (1.0 + met) * HIT * slowed(listed) + met * ENTRY;
            let cycles = probe / design.shape.stride as f32 + entries * BUILD + left_out * alone;
            if cycles < best.0 {
                best = (cycles, Some(design));
            }
        }
        best.1
    }

    /// How `pattern` is indexed, if that is cheaper than searching for it alone.
    fn cover(&self, pattern: &Pattern) -> Option<Cover> {
        let entry = self.chance * (HIT + ENTRY) / self.shape.stride as f32 + BUILD;
        pattern.cover(self.shape).filter(|cover| cover.entries as f32 * entry < self.alone)
    }

    /// A head whose tables suit this many entries: the filter has up to 64 bits for each.
    fn head(&self, entries: usize, field: usize) -> Head {
        let gram_bits = (self.shape.gram * field) as u32;
        let hash_bits = gram_bits.min(entries.max(1).ilog2() + 6).min(23);
        let mixer: u64 = if hash_bits == gram_bits { 1 } else { 0x9e37_79b9_7f4a_7c15 };
        Head {
            // The shift drops whatever follows the gram.
            factor: mixer.wrapping_shl(64 - gram_bits),
            entries: entries as u32,
            gram: self.shape.gram as u8,
            stride: self.shape.stride as u8,
            hash_bits: hash_bits as u8,
            ..Head::zeroed()
        }
    }

    /// Calls `visit` with each entry and its hash.
    fn each_entry<'q>(
        &self,
        queries: &dyn Queries<'q>,
        head: &Head,
        visit: &mut dyn FnMut(usize, u32) -> Option<()>,
    ) {
        self.each(queries, &mut |index, pattern, cover| {
            let Some(cover) = cover else { return };
            pattern.list(self.shape, cover, &mut |gram, offset| {
                visit(head.hash(gram), (offset as u32) << QUERY_BITS | index);
            });
        });
    }

    /// Calls `visit` for each query, with its cover if it has one.
    fn each<'q>(
        &self,
        queries: &dyn Queries<'q>,
        visit: &mut dyn FnMut(u32, &Pattern, Option<Cover>),
    ) {
        for index in 0..queries.count() {
            if let Ok(query) = queries.query(index) {
                let pattern = Pattern::new(query);
                visit(index as u32, &pattern, self.cover(&pattern));
            }
        }
    }
}

/// The chance that two symbols of the patterns are the same, but no less than for English.
fn coincidence<'q>(patterns: impl Iterator<Item = Pattern<'q>>) -> f32 {
    let (mut counts, mut total, mut pairs) = ([0u32; 256], 0, 0);
    for pattern in patterns {
        for symbol in pattern.symbols() {
            pairs += counts[symbol as usize % 256];
            counts[symbol as usize % 256] += 1;
            total += 1;
        }
    }
    (2.0 * (pairs + 1) as f32 / (total * total + 4) as f32).max(0.07)
}

/// The design and the head of the index, if the set should have one.
fn survey<'q>(backend: Backend, queries: &dyn Queries<'q>) -> Option<(Design, Head)> {
    let design = Design::choose(backend, queries)?;
    let (mut entries, mut unindexed, mut lenient) = (0, 0, 0);
    design.each(queries, &mut |_, pattern, cover| match cover {
        Some(cover) => {
            entries += cover.entries;
            lenient += u32::from(pattern.query.on_unknown == OnUnknown::Match);
        }
        None => unindexed += 1,
    });
    let count = queries.count() as u32;
    let head = Head {
        patience: 2.0 * (count - unindexed) as f32 * design.alone / ENTRY,
        queries: count,
        unindexed,
        lenient,
        ..design.head(entries, field_bits(queries.query(0).ok()?.format()))
    };
    Some((design, head))
}

/// The size of the index of `queries`; 0 if they should have none.
pub(crate) fn words<'q>(backend: Backend, queries: &dyn Queries<'q>) -> usize {
    survey(backend, queries).map_or(0, |(_, head)| HEAD_WORDS + head.sizes().iter().sum::<usize>())
}

/// Builds the index in [`words`] words of zeros.
pub(crate) fn build<'q>(backend: Backend, queries: &dyn Queries<'q>, words: &mut [u64]) {
    let Some((first, mut rest)) = words.split_first_chunk_mut::<HEAD_WORDS>() else { return };
    let Some((design, head)) = survey(backend, queries) else { return };
    *first = bytemuck::must_cast(head);
    let [order, checks, filter, bases, entries] = head.sizes().map(|size| {
        let part;
        (part, rest) = core::mem::take(&mut rest).split_at_mut_checked(size).unwrap_or_default();
        part
    });
    let [order, bases, entries] =
        [order, bases, entries].map(bytemuck::must_cast_slice_mut::<u64, u32>);
    let checks: &mut [Check] = bytemuck::must_cast_slice_mut(checks.as_chunks_mut::<2>().0);

    let mut places = [0, head.unindexed, head.unindexed + head.lenient];
    design.each(queries, &mut |index, pattern, cover| {
        let lenient = pattern.query.on_unknown == OnUnknown::Match;
        let place = &mut places[cover.map_or(0, |_| if lenient { 1 } else { 2 })];
        if let (Some(slot), Some(check)) =
            (order.get_mut(*place as usize), checks.get_mut(index as usize))
        {
            (*slot, *check) = (index, pattern.check());
        }
        *place += 1;
    });

    // A counting sort in two levels: by word of the filter, and within that by hash.
    design.each_entry(queries, &head, &mut |hash, _| {
        *filter.get_mut(hash / 64)? |= 1 << (hash % 64);
        *bases.get_mut(hash / 64)? += 1;
        Some(())
    });
    bases.iter_mut().fold(0, |start, base| start + room(core::mem::replace(base, start)));
    design.each_entry(queries, &head, &mut |hash, _| {
        *entries.get_mut(slot(filter, bases, hash)? as usize)? += 1;
        Some(())
    });
    for (bits, &base) in filter.iter().zip(bases.iter()) {
        reserve_lists(entries, base, bits.count_ones());
    }
    design.each_entry(queries, &head, &mut |hash, entry| {
        let mut target = entries.get_mut(slot(filter, bases, hash)? as usize)?;
        if *target & JUMP != 0 {
            *target -= 1;
            let place = *target & !JUMP;
            target = entries.get_mut(place as usize)?;
        }
        *target |= entry;
        Some(())
    });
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
