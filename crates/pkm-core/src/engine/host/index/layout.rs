//! How an index lies in memory.
//!
//! ```text
//! index   the number of families | a `Family` for each | the records and tables of each
//! record  a `Record` | its query's table for the narrow scorer
//! table   a `TableHead` | filter: a bit for each hash | where each bucket starts |
//!         the entries, by bucket | their targets
//! ```

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::entry::{Check, Entry, Target};
use super::gate::{Gate, WIDTH};
use super::pattern::reach;
use crate::invariant::{Assured, impossible};
use crate::isa::WIDEST;
use crate::packed::format::Format;
use crate::query::Query;
use crate::slices::{first, from, take, take_one, words_of};
use crate::verify::narrow;

/// The most tables that a family can have.
pub(super) const MOST_TABLES: usize = 6;
/// The least bits of a gram: those that name a bit in a word of the filter.
pub(super) const SHORTEST_GRAM: usize = 6;
/// The bits that one load gives wherever in a byte they start: the most that a gram can have.
pub(super) const LONGEST_GRAM: usize = 56;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Family {
    pub gate: Gate,
    pub tables: [Table; MOST_TABLES],
    /// A bit for each position of a window at which the gate stands, or the first gram of a piece.
    pub offsets: [u64; 2],
    /// Where the records start, in words from the start of the index.
    pub records: u64,
    pub record_words: u32,
    pub queries: u32,
    /// The lengths of the patterns.
    pub shortest: u32,
    pub longest: u32,
    /// A query that would have more entries is left out.
    pub most_entries: u16,
    /// In a gated family, where the positions that are cut into pieces end, from the anchor.
    pub core_end: i8,
    pub table_count: u8,
    pub stride: u8,
    /// Whether some query lets unknown symbols match.
    pub lenient: u8,
    /// The most that an anchor lies from the start of a window that it finds.
    pub farthest: u8,
    pub unused: u8,
}

impl Family {
    /// All of those in `index`.
    #[inline]
    pub fn all(mut index: &[u64]) -> &[Self] {
        let count = take_one::<u64>(&mut index).copied().assured();
        take(&mut index, count as usize)
    }

    #[inline]
    pub fn tables(&self) -> &[Table] {
        first(&self.tables, self.table_count.into())
    }

    /// The *floor* of table `number`: an entry that sees fewer mismatches is dismissed, because an
    /// earlier table finds the same window. In a repeat, most matches would otherwise be scored twice.
    ///
    /// A window that no earlier table finds exceeds the allowance of each earlier piece. An entry sees
    /// at least those mismatches if
    ///
    /// - it holds all the rest of the core, which a [`Listing`](super::listing::Listing) then puts in it
    ///   from the core's start. With more than 12 bases there, as with three pieces of 20, the floor is 0;
    /// - each of its symbols matches at its position. A piece with an empty class is never listed.
    pub fn floor(&self, number: usize) -> usize {
        let [earlier @ .., own] = first(self.tables(), number + 1) else { return impossible(0) };
        let core = WIDTH * usize::from(self.core_end.abs_diff(self.tables[0].lead));
        let holds_the_core = usize::from(own.gram_bits + own.checked) == core;
        let too_many = earlier.iter().map(|table| usize::from(table.allowance) + 1);
        if holds_the_core { too_many.sum() } else { 0 }
    }

    /// How many first symbols of a window its tables know of.
    #[inline]
    pub fn reach(&self, format: Format) -> usize {
        reach(format).min(self.longest as usize)
    }

    /// The size of its records and tables.
    pub fn words(&self) -> u64 {
        let tables = self.tables().iter().map(|table| table.words());
        u64::from(self.queries) * u64::from(self.record_words) + tables.sum::<u64>()
    }

    #[inline(always)]
    fn offsets(&self) -> u128 {
        u128::from(self.offsets[1]) << 64 | u128::from(self.offsets[0])
    }

    /// Where the windows start that `anchor` may find.
    #[inline]
    pub fn windows(&self, anchor: usize) -> Range<usize> {
        let nearest = self.offsets().trailing_zeros() as usize;
        anchor.saturating_sub(self.farthest.into())..(anchor + 1).saturating_sub(nearest)
    }

    /// The runs of anchors, each to be taken in strides from its start, that the windows at `starts`
    /// need. A stream's seam has few new windows, and they need few of its positions.
    #[inline(always)]
    pub fn anchors(&self, starts: &Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        let mut offsets = self.offsets();
        let (stride, count) = (usize::from(self.stride).max(1), starts.len());
        let first = starts.start + stride - 1;
        core::iter::from_fn(move || {
            let nearest = (offsets != 0).then(|| offsets.trailing_zeros() as usize)?;
            let mut end = nearest;
            while offsets != 0 && offsets.trailing_zeros() as usize <= end {
                end = offsets.trailing_zeros() as usize + count;
                offsets &= offsets - 1;
            }
            // All runs keep to one grid, since the grams of a window must.
            Some(first + if nearest < stride { 0 } else { nearest / stride * stride }..first + end)
        })
    }
}

/// The start of a query's record.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Record {
    pub query: u32,
    pub len: u32,
}

impl Record {
    /// The widest symbols that the narrow scorer takes. The plain one needs no table.
    pub const NARROW: usize = 8;

    /// The size of the record for `query`.
    pub fn words(query: &Query) -> usize {
        let is_narrow = query.format().width() <= Self::NARROW;
        words_of::<Self>(1) + if is_narrow { narrow::words(query) } else { 0 }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Table {
    /// In words from the start of the index.
    pub start: u64,
    pub entries: u32,
    /// Where its grams start, in symbols from the anchor.
    pub lead: i8,
    pub gram_bits: u8,
    /// The bits of pattern that an entry holds.
    pub checked: u8,
    /// In a gated family, the mismatches that the table's piece is allowed.
    pub allowance: u8,
}

impl Table {
    #[inline]
    pub fn hasher(&self) -> Hasher {
        /// A filter has 16 to 32 bits for each entry, and up to 8 times that while it fits the first
        /// cache, which holds this power of two of bits.
        const CACHED: u32 = 18;
        /// A table has a bucket for each entry up to this many, which about fill the second cache, and
        /// one for two beyond. It never has more buckets than there are grams.
        const ROOMY: u64 = 1 << 16;
        /// The golden ratio, which spreads grams that differ little.
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

        let (gram_bits, size) =
            (u32::from(self.gram_bits).clamp(1, 63), (self.entries | 1).ilog2());
        let bits =
            (size + 5).max(CACHED.min(size + 8)).clamp(Hasher::LEAST_BITS, Hasher::MOST_BITS);
        let is_exact = gram_bits <= bits;
        let (entries, grams) = (u64::from(self.entries), 1 << gram_bits);
        let buckets =
            if entries >= grams { grams } else { entries.min(ROOMY).max(entries / 2).max(1) };
        Hasher {
            filter_factor: if is_exact {
                1 << Hasher::SHIFT
            } else {
                MIXER << (Hasher::SHIFT + bits).saturating_sub(gram_bits)
            },
            last_bit: (1 << bits.min(gram_bits)) - 1,
            // Where each gram has a bucket, those that differ little stay close, for a faster build.
            bucket_factor: if buckets == grams { 1 } else { MIXER } << (64 - gram_bits),
            buckets,
        }
    }

    /// The words of the filter, the buckets' starts, the entries and the targets.
    #[inline]
    pub fn parts(&self) -> [u64; 4] {
        self.parts_with(self.hasher())
    }

    #[inline(always)]
    fn parts_with(&self, hasher: Hasher) -> [u64; 4] {
        let entries = u64::from(self.entries).div_ceil(2);
        // A word, or two groups of a bucket, may be read from any entry on.
        let slack = WIDEST as u64 / 8;
        [hasher.last_bit / 64 + 1, hasher.buckets / 2 + 1, entries + slack, entries]
    }

    pub fn words(&self) -> u64 {
        words_of::<TableHead>(1) as u64 + self.parts().iter().sum::<u64>()
    }

    #[inline(always)]
    pub fn open<'a>(&self, index: &'a [u64]) -> Option<View<'a>> {
        let mut words = from(index, self.start as usize);
        let TableHead { hasher, check, .. } = take_one(&mut words)?;
        let [filter, starts, entries, _] = self.parts_with(*hasher).map(|words| words as usize);
        let (filter, words) = words.split_at_checked(filter)?;
        let (starts, words) = words.split_at_checked(starts)?;
        let (entries, targets) = words.split_at_checked(entries)?;
        Some(View {
            hasher,
            check,
            filter,
            starts: bytemuck::must_cast_slice(starts),
            entries: bytemuck::must_cast_slice(entries),
            targets: bytemuck::must_cast_slice(targets),
        })
    }
}

/// What a table starts with. It follows from the [`Table`], but a short text has no time for that.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TableHead {
    pub hasher: Hasher,
    pub check: Check,
    pub unused: u32,
}

/// Finds a gram's place in a table. Bits that follow the gram make no difference.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Hasher {
    filter_factor: u64,
    last_bit: u64,
    bucket_factor: u64,
    buckets: u64,
}

impl Hasher {
    /// A gram's bit of the filter is in its product with the factor, from this bit on. A constant shift
    /// spares a register, and leaves this many bits.
    const SHIFT: u32 = 40;
    const MOST_BITS: u32 = 64 - Self::SHIFT;
    /// Bits of a gram past `SHIFT` and these do not count, which with fewer would weaken the filter.
    const LEAST_BITS: u32 = 12;

    /// Whether the filter has a bit for each gram, so that a gram is its own [`mix`](Self::mix).
    #[inline(always)]
    pub fn is_exact(self) -> bool {
        self.filter_factor == 1 << Self::SHIFT
    }

    /// A number whose low bits are the gram's [`bit`](Self::bit).
    #[inline(always)]
    pub fn mix(self, gram: u64) -> usize {
        (gram.wrapping_mul(self.filter_factor) >> Self::SHIFT) as usize
    }

    /// Its bit of the filter.
    #[inline(always)]
    pub fn bit(self, gram: u64) -> usize {
        self.mix(gram) & self.last_bit as usize
    }

    #[inline(always)]
    pub fn bucket(self, gram: u64) -> usize {
        self.part(gram, self.buckets as usize)
    }

    /// Which of so many equal `parts` of the table has its bucket.
    #[inline(always)]
    pub fn part(self, gram: u64, parts: usize) -> usize {
        (((gram.wrapping_mul(self.bucket_factor) >> 32) * parts as u64) >> 32) as usize
    }
}

/// A view of a table.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub hasher: &'a Hasher,
    pub check: &'a Check,
    /// Its length is a power of two.
    pub filter: &'a [u64],
    pub starts: &'a [u32],
    pub entries: &'a [Entry],
    /// One for each entry. They run on to the end of the index.
    pub targets: &'a [Target],
}

impl View<'_> {
    /// Whether the table may list `gram`.
    #[inline(always)]
    pub fn has(&self, gram: u64) -> bool {
        self.has_bit(self.hasher.mix(gram))
    }

    /// Whether the filter has the bit that the low bits of `mix` name.
    #[inline(always)]
    pub fn has_bit(&self, mix: usize) -> bool {
        let Some(last) = self.filter.len().checked_sub(1) else { return impossible(false) };
        self.filter[(mix / 64) & last] >> (mix % 64) & 1 != 0
    }

    /// Which entries are in the bucket of `gram`.
    #[inline(always)]
    pub fn bucket(&self, gram: u64) -> Range<usize> {
        let [start, end] =
            from(self.starts, self.hasher.bucket(gram)).first_chunk().copied().assured();
        start as usize..end as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_entries_that_hold_the_rest_of_the_core_have_a_floor() {
        let floors = |pieces: &[u8]| {
            let mut family = Family { table_count: pieces.len() as u8, ..Family::zeroed() };
            let mut lead = -20;
            for (table, &len) in family.tables.iter_mut().zip(pieces) {
                let (gram_bits, checked) = (2 * len, 2 * (20 - len).min(12));
                *table = Table { lead, gram_bits, checked, allowance: 1, ..Table::zeroed() };
                lead += len as i8;
            }
            (0..pieces.len()).map(|number| family.floor(number)).collect::<Vec<_>>()
        };
        assert_eq!(floors(&[10, 10]), [0, 2]);
        assert_eq!(floors(&[7, 7, 6]), [0, 0, 0]);
        assert_eq!(floors(&[6, 6, 8]), [0, 0, 4]);
    }

    #[test]
    fn a_few_windows_need_only_their_own_anchors() {
        let family = Family { offsets: [1 | 1 << 10, 0], stride: 1, ..Family::zeroed() };
        assert!(family.anchors(&(100..102)).eq([100..102, 110..112]));
        assert!(family.anchors(&(100..150)).eq(core::iter::once(100..160)));
    }
}
