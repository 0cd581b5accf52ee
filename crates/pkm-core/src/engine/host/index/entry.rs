//! An entry of a table, and the check that dismisses it.
//!
//! A gram's *context* is the [`CHECK_BITS`] bits of text before it, and as many after it. An entry
//! holds the pattern's symbols for one run of the context, and how many of them may differ:
//!
//! ```text
//! text     . . . . . . . b b b b b b b [ gram ] a a a a a a a . . . . . .
//! context                b b b b b b b a a a a a a a
//! entry                        shift-> p p p p p p p
//! ```

use bytemuck::{Pod, Zeroable};

use crate::isa::Planes;
use crate::packed::fields;

/// The most bits of a pattern that an entry holds: 14 bases.
pub(super) const CHECK_BITS: usize = 28;

/// From the top: `shift: 5 bits | limit: 4 | offset: 7 | record: 20 | symbols: 28`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Entry(u64);

const RECORD: u32 = CHECK_BITS as u32;
const OFFSET: u32 = 48;
const LIMIT: u32 = 55;
const SHIFT: u32 = 59;
/// More fields than a check has, so a limit that dismisses nothing.
const NO_LIMIT: u64 = 15;

impl Entry {
    /// An entry whose `symbols` start so many bits `before` its gram. Its anchor lies `offset`
    /// symbols into the window, and its query has this `record` in the family.
    pub fn new(symbols: u64, before: usize, record: u32, offset: usize) -> Self {
        Self(
            ((CHECK_BITS - before) as u64) << SHIFT
                | (offset as u64) << OFFSET
                | u64::from(record) << RECORD
                | symbols & ((1 << CHECK_BITS) - 1),
        )
    }

    /// The same, passing where at most `count` more symbols differ. A new entry passes nowhere.
    #[inline]
    pub fn allow(self, count: usize) -> Self {
        let limit = (self.0 >> LIMIT & NO_LIMIT).max(1) + count as u64;
        Self(self.0 & !(NO_LIMIT << LIMIT) | limit.min(NO_LIMIT) << LIMIT)
    }

    #[inline]
    pub fn word(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn record(self) -> usize {
        (self.0 >> RECORD) as usize % (1 << (OFFSET - RECORD))
    }

    #[inline]
    pub fn offset(self) -> usize {
        (self.0 >> OFFSET) as usize % (1 << (LIMIT - OFFSET))
    }
}

/// Compares the symbols of a table's entries with a context.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Check {
    /// The top bit of each field, and its other bits.
    tops: u32,
    lows: u32,
}

impl Check {
    /// For entries that hold `bits` bits, in fields of `field`. The last field may be cut short, and
    /// single bits are compared in pairs: either way, a field that differs has a mismatch.
    pub fn new(bits: usize, field: usize) -> Self {
        let (all, field) = ((1_u32 << (bits / 2 * 2)) - 1, field.max(2));
        let tops = ((fields::bottoms(field) as u32) << (field - 1) | all ^ all >> 1) & all;
        Self { tops, lows: all ^ tops }
    }

    /// A bit for each of `entries` that passes. They fill whole words.
    #[inline(always)]
    pub fn passing<W: Planes>(self, entries: &[u64], context: u64) -> u64 {
        let mut passed = 0;
        for lanes in entries.chunks_exact(W::LANES).rev() {
            let mut word = W::Lanes::default();
            word.as_mut().iter_mut().zip(lanes).for_each(|(to, from)| *to = *from);
            passed = passed << W::LANES | u64::from(self.lanes(W::from_lanes(word), context));
        }
        passed
    }

    #[inline(always)]
    fn lanes<W: Planes>(self, entries: W, context: u64) -> u32 {
        let (tops, lows) = (W::splat(self.tops.into()), W::splat(self.lows.into()));
        let differences = W::splat(context).shr_each(entries.shr(SHIFT)) ^ entries;
        let differ = ((differences & lows).add(lows) | differences) & tops;
        let count = if W::LANES == 1 { differ.map(count_odd_bits) } else { differ.popcount() };
        count.sub(entries.shr(LIMIT) & W::splat(NO_LIMIT)).shr(63).occupied()
    }
}

/// The popcount of [`CHECK_BITS`] bits of which only odd ones are set, in a third of the steps: the sum
/// fits a nibble, so one multiplication adds all nibbles up.
#[inline(always)]
fn count_odd_bits(bits: u64) -> u64 {
    let bits = bits as u32;
    (((bits + (bits >> 2)) & 0x0666_6666).wrapping_mul(0x1111_1110 / 2) >> CHECK_BITS).into()
}
