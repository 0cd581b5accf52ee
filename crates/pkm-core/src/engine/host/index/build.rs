//! Writes an index, by a counting sort of each table's entries.
//!
//! ```text
//! note which queries each family has
//! for each table:
//!     count the entries of each bucket, and chain the queries by where their grams fall
//!     turn the counts into where each bucket ends
//!     chain after chain: fill the buckets from their ends
//! write the records
//! ```
//!
//! A large table is far larger than the cache. But where each gram has a bucket of its own, the grams
//! of queries in one chain fall in the same few parts of it.

use bytemuck::{Pod, Zeroable};

use super::design::{Design, MOST_FAMILIES, numbered};
use super::entry::{Check, Entry, Target};
use super::layout::{Family, Hasher, Record, Table, TableHead};
use super::list::List;
use super::listing::Listing;
use super::pattern::{Pattern, field_bits};
use crate::invariant::impossible;
use crate::isa;
use crate::query::set::Queries;
use crate::slices::{from_mut, put, take_mut, words_of};
use crate::verify::narrow;

/// With this many, a chain of 100,000 guides writes to about as much as the second cache holds.
const CHAINS: usize = 256;

/// What stands in the place of a query's record until the tables are written.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Link {
    query: u32,
    /// The record that is next in its chain, or [`END`].
    next: u32,
}

const END: u32 = u32::MAX;

/// Writes the index into [`Design::words`] words of zeros. This fails only if the queries have changed.
pub(crate) fn build<'q>(
    design: &mut Design,
    queries: &dyn Queries<'q>,
    index: &mut [u64],
) -> Option<()> {
    if index.is_empty() {
        return Some(());
    }
    write_families(design, index);
    write_links(design, queries, index)?;
    for (place, family) in design.families.iter().enumerate().filter(|(_, it)| it.queries > 0) {
        for (number, table) in family.tables().iter().enumerate() {
            let (before, words) = index.split_at_mut_checked(table.start as usize)?;
            let members = &mut Members { design, queries, family, place, number, index: before };
            write_table(members, table, words)?;
        }
        write_records(family, queries, index)?;
    }
    Some(())
}

/// Gives each family's records and tables their places, and writes the families.
fn write_families(design: &mut Design, mut index: &mut [u64]) {
    let count = design.stored().count();
    let mut next = (1 + words_of::<Family>(count)) as u64;
    put(&mut index, count as u64);
    for family in design.families.iter_mut().filter(|family| family.queries > 0) {
        family.records = next;
        next += u64::from(family.queries) * u64::from(family.record_words);
        for table in family.tables.iter_mut().take(family.table_count.into()) {
            table.start = next;
            next += table.words();
        }
        put(&mut index, *family);
    }
}

/// The words of record number `record`.
fn record_words<'a>(family: &Family, record: u32, index: &'a mut [u64]) -> Option<&'a mut [u64]> {
    let size = family.record_words as usize;
    let words = from_mut(index, family.records as usize + record as usize * size);
    words.get_mut(..size).filter(|_| record < family.queries)
}

fn link<'a>(family: &Family, record: u32, index: &'a mut [u64]) -> Option<&'a mut Link> {
    record_words(family, record, index)?.first_mut().map(bytemuck::must_cast_mut)
}

#[inline(never)]
fn write_links<'q>(design: &Design, queries: &dyn Queries<'q>, index: &mut [u64]) -> Option<()> {
    let (mut pattern, mut counts) = (Pattern::new(), [0; MOST_FAMILIES]);
    for (number, query) in numbered(queries) {
        let Some(place) = design.place(pattern.read(query), &mut |_| {}) else { continue };
        let count = counts.get_mut(place)?;
        link(design.families.get(place)?, *count, index)?.query = number as u32;
        *count += 1;
    }
    Some(())
}

fn write_records<'q>(family: &Family, queries: &dyn Queries<'q>, index: &mut [u64]) -> Option<()> {
    for record in 0..family.queries {
        let number = link(family, record, index)?.query;
        let query = &queries.query(number as usize).ok()?;
        let mut words = record_words(family, record, index)?.get_mut(..Record::words(query))?;
        put(&mut words, Record { query: number, len: query.len() as u32 });
        if query.format().width() <= Record::NARROW {
            narrow::build(query, words);
        }
    }
    Some(())
}

/// The queries of a family, as one of its tables lists them.
struct Members<'a, 'q> {
    design: &'a Design,
    queries: &'a dyn Queries<'q>,
    family: &'a Family,
    /// The numbers of the family, and of the table in it.
    place: usize,
    number: usize,
    /// As far as the family's records, at least.
    index: &'a mut [u64],
}

impl<'q> Members<'_, 'q> {
    /// Reads the query of `record` into `pattern`, visits its pieces, and returns its link.
    fn pieces(
        &mut self,
        record: u32,
        pattern: &mut Pattern<'q>,
        visit: &mut dyn FnMut(&Pattern, &Listing),
    ) -> Option<&mut Link> {
        let link = link(self.family, record, self.index)?;
        let pattern = pattern.read(self.queries.query(link.query as usize).ok()?);
        let place = self.design.place(pattern, &mut |listing| {
            if listing.number == self.number {
                visit(pattern, listing);
            }
        });
        (place == Some(self.place)).then_some(link)
    }
}

#[inline(never)]
fn write_table(members: &mut Members, table: &Table, mut words: &mut [u64]) -> Option<()> {
    let field = field_bits(members.queries.query(0).ok()?.format());
    let (hasher, floor) = (table.hasher(), members.family.floor(members.number));
    let check = Check::new(table.checked.into(), field, floor);
    put(&mut words, TableHead { hasher, check, unused: 0 });
    let [filter, starts, entries, targets] =
        table.parts().map(|size| take_mut::<u64>(&mut words, size as usize));
    let starts = bytemuck::must_cast_slice_mut(starts);

    let chains = count_entries(members, hasher, filter, starts)?;
    let mut end = 0_u32;
    for start in &mut *starts {
        end = end.wrapping_add(*start);
        *start = end;
    }
    (end == table.entries).then_some(())?;

    let entries = bytemuck::must_cast_slice_mut(entries);
    let targets = bytemuck::must_cast_slice_mut(targets);
    let writer = &mut Writer { starts, entries, targets, pending: List::new(), outcome: Some(()) };
    let pattern = &mut Pattern::new();
    for mut record in chains {
        while record != END {
            let write = &mut |pattern: &Pattern, listing: &Listing| {
                let ((entry, spare), target) = (listing.entry(pattern), listing.target(record));
                pattern.list(listing.piece, &mut |gram, used| {
                    let place = hasher.bucket(gram) as u32;
                    writer.push(Pending {
                        place,
                        entry: entry.allow(spare.saturating_sub(floor + used)),
                        target,
                    });
                });
            };
            record = members.pieces(record, pattern, write)?.next;
        }
    }
    writer.flush();
    writer.outcome
}

/// Counts the entries of each bucket, and writes the filter. Returns the first record of each chain.
#[inline(never)]
fn count_entries(
    members: &mut Members,
    hasher: Hasher,
    filter: &mut [u64],
    counts: &mut [u32],
) -> Option<[u32; CHAINS]> {
    let (pattern, mut chains) = (&mut Pattern::new(), [END; CHAINS]);
    // Grams wait here while their counts are fetched.
    let grams = &mut List::<u64>::new();
    for record in (0..members.family.queries).rev() {
        let mut chain = 0;
        let link = members.pieces(record, pattern, &mut |pattern, listing| {
            chain = hasher.part(pattern.gram(listing.piece), CHAINS);
            pattern.list(listing.piece, &mut |gram, _| {
                isa::prefetch(counts, hasher.bucket(gram));
                grams.push(gram);
                if grams.is_full() {
                    count(grams.take(), hasher, filter, counts);
                }
            });
        })?;
        link.next = core::mem::replace(chains.get_mut(chain)?, record);
    }
    count(grams.take(), hasher, filter, counts);
    Some(chains)
}

#[inline(never)]
fn count(grams: &[u64], hasher: Hasher, filter: &mut [u64], counts: &mut [u32]) {
    for &gram in grams {
        let (bit, bucket) = (hasher.bit(gram), hasher.bucket(gram));
        let Some((word, count)) = filter.get_mut(bit / 64).zip(counts.get_mut(bucket)) else {
            return impossible(());
        };
        *word |= 1 << (bit % 64);
        *count = count.wrapping_add(1);
    }
}

/// An entry on its way to a table.
#[derive(Clone, Copy, Default)]
struct Pending {
    /// The number of its bucket, and then its own.
    place: u32,
    entry: Entry,
    target: Target,
}

/// Fills the buckets of a table. Entries wait in a list, so that their loads overlap.
struct Writer<'a> {
    /// Of what each bucket has so far.
    starts: &'a mut [u32],
    entries: &'a mut [Entry],
    targets: &'a mut [Target],
    pending: List<Pending>,
    /// Whether all so far have found their places.
    outcome: Option<()>,
}

impl Writer<'_> {
    #[inline(always)]
    fn push(&mut self, pending: Pending) {
        isa::prefetch(self.starts, pending.place as usize);
        self.pending.push(pending);
        if self.pending.is_full() {
            self.flush();
        }
    }

    #[inline(never)]
    fn flush(&mut self) {
        let pending = self.pending.take();
        let placed = pending.iter_mut().try_for_each(|Pending { place, .. }| {
            let start = self.starts.get_mut(*place as usize)?;
            *start = start.checked_sub(1)?;
            *place = *start;
            isa::prefetch(self.entries, *place as usize);
            isa::prefetch(self.targets, *place as usize);
            Some(())
        });
        let written = pending.iter().try_for_each(|&Pending { place, entry, target }| {
            *self.entries.get_mut(place as usize)? = entry;
            *self.targets.get_mut(place as usize)? = target;
            Some(())
        });
        self.outcome = self.outcome.and(placed).and(written);
    }
}
