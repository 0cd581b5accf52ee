//! Sorts a set's queries into families, within a budget of memory.
//!
//! ```text
//! count the queries of each kind
//! repeat:
//!     for each kind: join a gated family, found one, or stay in the pool, whichever is cheapest
//!     make an open family of each class of lengths in the pool, or leave them all out
//!     count every entry
//! until that fits, with memory dearer each time
//! ```

use core::ops::Range;

use bytemuck::Zeroable;

use super::cost::{Alone, Prices};
use super::cover::Shape;
use super::gated::{Group, Key, Kind};
use super::layout::{Family, MOST_TABLES, Record, Table};
use super::listing::Listing;
use super::open::Sample;
use super::pattern::{Pattern, Piece, REACH, field_bits};
use crate::options::Backend;
use crate::query::set::Queries;
use crate::query::{MAX_PATTERN_LEN, OnUnknown, Query};
use crate::slices::{first, from_mut, words_of};

/// Enough for four PAMs on both strands, with guides of eight lengths. Further kinds, and further
/// gated families, stay in the pool: more would not fit the stack.
const MOST_KINDS: usize = 64;
const MOST_GATED: usize = 16;
/// The open families come first, one for each [`pool`].
const POOLS: usize = pool(MAX_PATTERN_LEN) + 1;
pub(super) const MOST_FAMILIES: usize = POOLS + MOST_GATED;

/// The prices of a word of memory, in cycles for a position of text, between which the search for a
/// design that fits runs: from where it changes nothing, to where nothing else counts.
const PRICES: Range<f32> = 1e-7..1e4;
/// Each try multiplies the price by this, and costs a pass over all queries.
const PRICE_STEP: f32 = 3.0;

/// The class of a pattern's length: up to [`REACH`], and then up to each fourfold. A family searches a
/// stream's seam from where its longest pattern could start, so lengths should not differ too much.
const fn pool(len: usize) -> usize {
    match (len.saturating_sub(1) / REACH).checked_ilog2() {
        Some(doublings) => 1 + doublings as usize / 2,
        None => 0,
    }
}

/// Sizes in words.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// What the index and the plans of the queries that it leaves out should take at most.
    pub budget: u64,
    /// What the index may never exceed.
    pub limit: u64,
}

/// The gated family that serves a kind, and how far into the kind's patterns its anchor lies.
#[derive(Clone, Copy)]
struct Seat {
    family: u8,
    anchor: u8,
}

/// The families of an index, with the sizes of their tables.
pub(crate) struct Design {
    keys: [Key; MOST_KINDS],
    seats: [Option<Seat>; MOST_KINDS],
    kinds: usize,
    /// Those that serve no query are not stored.
    pub(super) families: [Family; MOST_FAMILIES],
}

impl Design {
    /// The design that serves no query.
    #[inline]
    pub fn new() -> Self {
        let families = [Family::zeroed(); _];
        Self { keys: [Key::default(); _], seats: [None; _], kinds: 0, families }
    }

    pub(super) fn stored(&self) -> impl Iterator<Item = &Family> + Clone {
        self.families.iter().filter(|family| family.queries > 0)
    }

    /// The size of the index.
    pub fn words(&self) -> u64 {
        let heads = (1 + words_of::<Family>(self.stored().count())) as u64;
        self.stored().map(Family::words).reduce(|a, b| a + b).map_or(0, |words| heads + words)
    }

    /// How many queries the index serves.
    pub fn served(&self) -> usize {
        self.stored().map(|family| family.queries as usize).sum()
    }

    pub fn serves(&self, query: &Query) -> bool {
        self.place(Pattern::new().read(*query), &mut |_| {}).is_some()
    }

    /// Shrinks the fastest design until it fits `room`, or is the smallest. Returns the size of the
    /// plans of the queries that it leaves out.
    #[inline(never)]
    pub fn choose<'q>(
        &mut self,
        queries: &dyn Queries<'q>,
        backend: Backend,
        alone: Alone,
        room: Room,
    ) -> u64 {
        let mut kinds = [Kind::default(); MOST_KINDS];
        for (index, query) in numbered(queries) {
            let Some(key) = Key::of(&query) else { continue };
            let kind = self.kind(key).unwrap_or(self.kinds);
            if let Some((stored, counts)) = self.keys.get_mut(kind).zip(kinds.get_mut(kind)) {
                (*stored, self.kinds) = (key, self.kinds.max(kind + 1));
                counts.add(key, &query, index);
            }
        }
        let mut price = if room.budget == 0 { PRICES.end * PRICE_STEP } else { 0.0 };
        loop {
            self.shape(queries, &kinds, Prices::new(backend, price), alone);
            let plans = self.count(queries, alone);
            let is_last = price > PRICES.end;
            if self.words() <= room.limit && (self.words() + plans <= room.budget || is_last) {
                return plans;
            }
            if is_last {
                self.families.fill(Family::zeroed());
                return self.count(queries, alone);
            }
            price = PRICES.start.max(PRICE_STEP * price);
        }
    }

    fn kind(&self, key: Key) -> Option<usize> {
        first(&self.keys, self.kinds).iter().position(|&other| other == key)
    }

    fn seat(&self, query: &Query) -> Option<Seat> {
        *self.seats.get(self.kind(Key::of(query)?)?)?
    }

    /// Makes the cheapest families at these prices, with no queries in them.
    fn shape<'q>(
        &mut self,
        queries: &dyn Queries<'q>,
        kinds: &[Kind],
        prices: Prices,
        alone: Alone,
    ) {
        self.families.fill(Family::zeroed());
        self.seats.fill(None);
        self.shape_gated(queries, kinds, prices, alone);
        let mut samples = [Sample::default(); POOLS];
        let seated = kinds.iter().zip(self.seats).filter(|(_, seat)| seat.is_some());
        let pooled = queries.count() - seated.map(|(kind, _)| kind.count as usize).sum::<usize>();
        for (index, query) in
            numbered(queries).filter(|(_, query)| self.seat(query).is_none()).take(pooled)
        {
            samples[pool(query.len()) % POOLS].add(index);
        }
        for (family, sample) in self.families.iter_mut().zip(samples) {
            *family = sample.family(queries, prices, alone).0.unwrap_or(Family::zeroed());
        }
    }

    #[inline(never)]
    fn shape_gated<'q>(
        &mut self,
        queries: &dyn Queries<'q>,
        kinds: &[Kind],
        prices: Prices,
        alone: Alone,
    ) {
        // Each group, its cost, and one of its queries.
        let mut groups: [Option<(Group, f32, u32)>; MOST_GATED] = [const { None }; _];
        let families = from_mut(&mut self.families, POOLS);
        for ((&key, kind), seat) in self.keys.iter().zip(kinds).zip(&mut self.seats) {
            let Some((own, anchor)) = kind.group(key) else { continue };
            // Joining a group adds to its cost. The first free place stands for founding one.
            let free = groups.iter().position(Option::is_none).unwrap_or(MOST_GATED);
            let offers = groups.iter().take(free + 1).enumerate().filter_map(|(place, held)| {
                let (group, before, query) = match held {
                    Some((group, cycles, query)) => (group.join(&own)?, *cycles, *query),
                    None => (own.clone(), 0.0, kind.first),
                };
                let (family, cycles) = group.family(prices)?;
                Some((cycles - before, place, family, (group, cycles, query)))
            });
            let Some((_, place, family, group)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                continue;
            };
            if let Some(slots) = families.get_mut(place).zip(groups.get_mut(place)) {
                (*slots.0, *slots.1) = (family, Some(group));
                *seat = Some(Seat { family: (POOLS + place) as u8, anchor });
            }
        }
        for (place, (group, cycles, query)) in groups.iter().flatten().enumerate() {
            let words = queries.query(*query as usize).map_or(0, |it| Record::words(&it));
            let cycles = cycles + prices.word * group.count as f32 * words as f32;
            // In the pool, the group would share its probes with every other query.
            let all = queries.count() as u32;
            let (_, pooled) = Sample::like(*query, all).family(queries, prices, alone);
            if pooled * (group.count as f32 / all as f32) < cycles {
                for seat in &mut self.seats {
                    seat.take_if(|seat| usize::from(seat.family) == POOLS + place);
                }
            }
        }
    }

    /// Counts every query into its family. Returns the size of the plans of those that have none.
    #[inline(never)]
    fn count<'q>(&mut self, queries: &dyn Queries<'q>, alone: Alone) -> u64 {
        let (mut plans, mut pattern) = (0, Pattern::new());
        for (_, query) in numbered(queries) {
            let (pattern, mut entries, mut offsets) = (pattern.read(query), [0; MOST_TABLES], 0);
            let place = self.place(pattern, &mut |listing| {
                entries[listing.number % MOST_TABLES] += pattern.count(listing.piece) as u32;
                offsets |= 1_u128 << (listing.nearest % REACH);
            });
            let Some(family) = place.and_then(|place| self.families.get_mut(place)) else {
                plans += (alone.words)(&query);
                continue;
            };
            let len = query.len() as u32;
            family.tables.iter_mut().zip(entries).for_each(|(table, more)| table.entries += more);
            family.offsets[0] |= offsets as u64;
            family.offsets[1] |= (offsets >> 64) as u64;
            let farthest = (offsets | 1).ilog2() as u8 + family.stride - 1;
            family.farthest = family.farthest.max(farthest);
            family.record_words = family.record_words.max(Record::words(&query) as u32);
            family.shortest = if family.queries == 0 { len } else { family.shortest.min(len) };
            family.longest = family.longest.max(len);
            family.lenient |= u8::from(query.on_unknown == OnUnknown::Match);
            family.queries += 1;
        }
        plans
    }

    /// The number of the family that serves `pattern`, if one does. `visit` then gets its pieces.
    pub(super) fn place(
        &self,
        pattern: &Pattern,
        visit: &mut dyn FnMut(&Listing),
    ) -> Option<usize> {
        let (seat, field) = (self.seat(&pattern.query), field_bits(pattern.query.format()));
        let family = seat.map_or(pool(pattern.query.len()), |seat| seat.family.into());
        let design = self.families.get(family)?;
        let gram = |table: &Table| usize::from(table.gram_bits) >> field.trailing_zeros();
        let Some(Seat { anchor, .. }) = seat else {
            let (table, end) = (design.tables().first()?, pattern.sites().len());
            let cover = Shape { gram: gram(table), stride: design.stride.into() }.cover(pattern);
            let cover = cover.filter(|cover| cover.entries <= design.most_entries.into())?;
            for (piece, nearest) in cover.grams() {
                visit(&Listing { piece, number: 0, table, offset: piece.at, nearest, end });
            }
            return Some(family);
        };
        let offset = usize::from(anchor);
        let at = |lead: i8| offset.wrapping_add_signed(lead.into());
        let piece = |table: &Table| Piece {
            at: at(table.lead),
            len: gram(table),
            allowance: table.allowance.into(),
        };
        let entries = design.tables().iter().map(|table| pattern.count(piece(table)));
        if entries.sum::<usize>() > design.most_entries.into() {
            return None;
        }
        for (number, table) in design.tables().iter().enumerate() {
            let (piece, end) = (piece(table), at(design.core_end));
            visit(&Listing { piece, number, table, offset, nearest: offset, end });
        }
        Some(family)
    }
}

/// Each query with its number.
pub(super) fn numbered<'a, 'q>(
    queries: &'a dyn Queries<'q>,
) -> impl Iterator<Item = (usize, Query<'q>)> + use<'a, 'q> {
    (0..queries.count()).filter_map(|index| Some((index, queries.query(index).ok()?)))
}

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::*;
    use crate::Format;

    const NGG: &[u8] = &[15, 4, 4];
    const NRG: &[u8] = &[15, 5, 4];
    const NNGRRT: &[u8] = &[15, 15, 4, 5, 5, 8];

    /// The design for 1,000 guides of each PAM and number of bases, with k = 3.
    fn design(kinds: &[(&[u8], usize)], budget: u64) -> Design {
        let dice = &mut Dice::new(0);
        let guide = |&(pam, len): &(&[u8], usize)| {
            let classes = (0..len).map(|_| 1 << dice.below(4)).chain(pam.iter().copied());
            (classes.collect(), [vec![0; len], vec![1; pam.len()]].concat())
        };
        let guides: Vec<(Vec<u8>, Vec<u8>)> =
            kinds.iter().cycle().take(1000 * kinds.len()).map(guide).collect();
        let dna = Format::new(2).unwrap();
        let queries =
            guides.iter().map(|(classes, strict)| Query::classes(dna, classes).strict(strict));
        let queries: Vec<_> = queries.map(|query| query.k(3)).collect();

        let alone = Alone { cycles: &|_| 0.1, words: &|_| 100 };
        let mut design = Design::new();
        let room = Room { budget, limit: u64::MAX };
        design.choose(&&queries[..], Backend::Avx2, alone, room);
        design
    }

    /// For each family, how many positions there are to an anchor of its gate, and its queries.
    fn gates(kinds: &[(&[u8], usize)]) -> Vec<(f32, u32)> {
        design(kinds, u64::MAX).stored().map(|it| (1.0 / it.gate.density(), it.queries)).collect()
    }

    #[test]
    fn each_pam_has_a_family() {
        let kinds = [(NGG, 20), (NNGRRT, 21), (&[], 20)];
        assert_eq!(gates(&kinds), [(1.0, 1000), (16.0, 1000), (64.0, 1000)]);
    }

    #[test]
    fn pams_in_one_place_share_a_gate_that_admits_both() {
        assert_eq!(gates(&[(NGG, 20), (NRG, 20)]), [(8.0, 2000)]);
    }

    #[test]
    fn guides_of_about_one_length_share_a_family() {
        assert_eq!(gates(&[(NGG, 20), (NGG, 21), (NGG, 22)]), [(16.0, 3000)]);
    }

    #[test]
    fn an_index_shrinks_to_its_budget() {
        let budget = design(&[(NGG, 20)], u64::MAX).words() / 2;
        let design = design(&[(NGG, 20)], budget);
        assert!(design.words() <= budget);
        assert_eq!(design.served(), 1000);
    }
}
