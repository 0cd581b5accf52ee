//! Writes an index, by a counting sort of each table's entries.
//!
//! Each bucket gets its number of entries, then the place of its end, and is filled from there. The
//! tables are larger than the cache, so grams wait in a list, and their loads overlap.

use super::design::{Design, MOST_FAMILIES, numbered};

use super::entry::Check;
use super::layout::{Family, Head, Member};
use super::list::List;
use super::pattern::{Pattern, field_bits};
use crate::query::Query;
use crate::query::set::Queries;
use crate::slices::{from_mut, put, words_of};
use crate::verify::narrow;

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
    count_entries(design, queries, index)?;
    for table in design.stored().flat_map(Family::tables) {
        let check = Check::new(table.checked.into(), field_bits(queries.query(0).ok()?.format()));
        put(&mut index.get_mut(table.start as usize..)?, Head { hasher: table.hasher(), check });
        let [_, starts, entries] = table.places();
        let mut end = 0_u32;
        for start in halves(index.get_mut(starts..entries)?) {
            end = end.wrapping_add(*start);
            *start = end;
        }
        (end == table.entries).then_some(())?;
    }
    write_entries(design, queries, index)
}

#[inline]
fn halves(words: &mut [u64]) -> &mut [u32] {
    bytemuck::must_cast_slice_mut(words)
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

/// A gram on its way to a table. Places count from the start of the index.
#[derive(Clone, Copy, Default)]
struct Pending {
    /// Its bucket's start, in half words.
    start: usize,
    /// A word, and the bits to set in it.
    word: usize,
    bits: u64,
}

/// The grams that wait, and whether all so far have found their places.
struct Writer<'a> {
    index: &'a mut [u64],
    pending: List<Pending>,
    outcome: Option<()>,
}

impl Writer<'_> {
    /// `step` changes the start of each gram's bucket, and returns what to add to the gram's `word`.
    #[inline(always)]
    fn push(&mut self, gram: Pending, step: impl Fn(&mut u32) -> u32) {
        self.pending.push(gram);
        if self.pending.is_full() {
            self.flush(step);
        }
    }

    #[inline(never)]
    fn flush(&mut self, step: impl Fn(&mut u32) -> u32) {
        let starts = halves(self.index);
        let moved = self.pending.items().iter_mut().try_for_each(|gram| {
            gram.word = gram.word.wrapping_add(step(starts.get_mut(gram.start)?) as usize);
            Some(())
        });
        let written = self.pending.take().iter().try_for_each(|gram| {
            *self.index.get_mut(gram.word)? |= gram.bits;
            Some(())
        });
        self.outcome = self.outcome.and(moved).and(written);
    }
}

/// Counts the entries of each bucket, and writes the filters.
#[inline(never)]
fn count_entries<'q>(design: &Design, queries: &dyn Queries<'q>, index: &mut [u64]) -> Option<()> {
    let step = |count: &mut u32| {
        *count = count.wrapping_add(1);
        0
    };
    let mut writer = Writer { index, pending: List::new(), outcome: Some(()) };
    let mut pattern = Pattern::new();
    for (_, query) in numbered(queries) {
        let pattern = pattern.read(query);
        design.place(pattern, &mut |listing| {
            let (hasher, [filter, starts, _]) = (listing.table.hasher(), listing.table.places());
            pattern.list(listing.piece, &mut |gram, _| {
                let (bit, start) = (hasher.bit(gram), 2 * starts + hasher.bucket(gram));
                writer
                    .push(Pending { start, word: filter + bit / 64, bits: 1 << (bit % 64) }, step);
            });
        });
    }
    writer.flush(step);
    writer.outcome
}

/// Writes the entries and the records.
#[inline(never)]
fn write_entries<'q>(design: &Design, queries: &dyn Queries<'q>, index: &mut [u64]) -> Option<()> {
    let step = |end: &mut u32| {
        *end = end.wrapping_sub(1);
        *end
    };
    let mut writer = Writer { index, pending: List::new(), outcome: Some(()) };
    let (mut pattern, mut records) = (Pattern::new(), [0; MOST_FAMILIES]);
    for (number, query) in numbered(queries) {
        let pattern = pattern.read(query);
        let place = design.place(pattern, &mut |listing| {
            let (hasher, [_, starts, entries]) = (listing.table.hasher(), listing.table.places());
            let (entry, spare) = listing.entry(pattern, records[listing.family % MOST_FAMILIES]);
            pattern.list(listing.piece, &mut |gram, used| {
                let bits = entry.allow(spare.saturating_sub(used)).word();
                writer.push(
                    Pending { start: 2 * starts + hasher.bucket(gram), word: entries, bits },
                    step,
                );
            });
        });
        if let Some(place) = place {
            let record = records.get_mut(place)?;
            write_record(design.families.get(place)?, *record, &query, number, writer.index)?;
            *record += 1;
        }
    }
    writer.flush(step);
    writer.outcome
}

fn write_record(
    family: &Family,
    record: u32,
    query: &Query,
    number: usize,
    index: &mut [u64],
) -> Option<()> {
    let (size, words) = (family.record_words as usize, Member::record_words(query));
    (record < family.queries && words <= size).then_some(())?;
    let mut record = from_mut(index, family.records as usize + record as usize * size);
    put(&mut record, Member { query: number as u32, len: query.len() as u32 });
    if query.format().width() <= Member::NARROW {
        narrow::build(query, record);
    }
    Some(())
}
