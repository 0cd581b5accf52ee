//! Chooses the grams, and lists them in a hash table.

use core::iter::successors;

use bytemuck::{Pod, Zeroable};

use crate::invariant::{Assured, impossible};
use crate::packed::format::BitOrder;
use crate::query::{OnUnknown, Query};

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
/// share of its rival's time.
const MARGIN: f32 = 0.75;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Sampling {
    /// The symbols of the pattern, and of a piece.
    pub(super) len: u32,
    piece: u32,
    /// What a window should cost, and what it would without sampling.
    pub(super) cycles: f32,
    pub(super) rival: f32,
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

/// The bits of a bucket's filter.
const FILTER_BITS: u32 = 16;

#[derive(Clone, Copy)]
struct Hasher {
    factor: u64,
    shift: u32,
}

impl Hasher {
    /// The bucket of the gram that starts `bytes`, a bit of its filter, and a fingerprint.
    #[inline(always)]
    fn hash(self, bytes: u64) -> (usize, u32, u32) {
        let hash = bytes.wrapping_mul(self.factor);
        let top = hash.wrapping_shr(self.shift);
        (
            top as usize / FILTER_BITS as usize,
            top as u32 % FILTER_BITS,
            (hash >> 32) as u32 % (1 << 16),
        )
    }
}

/// A view of what [`Sampling::write_table`] wrote.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    hasher: Hasher,
    /// A power of two of them.
    buckets: &'a [u32],
    grams: &'a [u32],
}

impl Table<'_> {
    /// Whether the filters let through a gram that starts one of `words`.
    #[inline(always)]
    pub fn may_list<const N: usize>(&self, words: [u64; N]) -> bool {
        let Some(last) = self.buckets.len().checked_sub(1) else { return impossible(true) };
        let filter = |&word: &u64| {
            let (bucket, bit, _) = self.hasher.hash(word);
            self.buckets.get(bucket & last).copied().assured() >> bit
        };
        words.iter().map(filter).fold(0, |any, filter| any | filter) & 1 != 0
    }

    /// The indices of the listed grams that have the fingerprint of the one that starts `word`.
    #[inline(always)]
    pub fn grams_like(&self, word: u64) -> impl Iterator<Item = usize> {
        let (bucket, bit, print) = self.hasher.hash(word);
        let bucket = self.buckets.get(bucket).copied().assured();
        let follow = |entry: u32| {
            let index = ((entry >> 16) as usize).wrapping_sub(1);
            Some((index, *self.grams.get(index)?))
        };
        let first = if bucket >> bit & 1 != 0 { follow(bucket) } else { None };
        successors(first, move |&(_, gram)| follow(gram))
            .filter_map(move |(index, gram)| (gram & 0xffff == print).then_some(index))
    }
}

impl Sampling {
    /// The best grams for `query`, if any beat the cycles that a window takes the `rival`.
    pub(super) fn new(query: &Query, rival: f32, stored: bool) -> Option<Self> {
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
            if offsets > 0 && cycles < best.map_or(MARGIN * rival, |best| best.cycles) {
                best = Some(Self {
                    len: query.len() as u32,
                    piece: piece as u32,
                    cycles,
                    rival,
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
        2 * grams.next_power_of_two() + grams.div_ceil(2)
    }

    #[inline]
    pub(super) fn open<'a>(&self, table: &'a [u64]) -> Option<Table<'a>> {
        let (buckets, grams) = bytemuck::must_cast_slice(table).split_at_checked(self.buckets())?;
        Some(Table { hasher: self.hasher(), buckets, grams })
    }

    fn hasher(&self) -> Hasher {
        // Fibonacci hashing. The shift drops whatever follows the gram.
        let factor = 0x9e37_79b9_7f4a_7c15_u64.wrapping_shl(64 - 8 * u32::from(self.gram));
        Hasher { factor, shift: 64 - FILTER_BITS.ilog2() - self.buckets().trailing_zeros() }
    }

    /// Builds the table for texts in `order`, in [`table_words`](Self::table_words) words of zeros.
    ///
    /// A bucket has 16 bits of filter and above them a link; a gram has 16 bits of fingerprint and
    /// above them the next link. A link is the index of a gram plus 1, or 0.
    pub(super) fn write_table(
        &self,
        query: &Query,
        order: BitOrder,
        table: &mut [u64],
    ) -> Option<()> {
        let table: &mut [u32] = bytemuck::must_cast_slice_mut(table);
        let (buckets, grams) = table.split_at_mut_checked(self.buckets())?;
        let width = query.format().width();
        // A gram has this many symbols, the last perhaps in part.
        let lead = (usize::from(self.gram) * 8).div_ceil(width);
        let spare = 128_usize.wrapping_sub(lead * width) as u32;
        let mut link = 0;
        while link < u32::from(self.grams) {
            let mut gram = 0;
            let start = self.offset(link as usize)?;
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
                    let (bucket, bit, print) = self.hasher().hash(bytes as u64);
                    let bucket = buckets.get_mut(bucket)?;
                    *grams.get_mut(link as usize)? = *bucket & !0xffff | print;
                    link += 1;
                    *bucket = link << 16 | *bucket & 0xffff | 1 << bit;
                }
            }
        }
        Some(())
    }

    fn buckets(&self) -> usize {
        4 * usize::from(self.grams).next_power_of_two()
    }

    /// Where in the pattern gram `index` starts.
    pub(super) fn offset(&self, index: usize) -> Option<usize> {
        let piece = index.checked_div(self.offsets.into())?;
        Some(piece * self.piece as usize + index - piece * usize::from(self.offsets))
    }
}
