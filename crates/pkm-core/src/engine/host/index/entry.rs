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
//!
//! Nearly every entry is dismissed, so the window that it would propose, its [`Target`], is kept apart.
//! That halves what a search reads.

use bytemuck::{Pod, Zeroable};

use super::pattern::REACH;
use crate::isa::{Fields, Planes};
use crate::packed::bits::ones;
use crate::packed::fields;

/// The most bits of a pattern that an entry holds: 12 bases.
pub(super) const CHECK_BITS: usize = 24;

/// From the top: `half the shift: 4 bits | limit: 4 | symbols: 24`. It passes where fewer symbols
/// differ than its limit, counted from the [floor](Check::new) of its table.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Entry(u32);

const LIMIT_AT: u32 = CHECK_BITS as u32;
const SHIFT_AT: u32 = LIMIT_AT + 4;
/// More fields than a check has, so a limit that no count from the floor on reaches.
const NO_LIMIT: u32 = 15;
const LIMITS: u32 = NO_LIMIT << LIMIT_AT;
const SYMBOLS: u32 = (1 << CHECK_BITS) - 1;

impl Entry {
    /// An entry whose `symbols` start an even number of bits `before` its gram. No more may differ
    /// than the floor.
    pub fn new(symbols: u64, before: usize) -> Self {
        debug_assert!(before.is_multiple_of(2) && before <= CHECK_BITS);
        let half_shift = (CHECK_BITS - before) as u32 / 2;
        Self(half_shift << SHIFT_AT | 1 << LIMIT_AT | symbols as u32 & SYMBOLS)
    }

    /// The same, passing where `count` more symbols differ.
    #[inline]
    pub fn allow(self, count: usize) -> Self {
        let room = NO_LIMIT - (self.0 >> LIMIT_AT & NO_LIMIT);
        Self(self.0 + (room.min(count as u32) << LIMIT_AT))
    }

    /// The lane that holds two entries.
    #[inline(always)]
    pub fn lane(&[low, high]: &[Self; 2]) -> u64 {
        u64::from(low.0) | u64::from(high.0) << 32
    }
}

/// The window that an entry proposes.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Target(u32);

impl Target {
    /// For the query with this `record` in its family, and an anchor `offset` symbols into the window.
    pub fn new(record: u32, offset: usize) -> Self {
        Self(record * REACH as u32 + offset as u32)
    }

    #[inline]
    pub fn record(self) -> usize {
        self.0 as usize / REACH
    }

    #[inline]
    pub fn offset(self) -> usize {
        self.0 as usize % REACH
    }
}

/// Compares the symbols of a table's entries with a context.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Check {
    /// The top bit of each field, and its other bits.
    tops: u32,
    lows: u32,
    /// In the bits where an entry has its limit.
    minus_floor: u32,
}

impl Check {
    /// For entries that hold `bits` bits, in fields of `field`. The last field may be cut short, and
    /// single bits are compared in pairs: either way, a field that differs has a mismatch.
    ///
    /// No entry passes where fewer fields differ than the `floor`: the count then wraps round.
    pub fn new(bits: usize, field: usize, floor: usize) -> Self {
        let (all, field) = ((1_u32 << (bits / 2 * 2)) - 1, field.max(2));
        let tops = ((fields::bottoms(field) as u32) << (field - 1) | all ^ all >> 1) & all;
        Self {
            tops,
            lows: all ^ tops,
            minus_floor: (floor as u32).wrapping_neg() << LIMIT_AT & LIMITS,
        }
    }

    /// Whether `entry` would pass with no floor, if so many fields were `excused`.
    #[inline(always)]
    pub fn could_pass(self, entry: Entry, context: u64, excused: usize) -> bool {
        let floor = (self.minus_floor.wrapping_neg() & LIMITS) >> LIMIT_AT;
        let Entry(entry) = entry.allow(floor as usize + excused);
        Self { minus_floor: 0, ..self }.word(entry.into(), context) != 0
    }

    /// The numbers of those of `entries` that pass, in any order. They fill whole words, and are 64 at most.
    #[inline(always)]
    pub fn passing<W: Fields + Planes>(
        self,
        entries: &[Entry],
        context: u64,
    ) -> impl Iterator<Item = usize> + use<W> {
        // The even entries are in the low half, and the odd ones in the high half.
        let mut passed = 0;
        for entries in entries.chunks_exact(2 * W::LANES).rev() {
            let mut lanes = W::Lanes::default();
            for (lane, pair) in lanes.as_mut().iter_mut().zip(entries.as_chunks().0) {
                *lane = Entry::lane(pair);
            }
            let word = self.word(W::from_lanes(lanes), W::splat(context));
            let low = W::splat(u32::MAX.into());
            let (even, odd) = ((word & low).occupied(), (word & !low).occupied());
            passed = passed << W::LANES | u64::from(even) | u64::from(odd) << 32;
        }
        ones(passed).map(|bit| 2 * (bit % 32) + bit / 32)
    }

    /// Checks the two `entries` of each lane against that lane of `contexts`. A half is zero unless
    /// its entry passes.
    #[inline(always)]
    pub fn word<W: Fields>(self, entries: W, contexts: W) -> W {
        let shifts = (entries & W::splat_halves(u32::MAX << SHIFT_AT)).shr(SHIFT_AT - 1);
        let differences = contexts.shr_into_halves(shifts) ^ entries;
        let (tops, lows) = (W::splat_halves(self.tops), W::splat_halves(self.lows));
        let differ = ((differences & lows).add(lows) | differences) & tops;
        let twice = differ.add(differ.shr(2)) & W::splat_halves(TWICE_THE_COUNTS);
        // A carry into the high half does no harm, as the lowest nibble of a product is zero.
        let counts = twice.mul_halves(ADD_HALVES).add(W::splat_halves(self.minus_floor));
        // The bit above a limit is borrowed if the count is less.
        let (limits, above) = (W::splat_halves(LIMITS), W::splat_halves(1 << SHIFT_AT));
        !(counts & limits | above).sub(entries & limits) & above
    }
}

// A field that differs is an odd bit. These bits are added up in each nibble, which gives twice their
// number, and one multiplication then adds half of every nibble to where an entry has its limit.
const TWICE_THE_COUNTS: u32 = 0x66_6666;
const ADD_HALVES: u32 = 0x111_1110 / 2;

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::*;
    use crate::Backend;
    use crate::isa::{self, Kernel};

    struct Passing<'a>(Check, &'a [Entry], u64);

    impl Kernel for Passing<'_> {
        type Output = Vec<usize>;

        #[inline(always)]
        fn run<W: Fields + Planes>(self) -> Vec<usize> {
            self.0.passing::<W>(self.1, self.2).collect()
        }
    }

    #[test]
    fn an_entry_passes_from_the_floor_to_the_mismatches_that_it_allows() {
        let dice = &mut Dice::new(0);
        for field in [2, 4, 8] {
            for _ in 0..1000 {
                let count = dice.within(1..=CHECK_BITS / field);
                let before = field * dice.within(0..=count);
                let (symbols, context) = (dice.below(1 << CHECK_BITS), dice.below(u64::MAX));
                let differences = context >> (CHECK_BITS - before) ^ symbols;
                let differs = |i: &usize| differences >> (i * field) & ((1 << field) - 1) != 0;
                let mismatches = (0..count).filter(differs).count();

                let passes = |entry: Entry, floor| {
                    let check = Check::new(count * field, field, floor);
                    let (mut entries, place) =
                        ([Entry::default(); 64], dice.clone().within(0..=63));
                    entries[place] = entry;
                    let on = |backend| isa::dispatch(backend, Passing(check, &entries, context));
                    let passed = on(Backend::Portable);
                    assert!(passed.is_empty() || passed == [place]);
                    isa::present().for_each(|backend| assert_eq!(on(backend), passed));
                    (!passed.is_empty(), check.could_pass(entry, context, 0))
                };
                let entry = Entry::new(symbols, before);
                let floor = dice.clone().within(0..=mismatches);
                assert_eq!(passes(entry.allow(mismatches - floor), floor), (true, true));
                if mismatches > floor {
                    assert_eq!(passes(entry.allow(mismatches - floor - 1), floor), (false, false));
                }
                assert_eq!(passes(entry.allow(1), mismatches + 1), (false, true));
                assert_eq!(passes(entry.allow(1000), 0), (true, true));
            }
        }
    }
}
