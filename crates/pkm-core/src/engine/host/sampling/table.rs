//! Chooses the grams, and lists them in a hash table.

use core::iter::successors;

use bytemuck::{Pod, Zeroable};

use crate::invariant::{Assured, impossible};
use crate::packed::format::BitOrder;
use crate::query::{OnUnknown, Query};
use crate::slices::{take, take_mut, words_of};

/// The most grams in a table, which then fills the stack.
const MAX_GRAMS: usize = 1024;
/// The words of the largest table.
pub(super) const MAX_WORDS: usize = Sampling::words_for(MAX_GRAMS);
/// The most bytes from one probe to the next.
pub(super) const MAX_STRIDE: usize = 1024;
/// A piece with fewer bits than this is found by chance too often.
const FEWEST_BITS: usize = 32;
/// The cycles of a probe, of a gram that it finds listed, and of listing one.
pub(super) const PROBE: f32 = 2.5;
pub(super) const HIT: usize = 100;
pub(super) const LISTING: f32 = 30.0;
/// Texts repeat themselves more than is planned for, so sampling must promise to take at most this
/// share of the time without it.
const MARGIN: f32 = 0.75;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Sampling {
    /// The symbols of the pattern, and of a piece.
    pub(super) len: u32,
    piece: u32,
    /// What a window should cost, and what it would without sampling.
    pub(super) cycles: f32,
    pub(super) to_beat: f32,
    /// How many offsets of each piece are listed.
    pub(super) offsets: u16,
    pub(super) grams: u16,
    /// In bytes.
    pub(super) stride: u16,
    gram: u8,
    flags: u8,
}

/// The tables are built ahead of the search.
const STORED: u8 = 1;
/// Unknown text symbols match.
const LENIENT: u8 = 2;

/// For each gram that a table could list, the bits of its filter and its buckets.
const FILTER_BITS: usize = 64;
const BUCKETS: usize = 4;

#[derive(Clone, Copy)]
struct Hasher {
    factor: u64,
    shift: u32,
}

impl Hasher {
    /// For the gram that starts `bytes`, its bit of the filter and a fingerprint.
    #[inline(always)]
    fn hash(self, bytes: u64) -> (usize, u16) {
        let hash = bytes.wrapping_mul(self.factor);
        (hash.wrapping_shr(self.shift) as usize, (hash >> 32) as u16)
    }
}

/// The index of a gram plus 1, or 0 at the end of a bucket's list.
type Link = u16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Gram {
    fingerprint: u16,
    next: Link,
}

/// A view of what [`Sampling::write_table`] wrote.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    hasher: Hasher,
    /// A bit for each hash value, of which there are a power of two.
    filter: &'a [u32],
    buckets: &'a [Link],
    grams: &'a [Gram],
}

impl Table<'_> {
    /// Whether the filter lets through a gram that starts one of `words`.
    #[inline(always)]
    pub fn may_list<const N: usize>(&self, words: [u64; N]) -> bool {
        let Some(last) = self.filter.len().checked_sub(1) else { return impossible(true) };
        let filter = |&word: &u64| {
            let (bit, _) = self.hasher.hash(word);
            self.filter.get((bit / 32) & last).copied().assured() >> (bit % 32)
        };
        words.iter().map(filter).fold(0, |any, filter| any | filter) & 1 != 0
    }

    /// The indices of the listed grams that have the fingerprint of the one that starts `word`.
    #[inline(always)]
    pub fn grams_like(&self, word: u64) -> impl Iterator<Item = usize> {
        let (bit, fingerprint) = self.hasher.hash(word);
        let follow = |link: Link| {
            let index = usize::from(link).wrapping_sub(1);
            Some((index, *self.grams.get(index)?))
        };
        let bucket = self.buckets.get(bit / (FILTER_BITS / BUCKETS)).copied().assured();
        let first = if self.may_list([word]) { follow(bucket) } else { None };
        successors(first, move |&(_, gram)| follow(gram.next))
            .filter_map(move |(index, gram)| (gram.fingerprint == fingerprint).then_some(index))
    }
}

impl Sampling {
    /// The best grams for `query`, if any beat `to_beat` cycles a window.
    pub(super) fn new(query: &Query, to_beat: f32, stored: bool) -> Option<Self> {
        let (width, pieces) = (query.format().width(), (query.k as usize).checked_add(1)?);
        let piece = query.len().checked_div(pieces)?;
        if !query.is_nearly_plain() || piece * width < FEWEST_BITS {
            return None;
        }
        // The chance that two bytes are the same, as for DNA in any code.
        let chance = match width {
            ..=2 => 0.004,
            3..=8 => 0.25 / (9 - width) as f32,
            _ => 0.1,
        };
        let lenient = query.on_unknown == OnUnknown::Match;
        let flags = if stored { STORED } else { 0 } | if lenient { LENIENT } else { 0 };
        // So many symbols are whole bytes.
        let unit = 8 >> width.trailing_zeros().min(3);
        let mut best: Option<Self> = None;
        for gram in 1..=size_of::<u64>() {
            let room = (piece + 1).saturating_sub((8 * gram).div_ceil(width));
            let offsets = room.min(MAX_GRAMS / pieces).min(8 * MAX_STRIDE / width) & !(unit - 1);
            let hits = (0..gram).fold((offsets * pieces) as f32, |hits, _| hits * chance);
            let cycles = (PROBE + hits * HIT as f32) / offsets as f32;
            if offsets > 0 && cycles < best.map_or(MARGIN * to_beat, |best| best.cycles) {
                best = Some(Self {
                    len: query.len() as u32,
                    piece: piece as u32,
                    cycles,
                    to_beat,
                    offsets: offsets as u16,
                    grams: (offsets * pieces) as u16,
                    stride: (offsets * width / 8) as u16,
                    gram: gram as u8,
                    flags,
                });
            }
        }
        best
    }

    pub(super) fn is_stored(&self) -> bool {
        self.flags & STORED != 0
    }

    pub(super) fn is_lenient(&self) -> bool {
        self.flags & LENIENT != 0
    }

    /// The size of a table.
    pub(super) fn table_words(&self) -> usize {
        Self::words_for(self.grams.into())
    }

    const fn words_for(grams: usize) -> usize {
        let capacity = grams.next_power_of_two();
        words_of::<u32>(capacity * FILTER_BITS / 32)
            + words_of::<Link>(capacity * BUCKETS)
            + words_of::<Gram>(grams)
    }

    /// The grams that the filter and the buckets are sized for.
    fn capacity(&self) -> usize {
        usize::from(self.grams).next_power_of_two()
    }

    #[inline]
    pub(super) fn open<'a>(&self, mut table: &'a [u64]) -> Table<'a> {
        Table {
            hasher: self.hasher(),
            filter: take(&mut table, self.capacity() * FILTER_BITS / 32),
            buckets: take(&mut table, self.capacity() * BUCKETS),
            grams: take(&mut table, self.grams.into()),
        }
    }

    fn hasher(&self) -> Hasher {
        // Fibonacci hashing. The shift drops whatever follows the gram.
        let factor = 0x9e37_79b9_7f4a_7c15_u64.wrapping_shl(64 - 8 * u32::from(self.gram));
        Hasher { factor, shift: 64 - (self.capacity() * FILTER_BITS).trailing_zeros() }
    }

    /// Builds the table for texts in `order`, in [`table_words`](Self::table_words) words of zeros.
    pub(super) fn write_table(
        &self,
        query: &Query,
        order: BitOrder,
        mut table: &mut [u64],
    ) -> Option<()> {
        let filter = take_mut::<u32>(&mut table, self.capacity() * FILTER_BITS / 32);
        let buckets = take_mut::<Link>(&mut table, self.capacity() * BUCKETS);
        let grams = take_mut::<Gram>(&mut table, self.grams.into());
        let width = query.format().width();
        // A gram has this many symbols, the last perhaps in part.
        let lead = (usize::from(self.gram) * 8).div_ceil(width);
        let spare = 128_usize.wrapping_sub(lead * width) as u32;
        let mut link = 0;
        while link < self.grams {
            let mut gram = 0;
            let start = self.offset(link.into())?;
            for j in 0..usize::from(self.offsets) + lead - 1 {
                let symbol = u128::from(query.pattern.symbol(start + j));
                let bytes;
                (gram, bytes) = match order {
                    BitOrder::LsbFirst => {
                        let gram = gram >> width | symbol << (128 - width);
                        (gram, gram.wrapping_shr(spare))
                    }
                    BitOrder::MsbFirst => {
                        let gram = gram << width | symbol;
                        (gram, gram.wrapping_shl(spare).swap_bytes())
                    }
                };
                if j + 1 >= lead {
                    let (bit, fingerprint) = self.hasher().hash(bytes as u64);
                    *filter.get_mut(bit / 32)? |= 1 << (bit % 32);
                    let bucket = buckets.get_mut(bit / (FILTER_BITS / BUCKETS))?;
                    *grams.get_mut(usize::from(link))? = Gram { fingerprint, next: *bucket };
                    link += 1;
                    *bucket = link;
                }
            }
        }
        Some(())
    }

    /// Where in the pattern gram `index` starts.
    pub(super) fn offset(&self, index: usize) -> Option<usize> {
        let piece = index.checked_div(self.offsets.into())?;
        Some(piece * self.piece as usize + index - piece * usize::from(self.offsets))
    }
}
