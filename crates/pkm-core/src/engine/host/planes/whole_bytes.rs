//! A first look at a short text of 2-bit symbols, for a pattern that is long for its `k`.
//!
//! If every window holds `k + 2` whole bytes of text, then in a match two of them are just as in
//! the pattern. Which four symbols of the pattern a byte meets depends on the window's *phase*:
//!
//! ```text
//! text      |. . A C|G T T A|C C T G|A . . .|
//! pattern        A C G T T A C C T G A            2 symbols before the first whole byte
//! ```
//!
//! Comparing bytes needs no planes, which on a read cost as much as the counting.

use core::ops::Range;

use crate::engine::host::shared::util::words;
use crate::isa::{self, Kernel, Word};
use crate::{Backend, BitOrder, Query, Seq};

const PHASES: usize = 4;
/// With more mismatches, two of so many bytes are too often equal by chance.
const MAX_K: u32 = 4;
pub(super) const MAX_WORDS: usize = (MAX_K as usize + 2) * PHASES;

/// The size of the table for `query`: for each bit order, whole byte and phase, the pattern's byte
/// four times over. 0 if the method cannot serve it.
pub(super) fn words(query: &Query) -> usize {
    let count = query.k.min(MAX_K) as usize + 2;
    let fits = query.format().bits() == 2 && query.k <= MAX_K && query.len() >= 4 * count + 3;
    if fits { count * PHASES } else { 0 }
}

/// Fills the table. `only` gives the symbol of a position that accepts just one.
pub(super) fn plan(table: &mut [u64], only: impl Fn(usize) -> Option<u32>) -> Option<()> {
    let count = Some(table.len()).filter(|&count| count > 0)?;
    let (low, high) =
        bytemuck::must_cast_slice_mut::<u64, u32>(table).split_at_mut_checked(count)?;
    // Entry `4 * byte + phase` is also the position of its first symbol.
    for (j, (low, high)) in low.iter_mut().zip(high).enumerate() {
        for i in 0..4 {
            let symbol = only(j + i)? * 0x0101_0101;
            (*low, *high) = (*low | symbol << (2 * i), *high | symbol << (6 - 2 * i));
        }
    }
    Some(())
}

/// A look at the windows whose first whole bytes are `first..end`.
pub(super) struct Look<'a> {
    /// For the text's bit order.
    table: &'a [[u32; PHASES]],
    bytes: &'a [u8],
    first: usize,
    end: usize,
}

impl<'a> Look<'a> {
    /// Where in `starts` the first match may be.
    #[inline(always)]
    pub fn take(backend: Backend, table: &'a [u64], text: &Seq<'a>, starts: Range<usize>) -> usize {
        let (low, high) = bytemuck::must_cast_slice(table).split_at(table.len());
        let table = if text.format.order() == BitOrder::LsbFirst { low } else { high };
        // A window's first whole byte starts at most 3 symbols after it.
        let lead = text.data.skip / 2 + 3;
        let (first, end) = ((starts.start + lead) / 4, (starts.end + lead).div_ceil(4));
        let look = &Self { table: table.as_chunks().0, bytes: text.data.bytes, first, end };
        let found = if end >= first + isa::word_bytes(backend) {
            isa::dispatch(backend, Words(look))
        } else {
            isa::dispatch(backend, Part(look))
        };
        found.map_or(starts.end, |byte| (4 * byte).max(starts.start + lead) - lead)
    }
}

/// For a word of bytes or more. Gives a byte that is not past the first match.
struct Words<'a>(&'a Look<'a>);

impl Kernel for Words<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<W: Word>(self) -> Option<usize> {
        let Look { table, bytes, first: mut at, end } = *self.0;
        // The last words step back rather than run past the end.
        let last = end - W::BYTES;
        let size = table.len() + W::BYTES - 1;
        while at < end {
            let [one, two] = [at.min(last), (at + W::BYTES).min(last)];
            let (Some(one), Some(two)) = (bytes.get(one..one + size), bytes.get(two..two + size))
            else {
                return Some(at);
            };
            let mut counts = Counts::<W, 2>::new();
            for ((one, two), patterns) in
                one.windows(W::BYTES).zip(two.windows(W::BYTES)).zip(table)
            {
                counts.add([W::read(one), W::read(two)], patterns);
            }
            if counts.reach_two() {
                return Some(at);
            }
            at += 2 * W::BYTES;
        }
        None
    }
}

/// As [`Words`], for less than a word.
struct Part<'a>(&'a Look<'a>);

impl Kernel for Part<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<W: Word>(self) -> Option<usize> {
        let Look { table, bytes, first, .. } = *self.0;
        let mut counts = Counts::<W, 1>::new();
        for (at, patterns) in (first..).zip(table) {
            counts.add([W::read_at(bytes, at)], patterns);
        }
        counts.reach_two().then_some(first)
    }
}

/// How many whole bytes are as in the pattern, for `U` words of windows of each phase.
struct Counts<W, const U: usize>([[W; U]; PHASES]);

impl<W: Word, const U: usize> Counts<W, U> {
    #[inline(always)]
    fn new() -> Self {
        Self([[W::splat(0); U]; PHASES])
    }

    #[inline(always)]
    fn add(&mut self, text: [W; U], patterns: &[u32; PHASES]) {
        for (counts, &pattern) in self.0.iter_mut().zip(patterns) {
            let pattern = W::splat_halves(pattern);
            *counts = words!(u in U => counts[u].tally::<1>(text[u].equal::<1>(pattern)));
        }
    }

    #[inline(always)]
    fn reach_two(&self) -> bool {
        let mut any = W::splat(0);
        for &count in self.0.as_flattened() {
            any = any | count;
        }
        !(any & W::splat_fields::<1>(!1)).is_zero()
    }
}
